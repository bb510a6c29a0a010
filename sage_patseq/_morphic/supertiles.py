"""
The lengths and the terms of the supertiles of a substitution, level by level.

The supertile of the letter a at the level j is the word of values of the j-th iterated image of a.
It is the concatenation of its *pieces*, which are supertiles of level j - 1. To treat all levels
alike, a single value counts as a supertile of level -1, so the pieces of a supertile of level 0 are
its values.

Two letters have the same *shape* if their words have equal lengths, their images have equal
lengths, and corresponding letters of the images again have the same shape. At every level, their
supertiles are then divided into pieces at the same positions. So lengths are stored once for each
shape, and not for each letter. For example, an automaton in the Fibonacci numeration has two
shapes, however many states it has.
"""

from collections.abc import Iterable, Sequence
from itertools import count
from math import log2
from typing import Any, NamedTuple

import numpy as np

from sage_patseq._automata.partitions import Transitions, refine
from sage_patseq._automata.substitution import Substitution
from sage_patseq._checks import quote
from sage_patseq._limits import limits, refusal
from sage_patseq._progress import tracked

# The terms of short supertiles are cached. _SHORT bounds the length of one cached supertile, and
# _WRITTEN bounds the total length of the cached supertiles of one level.
_SHORT, _WRITTEN = 2**12, 2**22
# The table of lengths may have at most ``limits.table_size`` entries. Each length counts as one
# entry, plus one more for every _ENTRY_BITS of its bits. Each level adds _OVERHEAD entries.
_OVERHEAD = 8
_ENTRY_BITS = 2**9
# The lowest level at which the observed rate of growth is used to forecast the memory needed.
_FIRST_FORECAST = 2**8


def as_text(labels: Any) -> str:
    """Return the string that has the character ``chr(label)`` for each label."""
    return np.asarray(labels, dtype="<u4").tobytes().decode("utf-32-le", "surrogatepass")


def as_labels(text: str) -> np.ndarray:
    """Return the labels of a text as an array. This is the inverse of :func:`as_text`."""
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), dtype="<i4")


class Piece(NamedTuple):
    """A supertile of ``letter`` that occupies the positions from ``start`` to ``stop - 1``."""

    letter: int
    start: int
    stop: int


class Supertiles:
    """
    The supertiles of a labelled substitution: their lengths, their pieces and their terms.

    EXAMPLES::

        sage: from sage_patseq._automata.morphisms import fixed_point
        sage: from sage_patseq._morphic.supertiles import Supertiles
        sage: supertiles = Supertiles(fixed_point('0->01, 1->0', None, None).labelled())
        sage: supertiles.pieces(4r, 0r), supertiles.labels(0r, 8r).tolist()
        ([Piece(letter=0, start=0, stop=5), Piece(letter=1, start=5, stop=8)],
         [0, 1, 0, 0, 1, 0, 1, 0])
    """

    def __init__(self, substitution: Substitution) -> None:
        self.images, self.words = substitution
        self._shapes = refine(self.images, map(len, self.words))
        # ``models[s]`` is one letter of the shape number s, and ``_rows[s]`` lists the shapes of
        # the letters in its image.
        self._models = models = list(dict(sorted(zip(self._shapes, count()))).values())
        self._rows = [[self._shapes[child] for child in self.images[a]] for a in models]
        self._one_shape = [0] * (1 + max(max(word, default=0) for word in self.words))
        self._short = min(_SHORT, _WRITTEN // len(self.words))
        # ``_lengths[j + 1][s]`` is the length of a supertile of the shape s at the level j.
        self._lengths = [[1], [len(self.words[a]) for a in models]]
        self._written: list[list[bytes | None]] = [
            [np.array(word, dtype=np.int32).tobytes() for word in self.words]
        ]

    def children(self, level: int) -> Transitions:
        """
        Return, for each letter, the letters of its pieces at a level. At level 0 these are labels.
        """
        return self.images if level else self.words

    def shapes(self, level: int) -> list[int]:
        """Return the number of the shape of each letter. At level -1, return a 0 for each label."""
        return self._shapes if level >= 0 else self._one_shape

    def length(self, level: int, letter: int) -> int:
        """Return the length of the supertile of a letter at a level."""
        while len(self._lengths) <= level + 1:
            lower = self._lengths[-1].__getitem__
            self._lengths.append([sum(map(lower, row)) for row in self._rows])
        return self._lengths[level + 1][self.shapes(level)[letter]]

    def level_of(
        self, size: int, letters: Sequence[int] = (0,), levels: Iterable[int] | None = None
    ) -> int:
        """
        Return the first level at which the supertiles of ``letters`` all have at least ``size``
        terms.

        If ``levels`` is given, only the levels that it yields are tried.
        """
        forecast_at = max(_FIRST_FORECAST, 4 * len(self._rows))
        for level in tracked(count() if levels is None else levels, "levels"):
            if all(self.length(level, letter) >= size for letter in letters):
                break
            if level >= forecast_at:
                self._require_levels(size, letters, level)
                forecast_at = 2 * level
        return level

    def _require_levels(self, size: int, letters: Sequence[int], level: int) -> None:
        """
        Raise a ``LimitError`` if reaching ``size`` terms would need too many levels of lengths.

        The number of levels, and the memory that their lengths take, are extrapolated from the
        growth of the supertiles of ``letters`` between ``level // 2`` and ``level``.
        """
        half, full = (min(self.length(j, a) for a in letters) for j in (level // 2, level))
        # The rate is the number of bits by which the lengths grow from one level to the next.
        rate = (max(log2(full + 1) - log2(half + 1), 0) + 1) / (level // 2)
        levels = level + (log2(size) - log2(full + 1)) / rate
        bits = max(self.length(level, a) for a in self._models).bit_length() * levels / level
        if (
            levels * (_OVERHEAD + len(self._rows) * (1 + bits / 2 / _ENTRY_BITS))
            > limits.table_size
        ):
            need = f"reaching {quote(size)} terms needs a larger table of the lengths of supertiles"
            raise refusal("table_size", need)

    def top_level(self, size: int) -> int:
        """
        Return the first level at which the start letter's supertile has at least ``size`` terms.
        """
        return self.level_of(size)

    def laid(self, level: int, word: Iterable[int], start: int = 0) -> list[Piece]:
        """
        Lay the supertiles of the letters of ``word`` end to end, from the position ``start`` on.

        Return a :class:`Piece` for each supertile that is not empty.
        """
        pieces = []
        for letter in word:
            if length := self.length(level, letter):
                pieces.append(Piece(letter, start, start + length))
                start += length
        return pieces

    def pieces(self, level: int, letter: int, start: int = 0) -> list[Piece]:
        """Return the nonempty pieces of a supertile that begins at the position ``start``."""
        return self.laid(level - 1, self.children(level)[letter], start)

    def label(self, n: int) -> int:
        """Return the label at the position n of the sequence."""
        letter = start = 0
        for level in tracked(range(self.top_level(n + 1), -1, -1), "levels"):
            letter, start, _ = next(x for x in self.pieces(level, letter, start) if x.stop > n)
        return letter

    def labels(self, start: int, stop: int) -> np.ndarray:
        """Return the labels of the sequence at the positions from ``start`` to ``stop - 1``."""
        level = self.top_level(stop)
        return self.spelled(level, self.laid(level, [0]), start, stop)

    def spelled(self, level: int, pieces: list[Piece], start: int, stop: int) -> np.ndarray:
        """
        Return the labels at the positions from ``start`` to ``stop - 1`` in a row of supertiles.

        The row is ``pieces``, a list of supertiles of the given level as :meth:`laid` returns it.
        """
        parts, pending = [], [(level, piece) for piece in reversed(pieces)]
        while pending:
            level, (letter, left, right) = pending.pop()
            if right <= start or left >= stop:
                continue
            if level and right - left > self._short:
                pending += [(level - 1, x) for x in reversed(self.pieces(level, letter, left))]
            else:
                supertile = self._short_supertiles(level)[letter] or b""
                parts.append(supertile[4 * max(start - left, 0) : 4 * (min(stop, right) - left)])
        return np.frombuffer(b"".join(parts), dtype=np.int32)

    def _short_supertiles(self, level: int) -> list[bytes | None]:
        """
        Return the cached supertiles of a level, with ``None`` for each supertile that is too long.

        A cached supertile is a string of bytes, with four bytes for each label.
        """
        while len(self._written) <= level:
            lower, at = self._written[-1], len(self._written)
            self._written.append(
                [
                    b"".join(lower[child] or b"" for child in image)
                    if self.length(at, letter) <= self._short
                    else None
                    for letter, image in enumerate(self.images)
                ]
            )
        return self._written[level]
