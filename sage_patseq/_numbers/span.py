"""Exact spans of sparse integer vectors, built one vector at a time."""

from math import gcd, lcm

#: The nonzero entries of a vector, by position.
Sparse = dict[int, int]


class Span:
    """
    A growing subspace over the rationals, stored in reduced echelon form with integer rows.

    EXAMPLES::

        sage: from sage_patseq._numbers.span import Span
        sage: span = Span()
        sage: [span.add(v) for v in ({0r: 1r, 1r: 2r}, {0r: -2r, 1r: -4r}, {1r: 1r})]
        [True, False, True]
    """

    def __init__(self) -> None:
        self._rows: dict[int, Sparse] = {}  # maps the position of each pivot to its row

    def add(self, vector: Sparse) -> bool:
        """Add ``vector`` to the span, and return whether the dimension has increased."""
        row = primitive(_eliminate(vector, self._rows))
        if not row:
            return False
        pivot = min(row, key=lambda position: abs(row[position]))
        for position, other in self._rows.items():
            if pivot in other:
                self._rows[position] = primitive(_eliminate(other, {pivot: row}))
        self._rows[pivot] = row
        return True


def primitive(vector: Sparse) -> Sparse:
    """Return ``vector`` divided by the greatest common divisor of its entries."""
    content = gcd(*vector.values())
    return {position: entry // content for position, entry in vector.items()}


def _eliminate(vector: Sparse, rows: dict[int, Sparse]) -> Sparse:
    """
    Return a vector that is 0 at all the pivots of ``rows``.

    The result is obtained by multiplying ``vector`` by a positive integer, and then subtracting
    multiples of the rows. The dictionary ``rows`` maps the position of each pivot to its row.
    """
    pivots = vector.keys() & rows.keys()
    scale = lcm(*(rows[pivot][pivot] for pivot in pivots))
    result = {position: scale * entry for position, entry in vector.items()}
    for pivot in pivots:
        row = rows[pivot]
        factor = result[pivot] // row[pivot]
        for position, entry in row.items():
            result[position] = result.get(position, 0) - factor * entry
    return {position: entry for position, entry in result.items() if entry}
