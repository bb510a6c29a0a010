"""The solver of periodic factors, against listing them."""

from itertools import product

import numpy as np
import pytest
from sage.rings.number_field.number_field import CyclotomicField

from sage_patseq import LimitError
from sage_patseq._census import periodic_blocks
from sage_patseq._census.periodic_factors import Solutions


def listed(width, equations, order):
    """Every solution, by trying each factor with Sage's multiplication in the field."""
    zeta = CyclotomicField(order).gen()
    exponents = np.array(list(product(*[range(order)] * (width - 1), [0])))[:, ::-1]
    good = np.ones(len(exponents), dtype=bool)
    for shift, coefficients in equations:
        total = 0
        for s, entry in enumerate(coefficients):
            turns = np.array([(entry * zeta**j).list() for j in range(order)], dtype=int)
            total += turns[(exponents[:, s] - exponents[:, (s + shift) % width]) % order]
        good &= ~total.any(axis=1)
    return (exponents[good] @ order ** np.arange(width)).tolist()


def solvable_equations(width, order, rng):
    """Sparse random equations, with one coefficient chosen so that a random factor solves each."""
    zeta = CyclotomicField(order).gen()
    p = [zeta ** rng.randrange(order) for _ in range(width)]
    for _ in range(rng.randint(1, 3)):
        shift = rng.randint(1, 11)
        products = [p[s] / p[(s + shift) % width] for s in range(width)]
        c = [rng.choice([0, 0, 0, 2, 2, 4]) * zeta ** rng.randrange(order) for _ in range(width)]
        s = rng.randrange(width)
        c[s] -= sum(x * y for x, y in zip(c, products)) / products[s]
        yield shift, c


@pytest.mark.parametrize(("most_rows", "short_ring"), [(1, 32), (30, 0), (2**16, 0), (2**16, 32)])
@pytest.mark.parametrize(("order", "widest"), [(2, 10), (3, 6), (4, 6), (6, 4), (12, 3)])
def test_solutions_against_listing(order, widest, most_rows, short_ring, rng, monkeypatch):
    monkeypatch.setattr(periodic_blocks, "_MOST_ROWS", most_rows)
    monkeypatch.setattr(periodic_blocks, "_LONGEST_UNSORTED_PERIOD", short_ring)
    for _ in range(8):
        width = rng.randint(2, widest)
        equations = list(solvable_equations(width, order, rng))
        arrays = [(m, np.array([x.list() for x in c], dtype=int).T) for m, c in equations]
        plain = [(m, (rows[0] if order == 2 else rows).tolist()) for m, rows in arrays]
        solutions = Solutions(width, plain, order)
        found = [solutions.unrank(rank) for rank in range(solutions.count)]
        assert sorted(found) == listed(width, equations, order) != []
        assert [solutions.rank(p) for p in found] == list(range(len(found)))


def test_a_connected_ring_is_not_tabulated(rng):
    # The sum of p(s) p(s+1) is zero if half of the 64 steps change the sign.
    solutions = Solutions(64, [(1, [1] * 64)])
    assert solutions.count == 1832624140942590534  # 64 choose 32
    rank = rng.randrange(solutions.count)
    p = solutions.unrank(rank)
    assert (p ^ p >> 1).bit_count() == 32
    assert solutions.rank(p) == rank


def test_coefficients_of_any_size():
    big = 10**30
    solutions = Solutions(4, [(1, [big, big + 1, big, big + 1])])
    assert sorted(map(solutions.unrank, range(solutions.count))) == [0b0010, 0b0100, 0b1000, 0b1110]


def test_a_dense_system_is_refused():
    with pytest.raises(LimitError, match="counting the periodic factors"):
        Solutions(64, [(shift, [1] * 64) for shift in range(1, 32)])
