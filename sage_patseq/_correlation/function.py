"""A correlation function: a recurrence, and the rule that reads gamma(m) off its vectors."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

from sage_patseq._correlation.reachable import Reachable
from sage_patseq._correlation.recurrence import Pair, Recurrence
from sage_patseq._numbers.cyclotomic import conjugate
from sage_patseq._progress import tracked


class Correlation(ABC):
    """The function m -> gamma(m) of two sequences, for m >= 0."""

    recurrence: Recurrence
    field: Any

    @property
    def quotient(self) -> Recurrence:
        """The smallest recurrence known whose vectors are read in the same way."""
        return self.recurrence

    @cached_property
    def reachable(self) -> Reachable:
        """The span of the pairs of the quotient."""
        return Reachable(self.quotient)

    def reachable_with_steps(self) -> Reachable:
        """Return :attr:`reachable`, which is refused sooner if its steps are past a limit."""
        if "reachable" not in vars(self):
            self.reachable = Reachable(self.quotient, with_steps=True)
        return self.reachable

    def reachable_weights(self) -> list[Any]:
        """Return gamma on the basis of :attr:`reachable`."""
        return list(map(self.value, tracked(self.reachable.basis(), "coefficients")))

    @abstractmethod
    def value(self, pair: Pair, prec: int = 53) -> Any:
        """Return gamma at the shift of ``pair``; ``prec`` matters only if that is a ball."""

    @abstractmethod
    def vanishes(self, pair: Pair) -> bool:
        """Return whether gamma is zero at the shift of ``pair``, exactly."""

    @abstractmethod
    def weights(self) -> list[Any]:
        """Return w such that gamma(m) is the sum of w[i] g_m(i), for every m."""

    @abstractmethod
    def starts_as_an_autocorrelation(self) -> bool:
        """Return whether g_0 has the support and size that single it out among fixed vectors."""

    def value_at(self, shift: int, prec: int = 53) -> Any:
        """Return gamma(shift)."""
        return self.value(self.recurrence.at(shift), prec)

    def conjugate_at(self, shift: int, prec: int = 53) -> Any:
        """Return the conjugate of gamma(shift), which is gamma(-shift) of the pair reversed."""
        return conjugate(self.value_at(shift, prec))

    def values(self, stop: int) -> list[Any]:
        """Return gamma(0), ..., gamma(stop - 1)."""
        result = [None] * stop
        for pair in tracked(self.recurrence.pairs_below(stop), "coefficients", stop):
            result[pair.shift] = self.value(pair)
        return result
