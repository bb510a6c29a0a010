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

from sage_patseq._limits import limits, refusal, require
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

        sage: from sage_patseq._correlation.points import powers_to_try
        sage: list(powers_to_try(3r, 4r, 4r)), list(powers_to_try(3r, 2r, 2r))
        ([(1, 1, 2), (1, 2, 1), (2, 1, 1), (2, 3, 3)], [])
    """
    divisors = [power for power in range(1, order) if order % power == 0]
    candidates = product(divisors, *[range(1, order)] * (size - 1))
    return (powers for powers in candidates if sum(powers) % invariant_order == 0)


def first_failure(
    mean: Callable[[Shifts, Powers], Any], points: int, order: int, invariant_order: int
) -> Shifts:
    """
    Return the first ``points - 1`` shifts that fail. The caller must know that some tuple fails.

    ``mean(shifts, powers)`` is the mean of the product of the ``a(n + shifts[i])^powers[i]``. A
    mean does not change when all its points are moved alike. So a product that leaves out the first
    or the last point of a tuple has been tried already, with a smaller last shift.
    """
    tried = count(1)

    @cache
    def is_correlated(shifts: Shifts) -> bool:
        for powers in powers_to_try(len(shifts), order, invariant_order):
            if next(tried) > limits.shift_search:
                need = f"the first correlated shifts end at {shifts[-1]} or later"
                raise refusal("shift_search", f"{need}, and finding them needs more means")
            progress.advance()
            if mean(shifts, powers):
                return True
        return False

    def fails(inner: Shifts, last: int) -> bool:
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
