"""
The growth of the partial sums of an automatic sequence.

Let T be the matrix whose entry (p, q) counts the digits that lead from the state p to the state q,
and let v be the vector of the outputs. An entry of T^j v is the sum of a block of k^j consecutive
terms, so it is a difference of two partial sums. Conversely, a partial sum is a sum of fewer than k
entries of T^j v for each j. So the partial sums up to k^j grow at the same exponential rate in j as
T^j v, unless that rate is below 1.

Let P be the monic polynomial of least degree with P(T) v = 0. The *rate* is the largest modulus of
a root of P, but at least 1, and the *exponent* is log_k of the rate. The sum of the first N terms
grows like N^exponent, up to a power of log N. In particular, the exponent 0 does not imply that the
partial sums are bounded. See ``docs/mathematics/uniformity.rst``.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import count
from math import gcd
from typing import Any, NamedTuple

import numpy as np
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField

from sage_patseq._automata.dfao import DFAO
from sage_patseq._limits import require
from sage_patseq._numbers.arrays import in_safe_dtype
from sage_patseq._numbers.complex_roots import complex_roots
from sage_patseq._numbers.cyclotomic import coordinates, field_product
from sage_patseq._numbers.interrupts import (
    iter_uninterrupted,
    list_uninterrupted,
    uninterrupted,
    uninterrupted_if_small,
)
from sage_patseq._numbers.sparse import SparseMatrix
from sage_patseq._progress import tracked
from sage_patseq._sage import plain_session
from sage_patseq._spectra.series import LinearSystem, Series, elements, proved_series

_SUBJECT = "the growth of the partial sums"
# For polynomials of at most this degree, Sage quickly compares the moduli of the roots exactly.
_SMALL_DEGREE = 4
# The precision of a first estimate of the roots, which discards most of the factors of P.
_FIRST_BITS = 12
# The number of bits that a result has beyond the requested precision.
_GUARD_BITS = 8


def _annihilates(polynomial: Any, dfao: DFAO, outputs: np.ndarray, field: Any) -> bool:
    """
    Return whether T^j R(T) v = 0 for some j, where R is the reverse of the PARI ``polynomial``.

    The array ``outputs`` has the coordinates of v in ``field``.
    """
    coefficients, _ = coordinates(elements(field, polynomial), field)
    targets, total = np.array(dfao.transitions), 0 * outputs
    for column in tracked(coefficients.T, "checking", coefficients.shape[1]):
        term = field_product(column[:, None, None], outputs[:, None], field)[:, 0]
        total = in_safe_dtype(total, 2 * dfao.k)[:, targets].sum(axis=2) + in_safe_dtype(term, 2)
    # Here ``total`` is R(T) v. If P has the root 0, then R lacks a factor x^j of P, because the
    # denominator of a series records only the nonzero roots. The exponent j is at most the number
    # of states, so we apply T as many times as there are states.
    for _ in range(len(targets) if total.any() else 0):
        total = in_safe_dtype(total, dfao.k)[:, targets].sum(axis=2)
    return not total.any()


def _series(dfao: DFAO, field: Any) -> Series:
    """
    Return a generating series whose poles are the inverses of all the nonzero roots of P.

    Its coefficients are the numbers u T^j v for a random row vector u. An unlucky u could miss a
    root of P, so the denominator is checked exactly, and another u is drawn if the check fails.
    """
    size, (outputs, scale) = len(dfao.outputs), coordinates(dfao.outputs, field)
    weights = SparseMatrix.of_array(np.vstack((0 * outputs[:, 0], outputs.T)))
    # A ``LinearSystem`` starts from the first unit vector. So we add a first state with the output
    # 0, whose row in the matrix is u.
    sources = np.concatenate((np.zeros(size, int), 1 + np.arange(size).repeat(dfao.k)))
    targets = 1 + np.concatenate((np.arange(size), np.ravel(dfao.transitions)))
    for seed in count():
        u = np.random.default_rng(seed).integers(1, 2**10, size)
        entries = np.concatenate((u, np.ones(size * dfao.k, int)))
        matrix = SparseMatrix((size + 1,) * 2, (sources, targets), entries)
        system = LinearSystem(matrix, lambda: (weights, scale), field, int(u.sum()), dfao.k)
        series = proved_series(system, _SUBJECT)
        if _annihilates(series.terms()[1], dfao, outputs, field):
            break
    return series


class _Factor(NamedTuple):
    """
    An irreducible integer polynomial f that has some roots in common with P.

    Over the field of the values, write f = gh, where g is monic and has exactly the common roots of
    f and P. The factor h is constant if all the roots of f are roots of P.

    It can happen that every exponent of x in g and h is a multiple of some integer d > 1. We then
    substitute X for x^d, which lowers the degrees.

    - ``power`` is the largest such d, or 1 if there is none.
    - ``whole`` is f, as a polynomial in X.
    - ``wanted`` is g, as a polynomial in X.
    - ``other`` is h, as a polynomial in X, up to a constant factor.
    """

    whole: Any
    wanted: Any
    other: Any
    power: int

    def has_root(self, root: Any) -> bool:
        """
        Return whether ``root``, which is a root of ``whole``, is a root of ``wanted``.

        It is a root of exactly one of ``wanted`` and ``other``, so balls can decide which.
        """
        for bits in count(6):
            balls = ComplexBallField(2**bits)
            with uninterrupted():
                wanted_value, other_value = (
                    x.change_ring(balls)(balls(root)) for x in (self.wanted, self.other)
                )
            if not (wanted_value.contains_zero() and other_value.contains_zero()):
                break
        return not other_value.contains_zero()

    def moduli(self) -> list[Any]:
        """
        Return, in ``AA``, the moduli of the common roots of f and P that are not inside the unit
        circle.
        """
        require("field_steps", int(self.whole.degree()) ** 4 // 2, "the exact rate", "steps")
        # We avoid Sage's method ``roots``. Ctrl-C between its many small calls into PARI can crash
        # the session, and at a high degree it is too slow to be run with Ctrl-C postponed.
        balls = complex_roots(self.whole.change_ring(QQ)).large
        if not self.other.degree():  # all roots are wanted, so one of each conjugate pair will do
            balls = [ball for ball in balls if not ball.imag() < 0]
        polynomial = QQbar.common_polynomial(self.whole)
        roots = list_uninterrupted(
            QQbar.polynomial_root(polynomial, ComplexIntervalField(ball.parent().precision())(ball))
            for ball in balls
        )
        wanted = list(filter(self.has_root, roots))
        return list_uninterrupted(abs(root).nth_root(self.power) for root in wanted)

    def log_radius(self, bits: int) -> Any:
        """
        Return a ball around log R, where R is the largest modulus of a common root of f and P.

        The radius of the ball is less than 2^-bits. Graeffe's method squares all the roots
        repeatedly. A crude bound on the largest root of the resulting polynomial then gives a
        precise bound for the original polynomial.
        """
        size = int(self.wanted.degree())
        steps = bits + size.bit_length()
        require("algebra_steps", size**2 * steps * (1 + bits // 256), _SUBJECT, "steps")
        for doublings in count(1):
            balls = ComplexBallField(steps << doublings)
            with uninterrupted():
                squares = self.wanted.change_ring(balls)
            for _ in iter_uninterrupted(range(steps), "squaring the roots"):  # Graeffe's method
                even, odd = (squares.parent()(squares.list()[i::2]) for i in (0, 1))
                squares = even * even - (odd * odd).shift(1)
            # For x^n + a_1 x^(n-1) + ... + a_n, let B be the largest of the numbers |a_i|^(1/i).
            # Then the largest modulus of a root lies between B/n and 2B.
            sizes = list(enumerate(abs(a) for a in squares.list()[-2::-1]))
            low = [(a.below_abs().log() / (i + 1)).lower() for i, a in sizes if a > 0]
            high = [(a.above_abs().log() / (i + 1)).upper() for i, a in sizes if not a.is_zero()]
            if low and max(high) - max(low) < 1:
                break
        real = RealBallField(balls.precision())
        ends = real(max(low)) - real(size).log(), real(max(high)) + 1
        return ends[0].union(ends[1]) / (self.power << steps)


def _factors(series: Series) -> Iterator[_Factor]:
    """
    Yield the factors whose roots include the inverses of all the poles of ``series``.

    Cyclotomic polynomials are left out, since their roots have the modulus 1.
    """
    denominator, ring = series.terms()[1].polrecip(), PolynomialRing(series.field, "x")
    table = series.multiple.polrecip().factor()
    with uninterrupted():
        factors = [factor for factor in table[0] if not factor.poliscyclo()]
    for factor in factors:
        # The denominator has coefficients in the field of the values, so it may have only some of
        # the roots of this irreducible integer polynomial.
        common = factor.gcd(denominator)
        parts = [elements(series.field, x) for x in (common, factor / common)]
        with uninterrupted():
            power = gcd(*(i for part in parts for i, c in enumerate(part) if c))
            wanted, other = (ring(part[::power]) for part in parts)
            whole = ZZ["x"](elements(QQ, factor)[::power])
        if wanted.degree():
            yield _Factor(whole, wanted.monic(), other, power)


def _largest(numbers: list[Any]) -> Any:
    """
    Return the largest of some elements of ``AA``, without comparing them.

    Comparing two equal numbers would make Sage prove their equality, which can be very slow. The
    formula max(a, b) = (a + b + |a - b|)/2 avoids the comparison.
    """
    if len(numbers) == 1:
        return numbers[0]
    first, second = _largest(numbers[::2]), _largest(numbers[1::2])
    return (first + second + abs(first - second)) / 2


class PartialSums:
    """
    The rate and the exponent of the growth of the partial sums of the sequence of ``dfao``.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._uniformity.partial_sums import PartialSums
        sage: growth = PartialSums(PatternSequence('11')._dfao())
        sage: growth.rate, growth.exponent(20r)
        (1.414213562373095?, 0.50000000)
    """

    def __init__(self, dfao: DFAO) -> None:
        self._k, field = dfao.k, dfao.outputs[0].parent().fraction_field()
        # The number of states bounds the degree of P, and each coefficient of P has
        # ``field.degree()`` rational coordinates.
        self._size = len(dfao.outputs) * int(field.degree())
        with uninterrupted_if_small(self._size):
            factors = list(_factors(_series(dfao, field)))
        radii = [factor.log_radius(_FIRST_BITS) for factor in factors]
        least = max([0, *(radius.lower() for radius in radii)])
        self._factors = [x for x, radius in zip(factors, radii) if radius.upper() >= least]
        self._is_simple = all(x.whole.degree() <= _SMALL_DEGREE for x in self._factors)

    @cached_property
    def rate(self) -> Any:
        """The rate, as an element of ``AA``."""
        with uninterrupted_if_small(self._size), plain_session():
            return self._largest_modulus()

    def _largest_modulus(self) -> Any:
        moduli = [AA.one(), *(modulus for x in self._factors for modulus in x.moduli())]
        with uninterrupted():
            balls = [RealBallField(128)(modulus) for modulus in moduli]
            least = max(ball.lower() for ball in balls)
            return _largest([x for x, ball in zip(moduli, balls) if ball.upper() >= least])

    @plain_session()
    def exponent(self, prec: int) -> Any:
        """
        Return a ball around the exponent, with a precision of at least ``prec`` bits.

        The ball is exact if the exponent is 0, 1/2 or 1, provided that the factors with the largest
        roots have small degrees.
        """
        balls = RealBallField(prec + _GUARD_BITS)
        radii = (x.log_radius(balls.precision()) for x in self._factors)
        exponent = balls(0).max(*map(balls, radii)) / balls(self._k).log()
        for halves in range(3) if self._is_simple else ():
            if (2 * exponent).contains_exact(halves) and self.rate**2 == self._k**halves:
                return balls(halves) / 2
        return exponent
