"""
The supertiles of a substitution, level by level. The code says *tile* for short.

A supertile of level j is cut into supertiles of level j - 1. A supertile of level 0 is cut into its
values, which count as the supertiles of level -1. Letters whose supertiles are always cut in the
same places have one *shape*. An automaton in the Fibonacci numeration has two shapes, however many
states it has.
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

_SHORT, _WRITTEN = 2**12, 2**22  # the longest tile that is kept written out, and those of one level
_OVERHEAD = 8  # what a level costs beside its lengths, in entries
_ENTRY_BITS = 2**9  # so many bits of a length count as one entry
_SETTLED = 2**8  # from about this level on, the rate of growth is taken as known


def as_text(labels: Any) -> str:
    """Return the string that has the character ``chr(label)`` for each label."""
    return np.asarray(labels, dtype="<u4").tobytes().decode("utf-32-le", "surrogatepass")


def as_labels(text: str) -> np.ndarray:
    """Return the labels that a text stands for."""
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), dtype="<i4")


class Piece(NamedTuple):
    """A letter, and the range that its tile fills."""

    letter: int
    start: int
    stop: int


class Supertiles:
    """
    The lengths of the supertiles of a labelled substitution, and the labels at their places.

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
        self._models = models = list(dict(sorted(zip(self._shapes, count()))).values())
        self._rows = [[self._shapes[child] for child in self.images[a]] for a in models]
        self._one_shape = [0] * (1 + max(max(word, default=0) for word in self.words))
        self._short = min(_SHORT, _WRITTEN // len(self.words))
        self._lengths = [[1], [len(self.words[a]) for a in models]]  # of each shape, from level -1
        self._written: list[list[bytes | None]] = [
            [np.array(word, dtype=np.int32).tobytes() for word in self.words]
        ]

    def children(self, level: int) -> Transitions:
        """Return what each tile of a level is cut into."""
        return self.images if level else self.words

    def shapes(self, level: int) -> list[int]:
        """Return the shape of each letter, or at level -1 of each value."""
        return self._shapes if level >= 0 else self._one_shape

    def length(self, level: int, letter: int) -> int:
        """Return the length of a tile."""
        while len(self._lengths) <= level + 1:
            lower = self._lengths[-1].__getitem__
            self._lengths.append([sum(map(lower, row)) for row in self._rows])
        return self._lengths[level + 1][self.shapes(level)[letter]]

    def level_of(
        self, size: int, letters: Sequence[int] = (0,), levels: Iterable[int] | None = None
    ) -> int:
        """Return the first of some ``levels`` at which the tiles of ``letters`` have this size."""
        forecast_at = max(_SETTLED, 4 * len(self._rows))
        for level in tracked(count() if levels is None else levels, "levels"):
            if all(self.length(level, letter) >= size for letter in letters):
                break
            if level >= forecast_at:
                self._require_levels(size, letters, level)
                forecast_at = 2 * level
        return level

    def _require_levels(self, size: int, letters: Sequence[int], level: int) -> None:
        """Refuse a size if, at the rate of growth up to ``level``, its lengths fill the memory."""
        half, full = (min(self.length(j, a) for a in letters) for j in (level // 2, level))
        rate = (max(log2(full + 1) - log2(half + 1), 0) + 1) / (level // 2)  # in bits for a level
        levels = level + (log2(size) - log2(full + 1)) / rate
        bits = max(self.length(level, a) for a in self._models).bit_length() * levels / level
        if (
            levels * (_OVERHEAD + len(self._rows) * (1 + bits / 2 / _ENTRY_BITS))
            > limits.table_size
        ):
            need = f"reaching {quote(size)} terms needs more levels of this morphism"
            raise refusal("table_size", need)

    def top_level(self, size: int) -> int:
        """Return the first level at which the tile of the start letter has this size."""
        return self.level_of(size)

    def laid(self, level: int, word: Iterable[int], start: int = 0) -> list[Piece]:
        """Return the tiles of a word end to end, without the empty ones."""
        pieces = []
        for letter in word:
            if length := self.length(level, letter):
                pieces.append(Piece(letter, start, start + length))
                start += length
        return pieces

    def pieces(self, level: int, letter: int, start: int = 0) -> list[Piece]:
        """Return what a tile is cut into."""
        return self.laid(level - 1, self.children(level)[letter], start)

    def label(self, n: int) -> int:
        """Return the label of the term n."""
        letter = start = 0
        for level in tracked(range(self.top_level(n + 1), -1, -1), "levels"):
            letter, start, _ = next(x for x in self.pieces(level, letter, start) if x.stop > n)
        return letter

    def labels(self, start: int, stop: int) -> np.ndarray:
        """Return the labels of the terms on a range."""
        level = self.top_level(stop)
        return self.spelled(level, self.laid(level, [0]), start, stop)

    def spelled(self, level: int, pieces: list[Piece], start: int, stop: int) -> np.ndarray:
        """Return the labels that some tiles put on a range."""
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
        """Return the labels of each short tile of a level, and ``None`` for each long one."""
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
