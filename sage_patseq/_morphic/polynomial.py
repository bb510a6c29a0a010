"""
The supertiles of a morphism that grows polynomially, such as ``a->ab, b->b``.

A prefix of N terms can span N levels here, so the levels cannot be visited one by one.

Under polynomial growth, every strongly connected component of the morphism is a simple cycle or a
single letter on no cycle. So the image of a letter on a cycle contains exactly one letter of the
same cycle. The supertile of such a letter thus has a distinguished piece, which has a distinguished
piece in turn, and so on down to level 0. This chain of nested supertiles is its *spine*. The
innermost supertile, which has the level 0, is the *bottom* of the spine.

Write L(j) for the length of the supertile of level j of a letter on a cycle, and B(j) for the
number of its terms before the bottom of its spine. The *period* is the least common multiple of the
lengths of the cycles. At high levels, L(j) and B(j) are polynomials in j on each residue class
modulo the period, so they can be evaluated at any level directly.

These two functions give the positions of the supertiles of the spine. If i < j and j - i is a
multiple of the period, the spine has the same letter at the levels i and j. Its supertile of level
i then starts at the position B(j) - B(i) of the supertile of level j, and has the length L(i).

To find the term at a given position, bisection on the level finds the lowest supertile of the spine
that still contains the position. The search then continues in a piece of that supertile.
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
    """Return the supertiles of a labelled substitution, in the class that suits its growth."""
    if grows_exponentially(substitution.images):
        return Supertiles(substitution)
    return PolynomialSupertiles(substitution)


class Quasipolynomials:
    """
    A function of the level and the letter, extrapolated from its values at the first levels.

    ``table[level][letter]`` has the known values. From the level ``start`` on, the function of each
    letter must be a polynomial on each residue class modulo ``period``, and the table must be long
    enough to determine these polynomials.
    """

    def __init__(self, table: list[list[Any]], start: int, period: int) -> None:
        self._table, self._start, self._period = table, start, period
        self._differences: dict[tuple[int, int], list[Any]] = {}

    def _newton(self, residue: int, letter: int) -> list[Any]:
        """Return Newton's forward differences on one residue class, without trailing zeros."""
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
    The supertiles of a labelled substitution that grows polynomially.

    Lengths and labels are computed at any level directly, without visiting all the lower levels.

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
        # For each letter on a cycle, the index in its image of the next letter of that cycle.
        self._spines: dict[int, int] = {}
        # For each letter, the largest number of cycles that a path from it visits, and the largest
        # number of letters outside cycles that a path from it visits.
        self._cycles, others = [0] * len(images), [0] * len(images)
        for letters in reversed(components(images)):
            below, is_cycle = {x for a in letters for x in images[a]}, has_cycle(images, letters)
            cycles = max(map(self._cycles.__getitem__, below), default=0) + is_cycle
            most = max(map(others.__getitem__, below), default=0) + (not is_cycle)
            members, self._period = set(letters), lcm(self._period, len(letters))
            for a in letters:
                self._cycles[a], others[a] = cycles, most
                self._spines.update((a, i) for i, x in enumerate(images[a]) if x in members)
        # The lengths are given exactly by polynomials once the eigenvalue 0 of the incidence matrix
        # no longer contributes. This eigenvalue comes from the letters outside cycles, and a path
        # visits at most ``others[0]`` such letters. So the polynomials hold from that level on.
        self._start = others[0]
        self._length, self._before = self.sums([len(word) for word in self.words])

    def sums(self, weights: Sequence[Any]) -> tuple[Quasipolynomials, Quasipolynomials]:
        """
        Return two functions of the level and the letter, which add up weights over a supertile.

        The supertile of the letter a at level 0 has the weight ``weights[a]``. The first function
        gives the total weight of a supertile. The second gives the weight of the part that comes
        before the bottom of its spine, and is 0 for a letter on no cycle.
        """
        levels = self._start + self._period * (self._cycles[0] + 1)
        size = levels * (len(self.images) + sum(map(len, self.images)))
        require("table_size", size, "tabulating enough levels of supertiles to extrapolate")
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
        """Return the d for which the start letter's supertile of level j has about j^d terms."""
        return self._length.degree()

    def top_level(self, size: int) -> int:
        high = next(2**i for i in count() if self.length(2**i, 0) >= size)
        low = -1
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if self.length(middle, 0) >= size else (middle, high)
        return high

    def _down_the_spine(self, level: int, letter: int, start: int, stop: int) -> int:
        """
        Return the lowest level at which the spine of a supertile still contains a range of
        positions.

        The range runs from ``start`` to ``stop - 1``, counted from the beginning of the supertile.
        Only the levels that differ from ``level`` by a multiple of the period are considered, since
        at these levels the spine has the same letter. For a letter on no cycle, return ``level``.
        """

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
        Yield the steps of the descent from a supertile of the start letter to the position n.

        A step is a tuple ``(letter, level, lower, place)``. It starts in the supertile of
        ``letter`` at ``level``, follows the spine down to the supertile of the same letter at the
        level ``lower``, and then enters the piece with the index ``place``.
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
        # The counts of all the labels are packed into one integer, with ``width`` bits for each
        # label.
        width, packed = stop.bit_length(), 0
        total, before = self.sums([sum(1 << width * x for x in word) for word in self.words])
        for letter, level, lower, place in self._path(stop):
            packed += before(level, letter) - before(lower, letter)
            passed = self.children(lower)[letter][:place]
            packed += sum(total(lower - 1, x) if lower else 1 << width * x for x in passed)
        return [packed >> width * label & (1 << width) - 1 for label in range(len(self._one_shape))]

    def run_period(self) -> int:
        """
        Return a common period of the long periodic stretches of the sequence.

        Almost all the terms lie in such stretches. They come from the letters on cycles whose
        supertiles grow linearly. Whenever the level rises by one period, the supertile of such a
        letter gains the same word on its left, and the same word on its right. The result is the
        least common multiple of the lengths of all these words that are not empty.
        """
        lengths = set[int]()
        # A letter grows linearly if the paths from it visit at most two cycles, and some path
        # visits two.
        for letter in (a for a in self._spines if self._cycles[a] == 2):
            for level in range(self._start, self._start + self._period):
                lengths.update(self._run_lengths(level, letter))
        return lcm(*(lengths - {0}))

    def _run_lengths(self, level: int, letter: int) -> tuple[int, int]:
        """
        Return how many terms a supertile gains on its left and on its right over one period.

        The supertile of ``letter`` at ``level`` lies on the spine of the supertile that is one
        period higher. The two numbers count the terms of the higher supertile before it and after
        it.
        """
        higher = level + self._period
        before = self._before(higher, letter) - self._before(level, letter)
        return before, self.length(higher, letter) - self.length(level, letter) - before

    def _linear_supertile(
        self, level: int, piece: Piece, start: int, stop: int
    ) -> list[np.ndarray]:
        """
        Return, as a list of arrays, the labels of ``piece`` from ``start`` to ``stop - 1``.

        The letter of the piece must lie on a cycle and grow at most linearly. Its supertile is then
        a word u repeated many times, a short middle part, and a word v repeated many times.
        """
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
