"""
Proposing the places of the large atoms, in floats.

The means over the supertiles stay large only if the phases agree from a low level on. So at the
eigenvalue t of a large atom, t times the lengths is close to integers at a low level already. These
t are the short vectors of a lattice, which PARI lists. The means are then computed for all of them
at once. Nothing here is an answer: each place that is reported gets a certified mass afterwards.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, count, repeat
from math import ceil, lgamma, log, pi
from typing import Any, NamedTuple

import numpy as np
from sage.libs.pari import pari

from sage_patseq._diffraction.eigenvalues import Eigenvalues, integral_lattice
from sage_patseq._diffraction.fourier import fixed_point, nested_sums
from sage_patseq._diffraction.group import as_numbers
from sage_patseq._diffraction.largest import Proposals
from sage_patseq._diffraction.lengths import length_bits
from sage_patseq._diffraction.towers import Tower
from sage_patseq._limits import require
from sage_patseq._numbers import lattices
from sage_patseq._numbers.interrupts import uninterrupted
from sage_patseq._progress import tracked

_FLOAT_BITS = 64  # of a phase
_LAST_PHASE = 1e-3  # the levels are followed until the phases are about so close to 1
_ROUNDS = 256  # of the power method for the frequencies of the supertiles
_FLOATS_PER_STEP = 32  # NumPy turns so many floats in the time that one ball takes
_OVERSHOOT = 16  # a search may have so many times the points that were asked for


class _Grid(NamedTuple):
    """
    The eigenvalues that are integral at one step of the tower, which is at or below ``level``.

    The first column of ``basis`` is 1/``denominator``. On the other columns, ``form`` is the sum of
    the squared distances of t times the lengths from their integers.
    """

    basis: Any
    denominator: int
    form: Any
    level: int

    def size(self) -> float:
        """Return the logarithm of about the number of points modulo 1 with a form below 1."""
        half = len(self.form) / 2
        volume = half * log(pi) - lgamma(half + 1) - float(self.form.matdet().log()) / 2
        return log(self.denominator) + volume

    def points(self, wanted: int) -> tuple[np.ndarray, float]:
        """Return the coordinates of some points where the form is least, and a bound on it."""
        vectors, bound = np.zeros((1, rank := len(self.form)), dtype=np.int64), pari(0)
        if rank:
            bound, found = min(self.form[i, i] for i in range(rank)) / 2, pari.matrix(0, 0)
            while (2 * len(found) + 1) * self.denominator < wanted:
                bound *= 2 ** (2 / rank)  # which doubles the volume
                found = self.form.qfminim(bound, None, 2)[2]
            with uninterrupted():
                half = np.array([list(map(int, x)) for x in found], dtype=np.int64).reshape(
                    -1, rank
                )
            vectors = np.vstack([vectors, half, -half])
        first = np.repeat(np.arange(self.denominator), len(vectors))
        return np.column_stack([first, np.tile(vectors, (self.denominator, 1))]), float(bound)


@uninterrupted()
def _grid(
    eigenvalues: Eigenvalues, columns: list[list[int]], denominator: int, level: int
) -> _Grid:
    """Return the grid for the vectors r(T) L of the first few powers of the generator."""
    rank, field = len(columns), eigenvalues.field
    lattice = integral_lattice(columns, denominator)
    form = pari.matrix(0, 0)
    if rank > 1:
        rows = lattices.with_columns(list(set(zip(*columns)))).mattranspose() / denominator
        numbers, integers = as_numbers(lattice, field)[1:], list(rows * lattice)[1:]
        bits = 4 * _FLOAT_BITS + 4 * max(map(int.bit_length, columns[0]))
        distances = pari.matconcat(
            [rows[0] * fixed_point(t, bits) / 2**bits - z for t, z in zip(numbers, integers)]
        )
        change = (distances * 2**bits).round().qflll()
        lattice *= pari.matconcat(pari([1, change]).matdiagonal())
        form = (
            (distances * change).mattranspose() * (distances * change) * pari(1.0).bitprecision(256)
        )
    basis = pari.matid(eigenvalues.rank).vecextract(2**rank - 1) * lattice
    return _Grid(basis, int(1 / lattice[0, 0]), form, level)


def _grids(eigenvalues: Eigenvalues) -> Iterator[_Grid]:
    """Yield the grid of each step. Before the recurrence starts, only rationals are integral."""
    tower, start = eigenvalues.tower, eigenvalues.lengths.start
    lengths = [1] * tower.labels
    for step in chain(tower.base, *repeat(tower.loop, start)):
        lengths = step.summed(lengths)
        yield _grid(eigenvalues, [lengths], 1, start)
    columns, denominator = eigenvalues.columns(start)
    for level in count(start + 1):
        for step in tower.loop:
            yield _grid(eigenvalues, columns, denominator, level)
            columns = list(map(step.summed, columns))


def _candidates(
    eigenvalues: Eigenvalues, order: int | None, wanted: int
) -> tuple[list[Any], np.ndarray, int]:
    """Return a basis, the coordinates of about ``wanted`` eigenvalues, and a level for them."""
    grids: list[_Grid] = []
    for grid in tracked(_grids(eigenvalues), "lattices"):
        if grid.denominator > _OVERSHOOT * wanted:
            break
        grids = [*grids[-1:], grid]
        if grid.denominator == order or grid.size() >= log(wanted):
            break
    last = grids[-1]
    coordinates, bound = last.points(wanted)
    if len(grids[0].form):  # the step below has fewer denominators, and reaches further
        change = (last.basis**-1 * grids[0].basis).mattranspose()
        rows = [[int(x[0] % last.denominator), *map(int, x[1:])] for x in change.mattranspose()]
        lower, lower_bound = grids[0].points(wanted)
        coordinates, bound = (
            np.vstack([coordinates, lower @ np.array(rows)]),
            max(bound, lower_bound),
        )
        coordinates[:, 0] %= last.denominator
        coordinates = np.unique(coordinates, axis=0)
    level = last.level
    if bound:
        rate = float(max(x.mid() for x in eigenvalues.lengths.small_roots).log())
        level += max(ceil((log(_LAST_PHASE) - log(bound) / 2) / rate), 0)
    return as_numbers(last.basis, eigenvalues.field), coordinates, level


def _frequencies(tower: Tower) -> np.ndarray:
    """Return about the proportions in which the supertiles of a level occur."""
    weights: np.ndarray = np.ones(tower.size)
    edges = [
        np.array([(a, b, n) for a, row in enumerate(x.counts) for b, n in row]).T
        for x in tower.loop
    ]
    for upper, lower, times in chain(*repeat(edges[::-1], _ROUNDS)):
        weights = np.bincount(lower, weights[upper] * times)
        weights = weights / weights.sum()
    return weights


def _fractions(basis: Sequence[Any], place_bits: int) -> Callable[[int], np.ndarray]:
    """Return the function that multiplies each number of a basis by a place, modulo 1."""
    scaled = [int(fixed_point(t, place_bits + _FLOAT_BITS)) for t in basis]
    one = 2**_FLOAT_BITS
    return lambda place: np.array([(x * place >> place_bits) % one / one for x in scaled])


def proposed_atoms(
    eigenvalues: Eigenvalues, order: int | None, values: np.ndarray, wanted: int
) -> Proposals:
    """
    Return about ``wanted`` eigenvalues, and their masses in floats.

    The labels stand for the floats ``values``. If the eigenvalues are finitely many modulo 1, then
    ``order`` is their number.

    EXAMPLES::

        sage: from sage_patseq._automata.morphisms import fixed_point
        sage: from sage_patseq._diffraction.eigenvalues import Eigenvalues
        sage: from sage_patseq._diffraction.peaks import proposed_atoms
        sage: from sage_patseq._diffraction.towers import tower_of
        sage: fibonacci = Eigenvalues(tower_of(fixed_point('0->01, 1->0', None, None).labelled()))
        sage: found = proposed_atoms(fibonacci, None, [1.0r, -1.0r], 1000r)
        sage: float(found.masses.sum().round(2))
        1.0
    """
    tower, subject = eigenvalues.tower, "the search for the largest atoms"
    require("table_size", 4 * wanted * tower.size, subject)
    basis, coordinates, levels = _candidates(eigenvalues, order, wanted)
    entries = levels * tower.entries + sum(len(x) for step in tower.base for x in step.images)
    require("fourier_steps", entries * (1 + len(coordinates) // _FLOATS_PER_STEP), subject, "steps")
    require(
        "table_size",
        len(coordinates) * max(len(x.images) for x in (*tower.base, *tower.loop)),
        subject,
    )
    fractions, turns = _fractions(basis, length_bits(tower, levels)), 2 * pi * coordinates

    def phase(place: int) -> np.ndarray:  # the atom at t comes from the coefficient at -t
        return np.exp(1j * (turns @ fractions(place)))

    lengths, scale = [1] * len(values), 1
    sums = [np.full(len(coordinates), value, dtype=complex) for value in values]
    steps = list(chain(tower.base, *repeat(tower.loop, levels)))
    for step in tracked(steps, "atoms", len(steps)):
        phases = {length: phase(length) for length in set(lengths)}
        sums = nested_sums(step, [phases[length] for length in lengths], sums)
        lengths = step.summed(lengths)
        sums = [x * (scale / max(lengths)) for x in sums]  # or else the floats would overflow
        scale = max(lengths)
    weights = _frequencies(tower)
    means = weights @ np.array(sums) / (weights @ [length / scale for length in lengths])

    def exact(index: int) -> Any:
        t = sum((int(x) * y for x, y in zip(coordinates[index], basis)), eigenvalues.field.zero())
        return t - t.floor()

    return Proposals(coordinates @ fractions(1) % 1, abs(means) ** 2, exact, len(means) == order)
