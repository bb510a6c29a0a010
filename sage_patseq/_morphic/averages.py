"""
The averages of a morphic sequence: frequencies of patterns, and means of products of values.

Almost all of a long prefix consists of supertiles of letters in the *dominant components*, which
the module ``dominant`` defines. Over the supertiles of one dominant component, every average
converges. The average over the whole sequence exists if and only if all the dominant components
give the same value. If the morphism grows polynomially, every average exists.

The proof is in ``docs/mathematics/morphic.rst``. For the frequencies of letters, the criterion is
due to Saari [Saa2006]_.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from sage.rings.rational_field import QQ

from sage_patseq._automata.substitution import Substitution
from sage_patseq._correlation.errors import NoLimitError
from sage_patseq._morphic.dominant import Growth, growth_of
from sage_patseq._morphic.factors import require_listing, windows
from sage_patseq._morphic.frequencies import Frequencies
from sage_patseq._morphic.logarithmic import logarithmic_mean
from sage_patseq._morphic.polynomial import PolynomialSupertiles, supertiles_of
from sage_patseq._morphic.supertiles import Supertiles
from sage_patseq._morphic.texts import weighted_texts
from sage_patseq._numbers import fields
from sage_patseq._numbers.cyclotomic import from_coordinates, sum_of_products
from sage_patseq._numbers.interrupts import list_uninterrupted, uninterrupted
from sage_patseq._progress import tracked


def texts_of(part: Frequencies, span: int) -> tuple[dict[tuple[str, str], np.ndarray], Any]:
    """
    Return weighted texts that contain the factors of length ``span + 1`` of one dominant component.

    The result is a pair ``(texts, unit)``. The dictionary ``texts`` gives each text a weight, as
    described in :func:`weighted_texts`.

    The frequency of a text is a number in the field of the Perron root. It is the product of a
    number w and the factor ``unit``, which is the same for all the texts. The number w has integer
    coordinates in the field, and the vector of these coordinates is the weight of the text.
    """
    measure, level = part.measure(span)
    texts = weighted_texts(part.supertiles, level, measure.letters, measure.cuts, span)
    return texts, measure.unit(level)


def _occurrences(text: str, word: str) -> int:
    """Return how often a word occurs in a text; occurrences may overlap."""
    found, place = 0, text.find(word)
    while place >= 0:
        found, place = found + 1, text.find(word, place + 1)
    return found


def _numbers(columns: Iterable[Any], unit: Any) -> list[Any]:
    """
    Return ``unit`` times each of the numbers whose integer coordinates are the ``columns``.

    The coordinates refer to the field of ``unit``. A number that occurs repeatedly is built once.
    """
    keys = list(map(tuple, columns))
    distinct = list(dict.fromkeys(keys))
    numbers = from_coordinates(np.array(distinct, dtype=object).T, 1, unit.parent())
    known = dict(zip(distinct, list_uninterrupted(number * unit for number in numbers)))
    return [known[key] for key in keys]


class Averages:
    """
    The averages of a minimal labelled substitution.

    The methods whose names begin with ``of_`` return a list, which has the average in each dominant
    component. :meth:`overall_average` turns such a list into the average over the whole sequence,
    or raises an error if there is none.

    EXAMPLES::

        sage: from sage_patseq._automata.morphisms import fixed_point
        sage: from sage_patseq._morphic.averages import Averages
        sage: fibonacci = Averages(fixed_point('0->01, 1->0', None, None).labelled())
        sage: fibonacci.overall_average(fibonacci.of_word(2 * chr(0)), "the frequency")
        sqrt5 - 2
    """

    def __init__(self, substitution: Substitution) -> None:
        self.substitution = substitution

    @cached_property
    def supertiles(self) -> Supertiles:
        """The supertiles of the substitution."""
        return supertiles_of(self.substitution)

    @cached_property
    def growth(self) -> Growth:
        """The Perron root and the dominant components. The growth must be exponential."""
        return growth_of(self.substitution)

    @cached_property
    def parts(self) -> list[Frequencies]:
        """
        A list with one :class:`Frequencies` object for each dominant component.

        Each object has the frequencies within the supertiles of its component. The code calls such
        an object a *part*. Under polynomial growth, the list has a single object, which describes
        the whole sequence.
        """
        if isinstance(self.supertiles, PolynomialSupertiles):
            return [Frequencies(self.substitution, QQ.one())]
        power, root, dominant, _ = self.growth
        return [Frequencies(power.below(letters[0]), root) for letters in dominant]

    def overall_average(self, values: Sequence[Any], name: str, prec: int | None = None) -> Any:
        """
        Return the average over the whole sequence, given its ``values`` in the dominant components.

        If the values are all equal, return their common value. Otherwise the average does not
        exist. In that case, return a ball for the logarithmic mean if a precision ``prec`` is
        given, and raise a ``NoLimitError`` if not. The error calls the average by ``name``, such as
        "the mean".
        """
        first, *others = dict.fromkeys(values)
        if not others:
            return first
        if prec is not None:
            return logarithmic_mean(self.growth, values, prec)
        low, high = sorted((first, others[0]), key=str)
        fact = f"the averages are {low} over some long stretches and {high} over others"
        advice = ["pass logarithmic=True for the logarithmic mean"] * ("frequency" not in name)
        raise NoLimitError(f"{name} does not exist: {fact}", *advice)

    def generators(self, field: Any) -> tuple[Any, Any]:
        """
        Return the generators of ``field`` and of the field of the frequencies, in one common field.

        The mean of a product is a sum of values times frequencies, and these two kinds of numbers
        lie in different number fields. Given the two generators, ``fields.image_of`` maps both
        kinds into the common field, where they can be multiplied.
        """
        return fields.composite(field.fraction_field(), self.parts[0].field)

    def of_product(self, offsets: Sequence[int], factors: Sequence[Sequence[Any]]) -> list[Any]:
        """
        Return the mean of a product of terms, in each dominant component.

        The product at n is taken over all i of ``factors[i][u]``, where u is the label at the
        position n + ``offsets[i]``.
        """
        (x, theta), means = self.generators(factors[0][0].parent()), []
        for part in self.parts:
            rows, unit = part.joint([offset - min(offsets) for offset in offsets])
            sums = [fields.image_of(sum_of_products(weights, factors), x) for weights in rows]
            total = sum(list_uninterrupted(term * theta**i for i, term in enumerate(sums)))
            with uninterrupted():
                means.append(total * fields.image_of(unit, theta))
        return means

    def of_pattern(self, pattern: Mapping[int, int]) -> list[Any]:
        """
        Return the frequency of a pattern, in each dominant component.

        The pattern maps offsets to labels. It occurs at n if, for each of its offsets m, the label
        at n + m is ``pattern[m]``.
        """
        least = min(pattern)
        if max(pattern) - least < len(pattern):  # the offsets are consecutive
            return self.of_word("".join(chr(pattern[offset]) for offset in sorted(pattern)))
        joints = (part.joint([offset - least for offset in pattern]) for part in self.parts)
        labels = tuple(pattern.values())
        return [_numbers([[row.get(labels, 0) for row in rows]], unit)[0] for rows, unit in joints]

    def of_word(self, word: str) -> list[Any]:
        """Return the frequency of a nonempty text, in each dominant component."""
        frequencies = []
        for texts, unit in (texts_of(part, len(word) - 1) for part in self.parts):
            column = sum(x * _occurrences("".join(sides), word) for sides, x in texts.items())
            frequencies += _numbers([column], unit)
        return frequencies

    def of_factors(self, length: int) -> list[dict[str, Any]]:
        """
        Return, for each dominant component, a dictionary from factors to their frequencies.

        It has the factors of the given length whose frequency is not 0. The length must be
        positive.
        """
        tables = []
        for texts, unit in (texts_of(part, length - 1) for part in self.parts):
            columns: dict[str, Any] = {}
            for sides, weight in texts.items():
                found = Counter(tracked(windows("".join(sides), length), "factors"))
                for factor, times in found.items():
                    columns[factor] = columns.get(factor, 0) + times * weight
                require_listing(len(columns), length)
            tables.append(dict(zip(columns, _numbers(columns.values(), unit))))
        return tables
