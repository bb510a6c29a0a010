"""
How often each letter and each cut occurs, in a part of a substitution.

Every occurrence of a pattern lies inside one supertile, or else across a cut. So the frequency of
the pattern is a finite sum over the letters and the cuts, each weighted by its own frequency. This
one sum gives all means, correlations and frequencies of factors.

A cut arises in the image of a letter, or else as the successor of exactly one cut. So its frequency
follows from the frequencies of the letters by following a map, with no system of equations.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from math import prod
from typing import Any

import numpy as np
from sage.rings.rational_field import QQ

from sage_patseq._automata.partitions import Transitions
from sage_patseq._automata.substitution import Substitution
from sage_patseq._limits import require
from sage_patseq._morphic.components import components, has_cycle, tails_and_cycles
from sage_patseq._morphic.contents import Contents
from sage_patseq._morphic.cuts import Cut, Cuts, level_for
from sage_patseq._morphic.dominant import letter_frequencies
from sage_patseq._morphic.overlaps import Weights, weighted_tuples
from sage_patseq._morphic.polynomial import PolynomialSupertiles, supertiles_of
from sage_patseq._numbers.arrays import largest
from sage_patseq._numbers.cyclotomic import coordinates
from sage_patseq._numbers.fields import inverse
from sage_patseq._numbers.interrupts import iter_uninterrupted, list_uninterrupted, uninterrupted
from sage_patseq._progress import tracked


class Measure:
    """
    The frequencies of the letters and the visible cuts, as multiples of a unit for each level.

    ``letters`` and ``cuts`` hold, for each that occurs with a positive frequency, its integer
    coordinates in the field of the root. An inverse has far longer coordinates, so only the unit
    is ever inverted.
    """

    def __init__(
        self, part: "Frequencies", letters: list[Any], cuts: dict[Cut, Any], reach: float
    ) -> None:
        self.reach, self._root, self._units = reach, part.root, dict[int, Any]()
        columns, scale = coordinates([*letters, *cuts.values()], part.field)
        self.largest, vectors = largest(columns), list(columns.T.astype(object))
        self.letters = {a: vectors[a] for a, x in enumerate(letters) if x}
        self.cuts = {cut: x for cut, x in zip(cuts, vectors[len(letters) :]) if x.any()}
        self._size = sum(
            list_uninterrupted(x * len(w) * scale for x, w in zip(letters, part.supertiles.words))
        )

    def unit(self, level: int) -> Any:
        """Return the frequency that the coordinates (1, 0, 0, ...) stand for, at a level."""
        if level not in self._units:
            with uninterrupted():
                size = self._size * self._root**level
            self._units[level] = inverse(size)
        return self._units[level]


class Frequencies:
    """
    The frequencies in the supertiles of the letter 0 of a labelled substitution, at high levels.

    Either the letter 0 is dominant and ``root`` is its Perron root, or else the substitution grows
    polynomially and ``root`` is 1.

    EXAMPLES:

    In Chacon's word, the labels 0 and 1 follow each other with the frequency 1/3::

        sage: from sage_patseq._automata.morphisms import fixed_point
        sage: from sage_patseq._morphic.frequencies import Frequencies
        sage: chacon = Frequencies(fixed_point('0->0010, 1->1', None, None).labelled(), QQ(3))
        sage: (row,), unit = chacon.joint([0r, 1r])
        sage: row[0, 1] * unit
        1/3
    """

    def __init__(self, part: Substitution, root: Any) -> None:
        self.supertiles, self.root, self.field = supertiles_of(part), root, root.parent()
        self._contents, self._measures = Contents.of_lengths(part), list[Measure]()
        if isinstance(self.supertiles, PolynomialSupertiles):
            #: Offsets matter only modulo this period, or it is ``None``.
            self.period: int | None = self.supertiles.run_period()
            self._letters = _leading_counts(part.images)
        else:
            self.period, self._letters = None, letter_frequencies(part.images, root)
        self._without_cuts = Measure(self, self._letters, {}, 0)

    def measure(self, span: int) -> tuple[Measure, int]:
        """Return the frequencies that serve for places this far apart, and the level for them."""
        if not span:
            return self._without_cuts, 0
        level = level_for(self.supertiles, self._contents, span)
        known = [x for x in self._measures if span <= x.reach and not 4 * span < x.reach < np.inf]
        if not known:
            cuts = Cuts(self._contents, span)
            find = self._by_leading_counts if self.period else self._by_successors
            letters, of_cuts = find(cuts)
            visible = {sides: of_cuts[number] for number, sides in cuts.visible.items()}
            known = self._measures = [Measure(self, letters, visible, cuts.reach)]
        return known[0], level

    def _by_leading_counts(self, cuts: Cuts) -> tuple[list[Any], Any]:
        """Return the proportions of the letters and the cuts, under polynomial growth."""
        size = len(self._letters)
        rows = [
            [*image, *(size + cut for cut in births.elements())]
            for image, births in zip(self.supertiles.images, cuts.births)
        ]
        counts = _leading_counts(rows + [[size + cut] for cut in cuts.successors])
        return counts[:size], counts[size:]

    def _by_successors(self, cuts: Cuts) -> tuple[list[Any], Any]:
        """
        Return the proportions of the letters and the cuts, under exponential growth.

        The root times the frequency of a cut is what arises in the images of the letters, plus the
        frequencies of the cuts whose successor it is.
        """
        steps, root = dict(enumerate(cuts.successors)), self.root
        work = len(steps) * int(self.field.degree()) ** 2
        require("algebra_steps", work, "finding the frequencies of the pairs of letters", "steps")
        (tails, cycles), depths = tails_and_cycles(steps), Counter[int]()
        for cut in tails:
            depths[steps[cut]] = max(depths[steps[cut]], depths[cut] + 1)
        sizes = set(map(len, cycles))
        laps = dict(zip(sizes, list_uninterrupted(root**size - 1 for size in sizes)))
        with uninterrupted():  # a multiple of every divisor below keeps all the numbers integral
            multiple = prod(laps.values(), start=root ** max(depths.values(), default=0))
        letters = list_uninterrupted(x * multiple for x in self._letters)
        inflow: dict[int, Any] = defaultdict(self.field.zero)
        for births, frequency in iter_uninterrupted(zip(cuts.births, letters), "cuts"):
            for cut, times in births.items():
                inflow[cut] += times * frequency
        shrink, found = inverse(root), {}
        for cut in iter_uninterrupted(tails, "cuts"):
            found[cut] = inflow[cut] * shrink
            inflow[steps[cut]] += found[cut]
        laps = {size: inverse(lap) for size, lap in laps.items()}
        for cycle in iter_uninterrupted(cycles, "cuts"):
            # Going once around gives an equation for the last cut of the cycle.
            last = sum(inflow[cut] * root**i for i, cut in enumerate(cycle)) * laps[len(cycle)]
            for cut in cycle:
                found[cut] = last = (last + inflow[cut]) * shrink
        return letters, found

    def joint(self, offsets: Sequence[int]) -> tuple[list[Weights], Any]:
        """
        Return how often each tuple of labels stands at some offsets, of which the least is 0.

        The answer is one dictionary for each coordinate in the field of the root, and their unit.
        """
        if self.period:
            offsets = [offset % self.period for offset in offsets]
        measure, level = self.measure(span := max(offsets))
        first, last, laid = offsets.index(0), offsets.index(span), self.supertiles.laid
        placings = [([laid(level, [a])] * len(offsets), x) for a, x in measure.letters.items()]
        for (left, right), x in tracked(measure.cuts.items(), "cuts", len(measure.cuts)):
            before = laid(level, left)
            after = laid(level, right, before[-1].stop)
            runs = [before + after] * len(offsets)
            runs[first], runs[last] = before, after
            placings.append((runs, x))
        places = sum(runs[first][-1].stop for runs, _ in placings if runs[first])
        rows = weighted_tuples(self.supertiles, level, placings, offsets, measure.largest * places)
        return rows, measure.unit(level)


def _leading_counts(images: Transitions) -> list[Any]:
    """
    Return the proportions of the letters in the images of the letter 0, under polynomial growth.

    The number of occurrences of a letter has a generating function over the levels, with a pole at
    1. A cycle raises the order of the pole by one, and shares its coefficient among its letters.
    Only the poles of the highest order count.
    """
    poles = [(0, QQ(letter == 0)) for letter in range(len(images))]

    def total(first: tuple[int, Any], second: tuple[int, Any]) -> tuple[int, Any]:
        return (first[0], first[1] + second[1]) if first[0] == second[0] else max(first, second)

    for letters in components(images):
        pole, members = (0, QQ.zero()), set(letters)
        for letter in letters:
            pole = total(pole, poles[letter])
        if has_cycle(images, letters):
            pole = pole[0] + 1, pole[1] / len(letters)
        for letter in letters:
            poles[letter] = pole
            for child in (child for child in images[letter] if child not in members):
                poles[child] = total(poles[child], pole)
    highest = max(poles)[0]
    return [coefficient * (order == highest) for order, coefficient in poles]
