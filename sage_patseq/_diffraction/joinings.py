"""
How a sequence of Pisot type lines up with a copy of itself that is shifted very far.

Lay the sequence beside a copy that is shifted by the length of a large supertile. An *overlap* is a
pair of supertiles of the same level, one from each copy, that have a stretch of positions in
common. Replacing both supertiles by their pieces splits an overlap into overlaps of the level
below, which are its *children*.

For Pisot type, only finitely many different overlaps occur. Choose a random point in the common
stretch, and follow it from each overlap to the child that contains it. This is a finite Markov
chain. Each closed class of the chain describes a stationary way to lay the two copies side by side,
which is called a *joining*. For example, the Thue-Morse sequence has a joining in which the two
copies are equal, and a joining in which they are complementary.

Start from a joining, and shift one copy again by the length of a large supertile. Different
stretches of the two copies may then line up according to different joinings. A *mixture* lists
these joinings, each with the proportion of the positions that it takes up.

To compute a mixture, follow each point of the common stretch of an overlap down the levels, until
it arrives in a closed class. The *share* of a closed class in the overlap is the natural size of
the part of the stretch that arrives in this class.

Offsets and their natural sizes are defined in the module ``pisot``. The proofs are in
``docs/mathematics/diffraction.rst``.
"""

from collections import defaultdict
from typing import Any

import numpy as np

from sage_patseq._diffraction import perron
from sage_patseq._diffraction.pisot import Frame, Offset, Pair, Pisot, explored, minus
from sage_patseq._limits import require
from sage_patseq._morphic.components import components
from sage_patseq._morphic.overlaps import weighted_tuples
from sage_patseq._morphic.supertiles import Piece, Supertiles
from sage_patseq._numbers.arrays import largest
from sage_patseq._numbers.cyclotomic import coordinates, from_coordinates
from sage_patseq._numbers.fields import inverse
from sage_patseq._numbers.interrupts import iter_uninterrupted, list_uninterrupted

# The memory that the linear solver needs for each rational unknown, in words of 8 bytes.
_WORDS = 256

#: A linear combination of joinings, as a dictionary from the number of a joining to its weight.
Mixture = dict[int, Any]


class Joinings:
    """
    The joinings of a substitution of Pisot type, numbered in the order in which they are found.

    ``classes[i]`` lists the overlaps in the closed class of the joining number i. The joining
    number 0 is the diagonal, in which the two copies coincide.

    Each shift that is passed to :meth:`shifted` must be the total length of the supertiles of a
    word, and this word may have at most ``most_letters`` letters.

    EXAMPLES:

    For large j, the Thue-Morse sequence agrees with its shift by 2^j on a third of the positions,
    and with the complement of that shift on the rest::

        sage: from sage_patseq import MorphicSequence
        sage: from sage_patseq._diffraction.joinings import Joinings
        sage: joinings = Joinings(MorphicSequence('0->01, 1->10')._given.diffraction.pisot, 1r)
        sage: joinings.shifted(0r, joinings.frame.length_of([0r]))
        {0: 1/3, 1: 2/3}
    """

    def __init__(self, pisot: Pisot, most_letters: int) -> None:
        self._pisot, self._level = pisot, pisot.ordered_level(most_letters)
        self.frame = frame = Frame(pisot, self._level, self._level)
        self.classes: list[list[Pair]] = []
        # The *fate* of an overlap is the set of the closed classes in which the Markov chain can
        # end up from this overlap. ``_fates`` stores each fate as a set of numbers of classes.
        self._fates: dict[Pair, frozenset[int]] = {}
        self._children: dict[Pair, list[Pair]] = {}
        self._shares: dict[Pair, Mixture] = {}
        self._frequencies: dict[int, list[Any]] = {}
        self._rows: dict[tuple[int, Offset], Mixture] = {}
        self._laws: dict[int, dict[tuple[int, ...], Any]] = {}
        self._explore([(0, 0, frame.zero)])

    def _explore(self, overlaps: list[Pair]) -> None:
        """
        Find all descendants of the given overlaps, and the closed classes that each can reach.
        """
        frame, fates = self.frame, self._fates

        def children(pair: Pair) -> Any:
            return () if pair in fates else frame.children(pair, frame.zero)

        pairs, rows = explored(overlaps, children)
        for members in components([[i, *row] for i, row in enumerate(rows)])[::-1]:
            if pairs[members[0]] in fates:
                continue
            below = {child for i in members for child in rows[i]}.difference(members)
            fate = frozenset().union(*(fates[pairs[i]] for i in below))
            if not below:
                fate = frozenset([len(self.classes)])
                self.classes.append([pairs[i] for i in members])
            for i in members:
                fates[pairs[i]] = fate
                if len(fate) > 1:
                    self._children[pairs[i]] = [pairs[child] for child in rows[i]]
        require("automaton_states", len(fates), "the spectral measure", "overlaps or more")

    def _known_shares(self, overlap: Pair) -> Mixture | None:
        """
        Return the shares of an overlap, or ``None`` if they still have to be computed.

        The result maps the number of each closed class to its share, which is the natural size of
        the part of the common stretch that ends up in this class. If the overlap can reach only one
        closed class, the share of this class is the whole stretch.
        """
        if overlap not in self._shares and len(fate := self._fates[overlap]) == 1:
            self._shares[overlap] = {
                min(fate): self.frame.natural(self.frame.common_length(overlap))
            }
        return self._shares.get(overlap)

    def _find_shares(self, overlaps: list[Pair]) -> None:
        """
        Compute and store the share of each closed class in each of the given overlaps.

        Fix a closed class, and write s(x) for its share in the overlap x. The children of x divide
        up its common stretch, and their sizes are measured one level lower. So::

            root * s(x) = sum of s(y) over the children y of x.

        These equations are solved for the overlaps that can reach more than one closed class.
        """

        def unknown(pairs: list[Pair]) -> list[Pair]:
            return [pair for pair in pairs if self._known_shares(pair) is None]

        pairs, rows = explored(unknown(overlaps), lambda pair: unknown(self._children[pair]))
        if not pairs:
            return
        numbers = sorted(frozenset().union(*map(self._fates.__getitem__, pairs)))
        words = _WORDS * len(pairs) * len(numbers) * int(self._pisot.field.degree())
        require("closure_size", words, "the spectral measure", "words of memory")
        sides = {number: [self._pisot.field.zero()] * len(pairs) for number in numbers}
        for i, pair in iter_uninterrupted(enumerate(pairs), "overlaps"):
            for child in self._children[pair]:
                for number, share in self._shares.get(child, {}).items():
                    sides[number][i] += share
        solutions = perron.solved(self._pisot.root, rows, list(sides.values()))
        for pair, shares in zip(pairs, zip(*solutions)):
            self._shares[pair] = {number: x for number, x in zip(numbers, shares) if x}

    def shifted(self, number: int, shift: Offset) -> Mixture:
        """
        Return the mixture that results from shifting the second copy in the joining ``number``.
        """
        if (number, shift) not in self._rows:
            self._rows[number, shift] = self._shifted(number, shift)
        return self._rows[number, shift]

    def _shifted(self, number: int, shift: Offset) -> Mixture:
        """Compute the result of :meth:`shifted`, without the cache."""
        frame, field, members = self.frame, self._pisot.field, self.classes[number]
        # Find the pairs of supertiles that are close enough to overlap after the shift. The weight
        # of a joining is the sum, over these pairs, of their frequency times their share.
        pairs, rows = explored(members, lambda pair: frame.children(pair, shift))
        moved = ((a, b, minus(offset, shift)) for a, b, offset in pairs)
        overlaps = {i: x for i, x in enumerate(moved) if frame.common_length(x) > frame.zero}
        self._explore(list(overlaps.values()))
        if len(fate := frozenset().union(*map(self._fates.__getitem__, overlaps.values()))) == 1:
            return {min(fate): field.one()}
        frequencies = perron.frequencies(self._pisot.root, rows)
        self._frequencies[number] = frequencies[: len(members)]
        self._find_shares(list(overlaps.values()))
        mixture: Mixture = defaultdict(field.zero)
        for i, overlap in iter_uninterrupted(overlaps.items(), "overlaps"):
            for target, share in self._shares[overlap].items():
                mixture[target] += frequencies[i] * share
        return dict(sorted(_normalised(mixture).items()))

    def law(self, number: int) -> dict[tuple[int, ...], Any]:
        """
        Return the frequency of each pair of labels, one from each copy, in the joining ``number``.
        """
        if number not in self._laws:
            self._laws[number] = self._law(number)
        return self._laws[number]

    def _law(self, number: int) -> dict[tuple[int, ...], Any]:
        """Compute the result of :meth:`law`, without the cache."""
        frame, field, members = self.frame, self._pisot.field, self.classes[number]
        if (frequencies := self._frequencies.get(number)) is None:
            rows = explored(members, lambda pair: frame.children(pair, frame.zero))[1]
            frequencies = perron.frequencies(self._pisot.root, rows)
        columns, lengths = coordinates(frequencies, field)[0], [x[0] for x in frame.lengths]
        placings = [
            ([[Piece(a, 0, lengths[a])], [Piece(b, start, start + lengths[b])]], column)
            for (a, b, (start, *_)), column in zip(members, columns.T.tolist())
        ]
        supertiles = Supertiles(self._pisot.substitution)
        bound = largest(columns) * len(members) * max(lengths)
        counts = weighted_tuples(supertiles, self._level, placings, (0, 0), bound)
        table = np.array([list(row.values()) for row in counts], dtype=object)
        return _normalised(dict(zip(counts[0], from_coordinates(table, 1, field))))


def _normalised(weights: dict[Any, Any]) -> dict[Any, Any]:
    """Return the weights, divided by their sum."""
    scale = inverse(sum(iter_uninterrupted(weights.values())))
    return dict(zip(weights, list_uninterrupted(weight * scale for weight in weights.values())))
