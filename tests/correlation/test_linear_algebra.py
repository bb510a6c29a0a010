"""The exact linear algebra for automatic sequences, compared with Sage's dense matrices."""

import numpy as np
import pytest
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.rational_field import QQ

from sage_patseq._correlation.subspaces import _spans
from sage_patseq._numbers import modular
from sage_patseq._numbers.arrays import product
from sage_patseq._numbers.cyclotomic import field_matrix, field_product
from sage_patseq._numbers.equations import solve
from sage_patseq._numbers.sparse import SparseMatrix
from sage_patseq._numbers.stable import stable_span

PRIME = next(modular.primes())


def integers(rng, bits, *shape):
    entries = [rng.randint(-(2**bits), 2**bits) for _ in range(np.prod(shape))]
    return np.array(entries, dtype=object).reshape(shape)


@pytest.mark.parametrize("bits", [3, 25, 31, 62, 63, 200, 15000])
def test_products_do_not_overflow(bits, rng):
    left, right = integers(rng, bits, 4, 9), integers(rng, bits, 9, 9)
    assert (product(left, right) == left @ right).all()
    sparse = SparseMatrix.square(9, dict(np.ndenumerate(right)))
    assert (sparse.after(left) == left @ right).all()
    found = sparse.after_modulo(modular.residues(left, PRIME), PRIME).astype(np.int64)
    assert not ((found - left @ right) % PRIME).any()


def test_long_sums_of_the_largest_residues_are_exact():
    row = np.full((1, 50001), PRIME // 2 - 1.0)
    found = int(modular.multiply(row, row.T, PRIME)[0, 0])
    assert (found - 50001 * (PRIME // 2 - 1) ** 2) % PRIME == 0


@pytest.mark.parametrize("bits", [2, 30])
def test_cyclotomic_products(bits, rng):
    field = CyclotomicField(12)
    left, right = integers(rng, bits, 4, 2, 3), integers(rng, bits, 4, 3, 2)
    expected = field_matrix(left, 1, field) * field_matrix(right, 1, field)
    assert field_matrix(field_product(left, right, field), 1, field) == expected


@pytest.mark.parametrize("size", [1, 5, 60])
def test_sparse_systems(size, rng):
    equations = [{rng.randrange(size): rng.randint(-3, 3) for _ in range(3)} for _ in range(size)]
    for i, row in enumerate(equations):
        row[i] = 10
    dense = matrix(QQ, [[row.get(j, 0) for j in range(size)] for row in equations])
    sides = [integers(rng, bits, size).tolist() for bits in (1, 100)] + [[0] * size]
    for side, (numerators, denominator) in zip(sides, solve(equations, sides, "it")):
        assert vector(QQ, numerators) / denominator == dense.solve_right(vector(QQ, side))


def test_a_prime_that_divides_the_determinant_is_passed_over():
    assert solve([{0: PRIME}], [[1]], "it") == [([1], PRIME)]
    assert solve([{0: PRIME + 1, 1: 1}, {0: 1, 1: 1}], [[1, 0]], "it") == [([1, -1], PRIME)]


@pytest.mark.parametrize("field", [QQ, CyclotomicField(5)], ids=["rational", "cyclotomic"])
def test_stable_spans(field, rng):
    half = integers(rng, 2, 3, 3)
    step, seeds = np.kron(np.eye(3, dtype=int), half), integers(rng, 20, field.degree(), 1, 9)
    space = stable_span(seeds, [step], field, "it")
    rows = [field_matrix(seeds @ np.linalg.matrix_power(step, i), 1, field)[0] for i in range(3)]
    assert field_matrix(space.rows, space.denominator, field) == matrix(rows).echelon_form()


@pytest.mark.parametrize(
    "rows", [[[PRIME, 0]], [[PRIME, 1]], [[1, PRIME]], [[1, 1, 0], [1, PRIME + 1, 0]]]
)
def test_no_unlucky_prime_decides_a_span(rows):
    space = stable_span(np.array([rows]), [], QQ, "it")
    assert field_matrix(space.rows, space.denominator, QQ) == matrix(QQ, rows).echelon_form()


@pytest.mark.parametrize(("rank", "width"), [(2, 5), (8, 600)])
def test_membership_of_a_span(rank, width, rng):
    rows = integers(rng, 3, rank, width)
    basis, inside = ([*map(dict, map(enumerate, part))] for part in (rows, rows[1:] - rows[:-1]))
    assert _spans(basis, inside)
    assert not _spans(basis, [*inside, {**basis[0], 0: basis[0][0] + PRIME}])
    assert not _spans(basis, [{width: 1}])
