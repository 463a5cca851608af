"""What the keys of a call come to, before anything is computed."""

import math
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.formula.reading import Equations
from tests.support.formulas import formula
from tests.support.reference import DOCUMENTS, ROOT
from texham._diagnostics import Source
from texham._document.model import Call
from texham._document.reading import read_document
from texham._formula.evaluate import approximate
from texham._macros.catalogue import MACROS
from texham._macros.planning import plan_calls
from texham._macros.reference import markdown_reference
from texham._numeric.system import Method, Strobe

HH = r"\hamsystem<id=hh, H={(px^2+py^2+x^2+y^2)/2+a*(x^2*y-y^3/3)}, where={a=1}, plane={x=0}>"


@pytest.fixture
def plan(tmp_path):
    """The plan of the last call of a text, which may `use=hh`."""

    def last_plan(text):
        path = tmp_path / "paper.tex"
        path.write_text(rf"\usepackage{{texham}}\begin{{document}}{HH}{text}\end{{document}}")
        planned = plan_calls(read_document(path, MACROS).calls)
        assert [str(fault) for call in planned for fault in call.diagnostics] == []
        return planned[-1].plan

    return last_plan


def sections(plan):
    return [panel.section for panel in plan.panels]


@pytest.mark.parametrize("path", sorted(DOCUMENTS.glob("*.tex")), ids=lambda path: path.stem)
def test_the_sample_documents_have_no_fault(path):
    planned = plan_calls(read_document(path, MACROS).calls)
    assert planned
    assert [str(fault) for call in planned for fault in call.diagnostics] == []


def test_spacing_comments_braces_and_key_order_change_nothing(plan):
    tidy = plan(r"\hamsection<use=hh, energy=1/8, time=10>")
    loose = plan("\\hamsection {time = {10} , % why not\n\n energy=0.125,use=hh,}")
    assert loose == tidy


@pytest.mark.parametrize(
    ("listed", "values", "printed"),
    [
        ("1/12, 0.125", [1 / 12, 1 / 8], ["1/12", "0.125"]),
        ("0.1, 0.15, ..., 0.3", [0.1, 0.15, 0.2, 0.25, 0.3], ["0.1", "0.15", "0.2", "0.25", "0.3"]),
        (r"3, 2, \dots, 0", [3, 2, 1, 0], ["3", "2", "1", "0"]),
        ("1, ..., 3", [1, 2, 3], ["1", "2", "3"]),
        ("0{,}5,1", [0.5, 1], ["0{,}5", "1"]),
        ("1e-3, 2.5e2", [1e-3, 250], ["10^{-3}", r"2.5\times 10^{2}"]),
        (
            r"\pi/2, \pi, ..., 2\pi",
            [k * math.pi / 2 for k in (1, 2, 3, 4)],
            [r"\pi/2", r"\pi", r"3\pi/2", r"2\pi"],
        ),
    ],
)
def test_a_list_of_energies_gives_panels_titled_as_typed(plan, listed, values, printed):
    figure = plan(rf"\hamsection<use=hh, energy={{{listed}}}>")
    assert [job.energy for job in sections(figure)] == pytest.approx(values, rel=1e-15)
    assert figure.style.titles == tuple(f"$E={text}$" for text in printed)


def test_two_lists_give_every_combination_and_one_formula(plan):
    figure = plan(r"\hamsection<use=hh, where={a={0, 2}}, energy={a+1, 7}>")
    found = [(dict(job.system.parameters)["a"], job.energy) for job in sections(figure)]
    assert found == [(0, 1), (0, 7), (2, 3), (2, 7)]
    assert len({job.system.hamiltonian for job in sections(figure)}) == 1


def test_a_swept_exponent_is_written_into_the_formula(plan):
    figure = plan(r"\hamorbit<H={p^2/2+q^n}, where={n={2, 4}}, start={q=-1, p=0}, time=1>")
    at_start = {"q": -2.0, "p": 0.0}
    assert [approximate(job.system.hamiltonian, at_start) for job in figure.panels] == [4, 16]


def test_a_nearer_value_overrides_a_list(plan):
    sweep = r"\hamsystem<id=sweep, use=hh, where={a={0, 2}}, energy=1>"
    assert plan(sweep + r"\hamsection<use=sweep, where={a=1}>") == plan(
        r"\hamsection<use=hh, energy=1>"
    )


def test_own_keys_win_also_over_those_they_conflict_with(plan):
    base = r"\hamsystem<id=base, use=hh, energy=1, method=rk4, step=0.1, direction=both>"
    (job,) = sections(plan(base + r"\hamsection<use=base, period=2, method=taylor, energy=3>"))
    assert (job.cut, job.method, job.energy) == (Strobe(2.0), Method(), 3)


def test_use_may_come_before_its_id_and_leaves_the_label(plan):
    first = r"\hamnormalform<use=nf, term=4>\hamnormalform<use=hh, degree=4, id=nf, label=l>"
    assert plan(first).style.label == "l"
    assert plan(first + r"\hamnormalform<use=nf>").style.label is None


def test_a_macro_may_stand_for_a_list_or_for_whole_keys(plan):
    macros = r"\newcommand\Es{1/12, 1/8}\newcommand\common{use=hh, time=5}"
    assert plan(macros + r"\hamsection<\common, energy=\Es>") == plan(
        r"\hamsection<use=hh, time=5, energy={1/12, 1/8}>"
    )


def test_a_used_name_stays_with_the_normal_form(plan):
    form = r"\hamnormalform<use=hh, degree=4, name=K, id=nf>"
    assert plan(form + r"\hamnormalform<use=nf, variables=hopf>").style.name == "K"
    assert plan(form + r"\hamnormalform<use=nf, show=generator>").style.name is None


def test_a_drive_of_no_amplitude_leaves_an_autonomous_system(plan):
    driven = r"H={p^2+q^2+a^2 q\cos\omega t}, where={a=0}"
    form = plan(rf"\hamnormalform<{driven}, degree=4>")
    plot = plan(rf"\hamplot<{driven}, window={{q=0..1, p=0..1}}>")
    for hamiltonian in (form.job.hamiltonian, plot.panels[0].functions[0]):
        assert approximate(hamiltonian, {"q": 2.0, "p": 3.0}) == 13


def test_families_of_starts(plan):
    starts = "{y=j/10, p_y=k, p_x<0, j=1..2, k=0..1}, {x=1, y={0.5, 0.75}, p_y=0}"
    (job,) = sections(plan(rf"\hamsection<use=hh, where={{k=9}}, energy=9, start={{{starts}}}>"))
    assert [(*dict(start.values).values(), start.sign) for start in job.starts] == [
        (0, 0.1, 0, -1),
        (0, 0.1, 1, -1),
        (0, 0.2, 0, -1),
        (0, 0.2, 1, -1),
        (1, 0.5, 0, 0),
        (1, 0.75, 0, 0),
    ]


@pytest.mark.parametrize(
    ("plane", "labels", "direction"),
    [
        ("x=0", ("$y$", "$p_y$"), "up"),
        ("p_y=0", ("$x$", "$p_x$"), "up"),
        (r"y=0, \dot y>0", ("$x$", "$p_x$"), "both"),
        ("x+y=0", ("$y$", "$p_y-p_x$"), "up"),
    ],
)
def test_default_axes_and_direction(plan, plane, labels, direction):
    figure = plan(rf"\hamsection<use=hh, energy=1, plane={{{plane}}}>")
    assert (figure.style.labels, sections(figure)[0].cut.direction) == (labels, direction)


def test_a_plot_has_level_curves_only_if_f_depends_on_both_ranges(plan):
    graph = plan(r"\hamplot<f=x^2, window={x=0..1, y=0..2}>").panels[0]
    portrait = plan(r"\hamplot<H=p^2+q^2, window={q=0..1, p=0..2}, levels={3}>").panels[0]
    assert (graph.variables, graph.window) == (("x",), ((0, 1), (0, 2)))
    assert (portrait.variables, portrait.levels) == (("q", "p"), (3.0,))
    assert portrait.functions == (formula("p^2+q^2"),)


@given(st.fractions(-9, 9, max_denominator=50), st.fractions(Fraction(1, 50), 3), st.integers(2, 9))
@settings(max_examples=30)
def test_an_ellipsis_gives_exactly_the_equal_steps(first, step, steps):
    values = [first + k * step for k in range(steps + 1)]
    listed = f"{values[0]}, {values[1]}, ..., {values[-1]}"
    planned = planned_call("hamsection", f"H=p^2+q^2, plane={{q=0}}, energy={{{listed}}}")
    assert [job.energy for job in sections(planned.plan)] == list(map(float, values))


def planned_call(macro, argument):
    span = Source("paper.tex", argument).whole()
    return plan_calls([Call(macro, span, span, Equations())])[0]


PIECES = [*"{}(),=<>-1q px", "..", "...", "0.5", r"\pi", r"\dot", r"\eqref{l}", "j", "hopf", "{}"]
VALID = {
    "hamsection": {"H": "p^2+q^2", "plane": "q=0", "energy": "1"},
    "hamorbit": {"H": "p^2+q^2", "start": "{q=0, p=1}", "time": "1"},
    "hamplot": {"f": "q^2", "window": "q=0..1"},
    "hamnormalform": {"H": "p^2+q^2", "degree": "4"},
    "hamformula": {"H": "p^2+q^2", "f": "q"},
    "hamvalue": {"of": "a", "show": "points"},
}


@pytest.mark.parametrize("macro", VALID)
@given(data=st.data())
@settings(max_examples=150)
def test_any_value_of_any_key_gives_a_plan_or_a_diagnostic(macro, data):
    key = data.draw(st.sampled_from(sorted(MACROS[macro].keys)))
    value = "".join(data.draw(st.lists(st.sampled_from(PIECES), max_size=7)))
    keys = VALID[macro] | {key: f"{{{value}}}"}
    planned = planned_call(macro, ", ".join(f"{name}={text}" for name, text in keys.items()))
    assert (planned.plan is None) == bool(planned.diagnostics)


def test_the_key_reference_is_current():
    page = (ROOT / "docs" / "keys.md").read_text(encoding="utf-8")
    assert page.endswith(markdown_reference()), "run `make docs`"
