"""
The search for the first tuple of shifts at which a pattern sequence is not equidistributed.

By Weyl's criterion, the exponents at some points are equidistributed exactly if every nontrivial
product of powers of the terms at those points has the mean 0. This module lists the products that
have to be tried, in the order of the tuples. The page "Three points and more" of the manual has the
proofs.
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
    Yield the nonzero powers at ``size`` points whose product can have a mean other than 0.

    The mean is 0 unless the sum of the powers is a multiple of ``invariant_order``, the least order
    of the invariant part. Galois conjugate products vanish together, so the first power is taken to
    divide the ``order``.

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
    Return the first ``points - 1`` shifts that fail. The caller must know that some tuple fails.

    ``mean(shifts, powers)`` is the mean of the product of the ``a(n + shifts[i])^powers[i]``. A
    mean does not change when all its points are moved alike. So a product that leaves out the first
    or the last point of a tuple has been tried already, with a smaller last shift.
    """

    @cache
    def is_correlated(shifts: Shifts) -> bool:
        """Return whether some product with a factor at each of the ``shifts`` has a mean."""
        for powers in powers_to_try(len(shifts), order, invariant_order):
            if mean(shifts, powers):
                return True
            progress.advance()
        return False

    def fails(inner: Shifts, last: int) -> bool:
        """Return whether a product with factors at 0, at ``last`` and between them has a mean."""
        subsets = (subset for size in range(len(inner) + 1) for subset in combinations(inner, size))
        return any(is_correlated((0, *subset, last)) for subset in subsets)

    require("list_length", points - 1, "the tuple of shifts")
    with Progress("tuples of shifts") as progress:
        # The first tuple is 1, ..., points - 1. It fails as soon as a shorter run of shifts fails.
        runs = ((tuple(range(1, last)), last) for last in range(1, points))
        if is_correlated((0,)) or any(fails(*run) for run in runs):
            return tuple(range(1, points))
        tuples = (
            (inner, last)
            for last in count(points)
            for inner in combinations(range(1, last), points - 2)
        )
        return next((*inner, last) for inner, last in tuples if fails(inner, last))
