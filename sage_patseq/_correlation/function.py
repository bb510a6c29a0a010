"""
The abstract base class of correlation functions.

A correlation function m -> gamma(m) has two parts. A recurrence computes a vector g_m for each
shift m, and a linear function takes g_m to gamma(m). A ``Pair`` holds the two vectors g_m and
g_{m+1}; see ``recurrence.py``.
"""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

from sage_patseq._correlation.reachable import Reachable
from sage_patseq._correlation.recurrence import Pair, Recurrence
from sage_patseq._numbers.cyclotomic import conjugate
from sage_patseq._progress import tracked


class Correlation(ABC):
    """
    The correlation function m -> gamma(m) of two sequences, for m >= 0.

    The attribute ``recurrence`` computes the vectors g_m, and ``field`` is the field in which the
    exact values of gamma lie.

    EXAMPLES:

    The first correlations of the Thue-Morse sequence. The argument ``False`` asks for the ordinary
    and not the logarithmic mean, and the suffix ``r`` makes a Python integer::

        sage: from sage_patseq import PatternSequence
        sage: gamma = PatternSequence('1')._engines.table.autocorrelation(False)
        sage: gamma.values(4r), gamma.value_at(3r)
        ([1, -1/3, -1/3, 1/3], 1/3)
    """

    recurrence: Recurrence
    field: Any

    @property
    def quotient(self) -> Recurrence:
        """
        The smallest known recurrence that gives the same function gamma.

        The methods :meth:`value` and :meth:`vanishes` accept the pairs of either recurrence. By
        default, the quotient is ``recurrence`` itself.
        """
        return self.recurrence

    @cached_property
    def reachable(self) -> Reachable:
        """The span of the pairs (g_m, g_{m+1}) of the recurrence :attr:`quotient`, over all m."""
        return Reachable(self.quotient)

    def reachable_with_steps(self) -> Reachable:
        """
        Return the span :attr:`reachable`, with an early check that its *steps* are not too large.

        The steps are the matrices by which the digits act on the span. This method does not compute
        them, and is meant for a caller that will ask for them with ``Reachable.steps``. If the
        steps would exceed a size limit, the ``LimitError`` can then be raised before the whole span
        has been computed.
        """
        if "reachable" not in vars(self):
            self.reachable = Reachable(self.quotient, with_steps=True)
        return self.reachable

    def reachable_weights(self) -> list[Any]:
        """
        Return the result of :meth:`value` on each basis vector of :attr:`reachable`.

        The value gamma(m) is a linear function of the pair (g_m, g_{m+1}), so this function is
        defined on the whole span of the pairs. The returned list describes the function in the
        basis of the span.
        """
        return list(map(self.value, tracked(self.reachable.basis(), "coefficients")))

    @abstractmethod
    def value(self, pair: Pair, prec: int = 53) -> Any:
        """
        Return gamma at the shift of ``pair``.

        The value is exact, except that a logarithmic mean may be returned as a ball of ``prec``
        bits.
        """

    @abstractmethod
    def vanishes(self, pair: Pair) -> bool:
        """Return whether gamma is exactly zero at the shift of ``pair``."""

    @abstractmethod
    def weights(self) -> list[Any]:
        """Return the list w such that gamma(m) is the sum of w[i] g_m(i) over i, for every m."""

    @abstractmethod
    def starts_as_an_autocorrelation(self) -> bool:
        """
        Return whether the vector g_0 has the form that it must have for an autocorrelation.

        This test is part of verifying a proof of noncorrelation; see ``subspaces.py``. The
        recurrence at the shift 0 says only that g_0 is a fixed vector of a linear map. That map has
        other fixed vectors too, such as the multiples of g_0, and this test rejects them.

        Each subclass states the form that it requires. For a pattern sequence, for example, every
        entry of g_0 is a mean of |a(n)|^2, and so must be 1.
        """

    def value_at(self, shift: int, prec: int = 53) -> Any:
        """Return gamma(shift). If the result is a ball, it has ``prec`` bits."""
        return self.value(self.recurrence.at(shift), prec)

    def conjugate_at(self, shift: int, prec: int = 53) -> Any:
        """
        Return the complex conjugate of gamma(shift).

        This is the correlation at ``-shift`` of the two sequences taken in the opposite order.
        """
        return conjugate(self.value_at(shift, prec))

    def values(self, stop: int) -> list[Any]:
        """Return gamma(0), ..., gamma(stop - 1)."""
        result = [None] * stop
        for pair in tracked(self.recurrence.pairs_below(stop), "coefficients", stop):
            result[pair.shift] = self.value(pair)
        return result
