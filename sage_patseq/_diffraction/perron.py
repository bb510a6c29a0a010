"""
Exact linear algebra over the number field of the Perron root.

The modules ``joinings``, ``masses`` and ``closure`` use it to compute the frequencies of pairs of
supertiles, and the projections on the eigenspaces of a matrix that acts on joinings.
"""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from sage.libs.pari import pari
from sage.rings.rational_field import QQ

from sage_patseq._automata.partitions import Transitions
from sage_patseq._morphic.dominant import transposed
from sage_patseq._numbers.cyclotomic import POLYNOMIALS, coordinates, from_coordinates
from sage_patseq._numbers.equations import solve
from sage_patseq._numbers.fields import inverse
from sage_patseq._numbers.interrupts import list_uninterrupted
from sage_patseq._numbers.lattices import with_columns
from sage_patseq._numbers.span import Sparse
from sage_patseq._progress import tracked
from sage_patseq._sage import plain_session


def solved(root: Any, rows: Transitions, sides: Sequence[Sequence[Any]]) -> list[list[Any]]:
    """
    Solve the equations ``root * x[i] = b[i] + sum(x[j] for j in rows[i])``, for each b in
    ``sides``.

    Let A be the matrix whose entry (i, j) counts the occurrences of j in ``rows[i]``. Its spectral
    radius must be less than ``root``, so that the solution is unique. Each unknown is replaced by
    its rational coordinates, which gives a sparse linear system over the integers.

    EXAMPLES::

        sage: from sage_patseq._diffraction.perron import solved
        sage: K.<sqrt2> = QuadraticField(2)
        sage: solved(sqrt2, [[1r], [0r]], [[K(1), K(0)]])
        [[sqrt2, 1]]
    """
    field = root.parent()
    degree, equations, factors = int(field.degree()), list[Sparse](), []

    @cache
    def divisor(loops: int) -> tuple[Any, list[list[int]], int]:
        """
        Return d/(root - loops), the matrix of the multiplication by this number, and d.

        If the unknown x[i] occurs ``loops`` times on the right side of its own equation, then
        moving these terms to the left gives (root - loops) x[i]. The equation is divided by this
        coefficient of x[i], and multiplied by the common denominator d that makes the matrix
        integral.
        """
        factor = inverse(root - loops)
        columns, scale = coordinates(
            list_uninterrupted(factor * field.gen() ** i for i in range(degree)), field
        )
        return factor * scale, columns.tolist(), scale

    for i, row in enumerate(tracked(rows, "equations", len(rows))):
        counts = Counter(row)
        factor, matrix, scale = divisor(counts.pop(i, 0))
        factors.append(factor)
        for place, entries in enumerate(matrix):
            terms = {
                j * degree + c: -n * x
                for j, n in counts.items()
                for c, x in enumerate(entries)
                if x
            }
            equations.append({i * degree + place: scale} | terms)
    rights = [
        coordinates(list_uninterrupted(x * y for x, y in zip(side, factors)), field)
        for side in sides
    ]
    solutions = solve(equations, [x.T.ravel().tolist() for x, _ in rights], "the spectral measure")
    return [
        from_coordinates(np.array(x, dtype=object).reshape(-1, degree).T, d * scale, field)
        for (x, d), (_, scale) in zip(solutions, rights)
    ]


def frequencies(root: Any, rows: Transitions) -> list[Any]:
    """
    Return the relative frequencies of some pairs of supertiles, such as the overlaps of a joining.

    The pairs are numbered from 0. Splitting both supertiles of the pair i gives pairs of the level
    below, and ``rows[i]`` lists their numbers. Start from the pair number 0, and split again and
    again. The result has the limiting proportions in which the pairs then occur, scaled so that the
    entry 0 is 1. If the proportions oscillate with the level, their average over the levels is
    meant.

    Exactly one strongly connected component of the graph ``rows`` must have the Perron root
    ``root``, and it must contain the pair number 0.
    """
    parents = [(), *transposed(rows)[1:]]
    return solved(root, parents, [[root] + [root.parent().zero()] * (len(rows) - 1)])[0]


@plain_session()
def eigenpart(rows: Sequence[Sequence[Any]], vector: Sequence[Any], eigenvalue: int) -> list[Any]:
    """
    Project a row vector on the generalised eigenspace of a matrix A for ``eigenvalue``.

    The matrix A is given by its ``rows``, and acts on row vectors from the right. The projection is
    along the other generalised eigenspaces. Put N = A - eigenvalue. The code finds the first M
    among N, N^2, N^4, ... for which the vector can be written as y + z M with y M = 0, and returns
    y.

    EXAMPLES::

        sage: from sage_patseq._diffraction.perron import eigenpart
        sage: eigenpart([[1/3, 2/3], [2/3, 1/3]], [1/1, 0/1], 1r)
        [1/2, 1/2]
    """
    field = vector[0].parent()
    modulus = pari(POLYNOMIALS(field.polynomial().list()))

    def in_pari(columns: Sequence[Sequence[Any]]) -> Any:
        entries = list_uninterrupted(
            [pari(POLYNOMIALS(x.list())).Mod(modulus) for x in y] for y in columns
        )
        return with_columns(entries)

    power, column = in_pari(rows) - eigenvalue, in_pari([vector])[0]
    while not len(solution := (power * power).matinverseimage(power * column)):
        power *= power
    parts = (column - power * solution).liftall()
    return list_uninterrupted(
        field(POLYNOMIALS(list(map(QQ, x.Vecrev())))(field.gen())) for x in parts
    )
