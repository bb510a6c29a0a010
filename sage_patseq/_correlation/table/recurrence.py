"""
The recurrence for the correlations of two pattern sequences a and b, in terms of their tables.

Let k be the base and l the length of the longest pattern, and put K = k^l and L = K/k. The *table*
of a is the function h(n) = a(n)/a(n // k), which has the period K. Let h' be the table of b.

Let g_m(s) be the mean of a(n) conj(b(n+m)) over n = s (mod L), and let gamma^(r)(m) be the mean of
the same product over n = r (mod K). Dropping the last digits of n and of n + m gives

    (1)  gamma^(r)(m) = h(r) conj(h'(r+m)) g_{m//k + e}(r // k),
    (2)  g_m(s)       = the mean of gamma^(r)(m) over the k residues r = s (mod L),

where e = (r mod k + m mod k) // k is the carry out of the last digit. This is the recurrence of
section 3 of Konieczny [Kon2021]_.

The terms are powers of a root of unity zeta of order q. For q = 2, a vector g_m is an integer array
of shape (L,). For q > 2 it has the shape (phi(q), L), and column s holds the coordinates of g_m(s)
in the basis of powers of zeta. For linear algebra, the array is flattened to one rational vector.

Each entry is a mean of roots of unity, so its numerators are bounded in terms of the common
denominator. The arrays hold 64-bit integers as long as this bound excludes an overflow, and Python
integers from then on.

The proofs are in ``docs/mathematics/correlation.rst``.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from math import gcd, lcm
from typing import Any

import numpy as np

from sage_patseq._correlation.recurrence import Pair, Recurrence
from sage_patseq._correlation.table import shift_one
from sage_patseq._limits import require
from sage_patseq._numbers.arrays import exact_dtype
from sage_patseq._numbers.roots_of_unity import cyclotomic_polynomial, modulo, require_degree, roots
from sage_patseq._numbers.span import Sparse
from sage_patseq._patterns.forms import Form

# A list of correlations is computed in batches whose arrays have about this number of entries, and
# so take a few megabytes.
_BATCH_ENTRIES = 2**19


def fold(restricted: np.ndarray, k: int) -> np.ndarray:
    """
    Add up the entries of ``restricted`` whose indices are congruent modulo L, as in formula (2).

    The last axis of ``restricted`` has the length K = kL, and the last axis of the result has the
    length L. The sums are not divided by k.
    """
    return np.add.reduce(restricted.reshape(*restricted.shape[:-1], k, -1), axis=-2)


class TableRecurrence(Recurrence):
    """
    The recurrence for the correlation of two pattern sequences. Use :meth:`of` to construct it.

    The arrays ``table`` and ``other`` hold the exponents of the tables h and h', modulo ``order``.
    Both have the size K. The array ``start`` is the vector g_0. The attribute ``classes`` is L.

    EXAMPLES:

    For the pattern 110, the mean of a(n) a(n + 1) on each class modulo 4::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._correlation.table.recurrence import TableRecurrence
        sage: form = PatternSequence('110')._form
        sage: pair = TableRecurrence.of(form, form).at(1r)
        sage: [QQ((x, pair.scale)) for x in pair.low.tolist()]
        [1, 1/2, 0, 1/2]
    """

    def __init__(
        self, k: int, order: int, table: np.ndarray, other: np.ndarray, start: np.ndarray
    ) -> None:
        self.k, self.order, self.table = k, order, table
        self.classes, self.width = len(table) // k, start.size
        self._roots, self._shape = roots(order), start.shape
        # Every intermediate integer is at most the scale times `_room`. The factor allows for a sum
        # of K entries and, if the order exceeds 2, for reducing powers of zeta to the basis.
        self._room = len(table) * (1 if order == 2 else (order * self._roots.largest) ** 2)
        self._other = other
        self.root = self._solve_shift_one(start)

    @classmethod
    def of(cls, first: Form, second: Form, constant: int = 0, length: int = 0) -> TableRecurrence:
        """
        Return the recurrence for the mean of zeta^constant a(n) conj(b(n+m)).

        The pattern sequences a and b are given by ``first`` and ``second``, and the order of zeta
        is the least common multiple of their orders. The tables have at least k^``length`` entries.
        """
        k, order = first.k, lcm(first.order, second.order)
        same = first == second
        if not same:
            first, second = first.at_order(order), second.at_order(order)
            length = max(length, first.length, second.length, 1)
        table = first.exponents(length)
        if order > 2:
            size = len(table) * require_degree(order)
            require("table_size", size, f"a table of {len(table)} roots of unity of order {order}")
        if same:
            start = _numbers(np.array([constant % order]), order).repeat(len(table) // k, axis=-1)
            return cls(k, order, table, table, start)
        start = class_means(first.times(second.power(-1)), length, constant)
        return cls(k, order, table, second.exponents(length), start)

    @cached_property
    def _factors(self) -> tuple[np.ndarray, np.ndarray]:
        """
        The table h, and two periods of the table h', so that every shift of h' is a slice.

        For the order 2 the entries are the signs 1 and -1. For a higher order they are exponents.
        """
        ours, theirs = self.table, np.concatenate((self._other, self._other))
        return (1 - 2 * ours, 1 - 2 * theirs) if self.order == 2 else (ours, theirs)

    def _reduce(self, values: np.ndarray) -> np.ndarray:
        """
        Convert coefficients of all q powers of zeta to coordinates. For the order 2, do nothing.
        """
        return values if self.order == 2 else self._roots.reduce(values)

    def _solve_shift_one(self, start: np.ndarray) -> Pair:
        """
        Return the pair (g_0, g_1), given g_0 as ``start``.

        The function ``shift_one.fill`` computes every entry of g_1 but the last. Let x be the last
        entry g_1(L - 1). It occurs on both sides of its own equation, which has the form

            kx = y + zx,   where z = h(K-1) conj(h'(0)).

        Here z is a root of unity, and y is a sum of known terms. The solution is x = y/(k - z). So
        all the numerators are integers if the scale of the pair is L times the norm of k - z.
        """
        k, following = self.k, np.concatenate((self._other[1:], self._other[:1]))
        exponents = np.subtract(self.table, following, dtype=np.int32)
        pair = np.zeros((2, self._roots.degree, self.classes), dtype=np.int64)
        np.multiply(start, self.classes, out=pair[0])
        shift_one.fill(k, exponents, self._roots.powers, pair)
        period = self.order // gcd(self.order, exponents.item(-1))  # the order of z
        divisor = sum(c * k**i for i, c in enumerate(cyclotomic_polynomial(period)))  # norm(k - z)
        scale, last = divisor * self.classes, pair[1, :, -1:].astype(object)
        if period > 2:
            # If z^t = 1, then 1/(k - z) = (k^(t-1) + k^(t-2) z + ... + z^(t-1)) / (k^t - 1).
            known = last = last * divisor
            for t in range(1, period):
                last = self._reduce(self._roots.rotate(last, exponents[-1:])) + k**t * known
            last //= k**period - 1
        pair = pair.astype(exact_dtype(scale * self._room), copy=False)
        pair *= divisor
        pair[1, :, -1:] = last
        low, high = pair.reshape(2, *self._shape)
        return Pair(0, scale, low, high)

    def _lift(self, shifted_table: np.ndarray, pair: Pair, offset: int) -> np.ndarray:
        """
        Return the numerators of gamma^(r)(m) for all r < K, by formula (1).

        The shift is m = ``k * pair.shift + offset``, and ``shifted_table[r]`` is h'(r+m). The
        arrays may have an extra first axis, to handle a batch of shifts at once.
        """
        k = self.k
        values = np.empty((*pair.low.shape, k), dtype=exact_dtype(pair.scale * self._room))
        if offset < k:
            values[..., : k - offset] = pair.low[..., None]
        if offset:
            values[..., k - offset :] = pair.high[..., None]
        ours = self._factors[0]
        if self.order > 2:
            # The result has a coefficient for each of the q powers of zeta. The caller reduces it
            # to coordinates after summing.
            return self._roots.rotate(
                values.reshape(*pair.low.shape[:-1], -1), ours - shifted_table
            )
        values = values.reshape(shifted_table.shape)
        if values.dtype == object:
            # Multiplying a large integer by 1 would copy it, so only negate where the sign is -1.
            return np.negative(values, out=values, where=ours != shifted_table)
        values *= ours * shifted_table
        return values

    def advance(self, pair: Pair, offset: int) -> np.ndarray:
        turn = (self.k * pair.shift + offset) % len(self.table)
        shifted_table = self._factors[1][turn : turn + len(self.table)]
        return self._reduce(fold(self._lift(shifted_table, pair, offset), self.k))

    def support(self, vector: np.ndarray) -> int:
        return int(np.count_nonzero(vector))

    def sparse(self, vector: np.ndarray) -> Sparse:
        return {i: entry for i, entry in enumerate(vector.ravel().tolist()) if entry}

    def vector(self, entries: Sparse) -> np.ndarray:
        vector = np.zeros(self.width, dtype=object)
        vector[list(entries)] = list(entries.values())
        return vector.reshape(self._shape)

    def total(self, pair: Pair) -> Any:
        """
        Return the sum of the numerators of g_m, which is ``L * pair.scale`` times gamma(m).

        For the order 2 the result is an integer. For a higher order it is a tuple of coordinates,
        or the integer 0 if all coordinates are zero. So the result is false exactly if gamma(m) is
        zero.
        """
        sums = np.add.reduce(pair.low, axis=-1)
        if self.order == 2:
            return int(sums)
        return tuple(sums.tolist()) if sums.any() else 0

    def total_at_multiple(self, pair: Pair) -> Any:
        """
        Return gamma(Lm) up to a positive factor, where m is the shift of ``pair``.

        The result has the format of :meth:`total`. Multiplying m by L only appends zeros to its
        digits, so gamma(Lm) is a linear function of g_m.
        """
        stride = 1
        while stride < self.classes and self.support(pair.low):
            pair = Pair(self.k * pair.shift, self.k * pair.scale, self.advance(pair, 0), None)
            stride *= self.k
        return self.total(pair)

    def totals(self, stop: int) -> Iterator[tuple[np.ndarray, int]]:
        """
        Yield gamma(0), ..., gamma(stop - 1) in batches, each as an array of numerators and their
        denominator.
        """
        batch = max(4, _BATCH_ENTRIES // (len(self.table) * (self.order - 1)))
        for start in range(0, stop, batch):
            rows, scale = self._rows(start, min(start + batch, stop) - 1)
            yield rows.sum(axis=-1), scale * self.classes

    def _rows(self, first: int, last: int) -> tuple[np.ndarray, int]:
        """
        Return the numerators of the vectors g_m for ``first <= m <= last``, and their denominator.
        """
        k, size = self.k, len(self.table)
        if last <= 1:
            return np.stack((self.root.low, self.root.high))[first : last + 1], self.root.scale
        parents, scale = self._rows(first // k, -(-last // k))
        turns = np.lib.stride_tricks.sliding_window_view(self._factors[1], size)
        rows = np.empty((last - first + 1, *self._shape), dtype=exact_dtype(scale * self._room))
        for shift in range(first, min(first + k, last + 1)):
            shifts = np.arange(shift, last + 1, k)
            low = parents[shift // k - first // k :][: len(shifts)]
            high = parents[-(-shift // k) - first // k :][: len(shifts)]
            lifted = self._lift(turns[shifts % size], Pair(0, scale, low, high), shift % k)
            rows[shift - first :: k] = self._reduce(fold(lifted, k))
        return rows, scale * k


def _numbers(exponents: np.ndarray, order: int) -> np.ndarray:
    """
    Return the vector whose entries are zeta raised to the ``exponents``, in the layout of g_m.
    """
    powers = roots(order).powers
    return (powers[0] if order == 2 else powers).take(exponents, axis=-1)


def class_means(form: Form, length: int, constant: int = 0) -> np.ndarray:
    """
    Return the mean of zeta^constant c(n) on each residue class modulo L = k^(length - 1).

    Here c is the pattern sequence that ``form`` describes. If c has the period L, the means are the
    first L terms of zeta^constant c(n). Otherwise they are all zero.

    To see why they are zero, let v_N be the vector that lists, for each residue class, the average
    of c(n) over the n < N in that class. There is a linear map T with v_{kN} = T v_N + O(1/N). If c
    does not have the period L, then all the eigenvalues of T have a modulus less than 1, and so v_N
    tends to 0. The proof is under "Two different sequences" in
    ``docs/mathematics/correlation.rst``.
    """
    width = form.k ** (length - 1)
    # The sequence c is a sequence of period L times its invariant part. So c has the period L
    # exactly if the invariant part is the constant 1, which has no patterns.
    if form.invariant_part().words:
        return 0 * _numbers(np.zeros(width, dtype=np.int8), form.order)
    exponents = form.term_exponents(0, width).astype(np.int64) + constant
    return _numbers(modulo(exponents, form.order), form.order)
