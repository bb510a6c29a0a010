"""
Sums over cubes, which give the Gowers norms, by the recurrence of Konieczny [Kon2016]_.

Let w run over the corners {0, 1}^d of a cube, and write w.h for w_1 h_1 + ... + w_d h_d. The *cube
sum* of the first N terms of a sequence a is the sum, over all integers n, h_1, ..., h_d, of the
product of the terms a(n + w.h). The terms at the corners with an odd number of ones are conjugated,
and every index must lie in [0, N).

The recurrence needs more general sums, in which the factor at the corner w is f_w(n + w.h + r_w),
and its index must lie in [0, N + b_w). Here f_w is one of the subsequences a(k^j n + i) that form
the *kernel* of a, the *offset* r_w is an integer, and b_w is 0 or 1.

Fixing the last digits of n and of the h_i expresses such a sum through sums of the same form, with
N // k in place of N. Translating n and the h_i subtracts an affine function of w from the offsets,
which keeps the offsets bounded. So only finitely many sums occur.

A symmetry of the cube permutes the corners, and so turns a sum into another sum, called its
*image*. The image has the same real part, so only one of all the images of a sum needs to be kept.
To choose it, we compute a hash of each image, called its *key*, and keep the image with the least
key. See ``docs/mathematics/uniformity.rst``.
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
from sage_patseq._numbers.cyclotomic import from_coordinates, rational_if_possible
from sage_patseq._numbers.digits import digits
from sage_patseq._progress import tracked
from sage_patseq._spectra.explorer import End, Explorer, Terms
from sage_patseq._spectra.series import LinearSystem, Series, proved_series

# The number of keys that are computed at once.
_BATCH = 2**22
# Computing this many keys takes as long as all the other work on one term of the recurrence.
_KEYS_PER_TERM = 2**7


def cube_count(d: int, size: int) -> int:
    """
    Return the number of summands in the cube sum of dimension ``d`` for N = ``size``.

    Term j of the formula counts the cubes in which exactly j of the h_i are not 0.
    """
    return sum(2**j * comb(d, j) * comb(size, j + 1) for j in range(d + 1))


class Cubes:
    """
    The cube sums of dimension ``d`` of the sequence of ``dfao``.

    The members of the kernel are numbered as the states of the automaton that reads the least
    significant digit first. A general sum is encoded as a tuple of integers with three parts. First
    come the offsets r_w. Then comes 2 i_w + b_w for each corner w, where i_w is the number of f_w.
    The last entry is the exponent of a root of unity that multiplies the sum (see
    ``_spectra/explorer.py``).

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
        # Even a constant sequence needs about d! sums. Each sum has one term for every choice of
        # the digits, and each term needs a key for each of the 2^d d! symmetries.
        keys = choices * corners * factorial(d) ** 2
        require("table_size", choices * corners + keys // _KEYS_PER_TERM, subject, "entries or so")
        self._dfao = dfao.reversed()
        self._cube = cube = np.arange(corners)[:, None] >> np.arange(d) & 1
        self._signs = 1 - 2 * (cube.sum(axis=1) % 2)  # -1 where the term is conjugated
        last_digits = np.array(list(product(range(dfao.k), repeat=d + 1)))
        self._added = last_digits[:, :1] + last_digits[:, 1:] @ cube.T
        turned = cube[:, list(permutations(range(d)))] @ (1 << np.arange(d))
        self._symmetries = (turned.T[:, None] ^ np.arange(corners)[:, None]).reshape(-1, corners)
        # The key of an image is a random linear function of its encoding, so one matrix product
        # gives the keys of all the images. If two keys happen to be equal, a symmetry may go
        # unused, which is harmless.
        offset_key, member_key = np.random.default_rng(0).integers(2**24, size=(2, corners))
        offset_key = self._flattened(np.eye(corners, dtype=int)) @ offset_key
        back = np.argsort(self._symmetries, axis=1)
        self._keys = np.hstack((offset_key[back], member_key[back])).T.astype(float)

    def _flattened(self, offsets: np.ndarray) -> np.ndarray:
        """
        Subtract an affine function of w from each row of ``offsets``.

        The function is chosen to make the offsets 0 at the corner 0 and at its d neighbours.
        """
        offsets = offsets - offsets[:, :1]
        return offsets - offsets[:, 1 << np.arange(self._d)] @ self._cube.T

    def _expand(self, explorer: Explorer, last: range, sums: np.ndarray) -> Iterator[Terms]:
        """
        Yield the terms that arise from ``sums`` by fixing the last digits of n and of the h_i.

        This is done for each value in ``last`` of the last digit of N.
        """
        rows, labels = np.array(explorer.dfao.transitions), explorer.dfao.outputs
        steps = np.array([[-1 if step is None else step for step in x.steps] for x in labels])
        offsets, members = np.split(sums[:-1].T, 2, axis=1)
        total, batch = len(offsets) * len(self._added), 1 + _BATCH // max(self._keys.shape)
        for at in range(0, total, batch):
            i, choice = np.divmod(np.arange(at, min(at + batch, total)), len(self._added))
            carries, digit = np.divmod(offsets[i] + self._added[choice], self._k)
            member, bound = np.divmod(members[i], 2)
            # A term is dropped if the factor at some corner is 0 whatever the remaining digits are.
            alive = (steps[member, digit] >= 0).all(axis=1)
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
        """Return the encodings of some sums as columns, each replaced by its image of least key."""
        keys = np.hstack((offsets, members)).astype(float) @ self._keys
        places = self._symmetries[keys.argmin(axis=1)]
        offsets, members = (np.take_along_axis(x, places, axis=1) for x in (offsets, members))
        # An odd number of reflections exchanges the conjugated corners with the other corners, and
        # so negates the exponent.
        return np.vstack((self._flattened(offsets).T, members.T, turn * self._signs[places[:, 0]]))

    def _explore(self, last: range) -> tuple[Explorer, list[Any], list[Any]]:
        """Return the explorer, all the sums that occur, and a matrix for each digit in ``last``."""
        explorer, start = Explorer(self._dfao, self._subject), (0,) * (2 * len(self._cube) + 1)
        terms = len(self._added) * len(last) * (1 + len(self._symmetries) // _KEYS_PER_TERM)
        expand = partial(self._expand, explorer, last)
        return explorer, *explorer.explore(start, expand, len(last), terms)

    def _end(self, explorer: Explorer, bound: int, row: tuple[int, ...]) -> End:
        """
        Return the value of the sum that ``row`` encodes, when no digit of N is left to read.

        The argument ``bound`` is not the bound N. It is the value of the b_w for which the range
        [0, N + b_w) of an index consists of 0 alone, so N = 1 - ``bound``. There are two cases.

        - If ``bound`` is 1, the value at N = 0 is returned. The range [0, N + b_w) of an index is
          then empty unless b_w = 1.
        - If ``bound`` is 0, the value at N = 1 is returned. This case serves the bounds N = k^t,
          for which every b_w is 0.

        In both cases every index must be 0. So if all the offsets are 0 and all the b_w equal
        ``bound``, the sum has the single summand with n = 0 and h = 0. Otherwise the sum is empty,
        and the result is ``None``.
        """
        offsets, members = row[: len(self._cube)], row[len(self._cube) : -1]
        if any(offsets) or any(member % 2 != bound for member in members):
            return None
        orbits = np.array([explorer.dfao.outputs[member // 2].orbit for member in members])
        plain, conjugated = (sorted(orbits[self._signs == sign].tolist()) for sign in (1, -1))
        return tuple(plain), tuple(conjugated), row[-1]

    def series(self) -> Series:
        """Return the generating series of the cube sums for N = 1, k, k^2, ..."""
        explorer, sums, (matrix,) = self._explore(range(1))
        weights = partial(explorer.weights, [self._end(explorer, 0, row) for row in sums])
        system = LinearSystem(matrix, weights, explorer.field, 1, self._k ** (self._d + 1))
        return proved_series(system, self._subject)

    @cached_property
    def _automaton(self) -> tuple[list[Any], Any, int]:
        """A matrix for each digit of N, the values of the sums at N = 0, and their denominator."""
        explorer, sums, matrices = self._explore(range(self._k))
        return matrices, *explorer.weights([self._end(explorer, 1, row) for row in sums])

    def total(self, size: int) -> Any:
        """Return the cube sum for N = ``size``."""
        (matrices, weights, scale), path = self._automaton, digits(size, self._k)
        counts = np.eye(1, weights.shape[0], dtype=np.int64)
        for digit in tracked(path[::-1], "digits", len(path)):
            counts = matrices[digit].after(counts)
        field = self._dfao.outputs[0].parent().fraction_field()
        return rational_if_possible(from_coordinates(weights.after(counts).T, scale, field)[0])
