"""
The limits of one substitution: the frequencies of patterns, and the means of products of values.

Each dominant component has its own value of a limit. The limit exists exactly if all those values
agree. Under polynomial growth there is one value, and so the limit always exists.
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
    """Return the texts of a part with the coordinates of their frequencies, and the unit."""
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
    """Return the numbers with some integer coordinates, times a unit. Equal ones are made once."""
    keys = list(map(tuple, columns))
    distinct = list(dict.fromkeys(keys))
    numbers = from_coordinates(np.array(distinct, dtype=object).T, 1, unit.parent())
    known = dict(zip(distinct, list_uninterrupted(number * unit for number in numbers)))
    return [known[key] for key in keys]


class Averages:
    """
    The limits of a minimal labelled substitution, whatever values its labels stand for.

    The methods that ask for a limit return its value in each dominant component, and
    :meth:`agreed` turns those values into the answer.

    EXAMPLES::

        sage: from sage_patseq._automata.morphisms import fixed_point
        sage: from sage_patseq._morphic.averages import Averages
        sage: fibonacci = Averages(fixed_point('0->01, 1->0', None, None).labelled())
        sage: fibonacci.agreed(fibonacci.of_word(2 * chr(0)), "the frequency")
        sqrt5 - 2
    """

    def __init__(self, substitution: Substitution) -> None:
        self.substitution = substitution

    @cached_property
    def supertiles(self) -> Supertiles:
        return supertiles_of(self.substitution)

    @cached_property
    def growth(self) -> Growth:
        """The dominant components of a substitution that grows exponentially."""
        return growth_of(self.substitution)

    @cached_property
    def parts(self) -> list[Frequencies]:
        """The frequencies in each dominant component."""
        if isinstance(self.supertiles, PolynomialSupertiles):
            return [Frequencies(self.substitution, QQ.one())]
        power, root, dominant, _ = self.growth
        return [Frequencies(power.below(letters[0]), root) for letters in dominant]

    def agreed(self, values: Sequence[Any], name: str, prec: int | None = None) -> Any:
        """Return the limit called ``name``. With a precision, return the logarithmic limit."""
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
        """Return the generators of a field of values and of the frequencies, in one field."""
        return fields.composite(field.fraction_field(), self.parts[0].field)

    def of_product(self, offsets: Sequence[int], factors: Sequence[Sequence[Any]]) -> list[Any]:
        """Return the means of a product, where ``factors[i]`` gives a value at ``offsets[i]``."""
        (x, theta), means = self.generators(factors[0][0].parent()), []
        for part in self.parts:
            rows, unit = part.joint([offset - min(offsets) for offset in offsets])
            sums = [fields.at(sum_of_products(weights, factors), x) for weights in rows]
            total = sum(list_uninterrupted(term * theta**i for i, term in enumerate(sums)))
            with uninterrupted():
                means.append(total * fields.at(unit, theta))
        return means

    def of_pattern(self, pattern: Mapping[int, int]) -> list[Any]:
        """Return the frequencies with which some labels stand at some offsets."""
        least = min(pattern)
        if max(pattern) - least < len(pattern):
            return self.of_word("".join(chr(pattern[offset]) for offset in sorted(pattern)))
        joints = (part.joint([offset - least for offset in pattern]) for part in self.parts)
        labels = tuple(pattern.values())
        return [_numbers([[row.get(labels, 0) for row in rows]], unit)[0] for rows, unit in joints]

    def of_word(self, word: str) -> list[Any]:
        """Return the frequencies of a nonempty text."""
        frequencies = []
        for texts, unit in (texts_of(part, len(word) - 1) for part in self.parts):
            column = sum(x * _occurrences("".join(sides), word) for sides, x in texts.items())
            frequencies += _numbers([column], unit)
        return frequencies

    def of_factors(self, length: int) -> list[dict[str, Any]]:
        """Return the positive frequencies of the factors of a positive length."""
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
