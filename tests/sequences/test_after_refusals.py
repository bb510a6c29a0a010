"""After a ``LimitError`` under a low size limit, a sequence gives the same answers as before."""

from operator import methodcaller

import pytest

from sage_patseq import AutomaticSequence, LimitError, PatternSequence, limits

SEQUENCES = {
    "patterns": lambda: PatternSequence("110"),
    "a long pattern": lambda: PatternSequence("1" + "0" * 10 + "1"),
    "patterns as an automaton": lambda: AutomaticSequence(PatternSequence("10, 111")),
    "base 8": lambda: AutomaticSequence.from_morphism("0->01101001, 1->10010110", [1, -1]),
    "two phases": lambda: AutomaticSequence.from_morphism(
        "s->sa, a->bb, b->aa", {"s": 1, "a": 1, "b": -1}
    ),
}
QUESTIONS = [
    methodcaller("correlation", 37),
    methodcaller("correlation_representation"),
    methodcaller("first_correlated_shift"),
    methodcaller("spectral_masses"),
    methodcaller("height"),
    methodcaller("atom", 0),
    methodcaller("partial_sum", 1000),
    lambda s: (s * s.subsequence(2, 1))[:40],
]


@pytest.mark.slow
@pytest.mark.parametrize("make", SEQUENCES.values(), ids=SEQUENCES)
def test_an_answer_does_not_depend_on_an_earlier_limit(make):
    refusals = 0
    for question in QUESTIONS:
        expected = question(make())
        for name in ("automaton_states", "table_size", "closure_size", "matrix_dimension"):
            for size in (1, 3, 40):
                s = make()
                try:
                    with limits(**{name: size}):
                        assert question(s) == expected, (question, name, size)
                except LimitError:
                    refusals += 1
                assert question(s) == expected, (question, name, size)
    assert refusals


def test_a_limit_does_not_hide_a_pattern_in_its_dictionary():
    weights = PatternSequence("12", 3).weights()
    with limits(table_size=2), pytest.raises(LimitError):
        weights.get("12")
    assert weights.get("12") == 1
