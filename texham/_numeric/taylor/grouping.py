"""Sharing the Cauchy products out among inner loops.

Those loops wait for memory, not for arithmetic. So products of the same series go into the same
loop, which loads it once, as far as the registers allow. The grouping changes no result.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence

from texham._numeric.taylor.recurrences import Pair, Series


def grouped(pairs: Sequence[Pair], registers: int) -> list[list[Pair]]:
    """Sets of products that share no series are cut apart first, since that costs nothing."""
    groups: list[list[Pair]] = [[]]
    for cluster in _clusters(pairs):
        if _pressure(groups[-1] + cluster[:registers]) > registers and groups[-1]:
            groups.append([])
        for pair in cluster:
            if _pressure([*groups[-1], pair]) > registers and groups[-1]:
                groups.append([])
            groups[-1].append(pair)
    return [group for group in groups if group]


def _clusters(pairs: Sequence[Pair]) -> list[list[Pair]]:
    """The connected sets, each in an order that finishes with one series before it takes more."""
    waiting: defaultdict[Series, dict[Pair, None]] = defaultdict(dict)
    for pair in pairs:
        for series in pair:
            waiting[series][pair] = None
    clusters = []
    for first in pairs:
        if first not in waiting[first[0]]:
            continue
        cluster: list[Pair] = []
        loaded = dict.fromkeys(first)
        while nearby := [pair for series in loaded for pair in waiting[series]]:
            pair = min(nearby, key=lambda p: _burden(p, loaded, waiting))
            cluster.append(pair)
            for series in pair:
                waiting[series].pop(pair, None)
            loaded = {series: None for series in (*loaded, *pair) if waiting[series]}
        clusters.append(cluster)
    return clusters


def _burden(pair: Pair, loaded: dict[Series, None], waiting: dict[Series, dict[Pair, None]]) -> int:
    """By how many the series held in registers grow."""
    return sum((len(waiting[series]) > 1) - (series in loaded) for series in set(pair))


def _pressure(group: Sequence[Pair]) -> int:
    """A register for each sum, two for each series that is needed again, and one to load into."""
    uses = Counter(series for pair in group for series in pair)
    held: set[Series] = set()
    most = 0
    for pair in group:
        uses.subtract(pair)
        held = {series for series in (*held, *pair) if uses[series]}
        most = max(most, len(held))
    return len(group) + 2 * most + 1
