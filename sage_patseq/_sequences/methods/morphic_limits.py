"""
The methods of a morphic sequence that give its sums and their limits.

If the substitution leaves a limit undecided and the sequence is automatic, the automaton answers.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from sage.rings.integer import Integer

from sage_patseq._checks import as_integer, has_base, quote
from sage_patseq._correlation.errors import UndecidedError
from sage_patseq._morphic.correlation import MorphicCorrelation
from sage_patseq._numbers.cyclotomic import approximations
from sage_patseq._sequences.arguments import as_precision, sequence_length
from sage_patseq._spectra import plots
from sage_patseq._spectra.sampling import Samples, fourier_series

if TYPE_CHECKING:
    from sage_patseq._sequences.classes.morphic import MorphicSequence


def _gamma(self: MorphicSequence, other: Any) -> MorphicCorrelation:
    if other is None or other is self:
        return self._given.autocorrelation
    return self._given.cross_correlation(self._paired(other))


def _limit(
    self: MorphicSequence, other: Any, ours: Callable[[], Any], theirs: Callable[[Any, Any], Any]
) -> Any:
    """Return our answer, or else that for the two as automatic sequences."""
    try:
        return ours()
    except UndecidedError:
        both = [x if x is None or has_base(x) else x._automatic for x in (self, other)]
        if both[0] is None or (both[1] is None) != (other is None):
            raise
    return theirs(*both)


def mean(self: MorphicSequence, logarithmic: bool = False, prec: Any = 53) -> Any:
    r"""
    Return the mean of the terms, exactly.

    INPUT:

    - ``logarithmic``, ``prec`` -- as for :meth:`AutomaticSequence.mean`; they matter only for an
      automatic sequence that has no ordinary mean

    EXAMPLES::

        sage: from sage_patseq import MorphicSequence
        sage: mean = MorphicSequence('a->ab, b->ac, c->a', dict(a=1, b=0, c=0)).mean(); mean
        theta^2 - theta - 1
        sage: AA(mean), mean.parent().gen().minpoly()
        (0.5436890126920763?, x^3 - x^2 - x - 1)
    """
    bits, terms = as_precision(prec), self._given.terms
    return _limit(self, None, lambda: terms.value_at(0), lambda s, _: s.mean(logarithmic, bits))


def correlation(
    self: MorphicSequence, m: Any, other: Any = None, logarithmic: bool = False, prec: Any = 53
) -> Any:
    r"""
    Return `\gamma(m)`, the mean of `a(n) \overline{b(n+m)}`, exactly.

    INPUT:

    - ``m`` -- an integer, of either sign
    - ``other`` -- the sequence `b`, in the same numeration (default: this sequence)
    - ``logarithmic``, ``prec`` -- as for :meth:`mean`

    ALGORITHM:

    The overlaps of the images of letters; see :ref:`morphic`. The time grows with the logarithm of
    `m` if the morphism grows by a Pisot number, and otherwise with a power of `m`.

    EXAMPLES::

        sage: from sage_patseq import MorphicSequence, morphic_sequences
        sage: MorphicSequence('a->abbb, b->a', dict(a=1, b=-1)).correlation(1)
        2/9*sqrt13 - 5/9
        sage: f = morphic_sequences.Fibonacci()
        sage: f.correlation(10^100).n()
        0.390163523015476
        sage: f.correlation(3, morphic_sequences.FibonacciThueMorse())
        0
    """
    shift, bits, gamma = as_integer(m, "the shift"), as_precision(prec), _gamma(self, other)
    return _limit(
        self,
        other,
        lambda: gamma.value_at(shift),
        lambda a, b: a.correlation(shift, b, logarithmic, bits),
    )


def correlations(
    self: MorphicSequence, N: Any, other: Any = None, logarithmic: bool = False
) -> list[Any]:
    r"""
    Return the list `\gamma(0), \ldots, \gamma(N-1)`.

    INPUT:

    - ``N`` -- a nonnegative integer
    - ``other``, ``logarithmic`` -- as for :meth:`correlation`

    EXAMPLES::

        sage: from sage_patseq import morphic_sequences
        sage: morphic_sequences.FibonacciThueMorse().correlations(5)
        [1, 2/5*sqrt5 - 1, 2/5*sqrt5 - 1, 2/5*sqrt5 - 1, -4*sqrt5 + 9]
    """
    stop, gamma = sequence_length(N), _gamma(self, other)
    return _limit(
        self,
        other,
        lambda: gamma.values(stop, gamma is self._given.autocorrelation),
        lambda a, b: a.correlations(stop, b, logarithmic),
    )


def partial_sum(self: MorphicSequence, N: Any) -> Any:
    r"""
    Return the sum of the first ``N`` terms, exactly.

    EXAMPLES::

        sage: from sage_patseq import MorphicSequence
        sage: MorphicSequence('0->01, 1->0').partial_sum(10^30)
        381966011250105151795413165634
    """
    return self._given.terms.finite_sum(0, as_integer(N, "the number of terms", least=0))


def correlation_sum(self: MorphicSequence, m: Any, N: Any, other: Any = None) -> Any:
    r"""
    Return the sum of `a(n) \overline{b(n+m)}` over `0 \leq n < N`, exactly.

    INPUT:

    - ``m``, ``N`` -- as for :meth:`AutomaticSequence.correlation_sum`
    - ``other`` -- as for :meth:`correlation`

    EXAMPLES::

        sage: from sage_patseq import morphic_sequences
        sage: morphic_sequences.Fibonacci().correlation_sum(1, 10^20)
        -52786404500042060718
    """
    shift, stop = as_integer(m, "the shift"), as_integer(N, "the number of terms", least=0)
    return _gamma(self, other).finite_sum(shift, stop)


def first_correlated_shift(self: MorphicSequence, logarithmic: bool = False) -> Any:
    r"""
    Return the least `m \geq 1` with `\gamma(m) \neq 0`, or ``None`` if there is none.

    That is decided if the sequence is shown to be automatic, or if almost all its terms are 0.
    Otherwise shifts are tried up to ``limits.shift_search``, and past that a :class:`LimitError`
    says that it is undecided.

    INPUT:

    - ``logarithmic`` -- as for :meth:`mean`

    EXAMPLES::

        sage: from sage_patseq import MorphicSequence
        sage: MorphicSequence('0->01, 1->0').first_correlated_shift()
        2
    """
    if self._automatic is not None:
        return self._automatic.first_correlated_shift(logarithmic)
    shift = self._given.first_shift()
    return None if shift is None else Integer(shift)


def is_noncorrelated(
    self: MorphicSequence,
    certificate: bool = False,
    algorithm: str | None = None,
    logarithmic: bool = False,
) -> Any:
    r"""
    Return whether `\gamma(m) = 0` for every `m \geq 1`; see :meth:`first_correlated_shift`.

    INPUT:

    - ``certificate``, ``algorithm``, ``logarithmic`` -- as for
      :meth:`AutomaticSequence.is_noncorrelated`. Only an automatic sequence has a choice of
      algorithms, and a certificate; for another, whose terms are almost all 0, that is ``None``.

    EXAMPLES::

        sage: from sage_patseq import MorphicSequence, PatternSequence, morphic_sequences
        sage: morphic_sequences.Tribonacci().is_noncorrelated(certificate=True)
        (False, 2)
        sage: MorphicSequence(PatternSequence('11')).is_noncorrelated()
        True
    """
    if self._automatic is not None:
        return self._automatic.is_noncorrelated(certificate, algorithm, logarithmic)
    if algorithm is not None:
        raise ValueError(f"the algorithm {quote(algorithm)} needs an automatic sequence")
    shift = self.first_correlated_shift()
    return (shift is None, shift) if certificate else shift is None


def plot_spectrum(self: MorphicSequence, N: Any = 4096, **options: Any) -> Any:
    r"""
    Return a plot of the mass that the spectral measure gives to `[0, t]`; an atom is a jump.

    A sequence that is shown to be automatic is drawn as one.

    INPUT:

    - ``N``, ``options`` -- as for :meth:`AutomaticSequence.plot_spectrum`

    EXAMPLES::

        sage: from sage_patseq import morphic_sequences
        sage: morphic_sequences.Fibonacci().plot_spectrum()
        Graphics object consisting of 1 graphics primitive
    """
    if self._automatic is not None:
        return self._automatic.plot_spectrum(N, **options)
    coefficients = approximations(self.correlations(as_integer(N, "N", least=1)))
    return plots.measure(Samples(None, fourier_series(coefficients, True)), True, options)
