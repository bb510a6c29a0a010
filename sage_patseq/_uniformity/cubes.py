"""
Sums over cubes, which give the Gowers norms (Konieczny, arXiv:1611.09985).

Let F be the sum over n, h_1, ..., h_d of the product of the f_w(n + w.h + r_w), over the corners w
of {0, 1}^d. Each f_w is in the kernel, and each argument is from 0 to below N + b_w, where b_w is 0
or 1. Fixing the last digits of n and the h_i gives sums of the same shape for N // k. An affine
function of w can be taken off the offsets r_w, which keeps them bounded. Of the sums that the
symmetries of the cube take into each other, one is kept.
"""

from collections.abc import Iterator
from functools import cached_property, partial
from itertools import permutations, product
from math import comb, factorial
from typing import Any

import numpy as np

from sage_patseq._automata.dfao import DFAO
from sage_patseq._checks import quote
from sage_patseq._limits import require, require_power
from sage_patseq._numbers.cyclotomic import from_coordinates, plainest
from sage_patseq._numbers.digits import digits
from sage_patseq._progress import tracked
from sage_patseq._spectra.explorer import End, Explorer, Terms
from sage_patseq._spectra.series import LinearSystem, Series, proved_series

_BATCH = 2**22  # keys, one for each new sum and symmetry, that are computed at once
_KEYS_PER_TERM = 2**7  # so many keys take as long as the rest of the work on a term


def cube_count(d: int, size: int) -> int:
    """Return the number of cubes in ``range(size)``, by the number j of the h_i that are not 0."""
    return sum(2**j * comb(d, j) * comb(size, j + 1) for j in range(d + 1))


class Cubes:
    """
    The sums of a sequence over the cubes of dimension ``d``.

    A sum is held as its offsets, then for each corner 2 f_w + b_w, and last its exponent.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._uniformity.cubes import Cubes
        sage: cubes = Cubes(PatternSequence('1')._dfao(), 3r)
        sage: [cubes.total(size) for size in range(9)]
        [0, 1, 8, 33, 96, 161, 296, 513, 896]
    """

    def __init__(self, dfao: DFAO, d: int) -> None:
        self._k, self._d = dfao.k, d
        self._subject = subject = f"the sum over cubes of dimension {quote(d)}"
        corners = require_power("table_size", 2, d, subject)
        choices = require_power("table_size", dfao.k, d + 1, subject)
        # Even a constant has about as many sums as there are symmetries, over the corners.
        keys = choices * corners * factorial(d) ** 2
        require("table_size", choices * corners + keys // _KEYS_PER_TERM, subject, "entries or so")
        self._dfao = dfao.reversed()
        self._cube = cube = np.arange(corners)[:, None] >> np.arange(d) & 1
        self._signs = 1 - 2 * (cube.sum(axis=1) % 2)  # -1 where the term is conjugated
        last_digits = np.array(list(product(range(dfao.k), repeat=d + 1)))
        self._added = last_digits[:, :1] + last_digits[:, 1:] @ cube.T
        turned = cube[:, list(permutations(range(d)))] @ (1 << np.arange(d))
        self._symmetries = (turned.T[:, None] ^ np.arange(corners)[:, None]).reshape(-1, corners)
        # The key of an image is a random linear function of it. So one product finds the image with
        # the least key, and if two keys happen to be equal, a symmetry merely goes unused.
        offset_key, member_key = np.random.default_rng(0).integers(2**24, size=(2, corners))
        offset_key = self._flattened(np.eye(corners, dtype=int)) @ offset_key
        back = np.argsort(self._symmetries, axis=1)
        self._keys = np.hstack((offset_key[back], member_key[back])).T.astype(float)

    def _flattened(self, offsets: np.ndarray) -> np.ndarray:
        """Subtract from each row the affine function that equals it at 0 and its neighbours."""
        offsets = offsets - offsets[:, :1]
        return offsets - offsets[:, 1 << np.arange(self._d)] @ self._cube.T

    def _expand(self, explorer: Explorer, last: range, sums: np.ndarray) -> Iterator[Terms]:
        """Fix the last digits of n and the h_i, for each of the ``last`` digits of N."""
        rows, labels = np.array(explorer.dfao.transitions), explorer.dfao.outputs
        steps = np.array([[-1 if step is None else step for step in x.steps] for x in labels])
        offsets, members = np.split(sums[:-1].T, 2, axis=1)
        total, batch = len(offsets) * len(self._added), 1 + _BATCH // max(self._keys.shape)
        for at in range(0, total, batch):
            i, choice = np.divmod(np.arange(at, min(at + batch, total)), len(self._added))
            carries, digit = np.divmod(offsets[i] + self._added[choice], self._k)
            member, bound = np.divmod(members[i], 2)
            alive = (steps[member, digit] >= 0).all(axis=1)  # no corner is 0 from here on
            i, carries, digit, member, bound = (
                x[alive] for x in (i, carries, digit, member, bound)
            )
            turn = sums[-1, i] + steps[member, digit] @ self._signs
            for digit_of_n in last:
                following = 2 * rows[member, digit] + (digit < digit_of_n + bound)
                columns = self._least_image(self._flattened(carries), following, turn)
                yield i, digit_of_n, columns, np.ones(len(i), dtype=np.int64)

    def _least_image(
        self, offsets: np.ndarray, members: np.ndarray, turn: np.ndarray
    ) -> np.ndarray:
        keys = np.hstack((offsets, members)).astype(float) @ self._keys
        places = self._symmetries[keys.argmin(axis=1)]
        offsets, members = (np.take_along_axis(x, places, axis=1) for x in (offsets, members))
        # An odd number of reflections exchanges the plain corners with the conjugated ones.
        return np.vstack((self._flattened(offsets).T, members.T, turn * self._signs[places[:, 0]]))

    def _explore(self, last: range) -> tuple[Explorer, list[Any], list[Any]]:
        explorer, start = Explorer(self._dfao, self._subject), (0,) * (2 * len(self._cube) + 1)
        terms = len(self._added) * len(last) * (1 + len(self._symmetries) // _KEYS_PER_TERM)
        expand = partial(self._expand, explorer, last)
        return explorer, *explorer.explore(start, expand, len(last), terms)

    def _end(self, explorer: Explorer, bound: int, row: tuple[int, ...]) -> End:
        """Return what a sum is at N = 1 - ``bound``: the one cube at 0, if that lies in it."""
        offsets, members = row[: len(self._cube)], row[len(self._cube) : -1]
        if any(offsets) or any(member % 2 != bound for member in members):
            return None
        orbits = np.array([explorer.dfao.outputs[member // 2].orbit for member in members])
        plain, conjugated = (sorted(orbits[self._signs == sign].tolist()) for sign in (1, -1))
        return tuple(plain), tuple(conjugated), row[-1]

    def series(self) -> Series:
        """Return the series of the sums for N = 1, k, k^2, ..."""
        explorer, sums, (matrix,) = self._explore(range(1))
        weights = partial(explorer.weights, [self._end(explorer, 0, row) for row in sums])
        system = LinearSystem(matrix, weights, explorer.field, 1, self._k ** (self._d + 1))
        return proved_series(system, self._subject)

    @cached_property
    def _automaton(self) -> tuple[list[Any], Any, int]:
        """A matrix for each digit of N, and the weights at N = 0 with their denominator."""
        explorer, sums, matrices = self._explore(range(self._k))
        return matrices, *explorer.weights([self._end(explorer, 1, row) for row in sums])

    def total(self, size: int) -> Any:
        """Return the sum for N = ``size``."""
        (matrices, weights, scale), path = self._automaton, digits(size, self._k)
        counts = np.eye(1, weights.shape[0], dtype=np.int64)
        for digit in tracked(path[::-1], "digits", len(path)):
            counts = matrices[digit].after(counts)
        field = self._dfao.outputs[0].parent().fraction_field()
        return plainest(from_coordinates(weights.after(counts).T, scale, field)[0])
