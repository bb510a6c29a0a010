"""
Deciding whether a primitive substitution of Pisot type gives a noncorrelated sequence.

The correlation gamma(m) is the mean of a(n) conj(a(n + m)), and the sequence is *noncorrelated* if
gamma(m) = 0 for all m >= 1. The method is called a *closure*, because it enlarges a space of
vectors until the space is closed under finitely many linear maps.

The shift m is written in the numeration system of Dumont and Thomas [DT1989]_. Regard m as a
position in a supertile of a high level. The first digit of m is the index of the piece that
contains this position. The next digit is the index of a piece of that piece, and so on down to the
level 0. Each digit contributes to m the total length of the pieces before the piece that it
selects. The letter of the piece that was selected last is the *current letter*.

The value gamma(m) depends on the pairs of supertiles that the shift by m brings together. Suppose
that only the leading digits of m are known. They determine m up to a remainder, which is less than
the length of the supertile of the current letter. Call a pair of supertiles *near* if the shift
makes them overlap for some value of this remainder.

A near pair is described by its two letters and by its offset, from which the known part of m is
subtracted. For Pisot type, only finitely many such descriptions occur. So the leading digits of m
determine a finite vector, which lists the frequency of each description in the sequence. This
vector has two properties.

- Appending a digit to m applies a linear map to the vector.
- After the last digit, the remainder is a position within a supertile of level 0. For each value of
  the remainder, gamma(m) is a linear function of the vector.

So it is enough to test gamma at shifts whose vectors span all the others. The search appends digits
to a vector only if it is not in the span of the earlier vectors with the same current letter. The
proof is in ``docs/mathematics/diffraction.rst``.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from itertools import product
from typing import Any

from sage_patseq._diffraction import perron
from sage_patseq._diffraction.pisot import Frame, Offset, Pair, Pisot, explored, minus, plus
from sage_patseq._limits import require
from sage_patseq._numbers.cyclotomic import coordinates
from sage_patseq._numbers.span import Span
from sage_patseq._progress import tracked


class _Digits:
    """
    The effect of one digit of the shift on the near pairs of supertiles.

    The offsets are stored with all their terms from level 0 on. At a low level, the true lengths
    may differ much from the natural sizes. Two supertiles may therefore overlap at a low level
    although they do not overlap at the high levels, and such a pair must count as near too.
    """

    def __init__(self, pisot: Pisot) -> None:
        self._ordered = pisot.ordered_level(1)
        self.frame = Frame(pisot, 0, self._ordered)
        low, high = slice(self._ordered), slice(self._ordered, None)
        lengths = self.frame.lengths
        #: An offset that is at least the length of every supertile: entry by entry at the low
        #: levels, and in natural size at the levels from ``_ordered`` on.
        self.longest: Offset = (
            *map(max, zip(*(x[low] for x in lengths))),
            *max(x[high] for x in lengths),
        )

    def _is_near(self, pair: Pair, reach: Offset) -> bool:
        """
        Return whether, at some level, a shift x with 0 <= x < ``reach`` makes the pair overlap.
        """
        (first, second, offset), lengths, level = pair, self.frame.lengths, self._ordered
        left, right = plus(offset, lengths[second]), minus(plus(lengths[first], reach), offset)
        if min(left[level:], right[level:]) > self.frame.zero[level:]:
            return True
        return any(x > 0 and y > 0 for x, y in zip(left[:level], right))

    def children(self, pair: Pair, digit: Offset, reach: Offset) -> Iterator[Pair]:
        """
        Yield the near pairs among the pieces of ``pair``, after one more digit of the shift.

        ``digit`` is the offset that this digit adds to the shift, and ``reach`` bounds what the
        remaining digits can add.
        """
        (first, second, offset), frame = pair, self.frame
        offset = minus(frame.lowered(offset), digit)
        ours, theirs = (zip(frame.images[x], frame.cuts[x]) for x in (first, second))
        for (a, start), (b, other) in product(ours, theirs):
            if self._is_near(child := (a, b, plus(offset, minus(other, start))), reach):
                yield child


def correlated_shift(pisot: Pisot, gamma: Callable[[int], Any]) -> int | None:
    """
    Return some m >= 1 with gamma(m) != 0, or ``None`` if there is none.

    The shift that is returned need not be the least.

    EXAMPLES::

        sage: from sage_patseq import MorphicSequence
        sage: from sage_patseq._diffraction.closure import correlated_shift
        sage: for values in [1, 1, -1, -1], [1, 1, 1, -1]:
        ....:     f = MorphicSequence('0->01, 1->02, 2->31, 3->32', values)
        ....:     print(correlated_shift(f._given.diffraction.pisot, f.correlation))
        None
        2
    """
    digits, span = _Digits(pisot), Span()
    frame, numbers = digits.frame, dict[Any, int]()

    @cache
    def children(pair: Pair, letter: int, place: int) -> list[Pair]:
        reach = frame.lengths[frame.images[letter][place]]
        return list(digits.children(pair, frame.cuts[letter][place], reach))

    def followed(vector: dict[Any, int], letter: int, shift: Offset, place: int) -> Any:
        """
        Follow the known digits of the shift by one more digit, ``place``.

        The arguments ``vector``, ``letter`` and ``shift`` are the vector of frequencies, the
        current letter and the known part of the shift. Return these three after the digit.

        A frequency lies in a number field, and the vector stores its coordinates separately. The
        entry with the key ``(pair, axis)`` is the coordinate number ``axis`` of the frequency of
        ``pair``.
        """
        lower: dict[Any, int] = defaultdict(int)
        for (pair, axis), weight in vector.items():
            for child in children(pair, letter, place):
                lower[child, axis] += weight
        moved = plus(frame.lowered(shift), frame.cuts[letter][place])
        return lower, frame.images[letter][place], moved

    pairs, rows = explored(
        [(0, 0, frame.zero)], lambda x: digits.children(x, frame.zero, digits.longest)
    )
    columns = coordinates(perron.frequencies(pisot.root, rows), pisot.field)[0].T.tolist()
    at_zero = {
        (pair, axis): x for pair, column in zip(pairs, columns) for axis, x in enumerate(column)
    }
    # A shift that is shorter than a supertile of level 0 has no nonzero digit, so test it directly.
    if found := next(filter(gamma, range(1, max(x[0] for x in frame.lengths))), None):
        return found
    # Each entry has the arguments of ``followed``: a vector, a current letter, a shift, and the
    # digit to append. The search starts from every nonzero leading digit.
    pending = [
        (at_zero, a, frame.zero, i) for a, x in enumerate(frame.images) for i in range(1, len(x))
    ]
    size = 0
    for before in tracked(pending, "shifts"):
        vector, letter, shift = followed(*before)
        sparse = {
            numbers.setdefault((letter, key), len(numbers)): x for key, x in vector.items() if x
        }
        if not span.add(sparse):
            continue
        if found := next(filter(gamma, range(shift[0], shift[0] + frame.lengths[letter][0])), None):
            return found
        size += sum(16 + x.bit_length() // 64 for x in sparse.values())
        require("closure_size", size, "deciding noncorrelation", "words of memory or more")
        pending += [(vector, letter, shift, place) for place in range(len(frame.images[letter]))]
    return None
