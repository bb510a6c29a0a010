"""
The rate of growth of the partial sums.

Let T count the transitions between the states, and let v be their outputs. A partial sum is made of
fewer than k entries of each T^j v, and each entry is a difference of two partial sums. So the rate
is the largest modulus of a root of the minimal polynomial of v under T, or else 1.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import count
from math import gcd
from typing import Any, NamedTuple

import numpy as np
from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField

from sage_patseq._automata.dfao import DFAO
from sage_patseq._limits import require
from sage_patseq._numbers.arrays import widened
from sage_patseq._numbers.cyclotomic import coordinates, field_product
from sage_patseq._numbers.interrupts import iter_uninterrupted, list_uninterrupted, uninterrupted
from sage_patseq._numbers.sparse import SparseMatrix
from sage_patseq._progress import tracked
from sage_patseq._sage import plain_session
from sage_patseq._spectra.series import LinearSystem, Series, elements, proved_series

_SUBJECT = "the growth of the partial sums"
_SMALL_DEGREE = 4  # up to this, Sage compares moduli at once
_FIRST_BITS, _GUARD_BITS = 12, 8  # to set most factors aside, and to spare in an answer


def _annihilates(polynomial: Any, dfao: DFAO, outputs: np.ndarray, field: Any) -> bool:
    """Return whether the reverse of a polynomial of PARI, at T, takes the outputs to 0."""
    coefficients, _ = coordinates(elements(field, polynomial), field)
    targets, total = np.array(dfao.transitions), 0 * outputs
    for column in tracked(coefficients.T, "checking", coefficients.shape[1]):
        term = field_product(column[:, None, None], outputs[:, None], field)[:, 0]
        total = widened(total, 2 * dfao.k)[:, targets].sum(axis=2) + widened(term, 2)
    for _ in range(len(targets) if total.any() else 0):  # the root 0 is not among its own
        total = widened(total, dfao.k)[:, targets].sum(axis=2)
    return not total.any()


def _series(dfao: DFAO, field: Any) -> Series:
    """Return the series of the u T^j v, for a random u that is checked to hide no root."""
    size, (outputs, scale) = len(dfao.outputs), coordinates(dfao.outputs, field)
    weights = SparseMatrix.of_array(np.vstack((0 * outputs[:, 0], outputs.T)))
    # One more state comes first, and leads to each of the others as often as u says.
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
    """An irreducible polynomial in x^``power``: the part with ``our`` roots, and the ``other``."""

    whole: Any
    our: Any
    other: Any
    power: int

    def has_root(self, root: Any) -> bool:
        """Return whether a root of the whole is ours. Only one of the two parts has it."""
        for bits in count(6):
            balls = ComplexBallField(2**bits)
            with uninterrupted():
                ours, theirs = (x.change_ring(balls)(balls(root)) for x in (self.our, self.other))
            if not (ours.contains_zero() and theirs.contains_zero()):
                break
        return not theirs.contains_zero()

    def moduli(self) -> list[Any]:
        """Return those of our roots, in ``AA``."""
        require("field_steps", int(self.whole.degree()) ** 4 // 2, "the exact rate", "steps")
        roots = filter(self.has_root, self.whole.roots(QQbar, multiplicities=False))
        return list_uninterrupted(
            abs(root).nth_root(self.power)
            for root in list(roots)
            if self.other.degree() or root.imag() >= 0  # else its conjugate stands for it
        )

    def log_radius(self, bits: int) -> Any:
        """Return a ball of radius under 2^-bits around the logarithm of the largest modulus."""
        size = int(self.our.degree())
        steps = bits + size.bit_length()
        require("algebra_steps", size**2 * steps * (1 + bits // 256), _SUBJECT, "steps")
        for doublings in count(1):
            balls = ComplexBallField(steps << doublings)
            with uninterrupted():
                squares = self.our.change_ring(balls)
            for _ in iter_uninterrupted(range(steps), "squaring the roots"):  # Graeffe's method
                even, odd = (squares.parent()(squares.list()[i::2]) for i in (0, 1))
                squares = even * even - (odd * odd).shift(1)
            # If B is the largest |a_i|^(1/i), from the top, the largest root is from B/size to 2B.
            sizes = list(enumerate(abs(a) for a in squares.list()[-2::-1]))
            low = [(a.below_abs().log() / (i + 1)).lower() for i, a in sizes if a > 0]
            high = [(a.above_abs().log() / (i + 1)).upper() for i, a in sizes if not a.is_zero()]
            if low and max(high) - max(low) < 1:
                break
        real = RealBallField(balls.precision())
        ends = real(max(low)) - real(size).log(), real(max(high)) + 1
        return ends[0].union(ends[1]) / (self.power << steps)


def _factors(series: Series) -> Iterator[_Factor]:
    """Yield polynomials for the inverses of the poles, less any roots of unity."""
    denominator, ring = series.terms()[1].polrecip(), PolynomialRing(series.field, "x")
    table = series.multiple.polrecip().factor()
    with uninterrupted():
        factors = [factor for factor in table[0] if not factor.poliscyclo()]
    for factor in factors:
        common = factor.gcd(denominator)  # over a larger field, it may have only some of the roots
        parts = [elements(series.field, x) for x in (common, factor / common)]
        with uninterrupted():
            power = gcd(*(i for part in parts for i, c in enumerate(part) if c))
            our, other = (ring(part[::power]) for part in parts)
            whole = ZZ["x"](elements(QQ, factor)[::power])
        if our.degree():
            yield _Factor(whole, our.monic(), other, power)


def _largest(numbers: list[Any]) -> Any:
    """Return the largest of some real numbers, with no proof that any two are equal."""
    if len(numbers) == 1:
        return numbers[0]
    first, second = _largest(numbers[::2]), _largest(numbers[1::2])
    return (first + second + abs(first - second)) / 2


class PartialSums:
    """
    The growth of the partial sums of a sequence.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._uniformity.partial_sums import PartialSums
        sage: growth = PartialSums(PatternSequence('11')._dfao())
        sage: growth.rate, growth.exponent(20r)
        (1.414213562373095?, 0.50000000)
    """

    def __init__(self, dfao: DFAO) -> None:
        self._k, field = dfao.k, dfao.outputs[0].parent().fraction_field()
        factors = list(_factors(_series(dfao, field)))
        radii = [factor.log_radius(_FIRST_BITS) for factor in factors]
        least = max([0, *(radius.lower() for radius in radii)])
        self._factors = [x for x, radius in zip(factors, radii) if radius.upper() >= least]
        self._is_simple = all(x.whole.degree() <= _SMALL_DEGREE for x in self._factors)

    @cached_property
    @plain_session()
    def rate(self) -> Any:
        """The rate, in ``AA``."""
        moduli = [AA.one(), *(modulus for x in self._factors for modulus in x.moduli())]
        with uninterrupted():
            balls = [RealBallField(128)(modulus) for modulus in moduli]
            least = max(ball.lower() for ball in balls)
            return _largest([x for x, ball in zip(moduli, balls) if ball.upper() >= least])

    @plain_session()
    def exponent(self, prec: int) -> Any:
        """Return a ball around log_k of the rate, which is exact for the simplest 0, 1/2 and 1."""
        balls = RealBallField(prec + _GUARD_BITS)
        radii = (x.log_radius(balls.precision()) for x in self._factors)
        exponent = balls(0).max(*map(balls, radii)) / balls(self._k).log()
        for halves in range(3) if self._is_simple else ():
            if (2 * exponent).contains_exact(halves) and self.rate**2 == self._k**halves:
                return balls(halves) / 2
        return exponent
