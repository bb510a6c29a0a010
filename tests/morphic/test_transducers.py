"""Transducers, against Sage's own runs and against Walnut's command ``transduce``."""

import pytest
from fixed_points import prefix, seeded_sequences
from sage.combinat.finite_state_machine import Automaton, Transducer
from walnut import run_walnut

from sage_patseq import AutomaticSequence, MorphicSequence, PatternSequence

F, T = MorphicSequence("0->01, 1->0"), AutomaticSequence.from_morphism("0->01, 1->10")
RUNNING_SUM = "{0, 1}\n\n0\n0 -> 0 / 0\n1 -> 1 / 1\n\n1\n0 -> 1 / 1\n1 -> 0 / 0\n"


def random_transducer(rng, lengths):
    size = rng.randint(1, 3)
    steps = [
        (state, rng.randrange(size), value, rng.choices([-1, 0, 5], k=rng.choice(lengths)))
        for state in range(size)
        for value in (0, 1)
    ]
    return Transducer(steps, initial_states=[0], final_states=range(size))


def test_against_the_run_of_a_sage_transducer(rng):
    for images, words, f in seeded_sequences(rng, 25):
        transducer = random_transducer(rng, [1, 1, 2])
        expected = transducer(prefix(images, words, 100))
        assert f.transduce(transducer)[: len(expected)] == expected
    for lengths in ([1], [2], [0, 1, 2, 3]):
        transducer = random_transducer(rng, lengths)
        result, expected = T.transduce(transducer), transducer(T[:200])
        assert result[: len(expected)] == expected
        assert isinstance(result, AutomaticSequence) == (len(lengths) == 1)


def test_a_transition_that_is_never_needed_may_be_missing():
    after_ones = Transducer(
        [("a", "a", "0", "7"), ("a", "b", "1", "1"), ("b", "a", "0", "2")], ["a"]
    )
    assert F.transduce(after_ones)[:6] == [7, 1, 2, 7, 1, 2]
    with pytest.raises(ValueError, match=r"state 'b' of the transducer has no transition on .* 1,"):
        T.transduce(after_ones)


@pytest.mark.parametrize(
    ("transducer", "message"),
    [
        (Transducer([("p", "p", 0, 0), ("p", "p", 0, 1)], ["p"]), "state 'p' has two transitions"),
        (Transducer([("p", "p", 0, 0), ("p", "q", "0", 0)], ["p"]), "not deterministic"),
        (Transducer([("p", "p", [0, 1], 0)], ["p"]), "state 'p' .* exactly one value"),
        (Transducer([("p", "q", 0, 0)], ["p", "q"]), "one initial state"),
        (Transducer([("p", "p", 0, "x")], ["p"]), "'x' .* is not a number"),
        (Automaton([("p", "p", 0)], ["p"]), "expected a Sage Transducer"),
    ],
    ids=range(6),
)
def test_bad_transducers(transducer, message):
    with pytest.raises((ValueError, TypeError), match=message):
        F.transduce(transducer)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1 -> 0 / 0", "1 -> 0 1 / 0", "line 9: state 1 has two transitions on the value 1"),
        ("1 -> 0 / 0", "* -> 0 / 0", "line 9: state 1 has two transitions on the value 0"),
        ("1 -> 0 / 0", "", "the state 1 of the transducer has no transition on the value 1"),
        ("1 -> 0 / 0", "1 -> 2 / 0", "line 9: state 2 is never declared"),
        ("1 -> 0 / 0", "2 -> 0 / 0", "line 9: state 1 reads 2, which is not in '{0, 1}'"),
        ("1 -> 0 / 0", "1 -> 0", "line 9: expected a state, or 'input -> state / output'"),
        ("\n1\n", "\n0\n", "line 7: state 0 was declared on line 3"),
        ("{0, 1}", "", "line 3: '0' is not the header of a transducer"),
    ],
)
def test_bad_files(tmp_path, old, new, message):
    (tmp_path / "t.txt").write_text(RUNNING_SUM.replace(old, new))
    with pytest.raises(ValueError, match=message):
        F.transduce(tmp_path / "t.txt")


def test_against_walnut(tmp_path, rng):
    words, library = tmp_path / "Word Automata Library", tmp_path / "Transducer Library"
    for folder in (words, library, tmp_path / "Custom Bases"):
        folder.mkdir()
    T.to_walnut(words / "T.txt")
    ((1 - PatternSequence("12", 3)) / 2).to_walnut(words / "R.txt")
    ((1 - PatternSequence("110")) / 2).to_walnut(words / "L.txt", "lsd")
    (words / "F.txt").write_text("msd_fib\n0 0\n0 -> 0\n1 -> 1\n1 1\n0 -> 0\n")
    (tmp_path / "Custom Bases" / "msd_fib_addition.txt").write_text("{0,1} {0,1} {0,1}\n0 0\n")
    PatternSequence("1").to_walnut(words / "S.txt")
    texts = {"SUM": RUNNING_SUM, "BASE": RUNNING_SUM.replace("{0, 1}", "msd_2")}
    texts["LATER"] = "{0, 1}\n1\n* -> 0 / -4\n0\n0 -> 0 / 12\n1 -> 1 / + 3\n"  # 1 is the start
    for name in ("RANDOM", "OTHER"):
        rows = [[f"{x} -> {rng.randrange(3)} / {rng.randrange(3)}" for x in (0, 1)] for _ in "abc"]
        texts[name] = "\n".join(["{1, 0}", *(x for i, r in enumerate(rows) for x in (str(i), *r))])
    jobs = [(name, word) for name in texts for word in "TRLF"] + [("SIGNS", "S")]
    texts["SIGNS"] = "{-1, 1}\n0\n1 -> 0 / 1\n-1 -> 1 / -1\n1\n1 -> 1 / -1\n-1 -> 0 / 1\n"
    for name, text in texts.items():
        (library / f"{name}.txt").write_text(text)
    run_walnut(tmp_path, [f"transduce {name}{word} {name} {word};" for name, word in jobs])
    (tmp_path / "Custom Bases" / "msd_fib_addition.txt").unlink()
    for name, word in jobs:
        read = (MorphicSequence if word == "F" else AutomaticSequence).from_walnut
        ours = read(words / f"{word}.txt").transduce(library / f"{name}.txt")
        assert ours == read(words / f"{name}{word}.txt"), (name, word)


def test_an_empty_file_is_refused_with_an_example(tmp_path):
    (path := tmp_path / "empty.txt").write_text("# nothing was exported\n")
    with pytest.raises(ValueError, match=r"is empty: expected a header such as \{0, 1\}"):
        T.transduce(path)
    with pytest.raises(ValueError, match="holds no rules"):
        T.replace(path)
