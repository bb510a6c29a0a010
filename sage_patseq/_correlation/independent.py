"""
Quick lower bounds on the dimension of the span of the pairs (g_m, g_{m+1}).

The bounds let ``reachable.py`` give up early on a span that would exceed a size limit.

The automaton of a sequence with a few long patterns can have thousands of pairs of states, so the
vectors g_m have thousands of coordinates. But few coordinates of each vector are nonzero. Sparse
elimination then finds many independent vectors long before dense elimination would find the whole
span. The elimination is done modulo a prime. That is enough for a lower bound, because integer
vectors that are independent modulo a prime are independent over the rationals.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count

from sage_patseq._correlation.recurrence import Recurrence
from sage_patseq._numbers.modular import primes
from sage_patseq._numbers.span import Sparse

# Sparse elimination is quick only while the vectors stay sparse. So the search counts its
# operations on entries of vectors, and stops when the count exceeds an allowance. The allowance
# grows by _WORK_PER_VECTOR with each independent vector that is found, and by _WORK_PER_COORDINATE
# with each coordinate that occurs for the first time.
_WORK_PER_VECTOR, _WORK_PER_COORDINATE = 2048, 32


def growing_sizes(recurrence: Recurrence) -> Iterator[tuple[int, int]]:
    """
    Yield increasing lower bounds ``(dimension, coordinates)`` for the span of the pairs.

    The first number is a lower bound on the dimension of the span. The second number is a lower
    bound on the number of coordinates that ``Reachable`` has to store.

    ``Reachable`` finds its coordinates by a search in a graph. The search starts from the nonzero
    coordinates of the pair at the shift 0. An edge leads from a coordinate of a parent pair to each
    coordinate of a child to which it contributes.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._correlation.independent import growing_sizes
        sage: gamma = PatternSequence('100001')._engines.automaton.autocorrelation(False)
        sage: max(growing_sizes(gamma.quotient)), len(gamma.reachable.start)
        ((72, 72), 72)
    """
    prime, work, arrivals = next(primes()), 0, count()
    root = recurrence.coordinates(recurrence.root)
    # The coordinates are numbered in the order in which they are found. The pivot of a vector is
    # its nonzero coordinate with the largest number.
    positions = list(root)
    numbers = {position: i for i, position in enumerate(positions)}
    moves: dict[int, list[tuple[int, int, int]]] = {}
    rows: dict[int, Sparse] = {}  # the independent vectors found so far, keyed by their pivots
    # A heap of the vectors that have not been reduced yet. The sparsest vector is taken first.
    waiting: list[tuple[int, int, Sparse]] = []

    def number(position: int) -> int:
        """Return the number of the coordinate at ``position``, assigning one if it has none yet."""
        if numbers.setdefault(position, len(positions)) == len(positions):
            positions.append(position)
        return numbers[position]

    def offer(vector: Sparse) -> None:
        """Reduce ``vector`` modulo the prime, and put it on the heap."""
        residues = {i: residue for i, entry in vector.items() if (residue := entry % prime)}
        heappush(waiting, (len(residues), next(arrivals), residues))

    offer(dict(enumerate(root.values())))
    while waiting and work <= _WORK_PER_VECTOR * len(rows) + _WORK_PER_COORDINATE * len(positions):
        *_, vector = heappop(waiting)
        while vector and (pivot := max(vector)) in rows:
            work += len(rows[pivot]) + len(vector) // 8
            _subtract(vector, vector[pivot], rows[pivot], prime)
        if not vector:
            continue
        inverse = pow(vector[pivot], -1, prime)
        rows[pivot] = {i: entry * inverse % prime for i, entry in vector.items()}
        children: list[Sparse] = [{} for _ in range(recurrence.k)]
        for i, entry in vector.items():
            if i not in moves:
                moves[i] = [
                    (d, number(x), factor) for d, x, factor in recurrence.moves(positions[i])
                ]
            work += len(moves[i])
            for digit, target, factor in moves[i]:
                children[digit][target] = children[digit].get(target, 0) + factor * entry
        for child in children:
            offer(child)
        yield len(rows), len(positions)


def _subtract(vector: Sparse, factor: int, row: Sparse, prime: int) -> None:
    """Subtract ``factor`` times ``row`` from ``vector`` modulo ``prime``, in place."""
    for i, entry in row.items():
        if residue := (vector.get(i, 0) - factor * entry) % prime:
            vector[i] = residue
        else:
            del vector[i]
