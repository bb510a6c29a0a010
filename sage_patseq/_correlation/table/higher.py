"""
Correlations of a pattern sequence at several points.

The sequence a has the base k and the table h of size K = kL; see ``recurrence.py``. Let S be a set
of points (m, e), each of which consists of a shift m and a power e. Define

    P_S(n) = the product of a(n+m)^e over the points (m, e) of S,
    H_S(n) = the product of h(n+m)^e over the points (m, e) of S,
    g_S(s) = the mean of P_S(n) over n = s (mod L).

Let r be a residue modulo K, and let d be its last digit. Obtain the set S' from S by replacing each
shift m with (m + d) // k. Dropping the last digit of each point shows that

    the mean of P_S(n) over n = r (mod K) is H_S(r) g_{S'}(r // k).

The entry g_S(s) is the average of these means over the k residues r = s (mod L).

This recursion ends when all the shifts are 0 or 1. Then g_S is the vector g_1 for the correlation
of two powers of a, which the recurrence for two points gives.
"""

from collections.abc import Iterable, Sequence
from functools import cache, reduce
from math import lcm
from typing import Any

import numpy as np

from sage_patseq._correlation.shifts import Carries, Points, depth_of
from sage_patseq._correlation.table.recurrence import TableRecurrence, fold
from sage_patseq._limits import require
from sage_patseq._numbers.arrays import exact_dtype
from sage_patseq._numbers.cyclotomic import field_of_order, from_coordinates
from sage_patseq._numbers.roots_of_unity import roots
from sage_patseq._patterns.forms import Form

# The memory, in machine words, that a Python integer in an array takes in addition to its digits.
_OBJECT_WORDS = 5


def table_mean(form: Form, plain: Sequence[int], conjugated: Sequence[int], constant: int) -> Any:
    """
    Return zeta^constant times the mean of a product of shifted terms of the sequence ``form``.

    The product has a factor a(n + m) for each m in ``plain``, and a factor conj(a(n + m)) for each
    m in ``conjugated``. The shifts must not be negative.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._correlation.table.higher import table_mean
        sage: table_mean(PatternSequence('1')._form, [0r, 1r, 2r, 3r], [], 0r)
        1/3
    """
    k, order, length = form.k, form.order, max(form.length, 1)

    def merge(points: Iterable[tuple[int, int]]) -> Points:
        """
        Add up the powers at equal shifts, and drop the shifts whose power is 0 modulo the order.
        """
        powers: dict[int, int] = {}
        for shift, power in points:
            powers[shift] = (powers.get(shift, 0) + power) % order
        return tuple(sorted([point for point in powers.items() if point[1]]))

    top = merge([*((m, 1) for m in plain), *((m, -1) for m in conjugated)])
    carries, depth = Carries(k, merge), depth_of(top[-1][0] if top else 0, k)
    ends = {}
    for points in carries.level([top], depth):
        first, second = (dict(points).get(shift, 0) for shift in (0, 1))
        ends[points] = TableRecurrence.of(form.power(first), form.power(-second), 0, length).root
    scale = lcm(*(pair.scale for pair in ends.values()))
    vectors = {
        points: pair.high.astype(exact_dtype(scale * roots(order).largest)) * (scale // pair.scale)
        for points, pair in ends.items()
    }

    table = form.exponents(length)
    size, units = len(table), roots(order)

    @cache
    def twice(power: int) -> np.ndarray:
        """Return two periods of the exponents of h^power, so that every shift of it is a slice."""
        return np.tile(table if order == 2 else table.astype(np.int64) * power, 2)

    for level in carries.levels(top, depth):
        dtype = exact_dtype(scale * size * (order * units.largest) ** 2)
        words = 1 if dtype is np.int64 else _OBJECT_WORDS + scale.bit_length() // 60
        held = (len(vectors) + len(level)) * units.degree * (size // k) + 3 * order // 2 * size
        require("closure_size", held * words, "the correlation at these points", "words of memory")
        parents, vectors = vectors, {}
        for points in level:
            turns = [twice(power)[int(shift % size) :][:size] for shift, power in points]
            exponents = reduce(np.add, turns) if turns else 0 * twice(1)[:size]
            values = np.empty((units.degree, size), dtype)
            for digit in range(k):
                values[:, digit::k] = parents[carries.parent(points, digit, k)]
            if order == 2:
                np.negative(values, out=values, where=(exponents & 1).astype(bool))
                vectors[points] = fold(values, k)
            else:
                vectors[points] = units.reduce(fold(units.rotate(values, exponents), k))
        scale *= k
    totals = vectors[top].reshape(units.degree, -1).sum(axis=1, keepdims=True, dtype=object)
    totals = units.reduce(units.rotate(totals, np.array([constant % order])))
    return from_coordinates(totals, scale * (size // k), field_of_order(order))[0]
