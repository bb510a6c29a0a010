"""
The recurrence for the correlations of a pattern sequence at three points.

The sequence a has the base k, the order q and the table h of size K = kL; see ``recurrence.py``.
Fix three powers (u, v, w) whose sum is 0 modulo q, and define

    g_{m,m'}(s) = the mean of a(n)^u a(n+m)^v a(n+m')^w over n = s (mod L).

Let r be a residue modulo K, and let d be its last digit. Dropping the last digit of each point
shows that the mean of the same product over n = r (mod K) is

    h(r)^u h(r+m)^v h(r+m')^w g_{(m+d) // k, (m'+d) // k}(r // k).

The entry g_{m,m'}(s) is the average of this expression over the k residues r = s (mod L).

The *square* at (m, m') consists of the four vectors g_{m+x,m'+y} with x and y in {0, 1}, which are
called its *corners*. For any digits i and j, the square at (km + i, km' + j) is the image of the
square at (m, m') under a linear map. The map depends only on i and j, and on m and m' modulo L.

If a sequence is uncorrelated at many pairs of shifts, then most coordinates of its vectors are
zero. So only the nonzero coordinates are stored and processed.

The proofs are in ``docs/mathematics/points.rst``.
"""

from collections.abc import Sequence
from itertools import pairwise, product
from math import gcd, lcm
from typing import NamedTuple

import numpy as np

from sage_patseq._correlation.recurrence import Pair
from sage_patseq._correlation.table.recurrence import TableRecurrence
from sage_patseq._correlation.weyl import Powers
from sage_patseq._numbers.arrays import in_safe_dtype
from sage_patseq._numbers.roots_of_unity import modulo, roots
from sage_patseq._numbers.span import Sparse
from sage_patseq._patterns.forms import Form

#: The offsets (x, y) of the corners. A square lists its corners in this order.
OFFSETS = list(product((0, 1), repeat=2))


class Vector(NamedTuple):
    """
    A vector g_{m,m'}, multiplied by a positive number that clears its denominators.

    The vector has an entry for each residue s modulo L. An entry is a sum of terms c zeta^e with
    integers c and with 0 <= e < phi(q). Only the terms with c != 0 are stored, in three arrays of
    equal length. For the i-th term:

    - ``exponents[i]`` is the exponent e.
    - ``classes[i]`` is the residue s of the entry to which the term belongs.
    - ``values[i]`` is the coefficient c.
    """

    exponents: np.ndarray
    classes: np.ndarray
    values: np.ndarray


class Square(NamedTuple):
    """
    The square at (m, m') = (``middle``, ``last``) with m <= m', for the ``powers`` (u, v, w).

    The ``corners`` are the four vectors of the square, all multiplied by the same positive number.
    """

    last: int
    middle: int
    powers: Powers
    corners: Sequence[Vector]


_ZERO = Vector(*np.zeros((3, 0), dtype=np.int64))


class SquareRecurrence:
    """
    The recurrence on the squares of the pattern sequence ``form``, for any triple of powers.

    EXAMPLES:

    For this sequence, a(n) a(n+1) a(n+2) has a nonzero mean, and a(n) a(n+1)^2 has the mean 0::

        sage: from sage_patseq import saturated_sequence
        sage: from sage_patseq._correlation.table.squares import SquareRecurrence
        sage: recurrence = SquareRecurrence(saturated_sequence(k=3, length=2, order=3)._form)
        sage: origin = recurrence.origin((1r, 1r, 1r))
        sage: [recurrence.has_nonzero_mean(recurrence.step(origin, 1r, j)) for j in (2r, 1r)]
        [True, False]
    """

    def __init__(self, form: Form) -> None:
        self._form, self._roots, self.k = form, roots(form.order), form.k
        self._table_twice = np.tile(form.exponents().astype(np.int64), 2)
        self.classes = len(self._table_twice) // (2 * form.k)
        # One step, followed by a sum over all residues, multiplies the largest coordinate by at
        # most this factor.
        self._growth = form.k * self.classes * form.order**2 * self._roots.largest
        self._neighbours: dict[int, Pair] = {}

    def origin(self, powers: Powers) -> Square:
        """
        Return the square at (0, 0).

        The corner (x, y) lists the means of a(n)^u a(n+x)^v a(n+y)^w on the residue classes. Since
        x and y are 0 or 1, and u + v + w is 0 modulo q, this product equals

            a(n)^(-t) a(n+1)^t,   where t = xv + yw.

        So the corner is the vector g_1 of the sequence a^(-t), which the recurrence for two points
        gives.
        """
        totals = [(x * powers[1] + y * powers[2]) % self._form.order for x, y in OFFSETS]
        for total in set(totals) - self._neighbours.keys():
            form = self._form.power(-total)
            self._neighbours[total] = TableRecurrence.of(form, form, length=self._form.length).root
        pairs = [self._neighbours[total] for total in totals]
        scale = lcm(*(pair.scale for pair in pairs))
        factors = [scale // pair.scale for pair in pairs]
        corners = [in_safe_dtype(pair.high, x) * x for pair, x in zip(pairs, factors)]
        content = gcd(*(int(np.gcd.reduce(corner, axis=None)) for corner in corners))
        return Square(
            0, 0, powers, [self._vector(in_safe_dtype(x, content) // content) for x in corners]
        )

    def step(self, square: Square, i: int, j: int) -> Vector:
        """
        Return the vector at the shifts (km + i, km' + j), given the square at (m, m').

        The numbers ``i`` and ``j`` run from 0 to k inclusive. If the corners of ``square`` are c
        times the true vectors, then the result is kc times the true vector.
        """
        k, order, size = self.k, self._form.order, self.k * self.classes
        shifts = 0, (k * square.middle + i) % size, (k * square.last + j) % size
        # The last digit d of n determines whether d + i and d + j carry, and so which corner is
        # used. The corner is the same for all d between two consecutive cuts.
        cuts = sorted({0, k - i, k - j, k})
        parts = [
            (square.corners[2 * (low + i >= k) + (low + j >= k)], np.arange(low, high))
            for low, high in pairwise(cuts)
        ]
        if not (parts := [(vector, digits) for vector, digits in parts if len(vector.values)]):
            return _ZERO
        dtype = np.result_type(*(vector.values for vector, _ in parts))
        sums = np.zeros(order * self.classes, dtype)  # the coefficients of all q powers of zeta
        for vector, digits in parts:
            residues = k * vector.classes + digits[:, None]
            exponents = vector.exponents
            for shift, power in zip(shifts, square.powers):
                exponents = exponents + power * self._table_twice[shift:][residues]
            places = modulo(exponents, order) * self.classes + residues % self.classes
            np.add.at(sums, places.ravel(), np.tile(vector.values, len(digits)))
        return self._vector(self._roots.reduce(sums.reshape(order, -1)))

    def has_nonzero_mean(self, vector: Vector) -> bool:
        """
        Return whether the entries of ``vector`` have a nonzero mean. That mean is the correlation.
        """
        total = np.zeros(self._roots.degree, vector.values.dtype)
        np.add.at(total, vector.exponents, vector.values)
        return bool(total.any())

    def sparse(self, square: Square) -> Sparse:
        """
        Return the concatenation of the four corners of ``square``, as one sparse integer vector.
        """
        entries: Sparse = {}
        for index, (exponents, classes, values) in enumerate(square.corners):
            places = (index * self._roots.degree + exponents) * self.classes + classes
            entries.update(zip(places.tolist(), values.tolist()))
        return entries

    def _vector(self, coordinates: np.ndarray) -> Vector:
        """
        Convert a dense array, whose column s holds the coordinates of the entry at s, to a
        ``Vector``.
        """
        if not len(places := np.flatnonzero(coordinates)):
            return _ZERO
        values = in_safe_dtype(coordinates.ravel()[places], self._growth)
        return Vector(*np.divmod(places, self.classes), values)
