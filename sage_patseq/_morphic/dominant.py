"""
The parts of a substitution that make up almost all of its fixed point.

Each component grows by the Perron root of its matrix. The largest of these numbers is the ``root``,
and the components that have it are *basic*. If the paths from a letter visit at most d basic
components, and one visits d, then its supertile of level j has about j^(d - 1) root^j terms. The
basic components that begin a path with the largest d are *dominant*. All but a small share of a
long prefix consists of a few supertiles of their letters.
"""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from math import lcm
from typing import Any, NamedTuple

import numpy as np
from sage.libs.pari import pari
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_patseq._automata.partitions import Transitions, labels
from sage_patseq._automata.substitution import Substitution
from sage_patseq._correlation.automaton.closed_classes import ClosedClass, stationary
from sage_patseq._morphic.components import components, has_cycle
from sage_patseq._numbers import fields
from sage_patseq._numbers.cyclotomic import POLYNOMIALS, from_coordinates
from sage_patseq._numbers.interrupts import list_uninterrupted, uninterrupted
from sage_patseq._numbers.sparse import SparseMatrix
from sage_patseq._progress import tracked
from sage_patseq._sage import plain_session
from sage_patseq._spectra.series import LinearSystem, proved_recurrence

_MOST_ROUNDS = 32  # of splitting blocks; if they still split then, few places would stay merged
_SMALL_MATRIX = 64  # up to this size, PARI finds a characteristic polynomial in one short call

#: For each column of a matrix, a list in which each row occurs as often as its entry says.
Columns = tuple[tuple[int, ...], ...]


def transposed(rows: Transitions) -> Columns:
    """Return for each letter the letters in whose images it occurs, once for each occurrence."""
    columns: list[list[int]] = [[] for _ in rows]
    for letter, row in enumerate(rows):
        for child in row:
            columns[child].append(letter)
    return tuple(map(tuple, columns))


class Iteration:
    """
    The vectors ``start``, ``start * T``, ``start * T^2``, ... for a matrix T given by its columns.

    Places whose entries agree in all these vectors, for a reason that the graph shows, are merged
    into one block. A subsequence of the Tribonacci word can have thousands of letters, and only
    three such blocks.
    """

    def __init__(self, columns: Transitions, start: Sequence[int]) -> None:
        blocks = labels(start)
        for _ in range(_MOST_ROUNDS):
            inflows = (tuple(sorted(map(blocks.__getitem__, column))) for column in columns)
            if blocks == (blocks := labels(zip(blocks, inflows))):
                break
        else:
            blocks = list(range(len(columns)))
        members = list(dict(zip(blocks, range(len(blocks)))).values())
        self.blocks, self.start = blocks, np.array([[start[a] for a in members]], dtype=object)
        self._entries = Counter((blocks[b], blocks[a]) for a in members for b in columns[a])
        self.matrix = SparseMatrix.square(len(members), self._entries)

    def annihilator(self) -> Any:
        """Return a monic integer polynomial F with ``start * F(T) = 0``."""
        return _annihilator(tuple(self._entries.items()), tuple(self.start[0]))

    def apply(self, polynomial: Any, vector: np.ndarray) -> np.ndarray:
        """Return a vector times the value of an integer polynomial at the matrix."""
        result = 0 * vector
        for coefficient in tracked(polynomial.list()[::-1], "growth", polynomial.degree() + 1):
            result = self.matrix.after(result).astype(object) + int(coefficient) * vector
        return result

    def leading_direction(self, root: Any) -> list[Any]:
        """
        Return algebraic integers in the proportions that the vectors tend to.

        The largest eigenvalue that they see must be ``root``. If F is their minimal polynomial,
        then F(x)/(x - root) takes ``start`` to the eigenvector that leads their growth.
        """
        field, rest = root.parent(), self.annihilator()
        with uninterrupted():
            is_generator = field.degree() > 2  # or else it is rational, or has a square root
            minimal = POLYNOMIALS((field.polynomial() if is_generator else root.minpoly()).list())
            multiplicity = rest.valuation(minimal)
            rest //= minimal**multiplicity
        vector = self.apply(rest, self.start)
        for _ in range(multiplicity - 1):  # the annihilator may have the factor more often than F
            vector = lower if (lower := self.apply(minimal, vector)).any() else vector
        # The coefficient of root^i in q(x)/(x - root) is the quotient of q by x^(i + 1).
        rows = [vector := vector // np.gcd.reduce(vector[0], initial=0)]
        for coefficient in tracked(minimal.list()[-2:0:-1], "frequencies", minimal.degree()):
            rows.append(self.matrix.after(rows[-1]).astype(object) + int(coefficient) * vector)
        coordinates = np.vstack(rows[::-1])
        if is_generator or field is QQ:
            entries = from_coordinates(coordinates, 1, field)
        else:
            entries = list_uninterrupted(
                POLYNOMIALS(column.tolist())(root) for column in coordinates.T
            )
        return [entries[block] for block in self.blocks]


@lru_cache(maxsize=8)  # for a primitive morphism, the growth and the frequencies need the same one
@plain_session()
def _annihilator(entries: tuple[tuple[tuple[int, int], int], ...], start: tuple[int, ...]) -> Any:
    size = len(start)
    if size <= _SMALL_MATRIX:
        table = dict(entries)
        square = [table.get((i, j), 0) for i in range(size) for j in range(size)]
        with uninterrupted():
            return POLYNOMIALS(list(map(ZZ, pari.matrix(size, size, square).charpoly().Vecrev())))
    # The search for a recurrence starts from the first unit vector, so a new place leads to start.
    moved = {(i + 1, j + 1): entry for (i, j), entry in entries}
    moved |= {(0, j + 1): entry for j, entry in enumerate(start) if entry}
    row_sums = Counter[int]()
    for (i, _), entry in entries:
        row_sums[i] += entry
    weights = SparseMatrix.of_array(np.ones((size + 1, 1), dtype=int))
    bounds = sum(map(abs, start)), max(row_sums.values())
    system = LinearSystem(SparseMatrix.square(size + 1, moved), lambda: (weights, 1), QQ, *bounds)
    return POLYNOMIALS(proved_recurrence(system, "the growth of the morphism")[0][::-1])


def _within(images: Transitions, letters: list[int]) -> list[list[int]]:
    """Return the images of the letters of a component, less all other letters, and renumbered."""
    place = {letter: i for i, letter in enumerate(letters)}
    return [[place[child] for child in images[a] if child in place] for a in letters]


def _growth_polynomial(inner: Transitions) -> Any:
    """Return the minimal polynomial of the Perron root of a component."""
    if len(lengths := set(map(len, inner))) == 1:
        return POLYNOMIALS([-lengths.pop(), 1])
    # Rows and columns give the same root, and either may have far fewer blocks.
    ways = (Iteration(x, [1] * len(inner)) for x in (transposed(inner), inner))
    whole = min(ways, key=lambda way: way.start.size).annihilator()
    with uninterrupted():
        factors = [POLYNOMIALS(factor) for factor, _ in whole.change_ring(ZZ).factor()]
    return max(factors, key=fields.largest_root)


class Growth(NamedTuple):
    """
    A power of a substitution, its Perron ``root``, and the letters of its dominant components.

    The power is the least in which the basic components on the longest paths all have period 1.
    The first basic component of such a path is ``dominant``, and the last is ``final``.
    """

    substitution: Substitution
    root: Any
    dominant: list[list[int]]
    final: list[list[int]]


@plain_session()
def growth_of(substitution: Substitution) -> Growth:
    """
    Return the growth of a minimal substitution that grows exponentially.

    EXAMPLES::

        sage: from sage_patseq._automata.morphisms import fixed_point
        sage: from sage_patseq._morphic.dominant import growth_of
        sage: growth_of(fixed_point('2->20, 0->01, 1->0', None, None))[1:]
        (1/2*sqrt5 + 1/2, [[1, 2]], [[1, 2]])
    """
    images = substitution.images
    parts = components(images)
    cyclic = [i for i, letters in enumerate(parts) if has_cycle(images, letters)]
    polynomials = {
        i: _growth_polynomial(_within(images, parts[i])) for i in tracked(cyclic, "growth")
    }
    fastest = max(set(polynomials.values()), key=fields.largest_root)
    basic = {i for i, polynomial in polynomials.items() if polynomial == fastest}

    def heights(edges: Transitions, order: Sequence[int]) -> list[int]:
        """Return the most basic components on a path along ``edges`` from each component."""
        of_letter = [0] * len(images)
        for i in order:
            further = max((of_letter[b] for a in parts[i] for b in edges[a]), default=0)
            for letter in parts[i]:
                of_letter[letter] = further + (i in basic)
        return [of_letter[letters[0]] for letters in parts]

    below = heights(images, range(len(parts))[::-1])
    above = heights(transposed(images), range(len(parts)))
    on_longest = [i for i in sorted(basic) if above[i] + below[i] - 1 == below[0]]
    inners = (_within(images, parts[i]) for i in on_longest)
    period = lcm(*(ClosedClass(inner, list(range(len(inner)))).period for inner in inners))
    if period > 1:
        return growth_of(substitution.power(period).minimal())
    root = fields.generator(fastest, fields.largest_root(fastest))
    dominant, final = ([parts[i] for i in on_longest if x[i] == 1] for x in (above, below))
    return Growth(substitution, root, dominant, final)


def letter_frequencies(images: Transitions, root: Any) -> list[Any]:
    """Return the proportions of the letters in the images of the letter 0, which is dominant."""
    parts = components(images)
    if len(parts) == 1 and len(set(map(len, images))) == 1:  # a sparse solver is quicker
        return list(map(QQ, stationary(images)))
    top = set(parts[0])
    start = [int(letter in top) for letter in range(len(images))]
    return Iteration(transposed(images), start).leading_direction(root)
