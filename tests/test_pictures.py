"""The geometry of the pictures, measured on the figures that Matplotlib draws."""

import random
import re
from itertools import combinations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.transforms import Bbox
from sage.rings.number_field.number_field import CyclotomicField

import sage_patseq as sp

T, R = sp.PatternSequence("1"), sp.PatternSequence("11")
F = sp.MorphicSequence("0->01, 1->0")
DOUBLING = sp.automatic_sequences.PeriodDoubling()
NINE = sp.WeightedPatternSequence({"11": 1, "12": 2, "21": 2, "22": 1}, 3, 3)
TWENTY = sp.PatternSequence("1011011101")


def random_sequence(size, k, seed):
    rng = random.Random(seed)
    rules = {p: [rng.randrange(size) for _ in range(k)] for p in range(size)}
    for p in range(size):
        rules[p][-1] = (p + 1) % size
    rules[0][0] = 0
    return sp.AutomaticSequence.from_morphism(rules, {p: p % 5 for p in rules}, 0)


def rendered(picture, tmp_path, **options):
    """The axes of a picture as it is saved, with the options that the picture carries."""
    figure = Figure(figsize=options.pop("figsize", (6.4, 3.2)))
    picture.save(str(tmp_path / "picture.png"), figure=figure, **options)
    FigureCanvasAgg(figure).draw()
    return figure.axes[0]


def strings(picture):
    return [part.string for part in picture if hasattr(part, "string")]


def collisions(axes):
    """The labels that touch a line, an arrowhead, the rim of a state or another label."""
    labels = [*axes.texts, *(x for x in axes.patches if x.get_gid() == "label")]
    boxes = [label.get_window_extent() for label in labels]
    ink = [line.get_transform().transform_path(line.get_path()) for line in axes.lines]
    for shape in set(axes.patches).difference(labels):
        ink += map(Path, shape.get_path().to_polygons(shape.get_transform()))
    found = [(a, b) for a, b in combinations(boxes, 2) if a.overlaps(b)]
    for path in ink:
        pieces = np.split(path.vertices, np.flatnonzero(np.isnan(path.vertices[:, 0])))
        for piece in (x[~np.isnan(x[:, 0])] for x in pieces):
            if len(piece) > 1:
                found += [box for box in boxes if Path(piece).intersects_bbox(box, filled=False)]
    return len(labels), found


AUTOMATA = {
    "nine states in base 3": lambda: NINE.plot_automaton(),
    "least significant first": lambda: NINE.plot_automaton("lsd"),
    "twenty states": lambda: TWENTY.plot_automaton(),
    "circular": lambda: NINE.plot_automaton(layout="circular"),
    "linear": lambda: sp.PatternSequence("110").plot_automaton(layout="linear"),
    "spring": lambda: NINE.plot_automaton(layout="spring"),
    "a transducer": lambda: NINE.automaton().plot(),
    "wide labels": lambda: sp.PatternSequence("1, 3, 5, 7, 9", 10).plot_automaton(),
    "wide outputs": lambda: F.centered().plot_automaton(),
    "random in base 3": lambda: random_sequence(12, 3, 1).plot_automaton(),
    "random in base 4": lambda: random_sequence(8, 4, 2).plot_automaton(),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", AUTOMATA)
def test_no_label_of_an_automaton_touches_anything(name, tmp_path):
    picture = AUTOMATA[name]()
    assert collisions(rendered(picture, tmp_path)) == (len(strings(picture)), [])


def test_every_arrow_joins_the_states_that_its_label_says():
    picture = NINE.plot_automaton()
    centres = np.array([complex(x.x, x.y) for x in picture if hasattr(x, "r")])
    (radius,) = {x.r for x in picture if hasattr(x, "r")}
    curves = [np.array(list(x)) @ [1, 1j] for x in picture if type(x).__name__ == "Line"]
    labels = [x for x in picture if hasattr(x, "string")]
    drawn = set()
    for label in labels:
        point = complex(label.x, label.y)
        if label.string != "start" and abs(centres - point).min() > radius:
            curve = min(curves, key=lambda curve: np.nanmin(abs(curve - point)))
            p, q = (abs(centres - curve[end]).argmin() for end in (0, -1))
            drawn |= {(p, int(digit), q) for digit in label.string.split(", ")}
            assert np.nanmin(abs(curve[:, None] - centres)) > 0.95 * radius
    steps = NINE.automaton().transitions()
    assert drawn == {(x.from_state.label(), x.word_in[0], x.to_state.label()) for x in steps}


def test_roots_of_unity_are_powers_of_zeta():
    def outputs(s):
        return {text for text in strings(s.plot_automaton()) if text.startswith("$")}

    assert outputs(NINE) == {"$1$", r"$\zeta_{3}$", r"$\zeta_{3}^{2}$"}
    assert outputs(NINE / -2) == {
        r"$-\frac{1}{2}$",
        r"$-\frac{1}{2}\zeta_{3}$",
        r"$-\frac{1}{2}\zeta_{3}^{2}$",
    }
    i = CyclotomicField(4).gen()
    assert outputs(i * T) == {r"$\zeta_{4}$", r"$\zeta_{4}^{3}$"}
    assert outputs(i * T + 1) == {r"$\zeta_{4} + 1$", r"$-\zeta_{4} + 1$"}


def test_layouts(capsys):
    def centres(layout):
        picture = R.plot_automaton(layout=layout)
        return np.array([complex(x.x, x.y) for x in picture if hasattr(x, "r")])

    points = centres("circular")
    assert np.ptp(abs(points - points.mean())) < 1e-9
    assert not centres("linear").imag.any()
    points = centres({0: (0, 0), 1: (0, 1), 2: (3, 1), 3: (3, 0)})
    assert (points - points[0]) / abs(points[1] - points[0]) == pytest.approx([0, 1j, 3 + 1j, 3])
    assert centres("spring") == pytest.approx(centres("spring"))
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("layout", "message"),
    [
        ("round", "'round'"),
        (5, "not 5"),
        ({0: (0, 0)}, "no point for the state 1"),
        ({0: (0, 0), 1: "far"}, "'far'"),
        ({0: (0, 0), 1: (0, float("nan"))}, "nan"),
        ({0: (1, 2), 1: (1, 2)}, "two states at the point"),
    ],
)
def test_a_bad_layout_is_quoted(layout, message):
    with pytest.raises(ValueError, match=message):
        T.plot_automaton(layout=layout)


def test_an_unknown_option_gets_one_warning(capsys):
    with pytest.warns(UserWarning, match="'vertex_size'") as caught:
        NINE.plot_automaton(vertex_size=3)
    assert len(caught) == 1 and capsys.readouterr() == ("", "")


def test_a_crowded_automaton_is_drawn_with_a_warning():
    with pytest.warns(UserWarning, match="graphviz_string"):
        picture = sp.automatic_sequences.ThueMorse(15).plot_automaton()
    assert strings(picture).count("14") == 15 + 1  # the edges with this digit, and a state


@pytest.mark.parametrize("style", [{"color": "black"}, {"monochrome": True}], ids=str)
def test_outputs_stay_visible_in_black(style, tmp_path):
    axes = rendered(NINE.plot_automaton(**style), tmp_path)
    discs = [x for x in axes.patches if hasattr(x, "radius")]
    assert len(discs) == 9 and {to_rgb(x.get_facecolor()) for x in discs} == {(1, 1, 1)}
    assert {to_rgb(x.get_edgecolor()) for x in discs} == {(0, 0, 0)}


WITH_LEGENDS = {
    "a few atoms": lambda **style: DOUBLING.plot_spectrum(4, **style),
    "mixed": lambda **style: (T + 2 * R + 3 * DOUBLING).plot_spectrum(64, **style),
    "complex": lambda **style: NINE.plot(30, **style),
    "sums": lambda **style: NINE.plot(300, True, **style),
    "law": lambda **style: sp.difference_distribution("11", 1000).plot(**style),
}


@pytest.mark.parametrize("name", WITH_LEGENDS)
def test_a_legend_covers_nothing_and_monochrome_has_no_colour(name, tmp_path):
    axes = rendered(WITH_LEGENDS[name](title="A title", monochrome=True), tmp_path)
    texts = (axes.title, axes.xaxis.label, axes.yaxis.label)
    taken = Bbox.union([axes.bbox, *(text.get_window_extent() for text in texts)])
    assert not axes.get_legend().get_window_extent().overlaps(taken)
    assert not np.ptp(np.asarray(axes.figure.canvas.buffer_rgba())[..., :3], axis=2).any()


def test_values_whose_coordinates_cancel_are_drawn_right():
    root = F.centered()[0].parent().gen()
    tiny = (root - 2) ** 60  # its coordinates have 38 digits
    assert F.map({0: tiny, 1: 0}).plot(1)[-1].ydata[0] / (5**0.5 - 2) ** 60 == pytest.approx(1)


@pytest.mark.parametrize("s", [NINE, F, R], ids=["nine", "morphic", "signs"])
def test_the_text_for_graphviz_computes_the_terms(s):
    text = s.graphviz_string()
    outputs = dict(re.findall(r'^  (\d+) \[label="\d+/(.*)"\];', text, re.MULTILINE))
    steps = {
        (p, int(digit)): q
        for p, q, digits in re.findall(r'(\d+) -> (\d+) \[label="(.*)"\]', text)
        for digit in digits.split(", ")
    }
    states = re.findall(r"start -> (\d+)", text)
    for _ in range(5):
        states = [steps[p, digit] for p in states for digit in range(3) if (p, digit) in steps]
    zeta = CyclotomicField(3).gen()
    values = {"0": 0, "1": 1, "-1": -1, "zeta3": zeta, "zeta3^2": zeta**2}
    assert [values[outputs[p]] for p in states] == s[: len(states)] and len(states) > 12


def test_a_transducer_gives_the_same_text_for_graphviz():
    for order in ("msd", "lsd"):
        assert NINE.automaton(order).graphviz_string() == NINE.graphviz_string(order)
    dfao = T.automaton()
    dfao.add_transition(0, 'a "b"', 2, 7)
    assert r'[label="a \"b\""]' in dfao.graphviz_string()
    assert {"2|7", 'a "b"'} <= set(strings(dfao.plot()))
