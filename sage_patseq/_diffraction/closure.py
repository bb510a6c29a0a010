"""
Deciding noncorrelation for a primitive substitution of Pisot type.

Write a shift m in the numeration of the substitution: each digit is a place in an image, and adds
the lengths of the pieces before that place (Dumont and Thomas). The leading digits of m give a
vector, which has the frequencies of the pairs of supertiles that the other digits can still make
overlap. There are finitely many such pairs. A further digit acts on the vector by a matrix, and
gamma(m) is a linear function of the last vector. So it is enough to test a basis of the vectors.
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
    """How a digit cuts the pairs of supertiles. Here each offset is held from the level 0 on."""

    def __init__(self, pisot: Pisot) -> None:
        self._ordered = pisot.ordered_level(1)
        self.frame = Frame(pisot, 0, self._ordered)
        low, high = slice(self._ordered), slice(self._ordered, None)
        lengths = self.frame.lengths
        #: A reach that is at least the length of each supertile.
        self.longest: Offset = (
            *map(max, zip(*(x[low] for x in lengths))),
            *max(x[high] for x in lengths),
        )

    def _matters(self, pair: Pair, reach: Offset) -> bool:
        """Return whether a shift below ``reach`` can make two supertiles overlap at some level."""
        (first, second, offset), lengths, level = pair, self.frame.lengths, self._ordered
        left, right = plus(offset, lengths[second]), minus(plus(lengths[first], reach), offset)
        if min(left[level:], right[level:]) > self.frame.zero[level:]:
            return True
        return any(x > 0 and y > 0 for x, y in zip(left[:level], right))

    def children(self, pair: Pair, digit: Offset, reach: Offset) -> Iterator[Pair]:
        """Yield the pairs of pieces that matter, after the second supertile moves by a digit."""
        (first, second, offset), frame = pair, self.frame
        offset = minus(frame.lowered(offset), digit)
        ours, theirs = (zip(frame.images[x], frame.cuts[x]) for x in (first, second))
        for (a, start), (b, other) in product(ours, theirs):
            if self._matters(child := (a, b, plus(offset, minus(other, start))), reach):
                yield child


def correlated_shift(pisot: Pisot, gamma: Callable[[int], Any]) -> int | None:
    """
    Return some m >= 1 with gamma(m) != 0, if there is any. It need not be the least.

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
        """Return the vector, the letter and the shift after one more digit."""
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
    if found := next(filter(gamma, range(1, max(x[0] for x in frame.lengths))), None):
        return found
    # Each entry is the state before a digit, and that digit. The leading digit is not 0.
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
        require("closure_size", size, "deciding noncorrelation", "words or more")
        pending += [(vector, letter, shift, place) for place in range(len(frame.images[letter]))]
    return None
