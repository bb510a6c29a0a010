"""
The search for the first tuple of shifts at which a pattern sequence is not equidistributed.

Let the terms a(n) be q-th roots of unity, where q is the *order*. A tuple of shifts
0 < m_1 < ... < m_{r-1} *fails* if the r terms a(n), a(n + m_1), ..., a(n + m_{r-1}) are not jointly
equidistributed. By Weyl's criterion, the tuple fails exactly if some product

    a(n)^e_0 a(n + m_1)^e_1 ... a(n + m_{r-1})^e_{r-1}

has a nonzero mean, where the *powers* e_i are not all 0 modulo q. This module lists the products
that have to be tried. It orders the tuples by their last shift, and then lexicographically.

The proofs are in ``docs/mathematics/points.rst``.
"""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import combinations, count, product
from typing import Any

from sage_patseq._limits import require
from sage_patseq._progress import Progress

Shifts = tuple[int, ...]
Powers = tuple[int, ...]


def powers_to_try(size: int, order: int, invariant_order: int) -> Iterator[Powers]:
    """
    Yield the tuples of ``size`` nonzero powers for which the product can have a nonzero mean.

    The powers are taken modulo ``order``. Two facts shorten the list.

    First, a pattern sequence is a periodic sequence times its *invariant part*, which is a pattern
    sequence b with b(kn) = b(n). The argument ``invariant_order`` is the least t >= 1 such that
    b(n)^t = 1 for all n. The mean is 0 unless the sum of the powers is a multiple of
    ``invariant_order``, so the other tuples are left out.

    Second, multiplying all the powers by a unit modulo ``order`` replaces the mean by a Galois
    conjugate, which is zero only if the mean is zero. So it is enough to yield the tuples whose
    first power divides ``order``.

    EXAMPLES::

        sage: from sage_patseq._correlation.weyl import powers_to_try
        sage: list(powers_to_try(3r, 4r, 4r)), list(powers_to_try(3r, 2r, 2r))
        ([(1, 1, 2), (1, 2, 1), (2, 1, 1), (2, 3, 3)], [])
    """
    divisors = [power for power in range(1, order) if order % power == 0]
    if size == 1:
        return ((power,) for power in divisors if power % invariant_order == 0)
    return (
        (*others, last)
        for others in product(divisors, *[range(1, order)] * (size - 2))
        for last in range(invariant_order - sum(others) % invariant_order, order, invariant_order)
    )


def first_failure(
    mean: Callable[[Shifts, Powers], Any], points: int, order: int, invariant_order: int
) -> Shifts:
    """
    Return the first tuple of ``points - 1`` shifts at which the terms are not equidistributed.

    The caller must know that such a tuple exists, since the search does not end otherwise. The
    function ``mean(shifts, powers)`` must return the mean of the product of the factors ``a(n +
    shifts[i])^powers[i]``. The last two arguments are passed to :func:`powers_to_try`.

    For each tuple but the first, it is enough to try the products that have a factor at n and a
    factor at n + M, where M is the last shift of the tuple. In any other product, the first and
    the last factor are less than M apart. Translate such a product so that its first factor is at
    n, which does not change its mean. The result is a product for an earlier tuple, and so its mean
    is known to be 0.

    EXAMPLES:

    The Rudin-Shapiro sequence is not equidistributed at the four points n, n + 1, n + 2, n + 3::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._correlation.table.higher import table_mean
        sage: from sage_patseq._correlation.weyl import first_failure
        sage: form = PatternSequence('11')._form
        sage: mean = lambda shifts, powers: table_mean(form, shifts, [], 0r)  # all powers are 1
        sage: first_failure(mean, 4r, 2r, 2r), mean((0r, 1r, 2r, 3r), (1r,) * 4)
        ((1, 2, 3), -1/2)
    """

    @cache
    def is_correlated(shifts: Shifts) -> bool:
        """
        Return whether some product with a factor at each of the ``shifts`` has a nonzero mean.
        """
        for powers in powers_to_try(len(shifts), order, invariant_order):
            if mean(shifts, powers):
                return True
            progress.advance()
        return False

    def fails(inner: Shifts, last: int) -> bool:
        """
        Return whether a product with factors at 0, at ``last`` and at some of the shifts ``inner``
        has a nonzero mean.
        """
        subsets = (subset for size in range(len(inner) + 1) for subset in combinations(inner, size))
        return any(is_correlated((0, *subset, last)) for subset in subsets)

    require("list_length", points - 1, "the tuple of shifts")
    with Progress("tuples of shifts") as progress:
        # The first tuple is (1, ..., points - 1). It has no earlier tuple, so all its products must
        # be tried, up to translation. A product with one factor is a power of a(n). Any other
        # product can be translated to have its first factor at n, and its last factor at n + last
        # for some `last` from 1 to points - 1.
        runs = ((tuple(range(1, last)), last) for last in range(1, points))
        if is_correlated((0,)) or any(fails(*run) for run in runs):
            return tuple(range(1, points))
        tuples = (
            (inner, last)
            for last in count(points)
            for inner in combinations(range(1, last), points - 2)
        )
        return next((*inner, last) for inner, last in tuples if fails(inner, last))
