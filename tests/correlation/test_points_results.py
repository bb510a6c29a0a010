"""No sequence in the table of counts of docs/results.rst is 3-uncorrelated above order 2."""

from collections import Counter

import pytest
from three_points import ClosureAtMultiples, mean

from sage_patseq import census, limits
from sage_patseq._correlation.weyl import powers_to_try


def long(*row):
    return pytest.param(*row, marks=pytest.mark.long)


@pytest.mark.parametrize(
    ("k", "order", "length", "at_two_points", "at_three_points", "largest"),
    [
        (2, 4, 2, 4, 0, 0),
        (2, 4, 3, 12, 8, 3),
        pytest.param(2, 4, 4, 172, 104, 5, marks=pytest.mark.slow),
        long(2, 4, 5, 60076, 5736, 11),
        long(2, 6, 4, 1338, 0, 0),
        long(2, 8, 4, 4040, 128, 3),
        (3, 3, 2, 0, 18, 2),
        long(3, 3, 3, 0, 5850, 28),
        (3, 6, 2, 72, 0, 0),
        long(4, 4, 2, 1440, 128, 6),
        long(4, 6, 2, 9144, 0, 0),
        long(4, 8, 2, 30848, 0, 0),
        long(4, 10, 2, 78200, 0, 0),
    ],
)
def test_every_invariant_part_fails_at_multiples_of_the_period(
    k, order, length, at_two_points, at_three_points, largest
):
    """
    The last column of the table is 0, so the invariant members are all the invariant parts.

    A periodic factor cancels at the shifts (Lm, Lm'), for the L of the row. The closure proposes
    such a pair, and ``higher_correlation`` confirms it.
    """
    triples, width = list(powers_to_try(3, order, order)), k ** (length - 1)
    reasons, lasts = Counter(), [0]
    with limits(census_size=2**40):
        invariant_parts = census(length, k, dilation_invariant=True, order=order)
    for b in invariant_parts:
        powers = (b**j for j in range(2, order) if order % j == 0)
        if any(power.spectral_type() != "absolutely continuous" for power in powers):
            reasons["two"] += 1
            continue
        middle, last = ClosureAtMultiples(b._form, triples).first_correlated()
        assert any(mean(b, (width * middle, width * last), x) for x in triples)
        assert not b.is_uncorrelated(points=3)
        reasons["three"] += 1
        lasts.append(last)
    assert (reasons["two"], reasons["three"]) == (at_two_points, at_three_points)
    assert max(lasts) == largest
