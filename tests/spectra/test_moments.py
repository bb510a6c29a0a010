"""The series of the even moments, and the limit of the merit factor."""

import signal

import oracles
import pytest
from sage.libs.pari import pari
from sage.rings.infinity import Infinity
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from samples import M, every_kind, random_automatic, random_weighted

from sage_patseq import (
    AutomaticSequence,
    LimitError,
    NoLimitError,
    PatternSequence,
    WeightedPatternSequence,
    automatic_sequences,
)
from sage_patseq._numbers.interrupts import uninterrupted
from sage_patseq._spectra import merit
from sage_patseq._spectra.series import Series, generator

T, R = PatternSequence("1"), PatternSequence("11")
X = QQ["x"].gen()


def coefficients(function, count):
    ring = PowerSeriesRing(function.base_ring(), "x", default_prec=count)
    return (ring(function.numerator()) / ring(function.denominator())).padded_list(count)


def direct_moment(s, p, size):
    """Compute the moment by Parseval's identity, from the power p/2 of the exponential sum."""
    terms = s[:size]
    return sum(c * c.conjugate() for c in terms[0].parent()["z"](terms) ** (p // 2))


def check(s, p, count):
    expected = [direct_moment(s, p, s.base() ** t) for t in range(count)]
    function = s.moment_series(p)
    assert coefficients(function, count) == expected
    assert function.numerator().gcd(function.denominator()).degree() == 0


def test_published_moments_of_rudin_shapiro():  # OEIS A246036, A271494, A271495
    assert R.moment_series(2) == 1 / (1 - 2 * X)
    assert R.moment_series(4) == (4 / (1 - 4 * X) - 1 / (1 + 2 * X)) / 3
    assert R.moment_series(6) == 2 / (1 - 8 * X) - 1 / (1 + 4 * X)
    assert coefficients(R.moment_series(8), 5) == [1, 70, 668, 14104, 198640]
    for p in (8, 10, 12):  # Saffari's constant, as confirmed by Doche and Habsieger
        rate = 2 ** (p // 2)
        assert (R.moment_series(p) * (1 - rate * X))(QQ((1, rate))) == QQ((rate, p // 2 + 1))


@pytest.mark.parametrize(("k", "count"), [(2, 8), (3, 5)])
def test_every_kind_against_parseval(k, count, rng):
    for s in every_kind(rng, k):
        check(s, 2, count)
        check(s, 4, count)


def test_higher_orders_against_parseval(rng):
    for s in (PatternSequence("10"), random_automatic(rng, 2, 2, 3), random_weighted(rng, 2, 1, 5)):
        check(s, 6, 4)
        check(s, 8, 3)
    check(PatternSequence("110"), 6, 9)
    check(T, 66, 4)  # the entries of the matrix need more than 64 bits
    check(M("0->01, 1->20, 2->12", [10**30, QQ((1, 7)), 0]), 4, 7)


def test_a_periodic_factor_changes_the_moments():
    a = PatternSequence("1, 10, 11, 110")
    assert a.moment_series(4) != a.invariant_decomposition()[0].moment_series(4)
    check(a, 4, 10)


def test_finitely_many_terms():
    assert (0 * AutomaticSequence(T)).moment_series(4) == 0
    first = M("a->ab, b->bb", {"a": 3, "b": 0})
    assert first.moment_series(4) == 81 / (1 - X)
    assert first.merit_factor() == Infinity
    with pytest.raises(ValueError, match="no merit factor"):
        (0 * first).merit_factor()
    second = M("a->ab, b->cc, c->cc", {"a": 1, "b": 2, "c": 0})
    assert second.merit_factor() == second.merit_factor(2) == QQ((25, 8))


def test_bad_orders():
    with pytest.raises(ValueError, match="at least 2, but is 0"):
        R.moment_series(0)
    with pytest.raises(TypeError, match=r"not 4\.0"):
        R.moment_series(4.0)
    for s, p in ((R, 10**30), (PatternSequence("12, 345", 10), 40)):
        with pytest.raises(LimitError, match=f"moments of order {p}"):
            s.moment_series(p)


def limit_points(s):
    try:
        return [s.merit_factor()]
    except NoLimitError as error:
        return error.limit_points


def check_limit(s, count=240):
    """Compare with late coefficients of the two series."""
    points = limit_points(s)
    second, fourth = (coefficients(s.moment_series(p), count) for p in (2, 4))
    for t in range(count - 6, count):
        late = complex(QQbar(second[t] ** 2 / (fourth[t] - second[t] ** 2)))
        assert late == pytest.approx(float(points[t % len(points)]), abs=0.02, rel=0.02)
    return points


def test_known_limits():
    assert [s.merit_factor() for s in (T, R, AutomaticSequence(T), 5 * R)] == [0, 3, 0, 3]
    assert automatic_sequences.BaumSweet().merit_factor() == 0
    assert (1 + R).merit_factor() == 0


def test_limits_of_flat_sequences(rng):
    found = [check_limit(R * T.invariant_decomposition()[1])]
    for _ in range(4):
        periodic = PatternSequence(oracles.random_set(rng, 2, 3)).invariant_decomposition()[1]
        found.append(check_limit(R * periodic))
    assert len({points[0] for points in found}) > 1
    fourier = WeightedPatternSequence({"11": 1, "12": 2, "21": 2, "22": 1}, 3, 3)
    assert check_limit(fourier) != [0]
    root = CyclotomicField(5).gen()
    assert check_limit(R * M("0->01, 1->23, 2->22, 3->33", [1, 1, 1, 1 + root]), 60)[0] not in QQ


def test_an_oscillating_merit_factor():
    odd_length = M("s->sa, a->bb, b->aa", {"s": 1, "a": 1, "b": 2})
    s = R * odd_length
    assert len(set(check_limit(s))) == 2
    with pytest.raises(NoLimitError, match=r"t modulo 2, it tends to \d+/\d+, \d+/\d+$"):
        s.merit_factor()


def test_limits_at_density_zero():
    one_digit = M("a->ab, b->bc, c->cc", {"a": 0, "b": 1, "c": 0})  # a Sidon set, with t members
    assert check_limit(one_digit) == [1]
    two_digits = M("a->ab, b->bc, c->cd, d->dd", {"a": 0, "b": 0, "c": 1, "d": 0})
    check_limit(two_digits, 900)
    cantor = M("0->0144, 1->0244, 2->3144, 3->3244, 4->4444", [1, 1, -1, -1, 0])
    check_limit(cantor)


def series(numerator, denominator):
    numerator, denominator = pari.Polrev(numerator), pari.Polrev(denominator)
    return Series(QQ, numerator / denominator, denominator)


def test_leading_terms_with_irrational_poles():
    fibonacci = series([1], [1, -1, -1])  # phi^(t+1)/sqrt 5, to the nearest integer
    lucas = series([2, -3], [1, -3, 1])  # phi^(2t), likewise
    golden = (1 + QQbar(5).sqrt()) / 2
    assert merit.limit(fibonacci, lucas, 2) == 1 / (5 / golden**2 - 1)
    field = CyclotomicField(8)
    surd = generator(field) + 1 / generator(field)
    scaled = Series(field, surd * lucas.function, lucas.multiple)
    found = merit.limit(fibonacci._replace(field=field), scaled, 2)
    assert found == 1 / (5 * QQbar(2).sqrt() / golden**2 - 1)
    turning = series([10, -295, 5625], [1, -55, 1375, -15625])  # poles at 1/25 and 1/(15 + 20i)
    with pytest.raises(NoLimitError, match="interval"):
        merit.limit(series([1], [1, -5]), turning, 5)


def test_an_interrupt_waits_for_the_end_of_the_block():
    reached = []
    with pytest.raises(KeyboardInterrupt), uninterrupted():
        signal.raise_signal(signal.SIGINT)
        reached.append((X + 1) ** 100)
    assert reached
