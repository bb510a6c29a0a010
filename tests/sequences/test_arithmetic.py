"""Arithmetic, recoding and subsequences of every kind of sequence, checked term by term."""

import copy
import operator
from fractions import Fraction

import numpy as np
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.misc.persist import dumps, loads
from sage.rings.integer import Integer
from sage.rings.number_field.number_field import CyclotomicField, QuadraticField
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR

from sage_patseq import (
    AutomaticSequence,
    LimitError,
    NegatedPatternSequence,
    PatternSequence,
    PatternSequences,
    WeightedPatternSequence,
    automatic_sequences,
)

FIELD = CyclotomicField(12)
ZETA = FIELD.gen()
SIZE = 40
OPERATORS = st.sampled_from([operator.add, operator.sub, operator.mul, operator.truediv])
NUMBERS = [(x, x) for x in (0, 1, -1, 3, Integer(2), Integer(-1), QQ(-2) / 3, ZETA, ZETA**4 + 2)]
NUMBERS += [(np.int64(2), 2), (Fraction(1, 2), QQ(1) / 2), (QQbar(ZETA**3), ZETA**3)]
NUMBERS += [(QuadraticField(-1).gen(), ZETA**3), (CyclotomicField(3).gen(), ZETA**4)]
KINDS = [PatternSequence("110"), -PatternSequence("10"), automatic_sequences.Paperfolding()]
KINDS += [WeightedPatternSequence("10:1", order=3)]


@st.composite
def sequences(draw, k=2):
    kind = draw(st.sampled_from([2, 2, 3, 4, "automatic", "automatic"]))
    if kind == "automatic":
        row = st.lists(st.integers(0, 3), min_size=k, max_size=k)
        images = draw(st.lists(row, min_size=4, max_size=4))
        images[0][0] = 0
        values = st.lists(st.sampled_from([0, 1, -1, 2, ZETA**3]), min_size=4, max_size=4)
        return AutomaticSequence.from_morphism(dict(enumerate(images)), draw(values), 0)
    weights = st.dictionaries(st.sampled_from(oracles.words(k, 2)), st.integers(0, 3))
    return WeightedPatternSequence(draw(weights), k, kind, draw(st.integers(0, 1)))


def terms(s):
    """Return the first terms in a common field. Each value is converted once, as that is slow."""
    first = s[:SIZE]
    converted = {x: FIELD(x) for x in set(first)}
    return [converted[x] for x in first]


def assert_termwise(operation, left, right, xs, ys):
    if operation is operator.truediv and (right == 0 or (callable(right) and _takes_zero(right))):
        with pytest.raises(ZeroDivisionError, match="cannot divide"):
            operation(left, right)
    else:
        assert terms(operation(left, right)) == [*map(operation, xs, ys)]


def _takes_zero(s):
    return hasattr(s, "kernel") and 0 in s


@given(sequences(), sequences(), OPERATORS)
def test_two_sequences(s, t, operation):
    assert_termwise(operation, s, t, terms(s), terms(t))


@pytest.mark.parametrize("s", KINDS, ids=range(4))
@pytest.mark.parametrize("operation", OPERATORS.elements)
def test_a_number_on_either_side(s, operation):
    for number, value in NUMBERS:
        constant = [FIELD(value)] * SIZE
        assert_termwise(operation, s, number, terms(s), constant)
        assert_termwise(operation, number, s, constant, terms(s))


@given(sequences(), st.integers(-3, 5))
def test_powers_conjugates_and_maps(s, j):
    xs = terms(s)
    if j >= 0 or 0 not in s:
        assert terms(s**j) == terms(s ** Integer(j)) == [x**j for x in xs]
    assert terms(-s) == [-x for x in xs]
    assert terms(s.conjugate()) == [x.conjugate() for x in xs]
    assert terms(s.map(lambda x: x * x + j)) == [x * x + j for x in xs]
    table = {FIELD(x): i for i, x in enumerate(s.word().parent().alphabet())}
    assert terms(s.map(table)) == [table[x] for x in xs]


@pytest.mark.parametrize("base", [-1, Integer(-1), 2, QQ(1) / 3])
def test_a_sequence_as_exponent(base):
    for s in (PatternSequence("110"), automatic_sequences.BaumSweet(), 2 - 3 * KINDS[2]):
        assert terms(base**s) == [FIELD(base) ** x for x in s[:SIZE]]


@given(st.sampled_from([2, 3]).flatmap(sequences), st.integers(0, 12), st.integers(0, 40))
def test_subsequences(s, a, b):
    t = s.subsequence(a, b)
    for n in [*range(20), 10**20 + 1]:
        assert FIELD(t[n]) == FIELD(s[a * n + b])


def test_subsequences_with_large_numbers():
    t = PatternSequence("110")
    for a, b in [(2**100, 2**90 + 5), (0, 10**50), (3 * 2**70, 7), (1, 2**8 + 1)]:
        assert t.subsequence(a, b)[:30] == [t[a * n + b] for n in range(30)]
    with pytest.raises(LimitError, match=r"along 1000000000000000001 n \+ 0"):
        t.subsequence(10**18 + 1, 0)


def test_centering():
    s = automatic_sequences.PeriodDoubling()
    assert s.centered()[:3] == [QQ(2) / 3, QQ(-4) / 3, QQ(2) / 3]
    assert s.centered().mean() == 0
    assert KINDS[0].centered() is KINDS[0]
    leading = AutomaticSequence.from_morphism("s->sab, a->aaa, b->bbb", {"s": 0, "a": 1, "b": 0})
    with pytest.raises(ValueError, match="not an exact value"):
        leading.centered(logarithmic=True)


def test_what_has_patterns_keeps_them():
    group = PatternSequences(2, 5)
    a = group("110")
    assert {x.parent() for x in (a * a, a / a, a**3, a ** Integer(-2), 1 * a, 1 / a)} == {group}
    assert type(-1 * a) is type(a * Integer(-1)) is NegatedPatternSequence
    assert type(ZETA * a) is type(-KINDS[3]) is type(a / KINDS[3]) is WeightedPatternSequence
    assert sum([a, a]) == 2 * a


@pytest.mark.parametrize("s", KINDS, ids=range(4))
@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda s: s + 0.5, TypeError, "0.5 is not an exact number"),
        (lambda s: RR(2) * s, TypeError, "not an exact number"),
        (lambda s: s * "2", TypeError, "multiply"),
        (lambda s: s - None, TypeError, "unsupported"),
        (lambda s: s + PatternSequence("1", 3), ValueError, "base 2 with one in base 3"),
        (lambda s: s ** (QQ(1) / 2), (TypeError, ValueError), "must be an integer, not 1/2"),
        (lambda s: (-1) ** (s / 2), ValueError, "must be an integer"),
        (lambda s: (s + 3) ** 10**30, LimitError, "the power"),
        (lambda s: s.map({1: 0}), ValueError, "no value"),
        (lambda s: s.map(float), TypeError, "exact|convert|coerce"),
        (lambda s: s.subsequence(-1, 0), ValueError, "but is -1"),
    ],
)
def test_bad_operands(s, call, error, message):
    with pytest.raises(error, match=message):
        call(s)


@pytest.mark.parametrize("s", KINDS, ids=range(4))
def test_words_survive_copying_and_pickling(s):
    for word in (copy.copy(s.word()), copy.deepcopy(s.word()), loads(dumps(s.word()))):
        assert list(word[:20]) == s[:20]
        assert repr(word) == repr(s.word())
    assert list(loads(dumps(s.word()[3:9]))) == s[3:9]
