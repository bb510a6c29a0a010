"""
The methods for the moments of exponential sums, the merit factor and the correlation dimension.

The moment of order p of the first N terms of a sequence a is the integral over t in [0, 1] of the
p-th power of the modulus of the sum of a(n) exp(2 pi i n t) over n < N. The limiting merit factor
and the correlation dimension are both computed from the growth of such moments. The proofs are in
``docs/mathematics/moments.rst``.
"""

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
    Return the generating function of the `p`-th moments of the exponential sums of the sequence.

    If `a` is this sequence and `k` is its base, the coefficient of `x^t` is the moment `\int_0^1
    |\sum_{n < k^t} a(n) e^{2 \pi i n \theta}|^p d\theta`.

    INPUT:

    - ``p`` -- a positive even integer

    OUTPUT:

    A rational function in lowest terms. It is defined over ``QQ`` if its coefficients are rational,
    and otherwise over the field of the values of the sequence.

    ALGORITHM:

    The moments for successive `t` are related by a linear system. The recurrence that they satisfy
    is guessed modulo primes, and then proved; see :ref:`moments`. The size of the system grows like
    `S^p`, where `S` is the number of states of the automaton.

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
        ValueError: p must be even, but is 3; only the even moments can be computed exactly
    """
    order = as_integer(p, "p", least=2)
    if order % 2:
        raise ValueError(
            f"p must be even, but is {quote(order)}; only the even moments can be computed exactly"
        )
    return self._engines.automaton.moments(order).fraction()


def merit_factor(self: SequenceInBase, N: Any = None) -> Any:
    r"""
    Return Golay's merit factor of the first ``N`` terms, or the limit of the merit factors.

    The merit factor is `C_0^2 / (2 \sum_{m \geq 1} |C_m|^2)`, where the `C_m` are the
    :meth:`aperiodic_correlations` of the first `N` terms. The limit is taken along the lengths `N =
    k^t`, where `k` is the base.

    INPUT:

    - ``N`` -- a positive integer, at most ``limits.list_length``; or ``None`` (default) to get the
      limit

    OUTPUT:

    An element of ``QQ`` if the result is rational, and otherwise an element of ``AA``. The result
    can also be ``Infinity``, for example if only one of the terms is nonzero.

    If the merit factors do not converge, a :class:`NoLimitError` is raised. Usually there is then a
    modulus `d` such that they converge along each residue class of `t` modulo `d`. In that case,
    the attribute ``limit_points`` of the error lists the `d` limits.

    ALGORITHM:

    The limit is 0 if the spectral measure is not absolutely continuous. Otherwise it is computed
    from the poles of :meth:`moment_series` for `p = 2` and `p = 4`.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: r = PatternSequence('11')
        sage: r.merit_factor(1000), r.merit_factor(1024), r.merit_factor()
        (125000/45199, 1024/341, 3)
        sage: PatternSequence('1').merit_factor()
        0

    If the terms are multiplied by 2 wherever `n` has an even number of binary digits, then the
    merit factor oscillates::

        sage: from sage_patseq import AutomaticSequence
        sage: weight = AutomaticSequence.from_morphism('s->sa, a->bb, b->aa', dict(s=1, a=1, b=2))
        sage: (weight * r).merit_factor()
        Traceback (most recent call last):
        ...
        NoLimitError: the merit factor has no limit along N = 2^t: depending on the residue of t
        modulo 2, it tends to 1215/473, 135/53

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
    """
    Return the growth rate of the sums of |gamma(m)|^2 over m < k^t, as t increases.

    The result is ``None`` if the spectral measure is zero. The spectral masses are computed first,
    since they often determine the rate and are cheaper than the moments. The rate is k if the
    measure has an atom, and 1 if only finitely many correlations are nonzero.
    """
    # A pattern sequence is a periodic sequence times its invariant part b, which has b(kn) = b(n).
    # Both have the same rate, so we use the invariant part if it is available.
    engines = sequence._engines.invariant_part or sequence._engines
    if logarithmic and not engines.has_patterns:
        return engines.automaton.growth_rate(True)
    point, singular, lebesgue = ask(methodcaller("masses"), MASSES, engines)
    if point or (lebesgue and not singular and support_bound(engines)):
        return GrowthRate.integer(sequence._k if point else 1)
    return engines.automaton.growth_rate(False)


def correlation_growth_rate(self: SequenceInBase, logarithmic: bool = False) -> Any:
    r"""
    Return the number `\rho` such that `\sum_{m < k^t} |\gamma(m)|^2` grows like `\rho^t`.

    Here `k` is the base, and `\gamma(m)` is the :meth:`correlation` at the shift `m`. For the
    minimal polynomial of `\rho`, use :meth:`correlation_growth_polynomial`.

    INPUT:

    - ``logarithmic`` -- as for :meth:`correlation_dimension`

    OUTPUT:

    An element of ``AA`` between 1 and `k`. The result is 0 if all the correlations are 0, which
    happens when the nonzero terms have density 0.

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
    Return the minimal polynomial over ``ZZ`` of the :meth:`correlation_growth_rate`.

    Use this method in place of ``correlation_growth_rate().minpoly()``. The degree can be in the
    hundreds, and Sage's ``minpoly()`` is then very slow.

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
    Return the correlation dimension `D_2` of the spectral measure.

    This is the number for which `\sum_{m < N} |\gamma(m)|^2` grows like `N^{1 - D_2}`, where
    `\gamma(m)` is the :meth:`correlation` at the shift `m`. It equals `1 - \log_k \rho`, where `k`
    is the base and `\rho` is the :meth:`correlation_growth_rate`.

    INPUT:

    - ``prec`` -- the precision in bits (default: 53)
    - ``logarithmic`` -- boolean (default: ``False``); whether to define `\gamma(m)` by logarithmic
      means, which always exist; see :meth:`mean`. With ordinary means, a :class:`NoLimitError` is
      raised if some `\gamma(m)` does not exist.

    OUTPUT:

    A real ball that is certain to contain `D_2`. It is 0 if the spectral measure has an atom. If
    the nonzero terms have density 0, then the measure is zero and has no dimension, and a
    ``ValueError`` is raised.

    ALGORITHM:

    The method uses a block of `k^t` terms that recurs throughout the sequence. To get this block,
    choose a state of the automaton in a strongly connected component that no transition leaves.
    List the outputs that the `k^t` words of `t` digits give from this state, in increasing order of
    the words.

    The fourth moment of the exponential sum of the block grows like `(k^2 \rho)^t`. So `\rho` is
    found from a pole of the generating function of these moments; see :meth:`moment_series` and
    :ref:`correlation-dimension`.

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
