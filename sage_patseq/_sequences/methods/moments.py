"""The methods that give moments, and the merit factor and the dimension that they decide."""

from __future__ import annotations

from operator import methodcaller
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField

from sage_patseq._checks import as_integer, quote
from sage_patseq._engines.choice import MASSES, ask
from sage_patseq._numbers.answers import returns_answers
from sage_patseq._sequences.arguments import as_precision, sequence_length
from sage_patseq._sequences.interface import SequenceInBase
from sage_patseq._sequences.methods.spectra import support_bound
from sage_patseq._spectra import merit
from sage_patseq._spectra.growth import GrowthRate


@returns_answers
def moment_series(self: SequenceInBase, p: Any) -> Any:
    r"""
    Return the generating function of the `p`-th powers of the `L^p` norms of `k^t` terms.

    Its coefficient of `x^t` is `\int_0^1 |\sum_{n < k^t} a(n) e^{2 \pi i n \theta}|^p d\theta`.

    INPUT:

    - ``p`` -- a positive even integer

    OUTPUT:

    A rational function in lowest terms, over ``QQ`` if its coefficients are rational, and
    otherwise over the field of the values.

    ALGORITHM:

    The moments obey a linear system. Its recurrence is guessed modulo primes, and then proved;
    see :ref:`moments`. The system grows like the number of states to the power `p`.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: r = PatternSequence('11')
        sage: x = polygen(QQ)
        sage: r.moment_series(4) == (4/3) / (1 - 4*x) - (1/3) / (1 + 2*x)
        True
        sage: QQ[['x']](r.moment_series(8)).O(5)
        1 + 70*x + 668*x^2 + 14104*x^3 + 198640*x^4 + O(x^5)

    TESTS::

        sage: r.moment_series(3)
        Traceback (most recent call last):
        ...
        ValueError: p must be even, but is 3: other moments are not sums of products of terms
    """
    order = as_integer(p, "p", least=2)
    if order % 2:
        raise ValueError(
            f"p must be even, but is {quote(order)}: other moments are not sums of products of "
            "terms"
        )
    return self._engines.automaton.moments(order).fraction()


def merit_factor(self: SequenceInBase, N: Any = None) -> Any:
    r"""
    Return Golay's merit factor of the first ``N`` terms, or its limit along `N = k^t`.

    It is `C_0^2 / (2 \sum_{m \geq 1} |C_m|^2)`, for the :meth:`aperiodic_correlations` `C_m`.

    INPUT:

    - ``N`` -- a positive integer up to ``limits.list_length``, or ``None`` (default) for the limit

    OUTPUT:

    An element of ``QQ`` if it is rational, and otherwise of ``AA``; or ``Infinity``, as when only
    one term is not 0. If there is no limit, a :class:`NoLimitError` is raised. Its attribute
    ``limit_points`` lists the limits along the `t` in each residue class.

    ALGORITHM:

    The limit comes from the poles of :meth:`moment_series` for `p = 2` and `p = 4`. It is 0 at
    once if the spectral measure has a singular part.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: r = PatternSequence('11')
        sage: r.merit_factor(1000), r.merit_factor(1024), r.merit_factor()
        (125000/45199, 1024/341, 3)
        sage: PatternSequence('1').merit_factor()
        0

    With the terms doubled wherever `n` has an even number of digits, it oscillates::

        sage: from sage_patseq import AutomaticSequence
        sage: weight = AutomaticSequence.from_morphism('s->sa, a->bb, b->aa', dict(s=1, a=1, b=2))
        sage: (weight * r).merit_factor()
        Traceback (most recent call last):
        ...
        NoLimitError: the merit factor has no limit along N = 2^t: by the residue of t modulo 2,
        it tends to 1215/473, 135/53

    TESTS::

        sage: r.merit_factor(1)
        +Infinity
        sage: r.merit_factor(0)
        Traceback (most recent call last):
        ...
        ValueError: the number of terms must be at least 1, but is 0
    """
    if N is not None:
        size = sequence_length(as_integer(N, "the number of terms", least=1))
        if (demerit := self._aperiodic(size).demerit()) is None:
            raise ValueError(f"the first {size} terms are 0, so they have no merit factor")
        return merit.from_demerit(demerit)
    if self.is_zero():
        raise ValueError("all the terms are 0, so they have no merit factor")
    if ask(methodcaller("has_singular_part"), MASSES, self._engines):
        return QQ.zero()
    moments = self._engines.automaton.moments
    return merit.limit(moments(2), moments(4), self._k)


def _growth_rate(sequence: SequenceInBase, logarithmic: bool) -> GrowthRate | None:
    """Return the rate, or ``None`` for the zero measure. The masses often make moments needless."""
    # A periodic factor does not change the rate.
    engines = sequence._engines.invariant_part or sequence._engines
    if logarithmic and not engines.has_patterns:
        return engines.automaton.growth_rate(True)
    point, singular, lebesgue = ask(methodcaller("masses"), MASSES, engines)
    if point or (lebesgue and not singular and support_bound(engines)):
        return GrowthRate.integer(sequence._k if point else 1)
    return engines.automaton.growth_rate(False)


def correlation_growth_rate(self: SequenceInBase, logarithmic: bool = False) -> Any:
    r"""
    Return the algebraic `\rho` such that `\sum_{m < k^t} |\gamma(m)|^2` grows as `\rho^t`.

    INPUT:

    - ``logarithmic`` -- as for :meth:`correlation_dimension`

    OUTPUT:

    An element of ``AA`` from 1 to `k`, or 0 for the zero measure; see also
    :meth:`correlation_growth_polynomial`.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence, automatic_sequences
        sage: rho = PatternSequence('1').correlation_growth_rate(); rho
        1.280776406404415?
        sage: rho == (1 + AA(17).sqrt()) / 4
        True
        sage: automatic_sequences.BaumSweet().correlation_growth_rate()
        0
    """
    rate = _growth_rate(self, logarithmic)
    return AA.zero() if rate is None else rate.algebraic()


def correlation_growth_polynomial(self: SequenceInBase, logarithmic: bool = False) -> Any:
    r"""
    Return the minimal polynomial over ``ZZ`` of :meth:`correlation_growth_rate`.

    The degree can be in the hundreds, where ``minpoly()`` in ``AA`` is very slow.

    INPUT:

    - ``logarithmic`` -- as for :meth:`correlation_dimension`

    EXAMPLES::

        sage: from sage_patseq import PatternSequence, automatic_sequences
        sage: PatternSequence('1').correlation_growth_polynomial()
        2*x^2 - x - 2
        sage: automatic_sequences.ThueMorse(k=2, order=3).correlation_growth_polynomial()
        4*x^3 - 2*x^2 - x - 4
    """
    rate = _growth_rate(self, logarithmic)
    return ZZ["x"].gen() if rate is None else rate.polynomial()


def correlation_dimension(self: SequenceInBase, prec: Any = 53, logarithmic: bool = False) -> Any:
    r"""
    Return the `D_2` for which `\sum_{m < N} |\gamma(m)|^2` grows as `N^{1 - D_2}`.

    INPUT:

    - ``prec`` -- the precision in bits (default: 53)
    - ``logarithmic`` -- boolean (default: ``False``); whether `\gamma` is the logarithmic mean.
      Otherwise a :class:`NoLimitError` is raised unless every `\gamma(m)` exists.

    OUTPUT:

    A real ball that contains `1 - \log_k \rho`; see :meth:`correlation_growth_rate`. It is 0 if
    the measure has an atom. The zero measure has no dimension, and gets a ``ValueError``.

    ALGORITHM:

    The `L^4` norms of the words of a recurrent state grow at a matching rate, which is a pole of
    their :meth:`moment_series`; see :ref:`correlation-dimension`.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence, automatic_sequences
        sage: t, r = PatternSequence('1'), PatternSequence('11')
        sage: D2 = t.correlation_dimension(); D2
        [0.6429813631394237 +/- ...]
        sage: D2.overlaps(3 - (1 + RBF(17).sqrt()).log(2))
        True
        sage: [s.correlation_dimension() for s in (r, t + r, 1 + r)]
        [1.000000000000000, [0.6429813631394237 +/- ...], 0]

    TESTS::

        sage: automatic_sequences.BaumSweet().correlation_dimension()
        Traceback (most recent call last):
        ...
        ValueError: almost all terms are 0, so the spectral measure is zero and has no dimension
    """
    balls = RealBallField(as_precision(prec))
    if (rate := _growth_rate(self, logarithmic)) is None:
        raise ValueError(
            "almost all terms are 0, so the spectral measure is zero and has no dimension"
        )
    return balls(1 - rate.logarithm(self._k, balls.precision()))
