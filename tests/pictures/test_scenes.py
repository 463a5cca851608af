"""What is drawn, before any format is chosen."""

from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest

from tests.pictures import samples
from tests.pictures.samples import circle, section, style
from texham._render.picture import palette
from texham._render.picture.geometry import lengths
from texham._render.picture.grid import letter
from texham._render.picture.plots import plot_scene
from texham._render.picture.sections import section_scene
from texham._render.picture.space import Camera
from texham._render.picture.style import Note, Tick
from texham._render.picture.trajectories import trajectory_scene
from texham._results.pictures import Chaos, Extent, Level, LevelCurves

SPACE = style(labels=("$x$", "$y$", "$z$"))
CUBE = (Extent((0.0, 1.0), exact=True),) * 3


def drawn(panel, kind):
    return [layer for layer in panel.layers if layer.kind == kind and len(layer.shape)]


def colour_at(panel, point):
    (colour,) = (
        layer.colour
        for layer in drawn(panel, "dots")
        if np.isclose(layer.shape, point).all(axis=1).any()
    )
    return colour


def legend(scene):
    return [text for _, text in scene.legend]


def test_every_point_is_drawn_once():
    panel = samples.standard_map()
    (shown,) = section_scene([panel], style()).panels
    assert sum(len(layer.shape) for layer in drawn(shown, "dots")) == len(panel.section.points)


def test_points_outside_the_window_are_left_out_and_not_moved_to_its_edge():
    (panel,) = section_scene([section([(0.5, 0.5), (1.2, 0.5), (1, 1)])], style()).panels
    assert drawn(panel, "dots")[0].shape.tolist() == [[0.5, 0.5], [1, 1]]


@pytest.mark.parametrize("seed", range(5))
def test_neighbouring_orbits_differ_in_whatever_order_they_come(seed):
    radii = np.random.default_rng(seed).permutation(np.linspace(0.02, 0.48, 30))
    (panel,) = section_scene([section(*map(circle, radii))], style()).panels
    colours = [colour_at(panel, (0.5 + radius, 0.5)) for radius in sorted(radii)]
    assert all(inner != outer for inner, outer in pairwise(colours))


@pytest.mark.parametrize(
    "vision",
    [
        # Protanopia and deuteranopia on linear RGB.
        [[0.11238, 0.88762, 0], [0.11238, 0.88762, 0], [0.00401, -0.00401, 1]],
        [[0.29275, 0.70725, 0], [0.29275, 0.70725, 0], [-0.02234, 0.02234, 1]],
    ],
)
def test_the_palette_stays_distinct_without_red_or_green_cones(vision):
    def seen(rgb):
        return (vision @ (np.array(rgb) / 255) ** 2.2).clip(0) ** (1 / 2.2)

    def apart(first, second):
        return np.linalg.norm(seen(first) - seen(second))

    assert apart((150, 100, 0), (90, 115, 0)) < 0.1, "brown and green should be confused"
    assert min(apart(a.rgb, b.rgb) for a, b in combinations(palette.PALETTE, 2)) > 0.15


def test_dots_shrink_as_they_multiply_but_are_alike_in_all_panels():
    panels = [section(np.random.default_rng(0).random((count, 2))) for count in (3, 300, 30_000)]

    def widths(panels):
        return [
            drawn(panel, "dots")[0].pen.width for panel in section_scene(panels, style()).panels
        ]

    alone = [widths([panel])[0] for panel in panels]
    assert alone[0] > 2 * alone[1] > 4 * alone[2]
    assert widths(panels) == [alone[2]] * 3


def test_a_periodic_orbit_has_large_dots_well_inside_the_frame():
    points = np.tile([(0, 0), (1, 1), (0.5, 0.2)], (200, 1))
    (panel,) = section_scene([section(points, extents=samples.extents_of(points))], style()).panels
    (dots,) = drawn(panel, "dots")
    assert dots.pen.width > 4
    assert np.abs(dots.shape - 0.5).max() < 0.42


def test_chaos_has_two_colours_and_a_legend():
    chaos = Chaos(np.array([True, False, True]), 0.5, 0.1)
    scene = section_scene([section((0, 0), (0.5, 0), (1, 0), chaos=chaos)], style(color="chaos"))
    key = {text: symbol.layers[0].colour for symbol, text in scene.legend}
    colours = [colour_at(scene.panels[0], (x, 0)) for x in (0, 0.5, 1)]
    assert colours == [key["chaotic"], key["regular"], key["chaotic"]]
    assert key["chaotic"] != key["regular"]


def test_an_orbit_that_escaped_undecided_is_not_called_regular():
    chaos = Chaos(np.array([False, False]), 0.0, 0.1, undecided=np.array([True, False]))
    scene = section_scene([section((0, 0), (1, 0), chaos=chaos)], style(color="chaos"))
    names = {symbol.layers[0].colour: text for symbol, text in scene.legend}
    assert [names[colour_at(scene.panels[0], (x, 0))] for x in (0, 1)] == ["escaping", "regular"]


def test_periodic_orbits_are_marked_as_the_legend_says():
    found = samples.periodic(stable=[(0.2, 0.3)], unstable=[(0.7, 0.1)])
    scene = section_scene([section(periodic=found)], style())
    names = {symbol.layers[-1].kind: text for symbol, text in scene.legend}
    on_top = scene.panels[0].stamps[2:]
    marks = {names[each.symbol.layers[-1].kind]: each.points.tolist() for each in on_top}
    assert marks == {"stable": [[0.2, 0.3]], "unstable": [[0.7, 0.1]]}


def test_the_patch_under_a_mark_erases_no_other_mark():
    found = samples.periodic(stable=[(0.5, 0.5)], unstable=[(0.51, 0.5)])
    (panel,) = section_scene([section(periodic=found)], style()).panels
    lowest = [each.symbol.layers[0].colour for each in panel.stamps]
    assert lowest == [palette.PAPER] * 2 + [palette.INK] * 2


def test_a_mark_at_the_end_of_a_turn_is_at_both_edges():
    found = samples.periodic(unstable=[(-np.pi, 0)])
    scene = section_scene([replace(samples.standard_map(steps=2), periodic=found)], style())
    assert sorted(scene.panels[0].stamps[0].points[:, 0]) == [0, 1]
    assert legend(scene) == ["unstable"]


def test_the_boundary_can_be_left_out():
    panel = section(boundary=(circle(0.4),))
    (edge,) = drawn(section_scene([panel], style()).panels[0], "line")
    assert lengths(edge.shape).sum() == pytest.approx(0.8 * np.pi, rel=1e-3)
    assert not drawn(section_scene([panel], style(boundary=False)).panels[0], "line")


def test_a_curve_of_the_integral_has_the_colour_of_its_orbit():
    curves = LevelCurves((Level(1.0, (circle(0.3),), orbit=1),), samples.UNIT_WINDOW)
    panel = section(circle(0.1), circle(0.3), integral=curves)
    dots, lines = section_scene([panel], style()).panels
    assert (drawn(dots, "line"), drawn(lines, "dots")) == ([], [])
    assert drawn(lines, "line")[0].colour == colour_at(dots, (0.8, 0.5))
    overlaid = section_scene([panel], style(layout="overlay"))
    assert [len(drawn(overlaid.panels[0], kind)) for kind in ("dots", "line")] == [2, 1]
    assert legend(overlaid) == ["numerical section", "formal integral"]


def test_what_falls_outside_the_picture_is_announced():
    keys = {"notes": (Note((2, 0.5), "A"),), "yticks": (Tick(0.5, "a"), Tick(3, "b"))}
    remarks = section_scene([section()], style(**keys)).frame.remarks
    assert [(remark.key, remark.message) for remark in remarks] == [
        ("note", "the note at (2, 0.5) lies outside the picture"),
        ("yticks", "the tick at b lies outside the picture"),
    ]


def test_graphs_of_one_colour_differ_by_their_dashes():
    level = [lambda x, height=height: height + 0 * x for height in range(3)]
    (panel,) = plot_scene([samples.graphs(*level)], style(color="black")).panels
    inked = [lengths(layer.shape).sum() for layer in panel.layers]
    assert inked[0] == pytest.approx(1)
    assert inked[0] - 0.2 > inked[1] > inked[2] + 0.2


def test_a_level_is_labelled_on_its_curve_as_it_was_typed():
    (panel,) = plot_scene([samples.rings(0.25, 0.4)], style(levels=(Tick(0.25, "1/4"),))).panels
    radii = {label.text: np.hypot(*(label.places[:, :2] - 0.5).T) for label in panel.labels}
    assert radii == {"$1/4$": pytest.approx(0.25, abs=1e-3), "$0.4$": pytest.approx(0.4, abs=1e-3)}


def test_a_label_does_not_hide_a_saddle():
    cross = Level(1.0, (np.linspace((0, 0), (1, 1), 300), np.linspace((0, 1), (1, 0), 300)))
    # Lower and higher levels leave the saddle more room than any other place has.
    sides = [np.linspace((0, 0.1), (0.25, 0.35)), np.linspace((0, 0.9), (0.25, 0.65))]
    others = Level(2.0, (*sides, *(1 - side for side in sides)))
    (panel,) = plot_scene([LevelCurves((cross, others), samples.UNIT_WINDOW)], style()).panels
    assert np.hypot(*(panel.labels[0].places[0, :2] - 0.5)) > 0.05
    assert abs(panel.labels[0].places[0, 2]) == pytest.approx(45, abs=1)


def test_a_round_orbit_is_drawn_round():
    wide = (Extent((0.0, 1.0), exact=True), Extent((0.2, 0.8), exact=True))
    scene = trajectory_scene([samples.trajectories(circle(0.2), extents=wide)], style())
    width, height = np.ptp(scene.panels[0].layers[0].shape, axis=(0, 1))
    assert height * scene.frame.aspect == pytest.approx(width, rel=1e-3)


@pytest.mark.parametrize(
    ("view", "right", "up", "near"),
    [((0, 0), 0, 1, (0, 0, 1)), ((90, 0), 0, 2, (0, -1, 0)), ((90, 90), 1, 2, (1, 0, 0))],
)
def test_the_view_is_that_of_gnuplot(view, right, up, near):
    camera = Camera.looking_from(view)
    assert camera.screen.argmax(axis=0).tolist() == [right, up]
    assert camera.towards / np.linalg.norm(camera.towards) == pytest.approx(near, abs=1e-12)


def test_a_line_grows_darker_and_thicker_towards_the_viewer():
    away = samples.trajectories(np.linspace((0, 0, 0.5), (1, 1, 0.5), 200), extents=CUBE)
    layers = drawn(trajectory_scene([away], replace(SPACE, view=(90, 0))).panels[0], "line")
    assert len(layers) > 5
    for back, front in pairwise(layers):
        assert back.shape[..., 0].mean() > front.shape[..., 0].mean()
        assert back.pen.width < front.pen.width
        assert back.colour.strength < front.colour.strength


@pytest.mark.parametrize(("tilt", "hidden"), [(40, "lower"), (140, "upper")])
def test_what_lies_behind_the_surface_is_pale(tilt, hidden):
    floor = [(0, 0, 0.5), (1, 0, 0.5), (1, 1, 0.5), (0, 1, 0.5)]
    needle = samples.trajectories(
        [(0.5, 0.5, 0.3), (0.5, 0.5, 0.7)], extents=CUBE, surface=[floor], crossings=[0.5] * 3
    )
    (panel,) = trajectory_scene([needle], replace(SPACE, view=(tilt, 20))).panels
    orbit = [
        layer for layer in drawn(panel, "line") if layer.colour.base == palette.PALETTE[0].base
    ]
    heights = min(orbit, key=lambda layer: layer.colour.strength).shape[..., 1]
    assert (heights.max() if hidden == "lower" else heights.min()) == pytest.approx(0.5, abs=0.01)
    assert np.ptp(heights) > 0.05
    assert panel.stamps[0].points == pytest.approx(np.array([[0.5, 0.5]]))


def test_letters_go_on_after_z():
    assert [letter(index) for index in (0, 25, 26, 27, 52)] == ["a", "z", "aa", "ab", "ba"]
