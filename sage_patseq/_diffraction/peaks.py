"""
Proposing the eigenvalues at which a morphic sequence has large atoms.

The sum of a(n) e(-nt) over a supertile is a sum over its pieces, each multiplied by the phase
e(-nt) of its starting position n. If these phases differ much, the terms tend to cancel. So a large
atom is expected only at an eigenvalue t for which t times the lengths of the supertiles is close to
an integer vector already at a low level. Such t are the short vectors of a lattice, which PARI
enumerates. The masses at all these points are then estimated together, with NumPy arrays of floats.

This is only a heuristic. The module ``largest`` certifies the mass of each atom that is reported.

The notation is from the module ``eigenvalues``: L is a vector of lengths of supertiles, T is the
matrix that takes L to the next level, and r is the rational polynomial that represents t.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, count, repeat
from math import ceil, lgamma, log, pi
from typing import Any, NamedTuple

import numpy as np
from sage.libs.pari import pari

from sage_patseq._diffraction.eigenvalues import Eigenvalues, integral_lattice
from sage_patseq._diffraction.fourier import nested_sums, scaled_integer
from sage_patseq._diffraction.group import as_numbers
from sage_patseq._diffraction.largest import Proposals
from sage_patseq._diffraction.lengths import length_bits
from sage_patseq._diffraction.towers import Tower
from sage_patseq._limits import require
from sage_patseq._numbers import lattices
from sage_patseq._numbers.interrupts import uninterrupted
from sage_patseq._progress import tracked

# The number of bits to which t times a length is computed modulo 1.
_FLOAT_BITS = 64
# The estimate uses enough levels to bring t times the lengths about this close to integers.
_LAST_PHASE = 1e-3
# The number of iterations of the power method that approximates the frequencies of the supertiles.
_ROUNDS = 256
# The number of NumPy operations on floats that take about as long as one operation on balls. It
# converts the work of the search into the unit of ``limits.fourier_steps``.
_FLOATS_PER_STEP = 32
# A lattice is not used if its rational points alone exceed the number wanted by this factor.
_OVERSHOOT = 16


class _Grid(NamedTuple):
    """
    The lattice of the eigenvalues t for which r(T) L is an integer vector, for one vector L.

    One level of the tower can consist of several steps, and there is a grid for each step. The
    vector L lists, for each letter of the derived sequence after this step, the number of original
    terms that the letter stands for. After the last step of a level, these numbers are the lengths
    of the supertiles.

    - ``basis`` is a PARI matrix, whose columns are the coordinates of a basis of the lattice.
    - The first element of the basis is the rational number 1/``denominator``.
    - ``form`` is the Gram matrix, on the other elements of the basis, of the quadratic form that
      sends t to the squared norm of t L - r(T) L. This form measures how far t L is from integers.
    - ``level`` is a level of the tower that is at least as high as L. The estimate of the masses
      has to go up to this level or further.
    """

    basis: Any
    denominator: int
    form: Any
    level: int

    def size(self) -> float:
        """Estimate the logarithm of the number of points modulo 1 at which the form is below 1."""
        half = len(self.form) / 2
        volume = half * log(pi) - lgamma(half + 1) - float(self.form.matdet().log()) / 2
        return log(self.denominator) + volume

    def points(self, wanted: int) -> tuple[np.ndarray, float]:
        """
        Enumerate the points modulo 1 at which the form is smallest, until there are ``wanted``.

        Return their coordinates in the basis, one row for each point, and an upper bound on the
        form at these points. If the lattice has only rational points, all of them are returned.
        """
        vectors, bound = np.zeros((1, rank := len(self.form)), dtype=np.int64), pari(0)
        if rank:
            bound, found = min(self.form[i, i] for i in range(rank)) / 2, pari.matrix(0, 0)
            while (2 * len(found) + 1) * self.denominator < wanted:
                # This doubles the volume of the ellipsoid that is searched.
                bound *= 2 ** (2 / rank)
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
    """
    Return the :class:`_Grid` for one vector L of lengths.

    Let g be the generator of the field of the eigenvalues, and let r_i be the polynomial that
    represents g^i. Then ``columns[i]``, divided by ``denominator``, is the vector r_i(T) L. To get
    a grid of rational points only, the caller passes the single column for i = 0. Since r_0 = 1,
    this column is the vector L.
    """
    rank, field = len(columns), eigenvalues.field
    lattice = integral_lattice(columns, denominator)
    form = pari.matrix(0, 0)
    if rank > 1:
        rows = lattices.with_columns(list(set(zip(*columns)))).mattranspose() / denominator
        numbers, integers = as_numbers(lattice, field)[1:], list(rows * lattice)[1:]
        bits = 4 * _FLOAT_BITS + 4 * max(map(int.bit_length, columns[0]))
        distances = pari.matconcat(
            [rows[0] * scaled_integer(t, bits) / 2**bits - z for t, z in zip(numbers, integers)]
        )
        change = (distances * 2**bits).round().qflll()
        lattice *= pari.matconcat(pari([1, change]).matdiagonal())
        form = (
            (distances * change).mattranspose() * (distances * change) * pari(1.0).bitprecision(256)
        )
    basis = pari.matid(eigenvalues.rank).vecextract(2**rank - 1) * lattice
    return _Grid(basis, int(1 / lattice[0, 0]), form, level)


def _grids(eigenvalues: Eigenvalues) -> Iterator[_Grid]:
    """
    Yield a grid for each step of the tower, from the bottom up.

    Below the level at which the recurrence of the lengths starts, only rational t are considered.
    """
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
    """
    Choose about ``wanted`` eigenvalues at which the atoms may be large.

    Return a basis of a lattice of eigenvalues, the integer coordinates of the chosen eigenvalues in
    this basis, and the number of levels that the estimate of their masses needs. ``order`` is as in
    :func:`proposed_atoms`.
    """
    grids: list[_Grid] = []
    for grid in tracked(_grids(eigenvalues), "lattices"):
        if grid.denominator > _OVERSHOOT * wanted:
            break
        grids = [*grids[-1:], grid]
        if grid.denominator == order or grid.size() >= log(wanted):
            break
    last = grids[-1]
    coordinates, bound = last.points(wanted)
    # Add the best points of the previous grid too. That grid has fewer points, so enumerating
    # ``wanted`` of them reaches a larger bound on its form. This can find points that the
    # enumeration of the last grid has missed.
    if len(grids[0].form):
        change = (last.basis**-1 * grids[0].basis).mattranspose()
        rows = [[int(x[0] % last.denominator), *map(int, x[1:])] for x in change.mattranspose()]
        lower, lower_bound = grids[0].points(wanted)
        coordinates = np.vstack([coordinates, lower @ np.array(rows)])
        bound = max(bound, lower_bound)
        coordinates[:, 0] %= last.denominator
        coordinates = np.unique(coordinates, axis=0)
    level = last.level
    if bound:
        rate = float(max(x.mid() for x in eigenvalues.lengths.small_roots).log())
        level += max(ceil((log(_LAST_PHASE) - log(bound) / 2) / rate), 0)
    return as_numbers(last.basis, eigenvalues.field), coordinates, level


def _frequencies(tower: Tower) -> np.ndarray:
    """Approximate the relative frequencies of the supertiles of a level, by the power method."""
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
    """
    Return a function that sends an integer n to the array of the t n modulo 1, for t in ``basis``.

    The integer n may have up to ``place_bits`` bits.
    """
    scaled = [int(scaled_integer(t, place_bits + _FLOAT_BITS)) for t in basis]
    one = 2**_FLOAT_BITS
    return lambda place: np.array([(x * place >> place_bits) % one / one for x in scaled])


def proposed_atoms(
    eigenvalues: Eigenvalues, order: int | None, values: np.ndarray, wanted: int
) -> Proposals:
    """
    Return about ``wanted`` eigenvalues in [0, 1), with floating-point estimates of their atoms.

    The label u has the floating-point value ``values[u]``. The argument ``order`` is the number of
    the eigenvalues modulo 1, or ``None`` if there are infinitely many.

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

    # The sign is positive, since the atom at t is the squared modulus of the coefficient at -t.
    def phase(place: int) -> np.ndarray:
        return np.exp(1j * (turns @ fractions(place)))

    lengths, scale = [1] * len(values), 1
    sums = [np.full(len(coordinates), value, dtype=complex) for value in values]
    steps = list(chain(tower.base, *repeat(tower.loop, levels)))
    for step in tracked(steps, "atoms", len(steps)):
        phases = {length: phase(length) for length in set(lengths)}
        sums = nested_sums(step, [phases[length] for length in lengths], sums)
        lengths = step.summed(lengths)
        # Keep the sums divided by the largest length, so that the floats do not overflow.
        sums = [x * (scale / max(lengths)) for x in sums]
        scale = max(lengths)
    weights = _frequencies(tower)
    means = weights @ np.array(sums) / (weights @ [length / scale for length in lengths])

    def exact(index: int) -> Any:
        t = sum((int(x) * y for x, y in zip(coordinates[index], basis)), eigenvalues.field.zero())
        return t - t.floor()

    return Proposals(coordinates @ fractions(1) % 1, abs(means) ** 2, exact, len(means) == order)
