"""
Pairs of supertiles of a primitive substitution of Pisot type, at all high levels at once.

The distance between two supertiles of level j is a sum of lengths, and so as a function of j it
satisfies the recurrence of the lengths. An *offset* is such an integer sequence, and is held as a
tuple of consecutive terms. For Pisot type each offset is a multiple of the powers of the Perron
root, up to an error that tends to 0. The multiple is its *natural* size. From a high enough level
on, the errors are less than 1, and so the tuples compare as their natural sizes do.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from operator import add, sub
from typing import Any

from sage.rings.real_arb import RBF

from sage_patseq._automata.substitution import Substitution, joined
from sage_patseq._diffraction.lengths import Lengths, length_bits
from sage_patseq._limits import limits, require
from sage_patseq._numbers import fields
from sage_patseq._numbers.cyclotomic import POLYNOMIALS
from sage_patseq._numbers.enclosures import ExactNumber
from sage_patseq._numbers.interrupts import list_uninterrupted, uninterrupted
from sage_patseq._progress import tracked

_EDGE_WORDS = 64  # the memory that each child of an overlap takes, with its equation
_ENTRY_BITS = 64  # of a length, which take the memory of one entry of a table

Offset = tuple[int, ...]
#: Two letters, and the offset of the supertile of the second from the supertile of the first.
Pair = tuple[int, int, Offset]


def plus(first: Offset, second: Offset) -> Offset:
    """Return the sum of two offsets."""
    return tuple(map(add, first, second))


def minus(first: Offset, second: Offset) -> Offset:
    """Return the difference of two offsets."""
    return tuple(map(sub, first, second))


def explored(
    seeds: Iterable[Pair], children: Callable[[Pair], Iterable[Pair]]
) -> tuple[list[Pair], list[list[int]]]:
    """Return the pairs that descend from some seeds, seeds first, and the children of each."""
    pairs, rows, room = list(dict.fromkeys(seeds)), [], limits.automaton_states
    numbers, edges = {pair: i for i, pair in enumerate(pairs)}, 0
    for pair in tracked(pairs, "overlaps"):
        row = []
        for child in children(pair):
            row.append(numbers.setdefault(child, len(pairs)))
            if row[-1] == len(pairs):
                pairs.append(child)
        rows.append(row)
        edges += len(row)
        require("closure_size", _EDGE_WORDS * edges, "cutting the overlaps", "words or more")
        if len(pairs) > room:
            require("automaton_states", len(pairs), "the spectral measure", "overlaps or more")
    return pairs, rows


class Pisot:
    """
    A primitive labelled substitution of Pisot type, whose Perron ``root`` is given in ``field``.

    The substitution need not have a fixed point, and none of its words is empty.
    """

    def __init__(self, substitution: Substitution, lengths: Lengths, field: Any) -> None:
        self.substitution, self.lengths, self.field = substitution, lengths, field
        root = fields.generator(lengths.polynomial, fields.largest_root(lengths.polynomial))
        self.root = fields.at(root, fields.composite(field, root.parent())[1])

    @cached_property
    def return_word(self) -> Sequence[int]:
        """A short word that occurs followed by its own first letter."""
        images, word = self.substitution.images, (0,)
        while len(word) <= len(images):
            word = joined(images, word)
        last: dict[int, int] = {}
        found = []
        for place, letter in enumerate(word):
            if letter in last:
                found.append(word[last[letter] : place])
            last[letter] = place
        lengths = self.lengths.at(self.lengths.start + self.lengths.order)
        return min(found, key=lambda x: sum(map(lengths.__getitem__, x)))

    def ordered_level(self, letters: int) -> int:
        """
        Return a level from which on the tuples of offsets are in the order of their natural sizes.

        This holds for the offsets that arise from a shift by at most ``letters`` supertiles.
        """
        # The difference of two offsets that are compared has at most so many lengths of each level.
        terms = 4 * max(map(len, self.substitution.images)) + 2 * letters + 2
        # The errors of the lengths add up to at most those of root L_j - L_(j+1), over root - 1.
        error = RBF(ExactNumber(self.root - 1).ball(128).real()) / (2 * terms)
        level = self.lengths.settling_level(self.root, POLYNOMIALS.gen(), error)
        bits = length_bits(self.lengths.tower, level)
        entries = level * len(self.substitution.images) * (1 + bits // _ENTRY_BITS)
        require("table_size", entries, "following the lengths until their errors are small")
        return level


class Frame:
    """
    The offsets of a substitution of Pisot type, held from the level ``first`` on.

    The last terms of a tuple start at the level ``ordered``, and determine all later terms.

    EXAMPLES:

    Two supertiles of the Fibonacci word that start at the same place::

        sage: from sage_patseq import morphic_sequences
        sage: from sage_patseq._diffraction.pisot import Frame
        sage: frame = Frame(morphic_sequences.Fibonacci()._given.diffraction.pisot, 9r, 9r)
        sage: frame.lengths, list(frame.children((0r, 1r, frame.zero), frame.zero))
        ([(89, 144), (55, 89)], [(0, 0, (0, 0))])
    """

    def __init__(self, pisot: Pisot, first: int, ordered: int) -> None:
        lengths, self.images = pisot.lengths, pisot.substitution.images
        self._root, self._polynomial = pisot.root, lengths.polynomial
        self._recurrence = [-int(x) for x in lengths.polynomial][:-1]
        self.lengths: list[Offset] = list(
            zip(*map(lengths.at, range(first, ordered + lengths.order)))
        )
        self.zero: Offset = (0,) * len(self.lengths[0])
        #: For each letter, the offsets of the cuts in its supertile, both ends included.
        self.cuts = [
            list(accumulate(map(self.lengths.__getitem__, image), plus, initial=self.zero))
            for image in self.images
        ]

    def length_of(self, word: Iterable[int]) -> Offset:
        """Return the length of the supertiles of a word."""
        return tuple(map(sum, zip(self.zero, *map(self.lengths.__getitem__, word))))

    def lowered(self, offset: Offset) -> Offset:
        """Return the same distance, as an offset between supertiles that are one level lower."""
        last = offset[-len(self._recurrence) :]
        return (*offset[1:], sum(x * y for x, y in zip(self._recurrence, last)))

    def children(self, pair: Pair, reach: Offset) -> Iterator[Pair]:
        """Yield the pairs of pieces that overlap if the first is longer by ``reach``."""
        first, second, offset = pair
        offset, cuts, image = self.lowered(offset), self.cuts[second], self.images[second]
        ends = [minus(cut, offset) for cut in self.cuts[first]]
        for letter, start, stop in zip(self.images[first], ends, ends[1:]):
            left, right = (
                max(bisect_right(cuts, start) - 1, 0),
                bisect_left(cuts, plus(stop, reach)),
            )
            for other, cut in zip(image[left:right], cuts[left:right]):
                yield letter, other, minus(cut, start)

    @cached_property
    def _weights(self) -> list[Any]:
        """The coefficients of the recurrence polynomial, divided by x less the Perron root."""
        shifts = range(1, len(self._recurrence) + 1)
        return list_uninterrupted(
            self._root.parent()(self._polynomial.shift(-i)(self._root)) for i in shifts
        )

    @uninterrupted()
    def natural(self, offset: Offset) -> Any:
        """Return the natural size of an offset, times a positive constant."""
        return sum(x * y for x, y in zip(self._weights, offset[-len(self._weights) :]))

    def common_length(self, pair: Pair) -> Offset:
        """Return the length of the part that two supertiles share, which is positive if they do."""
        first, second, offset = pair
        stop = min(self.lengths[first], plus(offset, self.lengths[second]))
        return minus(stop, max(offset, self.zero))
