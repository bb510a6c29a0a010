"""
The sums and the means of a(n) b(n + m), for two codings a and b of one substitution.

The overlaps count pairs of labels, and only here do the values come in.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from sage_patseq._automata.substitution import Substitution
from sage_patseq._correlation.aperiodic import AperiodicCorrelations
from sage_patseq._correlation.errors import UndecidedError
from sage_patseq._limits import limits
from sage_patseq._morphic.dominant import dominant_parts
from sage_patseq._morphic.frequencies import Frequencies
from sage_patseq._morphic.overlaps import finite_pairs
from sage_patseq._morphic.tiles import Tiles
from sage_patseq._numbers import fields
from sage_patseq._numbers.arrays import product
from sage_patseq._numbers.cyclotomic import coordinates, from_coordinates, sum_of_products
from sage_patseq._numbers.interrupts import listed, uninterrupted
from sage_patseq._progress import tracked

_TERMS_PER_SHIFT = 256  # so many terms of a link are multiplied in the time of one shift's overlaps


class Counts:
    """What a substitution says about its pairs of labels, whatever their values are."""

    def __init__(self, substitution: Substitution) -> None:
        self.tiles, self.values = Tiles(substitution), substitution.values()
        self._substitution = substitution.with_values(range(len(self.values)))

    @cached_property
    def parts(self) -> list[Frequencies]:
        """The frequencies below each dominant class; their values are our labels."""
        root, parts = dominant_parts(self._substitution)
        return [Frequencies(part, root) for part in parts]


class MorphicCorrelation:
    """
    The products ``left[u] conj(right[v])``, where the labels u and v stand at n and n + m.

    EXAMPLES::

        sage: from sage_patseq._automata.morphisms import fixed_point
        sage: from sage_patseq._morphic.correlation import Counts, MorphicCorrelation
        sage: counts = Counts(fixed_point('0->01, 1->0', None, None))
        sage: gamma = MorphicCorrelation(counts, [1, -1])
        sage: gamma.value_at(1r), gamma.finite_sum(1r, 1000r)
        (2*sqrt5 - 5, -528)
    """

    def __init__(
        self, counts: Counts, left: list[Any], right: list[Any] | None = None, name: str = ""
    ) -> None:
        self._is_autocorrelation = right is None
        both = fields.in_one_field([*left, *fields.conjugates(right or left)])
        self._counts, self._name = counts, name
        self.factors, self._field = (both[: len(left)], both[len(left) :]), both[0].parent()

    def finite_sum(self, shift: int, stop: int) -> Any:
        """Return the sum over n < stop, or for a negative shift over -shift <= n < stop."""
        pairs = finite_pairs(self._counts.tiles, abs(shift), max(stop + min(shift, 0), 0))
        return sum_of_products(pairs, self.factors[:: -1 if shift < 0 else 1])

    @cached_property
    def _generators(self) -> tuple[Any, Any]:
        """Those of the values and of the frequencies, in the field of the limits."""
        return fields.composite(self._field.fraction_field(), self._counts.parts[0].field)

    def _factors_of(self, part: Frequencies) -> list[list[Any]]:
        return [[factor[label] for label in part.values] for factor in self.factors]

    def _undecided(self, shift: int, reason: str) -> UndecidedError:
        name = self._name or f"gamma({shift})"
        return UndecidedError(
            f"{name} is not decided here, since {reason}; terms and finite sums are exact"
        )

    def _agreed(self, shift: int, value: Callable[[Frequencies], Any]) -> Any:
        """Return the value that all the dominant classes give."""
        parts = self._counts.parts
        if not parts:
            raise self._undecided(shift, "the morphism grows more slowly than any exponential")
        if shift != 0 and not all(part.is_tame for part in parts):
            raise self._undecided(shift, "letters that do not grow form ever longer runs")
        first, *others = map(value, parts)
        if any(other != first for other in others):
            reason = "the classes of letters that grow fastest, or their phases, differ on it"
            raise self._undecided(shift, reason)
        return first

    def conjugate_at(self, shift: int, prec: int = 53) -> Any:
        """Return the complex conjugate of the mean."""
        if self._is_autocorrelation:
            return self.value_at(-shift)
        return fields.conjugates([self.value_at(shift)])[0]

    def value_at(self, shift: int, prec: int = 53) -> Any:
        """Return the mean."""

        def value(part: Frequencies) -> Any:
            (rows, unit), (x, theta) = part.pairs(abs(shift)), self._generators
            factors = self._factors_of(part)[:: -1 if shift < 0 else 1]
            sums = [fields.at(sum_of_products(weights, factors), x) for weights in rows]
            total = sum(listed(term * theta**i for i, term in enumerate(sums)))
            with uninterrupted():
                return total * fields.at(unit, theta)

        return self._agreed(shift, value)

    def values(self, stop: int) -> list[Any]:
        """Return the means at the shifts below ``stop``."""
        if self._is_autocorrelation and stop > 1 and self._is_worth_spelling(stop):
            with suppress(UndecidedError):  # the last line then finds the shift to name
                return self._agreed(stop - 1, lambda part: self._by_products(part, stop))
        return [self.value_at(shift) for shift in tracked(range(stop), "coefficients", stop)]

    def _is_worth_spelling(self, stop: int) -> bool:
        """Return whether the links are not much longer than the largest shift."""
        for part in self._counts.parts:
            if not part.is_tame:
                return False
            level = part.level_for(stop)
            longest = max(part.tiles.laid(level, link[:-1])[-1].stop for link in part.links) + stop
            if longest > min(_TERMS_PER_SHIFT * stop, limits.list_length // self._degree):
                return False
        return True

    @property
    def _degree(self) -> int:
        return int(self._field.fraction_field().degree())

    def _by_products(self, part: Frequencies, stop: int) -> list[Any]:
        """Return the means from the aperiodic correlations of the links, less their last tiles."""
        level, (left, right) = part.level_for(stop), self._factors_of(part)
        scale = coordinates([*left, *right], self._field.fraction_field())[1]

        def sums(word: Sequence[int]) -> np.ndarray:
            run = part.tiles.laid(level, word)
            labels = part.tiles.spelled(level, run, 0, run[-1].start + stop)
            found = AperiodicCorrelations(left, labels, right)
            return found.first(stop).astype(object) * (scale // found.scale) ** 2

        ends = {last: sums([last]) for last in {link[-1] for link in part.links}}
        total: Any = 0  # for each shift, power of the generator of the values, and power of theta
        for link, column in tracked(zip(part.links, part.link_coordinates[0].T), "links"):
            total = total + (sums(link) - ends[link[-1]])[:, :, None] * column.astype(object)
        x, theta = self._generators
        unit, (_, powers, degree) = fields.at(part.unit_at(level), theta), total.shape
        basis = listed(x**i * theta**j * unit for i in range(powers) for j in range(degree))
        columns, denominator = coordinates(basis, theta.parent())
        numerators = product(columns, total.reshape(stop, -1).T)
        return from_coordinates(numerators, denominator * scale**2, theta.parent())
