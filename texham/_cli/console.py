"""What goes to standard error. Cheap to import, since an unchanged document needs it."""

from __future__ import annotations

import sys
from contextlib import contextmanager

TYPE_CHECKING = False
if TYPE_CHECKING:
    from argparse import Namespace
    from collections.abc import Callable, Iterator


class Console:
    """A `Listener` that prints as much as `-q` and `-v` ask for."""

    def __init__(self, arguments: Namespace) -> None:
        self._quiet = arguments.quiet
        self._verbose = arguments.verbose

    def tell(self, kind: str, text: str) -> None:
        if kind == "error" or (self._verbose if kind == "reading" else not self._quiet):
            print(text, file=sys.stderr, flush=True)

    def say(self, text: str) -> None:
        self.tell("note", text)

    def waiting(self) -> None:
        self.say("texham: waiting for another run in the same folder")

    @contextmanager
    def computing(self, jobs: int) -> Iterator[Callable[[float], None]]:
        if self._quiet or not sys.stderr.isatty():
            yield lambda share: None
            return
        from threading import RLock

        from tqdm import tqdm

        # tqdm's own lock would load multiprocessing and may start a helper process.
        lock = RLock()
        tqdm.set_lock(lock)
        layout = f"{count(jobs, 'job')} {{percentage:3.0f}}%|{{bar}}| {{elapsed}}"
        with tqdm(total=jobs, bar_format=layout, leave=False, miniters=0) as bar:

            def advance(share: float) -> None:
                with lock:
                    bar.update(min(share, jobs - bar.n))

            yield advance


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
