"""Exact spans of sparse integer vectors, built one vector at a time."""

from __future__ import annotations

from math import gcd

#: The nonzero entries of a vector, by position.
Sparse = dict[int, int]


class Span:
    """A subspace over the rationals, held in echelon form without fractions."""

    def __init__(self) -> None:
        self._rows: list[tuple[int, Sparse]] = []

    def add(self, vector: Sparse) -> bool:
        """Enlarge the span by ``vector``, and return whether it was new."""
        for pivot, row in self._rows:
            if pivot in vector:
                vector = _eliminate(vector, row, pivot)
        if not vector:
            return False
        row = primitive(vector)
        self._rows.append((min(row, key=lambda position: abs(row[position])), row))
        return True


def primitive(vector: Sparse) -> Sparse:
    """Return ``vector`` divided by the greatest common divisor of its entries."""
    content = gcd(*vector.values())
    return {position: entry // content for position, entry in vector.items()}


def _eliminate(vector: Sparse, row: Sparse, pivot: int) -> Sparse:
    """Return the integer combination of ``vector`` and ``row`` that vanishes at ``pivot``."""
    common = gcd(vector[pivot], row[pivot])
    ours, theirs = row[pivot] // common, vector[pivot] // common
    result = {position: ours * entry for position, entry in vector.items()}
    for position, entry in row.items():
        if difference := result.get(position, 0) - theirs * entry:
            result[position] = difference
        else:
            del result[position]
    return result
