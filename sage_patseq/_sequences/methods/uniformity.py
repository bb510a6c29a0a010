"""The methods that say how uniform a sequence is."""

from __future__ import annotations

from contextlib import suppress
from itertools import count
from operator import methodcaller
from typing import Any

from sage.rings.complex_arb import ComplexBallField
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.real_arb import RBF, RealBallField

from sage_patseq._checks import as_integer
from sage_patseq._correlation.automaton.closed_classes import closed_classes
from sage_patseq._engines.choice import FINITE_SUM, MASSES, ask
from sage_patseq._limits import LimitError
from sage_patseq._numbers.answers import returns_answers
from sage_patseq._numbers.interrupts import uninterrupted
from sage_patseq._sequences.arguments import as_point, as_precision
from sage_patseq._sequences.interface import AnySequence, SequenceInBase
from sage_patseq._sequences.methods.spectra import support_bound
from sage_patseq._spectra.growth import GrowthRate
from sage_patseq._uniformity import gelfond
from sage_patseq._uniformity.cubes import cube_count


@returns_answers
def exponential_sum(self: AnySequence, t: Any, N: Any) -> Any:
    r"""
    Return the sum of `s(n) e^{2 \pi i n t}` over `n < N`, exactly.

    INPUT:

    - ``t`` -- a rational number
    - ``N`` -- a nonnegative integer, of any size

    OUTPUT: a rational, or an element of the field that the values and `e^{2 \pi i t}` generate

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: t = PatternSequence('1')
        sage: t.exponential_sum(1/3, 4^50) == 3^50
        True
        sage: PatternSequence('110').exponential_sum(1/4, 1001)
        -8*zeta4 - 23
        sage: from sage_patseq import morphic_sequences
        sage: morphic_sequences.Fibonacci().exponential_sum(1/2, 10^30)
        -20

    TESTS::

        sage: t.exponential_sum(0.25, 10)
        Traceback (most recent call last):
        ...
        TypeError: the point t must be a rational number, not 0.250000000000000
    """
    point, stop = as_point(t), as_integer(N, "the number of terms", least=0)
    return ask(methodcaller("exponential_sum", point, stop), FINITE_SUM, self._engines)


def partial_sum_growth_rate(self: SequenceInBase) -> Any:
    r"""
    Return the algebraic number `k^c`, where `c` is the :meth:`partial_sum_exponent`.

    OUTPUT: an element of ``AA`` from 1 to `k`

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: PatternSequence('1').subsequence(3).partial_sum_growth_rate() == AA(3).sqrt()
        True
        sage: PatternSequence('111').partial_sum_growth_rate().minpoly()
        x^3 - 2*x - 2
    """
    return self._engines.automaton.partial_sums().rate


def partial_sum_exponent(self: AnySequence, prec: Any = 53) -> Any:
    r"""
    Return the least `c \geq 0` such that the sums of `N` terms are `O(N^{c + \epsilon})`.

    INPUT:

    - ``prec`` -- the precision in bits (default: 53)

    OUTPUT: a real ball; in a base, :meth:`partial_sum_growth_rate` gives an exact value

    ALGORITHM:

    The largest eigenvalue of the substitution that the values can see; see
    :doc:`/mathematics/uniformity`.

    EXAMPLES:

    Along the multiples of 3, Thue-Morse has Newman's exponent `\log 3/\log 4`::

        sage: from sage_patseq import PatternSequence
        sage: t, r = PatternSequence('1'), PatternSequence('11')
        sage: [s.partial_sum_exponent() for s in (t, r, t.subsequence(3), t + 1)]
        [0, 0.5000000000000000, [0.792481250360578... +/- ...], 1.000000000000000]

    After centering, the Fibonacci word has small partial sums. A word that is not Pisot has large
    ones::

        sage: from sage_patseq import MorphicSequence
        sage: rules = '0->01, 1->0', '0->0111, 1->0'
        sage: [MorphicSequence(x).centered().partial_sum_exponent(20) for x in rules]
        [0, [0.31709... +/- ...]]
    """
    question = methodcaller("partial_sum_exponent", as_precision(prec))
    return ask(question, FINITE_SUM, self._engines)


def gelfond_exponent(self: SequenceInBase, effort: Any = 1) -> Any:
    r"""
    Return a ball that holds the least `c` with exponential sums `O(N^{c + \epsilon})` at every `t`.

    The constant may not depend on `t`. Both ends of the ball are proved.

    INPUT:

    - ``effort`` -- a positive integer (default: 1). It multiplies the work that is allowed, from up
      to about ten seconds, as far as ``limits.moment_size`` admits. The ball narrows in steps.

    OUTPUT:

    A real ball. Its ``endpoints()`` are the bounds, which Sage prints only roughly if they are far
    apart. It is exactly 1 if there is an atom. It is exactly 1/2 for a pattern sequence with an
    absolutely continuous spectrum, and for a strongly connected automaton with only finitely many
    correlations other than 0.

    ALGORITHM:

    The sums at the best `t = p/(k^j - 1)` that is found give the lower bound, and the even moments
    the upper one; see :ref:`gelfond`.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: c = PatternSequence('1').gelfond_exponent(); c
        [0.792481... +/- ...]
        sage: c.overlaps(RBF(3).log(4)), c.diameter() < 10^-6
        (True, True)
        sage: PatternSequence('11').gelfond_exponent()
        0.5000000000000000
    """
    effort = as_integer(effort, "the effort", least=1)
    # A periodic factor is a sum of characters, each of which only moves t.
    engines = self._engines.invariant_part or self._engines
    if engines.has_patterns:
        point, singular, _ = ask(methodcaller("masses"), MASSES, engines)
        if not singular:
            return RBF(1 + point) / 2
    elif self.is_zero() or engines.automaton.has_atom():
        return RBF(not self.is_zero())
    elif closed_classes(self._dfao().transitions)[0].states[0] == 0:  # strongly connected
        with suppress(LimitError):
            if support_bound(engines) is not None:  # so the density is bounded
                return RBF(1) / 2
    return gelfond.gelfond_exponent(engines.automaton.dfao, effort)


def _as_dimension(d: Any) -> int:
    return as_integer(d, "the dimension d", least=1)


@returns_answers
def cube_sum(self: SequenceInBase, d: Any, N: Any) -> Any:
    r"""
    Return the sum over the cubes of dimension ``d`` in `[0, N)` of the product of their terms.

    The corners of a cube are the `n + w \cdot h`, for `w \in \{0, 1\}^d` and any integers
    `n, h_1, \ldots, h_d`. A term is conjugated if `w` has an odd weight.

    INPUT:

    - ``d`` -- a positive integer
    - ``N`` -- a nonnegative integer, of any size

    OUTPUT: a rational, or a real element of the field of the values; it is never negative

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: r = PatternSequence('11')
        sage: [r.cube_sum(3, 2^j) for j in range(6)]
        [1, 8, 80, 832, 8320, 79616]
        sage: r.cube_sum(1, 1000) == r.partial_sum(1000)^2
        True

    TESTS::

        sage: r.cube_sum(9, 10)
        Traceback (most recent call last):
        ...
        LimitError: the sum over cubes of dimension 9 needs ..., but limits.table_size is 2^24; ...
    """
    dimension, size = _as_dimension(d), as_integer(N, "the number of terms", least=0)
    return self._engines.automaton.cubes(dimension).total(size)


def gowers_norm(self: SequenceInBase, d: Any, N: Any, prec: Any = 53) -> Any:
    r"""
    Return the norm `U^d[N]`: the `2^d`-th root of :meth:`cube_sum` over the number of cubes.

    INPUT:

    - ``d``, ``N`` -- positive integers
    - ``prec`` -- the precision in bits (default: 53)

    OUTPUT: a real ball

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: t = PatternSequence('1')
        sage: t.gowers_norm(3, 10^30)
        [0.0042... +/- ...]
        sage: t.gowers_norm(1, 1000), (t * t).gowers_norm(2, 1000)
        (0, 1.000000000000000)
    """
    dimension, size = _as_dimension(d), as_integer(N, "the number of terms", least=1)
    balls = RealBallField(as_precision(prec))
    mean = cube_sum(self, dimension, size) / ZZ(cube_count(dimension, size))
    for doublings in count(1):  # the coordinates of a cyclotomic number can cancel
        with uninterrupted():
            norm = ComplexBallField(balls.precision() << doublings)(mean).real()
            if norm.accuracy() > balls.precision():
                break
    for _ in range(dimension):
        norm = norm.sqrt()
    return balls(norm)


@returns_answers
def gowers_series(self: SequenceInBase, d: Any) -> Any:
    r"""
    Return the rational function whose coefficient of `x^t` is ``cube_sum(d, k^t)``.

    INPUT:

    - ``d`` -- a positive integer

    OUTPUT: as for :meth:`moment_series`, which this is for `d = 2` and `p = 4`

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: t = PatternSequence('1')
        sage: QQ[['x']](t.gowers_series(3)).O(6)
        1 + 8*x + 96*x^2 + 896*x^3 + 9728*x^4 + 96256*x^5 + O(x^6)
        sage: t.gowers_series(2) == t.moment_series(4)
        True
    """
    return self._engines.automaton.gowers_series(_as_dimension(d)).fraction()


def gowers_exponent(self: SequenceInBase, d: Any, prec: Any = 53) -> Any:
    r"""
    Return the `c` for which ``gowers_norm(d, k^t)`` has the order `k^{-ct}`, up to powers of `t`.

    INPUT:

    - ``d`` -- a positive integer
    - ``prec`` -- the precision in bits (default: 53)

    OUTPUT:

    A real ball, which is 0 if the norm does not decay; or ``Infinity`` if the norm is 0 from some
    `t` on. For `d = 1` the norm can be smaller at some `t`, and `c` is that of the largest values.

    ALGORITHM:

    The pole of :meth:`gowers_series` that is nearest to 0; see :ref:`gowers`.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: t, r = PatternSequence('1'), PatternSequence('11')
        sage: [t.gowers_exponent(d, prec=24) for d in (1, 2, 3)]
        [+Infinity, [0.160745... +/- ...], [0.080372... +/- ...]]
        sage: r.gowers_exponent(2), (t + 1).gowers_exponent(3)
        (0.2500000000000000, 0)
    """
    dimension, balls = _as_dimension(d), RealBallField(as_precision(prec))
    # From d = 2 on, a character keeps the norm. So a periodic factor changes it by a bounded one.
    engines = (dimension > 1 and self._engines.invariant_part) or self._engines
    series = engines.automaton.gowers_series(dimension)
    if series.multiple.poldegree() == 0:
        return Infinity
    rate = GrowthRate([series], self._k ** (dimension + 1))
    return balls((dimension + 1 - rate.logarithm(self._k, balls.precision())) / 2**dimension)
