"""
The correlations of two codings a and b of one substitution.

The correlation gamma(m) is the mean of a(n) conj(b(n + m)). A single correlation, or a finite sum
of these products, is computed from the overlaps of supertiles (see ``overlaps``). The list
gamma(0), ..., gamma(M - 1) is computed more quickly from the weighted texts of the module
``texts``: one product of polynomials gives the contribution of a text to all M shifts.

See ``docs/mathematics/morphic.rst``.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from sage_patseq._correlation.aperiodic import AperiodicCorrelations
from sage_patseq._limits import LimitError
from sage_patseq._morphic.averages import Averages, texts_of
from sage_patseq._morphic.frequencies import Frequencies
from sage_patseq._morphic.sums import pair_counts
from sage_patseq._morphic.supertiles import as_labels
from sage_patseq._numbers import fields
from sage_patseq._numbers.arrays import product
from sage_patseq._numbers.cyclotomic import coordinates, from_coordinates, sum_of_products
from sage_patseq._numbers.interrupts import list_uninterrupted
from sage_patseq._progress import tracked


class MorphicCorrelation:
    """
    The sums and the means over n of a(n) conj(b(n + m)).

    If the label at the position n is u, then a(n) is ``left[u]`` and b(n) is ``right[u]``. If
    ``right`` is ``None``, then b = a. If ``logarithmic`` is true, the logarithmic mean is returned
    wherever the ordinary mean does not exist.

    The attribute ``factors`` has the values of a and the conjugate values of b, in one field.

    EXAMPLES::

        sage: from sage_patseq._automata.morphisms import fixed_point
        sage: from sage_patseq._morphic.averages import Averages
        sage: from sage_patseq._morphic.correlation import MorphicCorrelation
        sage: averages = Averages(fixed_point('0->01, 1->0', None, None).labelled())
        sage: gamma = MorphicCorrelation(averages, [1, -1], None, False)
        sage: gamma.value_at(1r), gamma.finite_sum(1r, 1000r)
        (2*sqrt5 - 5, -528)
    """

    def __init__(
        self, averages: Averages, left: list[Any], right: list[Any] | None, logarithmic: bool
    ) -> None:
        both = fields.in_one_field([*left, *fields.conjugates(right or left)])
        self._averages, self._logarithmic = averages, logarithmic
        self._is_autocorrelation = right is None
        self.factors, self._field = (both[: len(left)], both[len(left) :]), both[0].parent()

    def finite_sum(self, shift: int, stop: int) -> Any:
        """Return the sum of a(n) conj(b(n + shift)) over max(0, -shift) <= n < stop."""
        pairs = pair_counts(self._averages.supertiles, abs(shift), max(stop + min(shift, 0), 0))
        return sum_of_products(pairs, self.factors[:: -1 if shift < 0 else 1])

    def means_at(self, shift: int) -> list[Any]:
        """Return the mean of a(n) conj(b(n + shift)) in each dominant component."""
        return self._averages.of_product((0, shift), self.factors)

    def overall_average(self, shift: int, means: Sequence[Any], prec: int = 53) -> Any:
        """Return gamma(shift), given the ``means`` at this shift in the dominant components."""
        return self._averages.overall_average(
            means, f"gamma({shift})", prec if self._logarithmic else None
        )

    def value_at(self, shift: int, prec: int = 53) -> Any:
        """Return gamma(shift)."""
        return self.overall_average(shift, self.means_at(shift), prec)

    def conjugate_at(self, shift: int, prec: int = 53) -> Any:
        """Return the complex conjugate of gamma(shift)."""
        if self._is_autocorrelation:
            return self.value_at(-shift, prec)
        return self.overall_average(-shift, fields.conjugates(self.means_at(shift)), prec)

    def means_below(self, stop: int) -> Iterator[Sequence[Any]]:
        """Yield, for each shift below ``stop``, the mean in each dominant component."""
        # If the products of polynomials exceed a size limit, the shifts are computed one by one.
        with suppress(LimitError):
            return zip(*[self._by_products(part, stop) for part in self._averages.parts])
        # Try the largest shift first, so that a ``LimitError`` comes before the work on all the
        # others.
        self.means_at(stop - 1)
        return map(self.means_at, tracked(range(stop), "coefficients", stop))

    def values(self, stop: int) -> list[Any]:
        """Return gamma(0), ..., gamma(stop - 1)."""
        if not stop:
            return []
        means = enumerate(self.means_below(stop))
        return [x[0] if len(x) == 1 else self.overall_average(shift, x) for shift, x in means]

    def _by_products(self, part: Frequencies, stop: int) -> list[Any]:
        """
        Return the means at the shifts below ``stop``, in one dominant component.

        The *aperiodic correlation* of a finite text at the shift m is the sum of a(n) conj(b(n +
        m)) over the n for which both terms lie in the text. One product of polynomials gives these
        sums for all m. The means are the sums of the aperiodic correlations of the texts of
        :func:`texts_of`, each multiplied by the frequency of its text.
        """
        if part.period and stop > part.period:
            return (self._by_products(part, part.period) * (stop // part.period + 1))[:stop]
        (texts, unit), (left, right) = texts_of(part, stop - 1), self.factors
        weights: dict[str, Any] = defaultdict(int)
        for (before, after), weight in texts.items():
            weights[before + after] += weight
            # The text around a cut must count only the pairs of positions that straddle the cut. So
            # subtract the pairs that lie within one side.
            for side in (before, after) if after else ():
                weights[side] = weights[side] - weight
        scale = coordinates([*left, *right], self._field.fraction_field())[1]
        x, theta = self._averages.generators(self._field)
        powers, degree = int(self._field.fraction_field().degree()), int(part.field.degree())
        # The three axes are the shift, the exponent of x and the exponent of theta. Here x
        # generates the field of the values, and theta generates the field of the frequencies.
        total = np.zeros((stop, powers, degree), dtype=object)
        for text, weight in tracked(weights.items(), "products", len(weights)):
            if weight.any():
                found = AperiodicCorrelations(left, as_labels(text), right)
                sums = found.first(stop).astype(object)
                total[: len(sums)] += sums[:, :, None] * (weight * (scale // found.scale) ** 2)
        unit = fields.image_of(unit, theta)
        basis = list_uninterrupted(
            x**i * theta**j * unit for i in range(powers) for j in range(degree)
        )
        columns, denominator = coordinates(basis, theta.parent())
        numerators = product(columns, total.reshape(stop, -1).T)
        return from_coordinates(numerators, denominator * scale**2, theta.parent())
