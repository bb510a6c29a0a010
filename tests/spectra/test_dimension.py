"""The correlation dimension and its growth rate."""

import numpy as np
import oracles
import pytest
from sage.matrix.constructor import matrix
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField
from samples import M, random_automatic, random_weighted

from sage_patseq import (
    AutomaticSequence,
    LimitError,
    NoLimitError,
    PatternSequence,
    automatic_sequences,
    limits,
    saturated_sequence,
)
from sage_patseq._spectra import series

BALLS = RealBallField(200)
T, R = PatternSequence("1"), PatternSequence("11")
THUE_MORSE_RATE = (1 + AA(17).sqrt()) / 4


@pytest.mark.parametrize(
    ("patterns", "dimension"),
    [
        *((patterns, BALLS(1)) for patterns in ("01", "10", "11", "01, 10, 11")),
        *((patterns, 3 - (1 + BALLS(17).sqrt()).log(2)) for patterns in ("01, 11", "10, 11")),
        ("01, 10", BALLS(0)),
    ],
)
def test_published_dimensions(patterns, dimension):  # Zheng, Peng and Kamae
    a = PatternSequence(patterns)
    ball = a.correlation_dimension(prec=150)
    assert ball.overlaps(dimension)
    assert ball.rad() < 2.0**-140
    assert a.is_noncorrelated() == (dimension == 1)
    assert (1 - BALLS(a.correlation_growth_rate()).log(2)).overlaps(dimension)


@pytest.mark.parametrize(("k", "length"), [(2, 3), (2, 4), (3, 1), (3, 2), (4, 2)])
def test_growth_rate_against_the_square_of_the_representation(k, length, rng):
    for _ in range(1 if k**length == 16 else 4):
        a = PatternSequence(oracles.random_set(rng, k, length), k)
        _, mu, _ = a.correlation_representation()
        square = sum(np.kron(*[np.array(step.rows(), dtype=float)] * 2) for step in mu)
        rate = a.correlation_growth_rate()
        assert float(rate) == pytest.approx(max(abs(np.linalg.eigvals(square))), rel=1e-5)
        assert a.correlation_growth_polynomial().is_irreducible()
        assert a.correlation_growth_polynomial()(BALLS(rate)).contains_zero()
        assert a.correlation_dimension().overlaps(1 - BALLS(rate).log(k))


def test_exact_growth_rate_against_sage():
    a = PatternSequence("111")
    _, mu, _ = a.correlation_representation()
    square = matrix(QQ, sum(step.tensor_product(step) for step in mu))
    assert a.correlation_growth_rate() == max(square.charpoly().roots(AA, multiplicities=False))


def test_a_wrong_guess_is_rejected(monkeypatch):
    guess = series._guess

    def spoiled(system, seed, *rest):
        *others, last = guess(system, seed, *rest)
        return [*others, last + (seed == 0)]

    monkeypatch.setattr(series, "_guess", spoiled)
    assert PatternSequence("1").correlation_growth_rate() == (1 + AA(17).sqrt()) / 4


def test_long_sequences_with_a_plain_answer():
    assert saturated_sequence(2, 12).correlation_dimension() == 1
    periodic = PatternSequence("1" * 59 + "0").invariant_decomposition()[1]
    assert periodic.correlation_dimension() == 0
    assert (periodic * PatternSequence("1")).spectral_type() == "singular continuous"


def rate_of_representation(s):
    """The spectral radius of the sum of the mu[j] x conj(mu[j]), in floating point."""
    steps = s.correlation_representation()[1]
    mu = [np.array([[complex(x) for x in row] for row in step]) for step in steps]
    return max(abs(np.linalg.eigvals(sum(np.kron(step, step.conj()) for step in mu))))


@pytest.mark.parametrize(("k", "length", "order"), [(2, 1, 5), (2, 2, 4), (2, 2, 5), (3, 1, 7)])
def test_weighted_rates_against_the_representation(k, length, order, rng):
    w = random_weighted(rng, k, length, order)
    rate = w.correlation_growth_rate()
    assert float(rate) == pytest.approx(rate_of_representation(w), rel=1e-5)
    assert w.correlation_growth_polynomial().is_irreducible()
    assert w.correlation_growth_polynomial()(BALLS(rate)).contains_zero()
    assert AutomaticSequence(w).correlation_dimension().overlaps(w.correlation_dimension())


def test_automatic_rates_against_the_representation(rng):
    p = automatic_sequences.PeriodDoubling()
    sequences = [M("0->01, 1->20, 2->13, 3->32", [1, 1, -1, -1]), T * p, (T - R + p * (T + R)) / 2]
    sequences += [M("0->001, 1->122, 2->210", [1, 0, 0]).centered(), T.subsequence(3, 0), p]
    sequences += [(T * random_automatic(rng, 2, 2, order)).centered() for order in (1, 3)]
    for s in sequences:
        rate = float(s.correlation_growth_rate())
        assert rate == pytest.approx(rate_of_representation(s), rel=1e-5)


def test_pattern_sequences_as_automata(rng):
    for k, length in ((2, 3), (2, 3), (2, 4), (3, 2)):
        a = PatternSequence(oracles.random_set(rng, k, length), k)
        polynomial = AutomaticSequence(-a).correlation_growth_polynomial()
        assert polynomial == a.correlation_growth_polynomial()


def test_a_set_of_density_zero_does_not_count():
    """The fourth moments are at least 19^t for ``dust``, but only about 16^t for ``flat``."""
    flat = saturated_sequence(4, 2)
    dust = M("a->aaab, b->bbbb", {"a": 1, "b": 0})
    assert QQ[["x"]](dust.moment_series(4))[9] >= 19**9
    assert (flat + dust).correlation_growth_rate() == 1
    assert dust.correlation_growth_rate() == 0
    assert dust.correlation_growth_polynomial().list() == [0, 1]
    with pytest.raises(ValueError, match="measure is zero"):
        dust.correlation_dimension()


def test_several_phases():
    odd_length = M("s->sa, a->bb, b->aa", {"s": 0, "a": 1, "b": 0})
    assert (T * (2 * odd_length - 1)).correlation_growth_rate() == THUE_MORSE_RATE
    starts_with_11 = M("s->sa, a->bc, b->bb, c->cc", {"s": 0, "a": 0, "b": 0, "c": 1})
    for chosen in (odd_length, starts_with_11):
        for s in (chosen * T + (1 - chosen) * R, chosen * T):
            with pytest.raises(NoLimitError, match=r"gamma\([01]\) does not exist"):
                s.correlation_dimension()
            assert s.correlation_growth_rate(logarithmic=True) == THUE_MORSE_RATE
        assert (chosen * R + (1 - chosen)).correlation_dimension(logarithmic=True) == 0


def test_the_limits_on_the_dimension(rng):
    with pytest.raises(LimitError, match=r"correlation dimension.*automaton_states"):
        PatternSequence(oracles.random_set(rng, 2, 9)).correlation_dimension()
    with limits(moment_size=1000), pytest.raises(LimitError, match="moment_size"):
        PatternSequence("1011, 111").correlation_dimension()
