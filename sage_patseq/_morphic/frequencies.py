"""
The frequencies of the letters and the cuts, in one dominant component of a substitution.

Every occurrence of a pattern lies inside one supertile of a suitable level, or else across a cut
(see the module ``cuts``). So the frequency of the pattern is a finite sum over the letters and the
cuts: the frequency of each letter or cut, times the number of occurrences of the pattern in it. All
means, correlations and frequencies of factors are computed from this sum.

Each occurrence of a cut either arises in the image of a letter, or is the successor of an
occurrence one level higher. Since each cut has exactly one successor, the frequencies of the cuts
follow from the frequencies of the letters without solving a linear system.

The formulas are derived in ``docs/mathematics/morphic.rst``.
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
    The frequencies of the letters and the cuts, stored as vectors of integers.

    Divide the first N terms into supertiles of a given level. The *frequency* of a letter is the
    number of the supertiles of this letter, divided by N, in the limit of large N. The frequency of
    a cut is defined in the same way, by counting the boundaries that the cut describes. Each
    frequency is stored as a product::

        frequency = weight * unit(level).

    The *weight* depends on the letter or the cut, but not on the level. It lies in the field of the
    Perron root, and has integer coordinates there. The factor ``unit(level)`` is common to all the
    letters and cuts. It is kept apart because it involves a division, which makes the coordinates
    in a number field far longer.

    - ``letters`` and ``cuts`` map each letter and each cut of positive frequency to the coordinates
      of its weight.
    - ``largest`` is the largest absolute value of these coordinates.
    - ``reach`` is the largest span for which the cuts are valid.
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
        """Return the common factor of all the frequencies at a level."""
        if level not in self._units:
            with uninterrupted():
                size = self._size * self._root**level
            self._units[level] = inverse(size)
        return self._units[level]


class Frequencies:
    """
    The limiting frequencies in the supertiles of one dominant component.

    The argument ``part`` is a labelled substitution: the part of the whole substitution that can be
    reached from the component. The frequencies are taken in the supertiles of its letter 0.

    There are two cases. Under exponential growth, the letter 0 must lie in a dominant component,
    and ``root`` is the Perron root. Under polynomial growth, ``root`` is 1.

    EXAMPLES:

    In Chacon's word, the factor 01 has the frequency 1/3::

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
            #: Under polynomial growth, frequencies depend on the offsets only modulo this period.
            #: Under exponential growth, the attribute is ``None``.
            self.period: int | None = self.supertiles.run_period()
            self._letters = _leading_counts(part.images)
        else:
            self.period, self._letters = None, letter_frequencies(part.images, root)
        self._without_cuts = Measure(self, self._letters, {}, 0)

    def measure(self, span: int) -> tuple[Measure, int]:
        """
        Return a :class:`Measure` that is valid for distances up to ``span``, and the level to use.
        """
        if not span:
            return self._without_cuts, 0
        level = level_for(self.supertiles, self._contents, span)
        # Reuse the last measure if it is valid, unless its cuts are far longer than necessary.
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
        # Treat each cut as an extra letter, which occurs in the images in which the cut arises, and
        # whose own image is its successor.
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

        Write nu for the proportions. For each cut w, they satisfy::

            root * nu(w) = (sum of nu(a) * births[a][w] over the letters a)
                           + (sum of nu(v) over the cuts v whose successor is w).

        The equations are solved in the order of the successor map: first for the cuts that lie on
        no cycle of this map, and then for each cycle.
        """
        steps, root = dict(enumerate(cuts.successors)), self.root
        work = len(steps) * int(self.field.degree()) ** 2
        require("algebra_steps", work, "finding the frequencies of the pairs of letters", "steps")
        (tails, cycles), depths = tails_and_cycles(steps), Counter[int]()
        for cut in tails:
            depths[steps[cut]] = max(depths[steps[cut]], depths[cut] + 1)
        sizes = set(map(len, cycles))
        # ``laps[n]`` is root^n - 1, the divisor that comes from one lap around a cycle of length n.
        laps = dict(zip(sizes, list_uninterrupted(root**size - 1 for size in sizes)))
        # The solution divides by powers of the root, and by root^n - 1 for each cycle of length n.
        # Multiplying by all these divisors in advance keeps every number an algebraic integer.
        with uninterrupted():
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
            # Substituting the equations into each other around the cycle determines its last cut.
            last = sum(inflow[cut] * root**i for i, cut in enumerate(cycle)) * laps[len(cycle)]
            for cut in cycle:
                found[cut] = last = (last + inflow[cut]) * shrink
        return letters, found

    def joint(self, offsets: Sequence[int]) -> tuple[list[Weights], Any]:
        """
        Return the frequencies of the tuples of labels at the positions n + ``offsets[i]``.

        The least offset must be 0. The result is a pair ``(rows, unit)``. The frequency of a tuple
        t is ``unit`` times the number whose coordinates, in the field of the Perron root, are
        ``rows[0][t]``, ``rows[1][t]``, and so on.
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
            # A tuple crosses the cut if its first point is before the cut and its last is after.
            runs[first], runs[last] = before, after
            placings.append((runs, x))
        places = sum(runs[first][-1].stop for runs, _ in placings if runs[first])
        rows = weighted_tuples(self.supertiles, level, placings, offsets, measure.largest * places)
        return rows, measure.unit(level)


def _leading_counts(images: Transitions) -> list[Any]:
    """
    Return the limiting proportions of the letters in the iterated images of the letter 0.

    The morphism must grow polynomially. Count the occurrences of a letter in the first j iterated
    images together. For large j, this count is about c j^e / e!, for an integer e and a rational
    number c. (In other words, the generating function of the occurrences has a pole of order e at
    1, with the leading coefficient c.) The list ``poles`` has the pair (e, c) of each letter.

    The pairs are computed through the components in topological order, by two rules.

    - A letter inherits the counts of the letters whose images contain it. In the sum of these
      counts, only the terms with the largest e matter.
    - A cycle of length n keeps all the occurrences that enter it, and spreads them evenly over its
      letters. This raises e by 1, and divides c by n.

    The proportion of a letter is its c if it has the largest e of all, and is 0 otherwise.
    """
    poles = [(0, QQ(letter == 0)) for letter in range(len(images))]

    def total(first: tuple[int, Any], second: tuple[int, Any]) -> tuple[int, Any]:
        """Add two poles, each given by its order and its leading coefficient."""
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
