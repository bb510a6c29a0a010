"""Means and correlations of automatic sequences, against closed forms and long direct sums."""

import cmath
from itertools import groupby

import numpy as np
import oracles
import pytest
from sage.rings.integer import Integer
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.rational_field import QQ

from sage_patseq import AutomaticSequence, PatternSequence, automatic_sequences

from_morphism = AutomaticSequence.from_morphism
CATALOGUE = [
    automatic_sequences.PeriodDoubling(),
    automatic_sequences.Paperfolding(),
    automatic_sequences.BaumSweet(),
    automatic_sequences.ThueMorse(3),
    automatic_sequences.ThueMorse(2, 5),
    automatic_sequences.RudinShapiro(3),
    automatic_sequences.RudinShapiro(2, 4),
]


def numbers(s, size):
    terms = s[:size]
    table = {value: complex(value) for value in s._dfao().values()}
    known = {}
    return np.array([known.get(id(x)) or known.setdefault(id(x), table[x]) for x in terms])


def test_catalogue_follows_the_definitions():
    doubling, folding, baum_sweet, thue_morse, _, rudin_shapiro, _ = CATALOGUE
    for n in range(300):
        v = Integer(n + 1).valuation(2)
        zero_runs = [len(list(run)) for bit, run in groupby(oracles.expansion(n, 2)) if not bit]
        d = oracles.expansion(n, 3)
        assert doubling[n] == (-1) ** v
        assert folding[n] == (-1) ** ((n + 1) >> v + 1)
        assert baum_sweet[n] == all(run % 2 == 0 for run in zero_runs)
        assert complex(thue_morse[n]) == pytest.approx(cmath.exp(2j * cmath.pi * sum(d) / 3))
        products = sum(d[i] * d[i + 1] for i in range(len(d) - 1))
        assert complex(rudin_shapiro[n]) == pytest.approx(cmath.exp(2j * cmath.pi * products / 3))


def test_period_doubling_closed_form():
    s = automatic_sequences.PeriodDoubling()
    for m in map(Integer, [*range(1, 40), 3 * 2**70, 10**30 + 1]):
        assert s.correlation(m) == 1 - QQ(4) / (3 * 2 ** m.valuation(2))


@pytest.mark.parametrize("s", CATALOGUE, ids=range(len(CATALOGUE)))
def test_catalogue_against_long_sums(s):
    size = int(s.base()) ** (18 if s.base() == 2 else 11)
    x, tolerance = numbers(s, size + 9), 0.03 if s is CATALOGUE[2] else 0.003
    assert complex(s.mean()) == pytest.approx(x[:size].mean(), abs=max(tolerance, 0.03))
    for m, value in enumerate(s.correlations(9)):
        direct = (x[:size] * x[m : size + m].conj()).mean()
        assert complex(value) == pytest.approx(direct, abs=tolerance)
        assert complex(s.correlation(-m)) == pytest.approx(direct.conjugate(), abs=tolerance)


def test_the_second_factor_is_conjugated():
    s, t = automatic_sequences.ThueMorse(2, 3), CATALOGUE[0] * automatic_sequences.ThueMorse(2, 3)
    t = t * from_morphism({0: [0, 0]}, [CyclotomicField(4).gen()])
    x, y = numbers(s, 2**17 + 4), numbers(t, 2**17 + 4)
    for m in range(4):
        forward = (x[: 2**17] * y[m:][: 2**17].conj()).mean()
        backward = (x[m:][: 2**17] * y[: 2**17].conj()).mean()
        assert complex(s.correlation(m, t)) == pytest.approx(forward, abs=0.001)
        assert complex(s.correlation(-m, t)) == pytest.approx(backward, abs=0.001)


@pytest.mark.parametrize(("k", "length"), [(2, 2), (2, 3), (2, 4), (3, 2)])
def test_the_general_path_agrees_with_the_fast_one(k, length, rng):
    for _ in range(3):
        a, b = (PatternSequence(oracles.random_set(rng, k, length), k) for _ in range(2))
        s = from_morphism(*a.morphism())
        assert s.correlations(20) == a.correlations(20)
        assert s.correlation(10**20 + 1) == a.correlation(10**20 + 1)
        assert s.first_correlated_shift() == a.first_correlated_shift()
        assert s.mean() == a.mean()
        for other in (b, a.kernel()[-1]):
            assert s.correlation(3, other) == other.correlation(-3, s) == a.correlation(3, other)
        assert [x[:64] for x in s.kernel()] == [x[:64] for x in a.kernel()]
        assert len(s.correlation_representation()[0]) == len(a.correlation_representation()[0])
        assert s.as_pattern_sequence() == a


def test_verdicts():
    late = PatternSequence("11, 111, 1001, 1111, 10010, 10011, 11100, 11101")
    assert AutomaticSequence(late).is_noncorrelated(certificate=True) == (False, 6)
    assert automatic_sequences.Paperfolding().first_correlated_shift() == 2
    for s in (CATALOGUE[2], CATALOGUE[5], AutomaticSequence(PatternSequence("1**1"))):
        verdict, proof = s.is_noncorrelated(certificate=True)
        assert verdict
        assert proof.verify()
        verdict, proof = s.is_noncorrelated(certificate=True, algorithm="closure")
        assert verdict
        assert proof.verify()
        proof.bases[0] = proof.bases[0][1:]
        assert not proof.verify()


@pytest.mark.parametrize(
    ("s", "minimal"),
    [(s, True) for s in CATALOGUE]
    + [(s, False) for s in CATALOGUE[:4]]  # Sage's large cyclotomic matrices are slow
    + [pytest.param(s, False, marks=pytest.mark.long) for s in CATALOGUE[4:]],
)
def test_regular_sequences(s, minimal):
    expected = s.correlations(30)
    left, mu, right = s.correlation_representation(minimal)
    vectors = [right]
    for m in range(1, 12):
        vectors.append(mu[m % s.base()] * vectors[m // s.base()])
    assert [left * v for v in vectors] == expected[:12]
    pytest.importorskip("sage.combinat.regular_sequence")
    gamma = s.correlation_sequence()
    assert [gamma[m] for m in range(30)] == expected
