"""
The Perron root of a substitution, and the letters whose supertiles fill almost all the sequence.

A *component* is a strongly connected component of the graph of the morphism. Each component has an
incidence matrix, and the largest of the Perron roots of these matrices is called ``root``. A
component is *basic* if its own Perron root equals ``root``.

Let d be the largest number of basic components that a path from a given letter visits. If d >= 1,
the supertile of that letter at the level j has about j^(d - 1) root^j terms; see Rothblum
[Rot1975]_. Call a path *longest* if no path in the graph visits more basic components. The first
and the last basic components on the longest paths have special roles.

- The first basic component on a longest path is *dominant*. Apart from a small fraction of its
  terms, a long prefix of the sequence consists of a few huge supertiles of letters in dominant
  components. So these components decide whether an average exists.
- The last basic component on a longest path is *final*. When the huge supertiles are divided
  further, almost all their terms turn out to lie in supertiles of letters in final components. So
  these components determine what the sequence looks like locally, which the folder ``_diffraction``
  needs.

For a primitive morphism, the only component is both dominant and final. See
``docs/mathematics/morphic.rst`` for dominant components, and ``docs/mathematics/diffraction.rst``
for final components.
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

# The number of rounds for which ``Iteration`` refines its partition into blocks. If the partition
# is not yet stable by then, merging would save little, and no indices are merged.
_MOST_ROUNDS = 32
# The largest size of a matrix whose characteristic polynomial is computed by one call to PARI.
_SMALL_MATRIX = 64

#: A matrix of nonnegative integers, stored as one tuple for each column. The tuple lists row
#: indices, each as often as the entry in that row says. So the column [2, 0, 1] is (0, 0, 2).
Columns = tuple[tuple[int, ...], ...]


def transposed(rows: Transitions) -> Columns:
    """Return, for each letter b, the letters whose images contain b, once for each occurrence."""
    columns: list[list[int]] = [[] for _ in rows]
    for letter, row in enumerate(rows):
        for child in row:
            columns[child].append(letter)
    return tuple(map(tuple, columns))


class Iteration:
    """
    The row vectors ``start``, ``start * T``, ``start * T^2``, ... for an integer matrix T.

    The matrix is given by its ``columns``: the entry a of ``v * T`` is the sum of ``v[b]`` over the
    indices b in ``columns[a]``.

    To keep the vectors short, the indices are partitioned into *blocks*. Indices in one block have
    the same entry in ``start``, and their columns have equally many indices from each block. So
    they have equal entries in every vector, and one entry for each block is enough. For example, a
    subsequence of the Tribonacci word can have thousands of letters but only three blocks.

    The attribute ``blocks`` has the number of the block of each index. The attributes ``start`` and
    ``matrix`` are the first vector and the matrix, with one index for each block.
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
        """Return ``vector * polynomial(T)``, for a polynomial with integer coefficients."""
        result = 0 * vector
        for coefficient in tracked(polynomial.list()[::-1], "growth", polynomial.degree() + 1):
            result = self.matrix.after(result).astype(object) + int(coefficient) * vector
        return result

    def leading_direction(self, root: Any) -> list[Any]:
        """
        Return the limiting direction of the vectors, as a list of algebraic integers.

        Let F be the polynomial of least degree with ``start * F(T) = 0``. Its dominant root must be
        ``root``. Put G(x) = F(x)/(x - root). Then ``start * G(T)`` is an eigenvector of T, and the
        vectors ``start * T^j`` become proportional to it as j grows. The result is a multiple of
        this eigenvector, with one entry for each of the original indices.
        """
        # F itself is not computed. The code uses the annihilator, which is a multiple of F, and
        # factors it as ``rest`` times a power of ``minimal``, the minimal polynomial of the root.
        field, rest = root.parent(), self.annihilator()
        with uninterrupted():
            # A field of degree 3 or more is generated by ``root`` itself. A quadratic field is
            # generated by a square root instead.
            is_generator = field.degree() > 2
            minimal = POLYNOMIALS((field.polynomial() if is_generator else root.minpoly()).list())
            multiplicity = rest.valuation(minimal)
            rest //= minimal**multiplicity
        vector = self.apply(rest, self.start)
        # The annihilator may contain more factors ``minimal`` than F does, and applying too many of
        # them would give the zero vector. So apply ``minimal`` only while the result is not 0.
        for _ in range(multiplicity - 1):
            vector = lower if (lower := self.apply(minimal, vector)).any() else vector
        # It remains to multiply the vector by Q(T), where Q(x) = q(x)/(x - root) and q is
        # ``minimal``. Let q_i be the quotient in the polynomial division of q by x^(i + 1). Then
        #
        #     Q(x) = q_0(x) + root q_1(x) + root^2 q_2(x) + ....
        #
        # So the coefficient of root^i in the result is ``vector * q_i(T)``, which is an integer
        # vector. Horner's rule gives these vectors one after another, from the largest i down.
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


# The result is cached, since for a primitive morphism the Perron root and the frequencies of the
# letters are computed from the same annihilator.
@lru_cache(maxsize=8)
@plain_session()
def _annihilator(entries: tuple[tuple[tuple[int, int], int], ...], start: tuple[int, ...]) -> Any:
    """
    Return a monic integer polynomial F with ``start * F(T) = 0``.

    ``entries`` lists the nonzero entries of the matrix T, each as ``((row, column), entry)``. For a
    small matrix, F is the characteristic polynomial.
    """
    size = len(start)
    if size <= _SMALL_MATRIX:
        table = dict(entries)
        square = [table.get((i, j), 0) for i in range(size) for j in range(size)]
        with uninterrupted():
            return POLYNOMIALS(list(map(ZZ, pari.matrix(size, size, square).charpoly().Vecrev())))
    # A large matrix is sparse and can have thousands of rows, whereas the characteristic
    # polynomials of Sage and PARI work on dense matrices. So use ``proved_recurrence``, which needs
    # only sparse products of a vector with the matrix. It always starts from the first unit vector,
    # so the matrix gets an extra index 0 whose row is ``start``.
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
    """
    Restrict the morphism to the ``letters`` of one component, renumbered 0, 1, ....

    All other letters are deleted from the images.
    """
    place = {letter: i for i, letter in enumerate(letters)}
    return [[place[child] for child in images[a] if child in place] for a in letters]


def _growth_polynomial(inner: Transitions) -> Any:
    """Return the minimal polynomial of the Perron root of a component with the images ``inner``."""
    if len(lengths := set(map(len, inner))) == 1:
        return POLYNOMIALS([-lengths.pop(), 1])
    # A matrix and its transpose have the same Perron root, so take whichever has fewer blocks.
    ways = (Iteration(x, [1] * len(inner)) for x in (transposed(inner), inner))
    whole = min(ways, key=lambda way: way.start.size).annihilator()
    with uninterrupted():
        factors = [POLYNOMIALS(factor) for factor, _ in whole.change_ring(ZZ).factor()]
    return max(factors, key=fields.largest_root)


class Growth(NamedTuple):
    """
    The Perron root and the dominant components of a substitution that grows exponentially.

    - ``substitution`` is the least power of the given substitution in which every basic component
      on a longest path has the period 1. The other fields refer to this power.
    - ``root`` is its Perron root, as an element of the number field that it generates.
    - ``dominant`` lists the letters of each dominant component.
    - ``final`` lists the letters of each final component.
    """

    substitution: Substitution
    root: Any
    dominant: list[list[int]]
    final: list[list[int]]


@plain_session()
def growth_of(substitution: Substitution) -> Growth:
    """
    Return the :class:`Growth` of a minimal substitution that grows exponentially.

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

    def basic_counts(edges: Transitions, order: Sequence[int]) -> list[int]:
        """
        Return, for each component, the largest number of basic components on a path from it.

        The paths follow ``edges``. In ``order``, each component must come after all the components
        that its edges lead to.
        """
        of_letter = [0] * len(images)
        for i in order:
            further = max((of_letter[b] for a in parts[i] for b in edges[a]), default=0)
            for letter in parts[i]:
                of_letter[letter] = further + (i in basic)
        return [of_letter[letters[0]] for letters in parts]

    below = basic_counts(images, range(len(parts))[::-1])
    above = basic_counts(transposed(images), range(len(parts)))
    on_longest = [i for i in sorted(basic) if above[i] + below[i] - 1 == below[0]]
    inners = (_within(images, parts[i]) for i in on_longest)
    period = lcm(*(ClosedClass(inner, list(range(len(inner)))).period for inner in inners))
    if period > 1:
        return growth_of(substitution.power(period).minimal())
    root = fields.generator(fastest, fields.largest_root(fastest))
    dominant, final = ([parts[i] for i in on_longest if x[i] == 1] for x in (above, below))
    return Growth(substitution, root, dominant, final)


def letter_frequencies(images: Transitions, root: Any) -> list[Any]:
    """
    Return the limiting proportions of the letters in the iterated images of the letter 0.

    The letter 0 must lie in a dominant component of period 1, whose Perron root is ``root``. The
    proportions are not normalised to have the sum 1.
    """
    parts = components(images)
    # For a uniform morphism with one component, the proportions are the stationary distribution of
    # a Markov chain, which a sparse linear solver finds more quickly.
    if len(parts) == 1 and len(set(map(len, images))) == 1:
        return list(map(QQ, stationary(images)))
    # All the letters in the component of the letter 0 give the same limiting proportions. So the
    # iteration can start from one copy of each of these letters, which usually needs fewer blocks.
    top = set(parts[0])
    start = [int(letter in top) for letter in range(len(images))]
    return Iteration(transposed(images), start).leading_direction(root)
