"""
The distribution of the change in the number of occurrences of patterns when m is added to n.

Let #(A, n) be the number of occurrences of the patterns of a set A in the digits of n. For each
integer j, the n with #(A, n + m) - #(A, n) = j have a density. These densities form a probability
distribution on the integers, which the code calls the *law*.

This module has the public functions and their result. The computation is in
``_uniformity/differences.py``, and the proofs are in ``docs/mathematics/uniformity.rst``.
"""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from itertools import pairwise
from math import comb, gcd
from typing import Any

from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject

from sage_patseq._checks import as_base, as_integer, has_base, quote
from sage_patseq._files import content_lines, read_text
from sage_patseq._limits import require
from sage_patseq._numbers.interrupts import uninterrupted
from sage_patseq._patterns.parsing import parse
from sage_patseq._patterns.weights import parse_weights
from sage_patseq._progress import tracked
from sage_patseq._sequences.arguments import sequence_length
from sage_patseq._spectra import plots
from sage_patseq._storage import Fields, Stored
from sage_patseq._uniformity.differences import Counting, Law
from sage_patseq._uniformity.long_shifts import LAURENT
from sage_patseq._usage import with_usage

# The number of standard deviations that a plot shows on each side of 0.
_DEVIATIONS = 4
# A fraction is printed as a decimal if its numerator or its denominator reaches this bound.
_SHORT = 10**9


def _has_weights(given: Any) -> bool:
    """Return whether one item of the user's input gives a weight along with its patterns."""
    if isinstance(given, str | os.PathLike):
        text = given if isinstance(given, str) else read_text(given)
        return any(":" in line.replace(":=", "") for _, line in content_lines(text))
    # The pair ('11', 2) is a pattern and its weight, and (1, 1) is a pattern of two digits.
    is_pair = isinstance(given, list | tuple) and len(given) == 2
    return is_pair and hasattr(given[0], "__len__") and not hasattr(given[1], "__len__")


def _counting(patterns: Any, k: Any) -> Counting:
    """Parse the user's patterns, with or without weights, into the object that computes laws."""
    k = as_base(k)
    if has_base(patterns):
        raise TypeError(
            f"{quote(patterns)} is a sequence; pass its patterns instead, since different sets of "
            "patterns can define the same sequence but have different numbers of occurrences"
        )
    if isinstance(patterns, Iterator) and not hasattr(patterns, "readline"):
        patterns = list(patterns)
    items = patterns if isinstance(patterns, list | tuple | set) else [patterns]
    if isinstance(patterns, Mapping) or any(map(_has_weights, items)):
        return Counting(k, parse_weights(patterns, k, 0))
    return Counting(k, parse(patterns, k, zeros=True))


@with_usage
def difference_distribution(patterns: Any, m: Any, k: Any = 2) -> DifferenceDistribution:
    r"""
    Return the distribution of the change in a count of patterns when `m` is added to `n`.

    Let `\#(A, n)` be the number of occurrences of the patterns of a set `A` in the digits of `n`,
    as in :func:`pattern_count`. For each integer `j`, the result gives the density of the `n` with
    `\#(A, n + m) - \#(A, n) = j`.

    INPUT:

    - ``patterns`` -- the set `A`, written as for :class:`PatternSequence`; or patterns with integer
      weights, written as for :class:`WeightedPatternSequence`. Each occurrence then counts with its
      weight, and the weights are not reduced by any modulus.
    - ``m`` -- an integer, which may be negative or very large
    - ``k`` -- the base (default: 2)

    In this function a pattern may also consist of zeros alone, such as ``'0'`` or ``'00'``. Such a
    pattern is counted in the expansion of `n` without leading zeros.

    OUTPUT: a :class:`DifferenceDistribution`

    ALGORITHM:

    The generating function of the distribution is the mean of `z^{\#(A, n + m) - \#(A, n)}`. If `z`
    is a root of unity, this mean is a correlation of a weighted pattern sequence. So the recurrence
    for correlations is used, with `z` as a variable. See :doc:`/mathematics/uniformity`.

    EXAMPLES:

    Let `s(n)` be the number of digits 1 in the binary expansion of `n`. Cusick conjectured that,
    for every `m`, the `n` with `s(n + m) \geq s(n)` have a density greater than 1/2. For `m = 3`
    this density is 11/16. For `m = 1039104991` it is only about 0.516; see Drmota, Kauers and
    Spiegelhofer [DKS2015]_. In the printed result, "law" means distribution, and the "difference of
    counts" is `s(n + m) - s(n)`::

        sage: from sage_patseq import difference_distribution
        sage: law = difference_distribution('1', 3); law
        Law of a difference of counts, with variance 3; it is nonnegative with density 11/16
        sage: difference_distribution('1', 1039104991).at_least(0)
        18169025645289/35184372088832

    With weights, the count can be the sum of the decimal digits. A pattern may also have several
    digits::

        sage: difference_distribution({str(d): d for d in range(10)}, 7, k=10).variance()
        28
        sage: difference_distribution('110', 11)[0]
        117/256

    Adding 1 to `n` usually leaves the number of blocks 00 unchanged, or lowers it by 1::

        sage: law = difference_distribution('00', 1)
        sage: law[0], law[-1]
        (7/16, 3/8)

    TESTS::

        sage: difference_distribution('1', 1/2)
        Traceback (most recent call last):
        ...
        TypeError: the shift must be an integer, not 1/2
    """
    shift = as_integer(m, "the shift")
    law = _counting(patterns, k).law(abs(shift))
    if shift < 0:
        mirrored = LAURENT({-exponent: c for exponent, c in law.numerator.dict().items()})
        law = law._replace(slope=-law.slope, numerator=mirrored)
    return DifferenceDistribution(law)


@with_usage
def difference_densities(patterns: Any, N: Any, k: Any = 2, at_least: Any = 0) -> list[Any]:
    r"""
    Return the densities of the `n` with `\#(A, n + m) \geq \#(A, n)`, for `m = 0, \ldots, N - 1`.

    Here `\#(A, n)` is the number of occurrences of the patterns of a set `A` in the digits of `n`,
    as in :func:`pattern_count`. If ``at_least`` is given as an integer `j`, the condition becomes
    `\#(A, n + m) - \#(A, n) \geq j`.

    Intermediate results are shared between the shifts `m`. So this function is much faster than
    calling :func:`difference_distribution` for each shift.

    INPUT:

    - ``patterns``, ``k`` -- the set `A` and the base, as for :func:`difference_distribution`
    - ``N`` -- the number of shifts, a nonnegative integer
    - ``at_least`` -- an integer (default: 0)

    EXAMPLES::

        sage: from sage_patseq import difference_densities
        sage: difference_densities('1', 8)
        [1, 3/4, 3/4, 11/16, 3/4, 5/8, 11/16, 43/64]
        sage: min(difference_densities('1', 2^12)) > 1/2
        True
        sage: max(difference_densities('1', 2^12, at_least=1)) <= 1/2
        True
    """
    stop, bound = sequence_length(N), as_integer(at_least, "at_least")
    return _counting(patterns, k).densities(stop, bound)


class DifferenceDistribution(Stored, SageObject):
    r"""
    The probability distribution on the integers that :func:`difference_distribution` returns.

    It describes the difference `\#(A, n + m) - \#(A, n)` for a random `n`, where `\#(A, n)` is the
    number of occurrences of the patterns of `A` in the digits of `n`. If the distribution is called
    ``law``, then ``law[j]`` is the density of the `n` for which the difference is `j`.

    The mean of the distribution is 0. The difference is unbounded in at most one direction, and in
    that direction the densities decay geometrically.

    EXAMPLES::

        sage: from sage_patseq import difference_distribution
        sage: law = difference_distribution('1', 1)
        sage: [law[j] for j in range(-2, 3)]
        [1/16, 1/8, 1/4, 1/2, 0]
        sage: law == difference_distribution('1', 2^100)
        True

    TESTS::

        sage: TestSuite(law).run()
    """

    _kind, _version = "DifferenceDistribution", 3

    def __init__(self, law: Law) -> None:
        self._law = law

    def __getitem__(self, j: Any) -> Any:
        r"""
        Return the density of the `n` for which the difference equals ``j``.

        EXAMPLES::

            sage: from sage_patseq import difference_distribution
            sage: difference_distribution('11', 1)[-10]
            3/16384
        """
        j = as_integer(j, "the difference")
        return self.at_least(j) - self.at_least(j + 1)

    # Without this line, Python would iterate by calling __getitem__ with 0, 1, 2, ... for ever.
    __iter__ = None

    def at_least(self, j: Any) -> Any:
        r"""
        Return the density of the `n` for which the difference is at least ``j``.

        EXAMPLES::

            sage: from sage_patseq import difference_distribution
            sage: [difference_distribution('11', m).at_least(0) for m in (1, 3, 7, 15)]
            [13/16, 47/64, 87/128, 83/128]
        """
        return self._law.at_least(as_integer(j, "the difference"))

    def at_most(self, j: Any) -> Any:
        r"""
        Return the density of the `n` for which the difference is at most ``j``.

        EXAMPLES::

            sage: from sage_patseq import difference_distribution
            sage: difference_distribution('1', 3).at_most(-1)
            5/16
        """
        return 1 - self.at_least(as_integer(j, "the difference") + 1)

    def moment(self, p: Any) -> Any:
        r"""
        Return the mean of the ``p``-th power of the difference.

        EXAMPLES::

            sage: from sage_patseq import difference_distribution
            sage: [difference_distribution('1', 1).moment(p) for p in range(5)]
            [1, 0, 2, -6, 38]
        """
        p, (k, slope, numerator, scale) = as_integer(p, "p", least=0), self._law
        require("table_size", p**2, f"the moment of order {quote(p)}", "steps")
        # The generating function F satisfies (k - z^slope) F(z) = numerator(z)/scale, and the
        # moment of order r is (z d/dz)^r F at z = 1. Applying (z d/dz)^r to the equation, by
        # Leibniz's rule, expresses the moment of order r through the moments of lower orders.
        moments, terms = list[Any](), numerator.dict().items()
        for r in tracked(range(p + 1), "moments", p + 1):
            earlier = sum(comb(r, i) * slope ** (r - i) * x for i, x in enumerate(moments))
            with uninterrupted():
                own = sum(c * Integer(exponent) ** r for exponent, c in terms) / Integer(scale)
            moments.append((own + earlier) / (k - 1))
        return moments[-1]

    def variance(self) -> Any:
        r"""
        Return the variance of the difference. It equals the second moment, since the mean is 0.

        EXAMPLES::

            sage: from sage_patseq import difference_distribution
            sage: [difference_distribution('11', m).variance() for m in range(1, 6)]
            [3/2, 5/2, 11/4, 5/2, 27/8]
        """
        return self.moment(2)

    def generating_function(self, name: str = "z") -> Any:
        r"""
        Return the generating function `\sum_j p_j z^j` of the distribution, as a rational function.

        Here `p_j` is the density of the `n` for which the difference `\#(A, n + m) - \#(A, n)`
        equals `j`, and `j` runs over all integers. For a root of unity `\zeta`, the value at `z =
        \zeta^{-1}` is the correlation of the sequence `\zeta^{\#(A, n)}` at the shift `m`.

        INPUT:

        - ``name`` -- the name of the variable (default: ``'z'``)

        EXAMPLES::

            sage: from sage_patseq import PatternSequence, difference_distribution
            sage: f = difference_distribution('1', 3).generating_function(); f
            (1/4*z^3 + 1/4*z)/(z - 1/2)
            sage: f(-1) == PatternSequence('1').correlation(3)
            True
        """
        (k, slope, numerator, scale), ring = self._law, PolynomialRing(QQ, name)
        with uninterrupted():
            (polynomial, lowest), z = numerator.polynomial_construction(), ring.gen()
            return ring.fraction_field()(
                ring(polynomial.list()) * z**lowest / scale / (k - z**slope)
            )

    def plot(self, gaussian: bool = True, **options: Any) -> Any:
        r"""
        Return a plot of the distribution, up to four standard deviations on each side of 0.

        INPUT:

        - ``gaussian`` -- boolean (default: ``True``); whether also to draw the normal density with
          the same variance. If the possible differences are spaced `d` apart, as with `d = 2` when
          they are all even, then the normal density is multiplied by `d` to match the plotted
          values.
        - ``options`` -- options of Sage's ``line`` and ``show``

        EXAMPLES::

            sage: from sage_patseq import difference_distribution
            sage: difference_distribution('11', 10^30).plot()
            Graphics object consisting of ...
        """
        variance, exponents = float(self.variance()), self._law.numerator.exponents()
        # The differences that occur all lie in one residue class modulo this step.
        step = gcd(self._law.slope, *(x - exponents[0] for x in exponents)) or 1
        reach = int(_DEVIATIONS * variance**0.5) + step
        first = -reach + (exponents[0] + reach) % step
        places = range(first, reach + step + 1, step)
        tails = [
            self.at_least(j) for j in tracked(places, "densities", sequence_length(len(places)))
        ]
        masses = [float(x - y) for x, y in pairwise(tails)]
        return plots.law(places[:-1], masses, variance if gaussian else 0, options)

    def _repr_(self) -> str:
        numbers = self.variance(), self.at_least(0)
        texts = (x if x.height() < _SHORT else f"about {float(x):.6f}" for x in numbers)
        layout = (
            "Law of a difference of counts, with variance {}; it is nonnegative with density {}"
        )
        return layout.format(*texts)

    def _latex_(self) -> str:
        return rf"\text{{{self!r}}}"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, DifferenceDistribution):
            return False
        return self.generating_function() == other.generating_function()

    def __hash__(self) -> int:
        return hash(self.variance())

    def _data(self) -> dict[str, Any]:
        k, slope, numerator, scale = self._law
        polynomial, lowest = numerator.polynomial_construction()
        terms = {"lowest": int(lowest), "coefficients": tuple(map(int, polynomial.list()))}
        return {"k": k, "slope": slope, **terms, "scale": scale}

    @classmethod
    def _from_data(cls, fields: Fields) -> DifferenceDistribution:
        k, scale = fields.integer("k", least=2), fields.integer("scale", least=1)
        slope, lowest = fields.integer("slope", None), fields.integer("lowest", None)
        coefficients = fields.integers("coefficients", None)
        if sum(coefficients) != scale * (k - 1):
            raise fields.error("coefficients", "add up to k - 1 times the scale")
        numerator = LAURENT(LAURENT.polynomial_ring()(list(coefficients))).shift(lowest)
        return cls(Law(k, slope, numerator, scale))
