"""What `\\hamformula` shows."""

from __future__ import annotations

from dataclasses import replace

import sympy

from texham._diagnostics import JobError
from texham._formula.tree import Expr, Operator, Sum, Symbol, negative, number, symbols, walk
from texham._results.formulas import Values
from texham._symbolic.calculus import integrals
from texham._symbolic.calculus.momentum import roots_of
from texham._symbolic.calculus.motion import Motion
from texham._symbolic.calculus.system import System, quoted
from texham._symbolic.calculus.tidying import Tidier
from texham._symbolic.jobs import FormulaJob


def compute_formula(job: FormulaJob) -> Values:
    system = _system(job)
    motion = Motion(system)
    values = _values(job, motion)
    if resonances := motion.resonances():
        system.note(
            f"the average holds unless one of these vanishes: {', '.join(map(quoted, resonances))}",
            "for a resonance, give the frequencies values in `where`",
        )
    if job.variables != "canonical":
        values = _rewritten(values, job)
    return Values(tuple(values), tuple(system.remarks))


def _system(job: FormulaJob) -> System:
    formulas = [formula for formula in (job.f, job.hamiltonian, job.energy) if formula]
    operators = {node.name for node in _operators(job)}
    needs_flow = job.show in ("flow", "period", "evolution") or operators & {"average", "S"}
    positive = symbols(job.hamiltonian) if job.hamiltonian and needs_flow else {}
    system = System.of(formulas, job.coordinates, job.momenta, positive)
    return replace(system, hamiltonian=system.read(job.hamiltonian or number(0)))


def _operators(job: FormulaJob) -> list[Operator]:
    return [node for node in walk(job.f or number(0)) if isinstance(node, Operator)]


def _values(job: FormulaJob, motion: Motion) -> list[Expr]:
    system = motion.system
    tidier = Tidier(system.variables or _arguments(job, system))
    if job.show in ("flow", "evolution") and "t" in (*job.coordinates, *job.momenta):
        raise JobError("`t` is a canonical variable here, so it cannot be the time", "rename it")
    match job.show:
        case "equations" | "field":
            return [tidier.tree(rate) for rate in system.field_of(system.hamiltonian)]
        case "flow":
            return [tidier.evolution(path) for path in motion.flow.values()]
        case "period":
            return [tidier.tree(2 * sympy.pi / motion.frequency())]
        case "momentum":
            assert job.energy and job.unknown
            roots = roots_of(system, system.read(job.energy), system.symbols[job.unknown])
            return [_root_tree(middle, spread, tidier) for middle, spread in roots]
    assert job.f
    value = _evaluated(job.f, motion, sign=1 if job.bracket == "qp" else -1)
    if job.variables != "canonical":
        return [tidier.invariant(value)]
    return [tidier.tree(value) if job.show == "value" else tidier.evolution(motion.evolved(value))]


def _arguments(job: FormulaJob, system: System) -> list[sympy.Symbol]:
    """Without a phase space, the variables are those that derivatives and integrals name."""
    named = (
        node.operands[1] for node in _operators(job) if node.name in ("derivative", "integral")
    )
    return [system.symbols[name] for name in symbols(*named)]


def _root_tree(middle: sympy.Expr, spread: sympy.Expr, tidier: Tidier) -> Expr:
    if spread == 0:
        return tidier.tree(middle)
    is_lower = spread.could_extract_minus_sign()
    offset = negative(tidier.tree(-spread)) if is_lower else tidier.tree(spread)
    return offset if middle == 0 else Sum((tidier.tree(middle), offset))


def _evaluated(formula: Expr, motion: Motion, sign: int) -> sympy.Expr:
    """Each operator is replaced by its value, from the inside out."""
    system = motion.system
    values: dict[str, sympy.Expr] = {}

    def named(node: Expr) -> Expr:
        if not isinstance(node, Operator):
            return node.with_children(tuple(map(named, node.children)))
        value = _applied(node, motion, sign)
        values[name := f"#{len(values)}"] = value
        return Symbol(name)

    tree = named(formula)
    return replace(system, symbols=system.symbols | values).read(tree)


def _applied(operator: Operator, motion: Motion, sign: int) -> sympy.Expr:
    system = motion.system
    match operator:
        case Operator("average", (Operator("bracket", (Operator("S", (a,)), b)),)):
            first, second = (_evaluated(operand, motion, sign) for operand in (a, b))
            return sign * motion.mean_bracket(motion.frequency(first, second) * first, second)
    first, *others = (_evaluated(operand, motion, sign) for operand in operator.operands)
    match operator.name:
        case "bracket":
            return sign * system.bracket(first, others[0])
        case "average":
            return motion.average(first)
        case "S":
            return motion.operator_s(first)
        case "derivative":
            return first.diff(others[0])
        case "integral" if len(others) == 1:
            return integrals.antiderivative(first, others[0], system)
        case "integral":
            return integrals.definite(first, sympy.Tuple(*others), system)
    if first not in system.variables or system.hamiltonian == 0:
        raise JobError(f"nothing says how {quoted(first)} moves", "add `H`, or check `pairs`", "f")
    return system.bracket(first, system.hamiltonian)


def _rewritten(values: list[Expr], job: FormulaJob) -> list[Expr]:
    from texham._symbolic.rewriting import rewrite_invariant

    assert job.hamiltonian
    arguments = (job.hamiltonian, job.coordinates, job.momenta, job.variables)
    return [rewrite_invariant(value, *arguments) for value in values]
