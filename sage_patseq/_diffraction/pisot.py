"""
Relative positions of the supertiles of a primitive substitution of Pisot type.

A substitution is of *Pisot type* if the lengths of its supertiles satisfy a linear recurrence whose
characteristic roots, apart from the simple Perron root, lie inside the unit circle.

The distance between two supertiles of level j is an integer combination s_j of the lengths at that
level. We treat all levels at once, by regarding s_j as a sequence in j. Such a sequence is called
an *offset*. For example, a supertile of the letter 0 of the Fibonacci word has the length 1, 2, 3,
5, ... at the levels 0, 1, 2, 3, .... So the offset from its start to the start of the next
supertile is the sequence 1, 2, 3, 5, ....

An offset satisfies the recurrence of the lengths, so it is stored as a tuple of consecutive terms.

For Pisot type, s_j = c root^j + (an error that tends to 0), where root is the Perron root. The
constant c is the *natural size* of the offset. From a high enough level on, the errors of all the
offsets in a computation, and of their differences, are less than 1. If the tuples start at such a
level, their lexicographic order is the order of the natural sizes, so offsets can be compared in
integer arithmetic.

The proofs are in ``docs/mathematics/diffraction.rst``.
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

# The memory for one child of an overlap, including its term in a linear system, in words of 8
# bytes.
_EDGE_WORDS = 64
# The number of bits of a length that count as one entry of ``limits.table_size``.
_ENTRY_BITS = 64

Offset = tuple[int, ...]
#: Two supertiles, as ``(a, b, offset)``. The supertile of b starts ``offset`` after the start of
#: the supertile of a.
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
    """
    Find all the pairs that can be reached from ``seeds`` by applying ``children`` repeatedly.

    Return the list of these pairs, with the seeds first, and for each pair the indices of its
    children in that list.
    """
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
        require(
            "closure_size",
            _EDGE_WORDS * edges,
            "subdividing the overlaps",
            "words of memory or more",
        )
        if len(pairs) > room:
            require("automaton_states", len(pairs), "the spectral measure", "overlaps or more")
    return pairs, rows


class Pisot:
    """
    A primitive labelled substitution of Pisot type, with the recurrence of its ``lengths``.

    The attribute ``root`` is the Perron root, as an element of ``field``. The substitution need not
    have a fixed point, but none of its words may be empty.
    """

    def __init__(self, substitution: Substitution, lengths: Lengths, field: Any) -> None:
        self.substitution, self.lengths, self.field = substitution, lengths, field
        root = fields.generator(lengths.polynomial, fields.largest_root(lengths.polynomial))
        self.root = fields.image_of(root, fields.composite(field, root.parent())[1])

    @cached_property
    def return_word(self) -> Sequence[int]:
        """
        A short return word of the morphism.

        This is a word v of letters that occurs in an iterated image of the letter 0, and is
        followed there by its own first letter. Unlike the return words of a tower, it consists of
        letters and not of labels.
        """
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

    def ordered_level(self, most_letters: int) -> int:
        """
        Return a level from which on offsets compare as tuples in the order of their natural sizes.

        The guarantee covers every offset that arises when the sequence is shifted by the total
        length of at most ``most_letters`` supertiles, and the overlaps are then split into pieces
        repeatedly.
        """
        # When two offsets are compared, their difference is a signed sum of lengths, with at most
        # ``terms`` lengths from each level.
        terms = 4 * max(map(len, self.substitution.images)) + 2 * most_letters + 2
        # Let L_j be the vector of the lengths at the level j, and e_j the vector of their errors.
        # Then sum |e_j| <= sum |root L_j - L_(j+1)| / (root - 1). So the bound below keeps the
        # error of the difference at most 1/2.
        error = RBF(ExactNumber(self.root - 1).ball(128).real()) / (2 * terms)
        level = self.lengths.level_for_error(self.root, POLYNOMIALS.gen(), error)
        bits = length_bits(self.lengths.tower, level)
        entries = level * len(self.substitution.images) * (1 + bits // _ENTRY_BITS)
        require("table_size", entries, "following the lengths until their errors are small")
        return level


class Frame:
    """
    Arithmetic with the offsets of a substitution of Pisot type.

    An offset is an infinite sequence s_j, and a frame fixes which of its terms are stored. Let d be
    the order of the recurrence. The stored tuple has the terms at the levels from ``first`` to
    ``ordered + d - 1``.

    The level ``ordered`` should come from :meth:`Pisot.ordered_level`. The last d terms of the
    tuple start at this level. They determine all the later terms, and comparing them
    lexicographically compares the natural sizes.

    Most modules pass ``first = ordered``. The tuple then has only these d terms, and whole tuples
    can be compared. The module ``closure`` passes ``first = 0``, because it also needs the true
    distances at the low levels.

    The attribute ``lengths`` has the length of the supertile of each letter, as an offset, and
    ``zero`` is the offset 0.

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
        #: ``cuts[a]`` lists the positions at which the supertile of a is cut into its pieces,
        #: including both ends. Each position is an offset, whose term j applies when the pieces
        #: have the level j. (The cuts of ``_morphic/cuts.py`` are a different notion.)
        self.cuts = [
            list(accumulate(map(self.lengths.__getitem__, image), plus, initial=self.zero))
            for image in self.images
        ]

    def length_of(self, word: Iterable[int]) -> Offset:
        """Return the total length of the supertiles of the letters of a word, as an offset."""
        return tuple(map(sum, zip(self.zero, *map(self.lengths.__getitem__, word))))

    def lowered(self, offset: Offset) -> Offset:
        """
        Return the same distance, indexed by the level of the pieces instead of the supertiles.

        The term j of ``offset`` is the distance between two supertiles when they have the level j.
        The term j of the result is the distance between the same supertiles when their pieces have
        the level j. The supertiles then have the level j + 1. So moving down to the pieces replaces
        the sequence s_j by s_(j+1).
        """
        last = offset[-len(self._recurrence) :]
        return (*offset[1:], sum(x * y for x, y in zip(self._recurrence, last)))

    def children(self, pair: Pair, reach: Offset) -> Iterator[Pair]:
        """
        Yield the pairs that consist of a piece of each supertile of ``pair``, and that overlap.

        For this test, each piece of the first supertile is extended to the right by ``reach``. With
        the reach 0, the result is the overlaps of the level below.
        """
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
        """
        The coefficients of P(x)/(x - root), for the characteristic polynomial P of the recurrence.

        A linear form with these coefficients cancels every root of the recurrence but the Perron
        root.
        """
        shifts = range(1, len(self._recurrence) + 1)
        return list_uninterrupted(
            self._root.parent()(self._polynomial.shift(-i)(self._root)) for i in shifts
        )

    @uninterrupted()
    def natural(self, offset: Offset) -> Any:
        """
        Return the natural size of an offset, times a positive constant that depends on the frame.
        """
        return sum(x * y for x, y in zip(self._weights, offset[-len(self._weights) :]))

    def common_length(self, pair: Pair) -> Offset:
        """
        Return the length of the intersection of two supertiles. It is positive if they overlap.
        """
        first, second, offset = pair
        stop = min(self.lengths[first], plus(offset, self.lengths[second]))
        return minus(stop, max(offset, self.zero))
