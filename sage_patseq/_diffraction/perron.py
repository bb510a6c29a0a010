"""Linear equations between the pairs of supertiles, over the field of the Perron root."""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from sage_patseq._automata.partitions import Transitions
from sage_patseq._morphic.dominant import transposed
from sage_patseq._numbers.cyclotomic import coordinates, from_coordinates
from sage_patseq._numbers.equations import solve
from sage_patseq._numbers.fields import inverse
from sage_patseq._numbers.interrupts import listed
from sage_patseq._numbers.span import Sparse
from sage_patseq._progress import tracked


def solved(root: Any, rows: Transitions, sides: Sequence[Sequence[Any]]) -> list[list[Any]]:
    """
    Solve, for each right side b, the equations ``root * x[i] = b[i] + sum(x[j] for j in rows[i])``.

    The spectral radius of the rows must be less than the root. Each number is replaced by its
    coordinates, which gives a sparse system over the integers.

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
        """Return 1/(root - loops), and its matrix with a denominator."""
        factor = inverse(root - loops)
        columns, scale = coordinates(
            listed(factor * field.gen() ** i for i in range(degree)), field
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
    rights = [coordinates(listed(x * y for x, y in zip(side, factors)), field) for side in sides]
    solutions = solve(equations, [x.T.ravel().tolist() for x, _ in rights], "the spectral measure")
    return [
        from_coordinates(np.array(x, dtype=object).reshape(-1, degree).T, d * scale, field)
        for (x, d), (_, scale) in zip(solutions, rights)
    ]


def frequencies(root: Any, rows: Transitions) -> list[Any]:
    """
    Return the proportions in which pairs occur among the descendants of the pair 0.

    ``rows`` has the children of each pair. The pair 0 must lie in the one strongly connected
    component that grows by ``root``.
    """
    parents = [(), *transposed(rows)[1:]]
    return solved(root, parents, [[root] + [root.parent().zero()] * (len(rows) - 1)])[0]
