"""
Linear representations of a correlation function, in the convention of Sage's regular sequences.

The column vector v(m) that has the pair (g_m, g_{m+1}) in the block of the class of m, and zeros
elsewhere, satisfies v(km + j) = mu[j] v(m). Each block column of mu[j] has one nonzero block.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from sage.arith.misc import previous_prime
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_patseq._kernels.recurrence import Pair, Recurrence
from sage_patseq._kernels.span import Sparse, primitive
from sage_patseq._limits import require
from sage_patseq._maths.correlation import Correlation
from sage_patseq._progress import Progress

_FIRST_PRIME = 8388593  # the largest for which every Sage multiplies matrices with BLAS


class Representation(NamedTuple):
    """The value at m is left mu[d_0] mu[d_1] ... right, with d_0 the last digit of m."""

    left: Any
    mu: list[Any]
    right: Any


def _dimension(recurrence: Recurrence) -> int:
    dimension = 2 * recurrence.width * recurrence.classes
    require("matrix_dimension", dimension, "the linear representation", "rows")
    require("table_size", recurrence.k * dimension**2, "the linear representation")
    return dimension


def _column(recurrence: Recurrence, pair: Pair) -> Sparse:
    """Return v(m), multiplied by the scale of ``pair``."""
    offset = pair.shift % recurrence.classes * 2 * recurrence.width
    return {offset + i: entry for i, entry in recurrence.coordinates(pair).items()}


def step_entries(recurrence: Recurrence) -> list[dict[tuple[int, int], int]]:
    """Return the nonzero entries of each k mu[j], by applying the recurrence to unit vectors."""
    entries: list[dict[tuple[int, int], int]] = [{} for _ in range(recurrence.k)]
    block = 2 * recurrence.width
    for column in range(block * recurrence.classes):
        residue, position = divmod(column, block)
        for digit, child in enumerate(recurrence.children(recurrence.pair(residue, {position: 1}))):
            entries[digit].update(
                ((row, column), x) for row, x in _column(recurrence, child).items()
            )
    return entries


def _ends(correlation: Correlation) -> tuple[Any, Any]:
    """Return the left and right vectors of the unreduced representation."""
    recurrence, field = correlation.recurrence, correlation.field
    size = _dimension(recurrence)
    left = (correlation.weights() + [0] * recurrence.width) * recurrence.classes
    root = _column(recurrence, recurrence.root)
    right = vector(field, [root.get(i, 0) for i in range(size)]) / recurrence.root.scale
    return vector(field, left), right


def _dense(ring: Any, rows: int, columns: int, entries: dict[tuple[int, int], int]) -> Any:
    result = matrix(ring, rows, columns, sparse=False)
    for position, entry in entries.items():
        result[position] = entry
    return result


def unreduced(correlation: Correlation) -> Representation:
    """Return the representation that the recurrence gives; dense, as Sage's algorithms need."""
    recurrence, field = correlation.recurrence, correlation.field
    left, right = _ends(correlation)
    steps = (_dense(field, len(left), len(left), step) for step in step_entries(recurrence))
    return Representation(left, [step / recurrence.k for step in steps], right)


def minimal(correlation: Correlation) -> Representation:
    """
    Return a representation of least dimension, whose basis is part of the k-kernel of gamma.

    The closure finds shifts whose v(m) span all of them, one small block at a time. A member of
    the kernel is known from its values there, and a basis of the kernel is grown breadth first.
    A prime chooses that basis, which proves it independent. That it spans is then checked
    exactly, and another prime is taken if it does not.
    """
    recurrence = correlation.recurrence
    left, right = _ends(correlation)
    columns = [_column(recurrence, pair) for pair in recurrence.closure([recurrence.root])]
    entries = {(i, j): x for j, v in enumerate(columns) for i, x in primitive(v).items()}
    samples = _dense(ZZ, len(left), len(columns), entries)
    steps = [_dense(ZZ, len(left), len(left), step) for step in step_entries(recurrence)]
    prime = _FIRST_PRIME
    while (result := _reduce(left, steps, right, samples, prime)) is None:
        prime = previous_prime(prime)
    return result


def _reduce(left: Any, steps: list[Any], right: Any, samples: Any, prime: int) -> Any:
    """Return the minimal representation, or ``None`` if ``prime`` is an unlucky one."""
    field, k = left.base_ring(), len(steps)
    fresh = matrix(left)
    basis, known = matrix(field, 0, len(left)), matrix(field, 0, samples.ncols())
    rest = known  # the values of the kernel members that were left out
    # Row (i, j) of mu, the image of basis member i under digit j, is a member or is in the rest.
    labels: list[Any] = [None]
    members, left_out = {}, []
    with Progress("minimising") as progress:
        while labels:
            values, size = fresh * samples, known.nrows()
            chosen = [row - size for row in _pivots(known.stack(values).transpose(), prime)[size:]]
            dropped = sorted(set(range(len(labels))).difference(chosen))
            members.update((labels[row], size + i) for i, row in enumerate(chosen))
            left_out += [labels[row] for row in dropped]
            rest = rest.stack(values.matrix_from_rows(dropped))
            known = known.stack(values.matrix_from_rows(chosen))
            fresh = fresh.matrix_from_rows(chosen)
            basis = basis.stack(fresh)
            labels = [(size + i, j) for j in range(k) for i in range(len(chosen))]
            fresh = _stack([fresh * step / k for step in steps])
            progress.advance(len(chosen))
    size, columns = known.nrows(), _pivots(known, prime)
    if len(columns) < size:
        return None
    solution = known.matrix_from_columns(columns).solve_left(rest.matrix_from_columns(columns))
    if solution * known != rest:
        return None
    units = matrix.identity(field, size)
    rows = dict(zip(left_out, solution)) | {label: units[i] for label, i in members.items()}
    mu = [matrix(field, size, size, [rows[i, j] for i in range(size)]) for j in range(k)]
    return Representation(vector(field, rows[None]), mu, basis * right)


def _stack(blocks: list[Any]) -> Any:
    """Return the blocks one above the other."""
    half = len(blocks) // 2
    return _stack(blocks[:half]).stack(_stack(blocks[half:])) if half else blocks[0]


def _pivots(block: Any, prime: int) -> list[int]:
    """Return the earliest independent columns; over QQ, those independent modulo ``prime``."""
    if block.base_ring() is QQ:
        block = (block * block.denominator()).change_ring(ZZ).change_ring(GF(prime))
    return list(block.pivots())
