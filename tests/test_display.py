"""What a user sees: LaTeX, help, pictures of automata, and the bars of a notebook."""

import pickle
import sys
import types

import pytest
from sage.combinat.finite_state_machine import Transducer
from sage.misc.latex import latex
from sage.misc.sageinspect import sage_getargspec
from sage.plot.plot import plot
from sage.rings.rational_field import QQ

import sage_patseq as sp
from sage_patseq import _progress

T, R = sp.PatternSequence("1"), sp.PatternSequence("11")
F = sp.MorphicSequence("0->01, 1->0")
OBJECTS = {
    "patterns": (lambda: sp.saturated_sequence(2, 12), "(1024 patterns)"),
    "one long pattern": (lambda: sp.PatternSequence("1" * 500), r"\cdots"),
    "weights": (lambda: sp.saturated_sequence(3, 4, order=3), "patterns)"),
    "census": (lambda: sp.census(5), "8536000"),
    "crisp": (lambda: sp.crisp_census(5), "278"),
    "multiples": (lambda: R.noncorrelated_multiples(4), "16 members"),
    "coefficients": (T.correlation_sequence, r"-\frac{1}{3}"),
    "terms": (T.regular_sequence, "1, -1, -1, 1"),
    "masses": (T.spectral_masses, "singular continuous"),
    "certificate": (lambda: R.is_noncorrelated(True)[1], "vanish from the shift 1 on"),
    "law": (lambda: sp.difference_distribution("1", 3), "11/16"),
    "morphic": (F.centered, r"\sqrt{5}"),
    "description": (lambda: F.describe(2), r"\gamma(2)"),
}


@pytest.mark.parametrize("name", OBJECTS)
def test_latex_is_short_and_keeps_the_facts(name):
    make, fact = OBJECTS[name]
    formula = str(latex(make()))
    assert (
        fact in formula and r"\texttt" not in formula and max(map(len, formula.split("\n"))) < 400
    )
    assert formula.count("{") == formula.count("}")


@pytest.mark.parametrize(
    ("cls", "names"),
    [
        (sp.PatternSequence, ["patterns", "k"]),
        (sp.WeightedPatternSequence, ["weights", "k", "order", "constant"]),
        (sp.PatternSequences, ["k", "length"]),
        (sp.AutomaticSequence, ["sequence"]),
        (sp.MorphicSequence, ["morphism", "coding", "start"]),
        (T, ["n"]),
    ],
)
def test_help_shows_how_a_thing_is_called(cls, names):
    assert sage_getargspec(cls).args == names


def texts(picture):
    return sorted(part.string for part in picture if hasattr(part, "string"))


def test_an_automaton_is_drawn_with_its_start_digits_and_outputs(tmp_path):
    expected = sorted(["start", *"01" * 4, *"0123", *["$1$", "$-1$"] * 2])
    assert texts(R.plot_automaton()) == texts(R.automaton().plot()) == expected
    assert texts(F.plot_automaton()) == sorted(["start", *"010", *"01", "$0$", "$1$"])
    assert type(pickle.loads(pickle.dumps(R.automaton()))) is Transducer
    for s in (
        sp.PatternSequence([]),
        sp.automatic_sequences.ThueMorse(3) / 2,
        F.image("0->, 1->12"),
    ):
        s.plot_automaton().save(str(tmp_path / "a.png"))
        assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(sp.LimitError, match="picture_states"):
        sp.PatternSequence("1" * 300).plot_automaton()


@pytest.mark.parametrize("s", [T, F], ids=["automatic", "morphic"])
def test_the_plot_of_sage_takes_a_range(s):
    for picture in (plot(s, 10, 50), plot(s, (10, 50))):
        dots = picture[-1]
        assert list(zip(dots.xdata, dots.ydata)) == list(enumerate(s[10:51], 10))
    assert len(plot(s, 0, 1)[-1].xdata) == 2 and len(s.plot(100, 1)) == 1
    assert len(s.plot(5, None)[-1].xdata) == 5


def test_a_sequence_is_not_converted_to_a_number():
    with pytest.raises(TypeError, match=r"is not a number; .* regular_sequence\(\)"):
        QQ(T)
    assert T not in QQ


def test_a_notebook_gets_the_bar_of_the_browser(monkeypatch, capsys):
    states = []

    class Handle:
        def display(self, content, raw):
            states.append(content["text/html"])

        update = display

    monkeypatch.setitem(sys.modules, "IPython.display", types.SimpleNamespace(DisplayHandle=Handle))
    monkeypatch.setattr(_progress, "_in_notebook", lambda: True)
    monkeypatch.setattr(_progress, "_PATIENCE", -1)
    monkeypatch.setattr(_progress, "_REDRAW", -1)
    assert list(_progress.tracked(range(4), "counting", 4)) == [0, 1, 2, 3]
    assert '<progress max="1" value="0.5000">' in states[1] and "left" in states[1]
    assert states[-1] == "" and capsys.readouterr() == ("", "")
