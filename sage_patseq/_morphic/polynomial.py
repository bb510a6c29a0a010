"""
The supertiles of a morphism that grows polynomially, such as ``a->ab, b->b``.

Here N terms can take N levels, so the levels are never visited one by one. Every component is a
cycle or a single letter. So a letter of a cycle has exactly one letter of that cycle in its image,
and following this letter down the levels gives the *spine* of a supertile. The length of a
supertile, and the length of its part before the spine, are polynomials in the level on each residue
class. A place is found by bisection along one spine after the other.
"""

from collections.abc import Iterator, Sequence
from itertools import count, pairwise
from math import comb, lcm
from typing import Any

import numpy as np

from sage_patseq._automata.substitution import Substitution
from sage_patseq._limits import require
from sage_patseq._morphic.components import components, grows_exponentially, has_cycle
from sage_patseq._morphic.supertiles import Piece, Supertiles
from sage_patseq._progress import Progress, tracked


def supertiles_of(substitution: Substitution) -> Supertiles:
    """Return the supertiles of a labelled substitution, in the form that suits its growth."""
    return (Supertiles if grows_exponentially(substitution.images) else PolynomialSupertiles)(
        substitution
    )


class Quasipolynomials:
    """One function of the level for each letter, extrapolated from a table of the first levels."""

    def __init__(self, table: list[list[Any]], start: int, period: int) -> None:
        self._table, self._start, self._period = table, start, period
        self._differences: dict[tuple[int, int], list[Any]] = {}

    def _newton(self, residue: int, letter: int) -> list[Any]:
        """Return the coefficients of Newton's series on one residue class, less any final zeros."""
        if (residue, letter) not in self._differences:
            row = [level[letter] for level in self._table[self._start + residue :: self._period]]
            coefficients = self._differences[residue, letter] = []
            while any(row):
                coefficients.append(row[0])
                row = [y - x for x, y in pairwise(row)]
        return self._differences[residue, letter]

    def __call__(self, level: int, letter: int) -> Any:
        if level < len(self._table):
            return self._table[level][letter]
        steps, residue = divmod(level - self._start, self._period)
        return sum(x * comb(steps, i) for i, x in enumerate(self._newton(residue, letter)))

    def degree(self) -> int:
        """Return the highest degree of the polynomials, or -1 if they are all zero."""
        letters = range(len(self._table[0]))
        return max(len(self._newton(i, a)) for i in range(self._period) for a in letters) - 1


class PolynomialSupertiles(Supertiles):
    """
    Supertiles whose lengths and labels are found at any level, without the levels below it.

    EXAMPLES:

    The label 0 stands at the squares::

        sage: from sage_patseq._automata.substitution import Substitution
        sage: from sage_patseq._morphic.polynomial import PolynomialSupertiles
        sage: images = [(0r, 1r, 2r, 2r), (1r, 2r, 2r), (2r,)]
        sage: supertiles = PolynomialSupertiles(Substitution(images, [(0r,), (0r,), (1r,)]))
        sage: labels = supertiles.labels(10r**40r - 2r, 10r**40r + 2r)
        sage: labels.tolist(), supertiles.counts(10r**20r + 1r)[0]
        ([1, 1, 0, 1], 10000000001)
    """

    def __init__(self, substitution: Substitution) -> None:
        super().__init__(substitution)
        images, self._period = self.images, 1
        self._spines: dict[int, int] = {}  # for a letter of a cycle, the place of the next one
        # The most cycles, and the most other letters, on a path that starts at each letter.
        self._cycles, others = [0] * len(images), [0] * len(images)
        for letters in reversed(components(images)):
            below, is_cycle = {x for a in letters for x in images[a]}, has_cycle(images, letters)
            cycles = max(map(self._cycles.__getitem__, below), default=0) + is_cycle
            most = max(map(others.__getitem__, below), default=0) + (not is_cycle)
            members, self._period = set(letters), lcm(self._period, len(letters))
            for a in letters:
                self._cycles[a], others[a] = cycles, most
                self._spines.update((a, i) for i, x in enumerate(images[a]) if x in members)
        self._start = others[0]  # from this level on, the polynomials are exact
        self._length, self._before = self.sums([len(word) for word in self.words])

    def sums(self, weights: Sequence[Any]) -> tuple[Quasipolynomials, Quasipolynomials]:
        """
        Return the weight of each supertile, and the weight of its part before the spine.

        The supertile of level 0 of the letter a has the weight ``weights[a]``.
        """
        levels = self._start + self._period * (self._cycles[0] + 1)
        size = levels * (len(self.images) + sum(map(len, self.images)))
        require("table_size", size, "following the levels until they repeat")
        totals, befores = [list(weights)], [[0] * len(weights)]
        for _ in tracked(range(levels), "levels", levels):
            total, before, row = totals[-1].__getitem__, befores[-1], [0] * len(weights)
            for letter, place in self._spines.items():
                image = self.images[letter]
                row[letter] = sum(map(total, image[:place])) + before[image[place]]
            befores.append(row)
            totals.append([sum(map(total, image)) for image in self.images])
        timing = self._start, self._period
        return Quasipolynomials(totals, *timing), Quasipolynomials(befores, *timing)

    def length(self, level: int, letter: int) -> int:
        return self._length(level, letter) if level >= 0 else 1

    def degree(self) -> int:
        """Return the d for which the supertile of the start letter grows like the level^d."""
        return self._length.degree()

    def top_level(self, size: int) -> int:
        high = next(2**i for i in count() if self.length(2**i, 0) >= size)
        low = -1
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if self.length(middle, 0) >= size else (middle, high)
        return high

    def _down_the_spine(self, level: int, letter: int, start: int, stop: int) -> int:
        """Return the lowest level, whole periods down, whose spine holds a range of the tile."""

        def holds(periods: int) -> bool:
            lower = level - periods * self._period
            offset = self._before(level, letter) - self._before(lower, letter)
            return offset <= start and stop <= offset + self.length(lower, letter)

        low, high = 0, level // self._period + 1
        if letter not in self._spines or high == 1 or not holds(1):
            return level
        while high - low > 1:
            middle = high - 1 if not low else (low + high) // 2
            low, high = (middle, high) if holds(middle) else (low or 1, middle)
        return level - low * self._period

    def _path(self, n: int) -> Iterator[tuple[int, int, int, int]]:
        """
        Yield the way down to the term n, with one item for each spine or letter on it.

        An item is a letter, the levels at which the way enters and leaves its spine, and the place
        of the piece that comes next.
        """
        level, letter = self.top_level(n + 1), 0
        while level >= 0:
            lower = self._down_the_spine(level, letter, n, n + 1)
            n -= self._before(level, letter) - self._before(lower, letter)
            children, place = self.children(lower)[letter], 0
            while n >= (length := self.length(lower - 1, children[place])):
                n, place = n - length, place + 1
            yield letter, level, lower, place
            level, letter = lower - 1, children[place]

    def label(self, n: int) -> int:
        *_, (letter, _, _, place) = self._path(n)
        return self.words[letter][place]

    def counts(self, stop: int) -> list[int]:
        """Return how often each label occurs among the first ``stop`` terms."""
        width, packed = stop.bit_length(), 0  # all the counts travel in one integer, as its digits
        total, before = self.sums([sum(1 << width * x for x in word) for word in self.words])
        for letter, level, lower, place in self._path(stop):
            packed += before(level, letter) - before(lower, letter)
            passed = self.children(lower)[letter][:place]
            packed += sum(total(lower - 1, x) if lower else 1 << width * x for x in passed)
        return [packed >> width * label & (1 << width) - 1 for label in range(len(self._one_shape))]

    def run_period(self) -> int:
        """Return a common period of the long runs of bounded letters, which hold most terms."""
        lengths = set[int]()
        for letter in (a for a in self._spines if self._cycles[a] == 2):
            for level in range(self._start, self._start + self._period):
                lengths.update(self._run_lengths(level, letter))
        return lcm(*(lengths - {0}))

    def _run_lengths(self, level: int, letter: int) -> tuple[int, int]:
        """Return how many terms one more period puts before a supertile, and after it."""
        higher = level + self._period
        before = self._before(higher, letter) - self._before(level, letter)
        return before, self.length(higher, letter) - self.length(level, letter) - before

    def _linear_supertile(
        self, level: int, piece: Piece, start: int, stop: int
    ) -> list[np.ndarray]:
        """Return a range of a tile that is a periodic run, a short middle, and another run."""
        periods, lowest = divmod(level - self._start, self._period)
        lowest += self._start
        (before, after), model = self._run_lengths(lowest, piece.letter), lowest + self._period
        labels = super().spelled(
            model, self.laid(model, [piece.letter]), 0, self.length(model, piece.letter)
        )
        parts, left = [], piece.start
        for block, times in zip(
            np.split(labels, [before, len(labels) - after]), (periods, 1, periods)
        ):
            low, high = max(start, left), min(stop, left + times * len(block))
            if low < high:
                skipped = (low - left) % len(block)
                repeated = np.tile(block, (skipped + high - low) // len(block) + 1)
                parts.append(repeated[skipped : skipped + high - low])
            left += times * len(block)
        return parts

    def spelled(self, level: int, pieces: list[Piece], start: int, stop: int) -> np.ndarray:
        parts, pending = [np.zeros(0, np.int32)], [(level, piece) for piece in reversed(pieces)]
        with Progress("terms") as progress:
            while pending:
                level, piece = pending.pop()
                letter, left, right = piece
                if right <= start or left >= stop:
                    continue
                if level <= self._start + self._period:
                    parts.append(super().spelled(level, [piece], start, stop))
                elif letter in self._spines and self._cycles[letter] <= 2:
                    parts += self._linear_supertile(level, piece, start, stop)
                else:
                    wanted = max(start, left) - left, min(stop, right) - left
                    lower = self._down_the_spine(level, letter, *wanted)
                    left += self._before(level, letter) - self._before(lower, letter)
                    if lower < level:
                        pending.append((lower, self.laid(lower, [letter], left)[0]))
                    else:
                        below = reversed(self.pieces(level, letter, left))
                        pending += [(level - 1, piece) for piece in below]
                progress.advance()
        return np.concatenate(parts)
