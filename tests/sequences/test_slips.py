"""The error for a wrong keyword, or for a misplaced argument, says how to correct the call."""

from operator import attrgetter

import pytest
from sage.misc.sageinspect import sage_getargspec

import sage_patseq as sp

A = sp.PatternSequence("11")


@pytest.mark.parametrize(
    ("name", "arguments", "wrong", "right"),
    [
        ("PatternSequence", ["11"], "base", "k"),
        ("PatternSequence", [], "pattern", "patterns"),
        ("PatternSequence.from_file", [], "filename", "path"),
        ("PatternSequences", [], "base", "k"),
        ("PatternSequences", [2], "max_length", "length"),
        ("WeightedPatternSequence", ["1:1"], "base", "k"),
        ("WeightedPatternSequence", ["1:1"], "q", "order"),
        ("WeightedPatternSequence", [], "patterns", "weights"),
        ("NegatedPatternSequence", [], "seq", "sequence"),
        ("AutomaticSequence", [], "seq", "sequence"),
        ("AutomaticSequence.guess", [[0] * 99], "base", "k"),
        ("AutomaticSequence.from_morphism", ["0->00"], "values", "coding"),
        ("MorphicSequence", ["0->01, 1->0"], "seed", "start"),
        ("MorphicSequence", [], "substitution", "morphism"),
        ("MorphicSequence.from_patterns", ["1"], "numerations", "numeration"),
        ("pattern_count", ["1", 5], "base", "k"),
    ],
)
def test_a_wrong_keyword(name, arguments, wrong, right):
    with pytest.raises(TypeError, match=rf"^{name} has no argument '{wrong}'; .*mean {right}\?"):
        attrgetter(name)(sp)(*arguments, **{wrong: 3})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sp.PatternSequence(), r"'patterns'.* PatternSequence\(patterns, k=2\)"),
        (lambda: sp.PatternSequence("1", 2, 3), r"too many.* PatternSequence\(patterns, k=2\)"),
        (lambda: sp.PatternSequence("1", 2, k=2), r"'k'.* PatternSequence\(patterns, k=2\)"),
        (lambda: sp.PatternSequence("1", colour=1), r"'colour'; it is called as PatternSequence\("),
        (lambda: sp.PatternSequence("11", "101"), "several patterns go in one argument"),
        (lambda: sp.PatternSequences(3), r"PatternSequences\(length=3\)"),
        (lambda: A.correlations(3, 9), r"not 9.* correlations\(9\)\[m:\]"),
        (lambda: A.correlation(1, True), "logarithmic=True"),
        (lambda: sp.PatternSequence("1", 2.5), "^the base k must be an integer, not 2.5$"),
    ],
)
def test_other_slips(call, message):
    with pytest.raises(TypeError, match=message):
        call()


def test_the_base_of_a_group_is_2_by_default():
    assert sp.PatternSequences(length=3) is sp.PatternSequences(2, 3)
    assert sp.PatternSequences(3, length=2).cardinality() == 2**8


def test_help_still_shows_the_arguments():
    found = sage_getargspec(sp.MorphicSequence.from_patterns)
    assert (found.args, found.defaults) == (["patterns", "numeration"], ("fib",))


@pytest.mark.parametrize(
    "function",
    [sp.census, sp.saturated_sequence, sp.difference_densities, sp.automatic_sequences.ThueMorse],
)
def test_a_function_names_the_right_keyword_too(function):
    with pytest.raises(TypeError, match="has no argument 'base'; did you mean k"):
        function(base=3)
