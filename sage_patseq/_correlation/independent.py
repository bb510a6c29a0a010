"""
A quick proof that the span of the pairs (g_m, g_{m+1}) is too large.

A few long patterns have thousands of pairs of states, but each vector holds few of them. Sparse
elimination then finds independent vectors far sooner than the dense elimination that finds the
whole span. It works modulo a prime, since vectors that are independent there are independent.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count

from sage_patseq._correlation.recurrence import Recurrence
from sage_patseq._numbers.modular import primes
from sage_patseq._numbers.span import Sparse

# The search is given up once it has handled more entries than this for each vector and for each
# coordinate that it has found. The vectors have then filled up, and dense elimination is quicker.
_WORK_PER_VECTOR, _WORK_PER_COORDINATE = 2048, 32


def growing_sizes(recurrence: Recurrence) -> Iterator[tuple[int, int]]:
    """
    Yield lower bounds on the dimension of the span, and on the coordinates that are ever nonzero.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._correlation.independent import growing_sizes
        sage: gamma = PatternSequence('100001')._engines.automaton.autocorrelation(False)
        sage: max(growing_sizes(gamma.quotient)), len(gamma.reachable.start)
        ((72, 72), 72)
    """
    prime, work, arrivals = next(primes()), 0, count()
    root = recurrence.coordinates(recurrence.root)
    positions = list(root)  # coordinates are numbered as they are met; the latest is the pivot
    numbers = {position: i for i, position in enumerate(positions)}
    moves: dict[int, list[tuple[int, int, int]]] = {}
    rows: dict[int, Sparse] = {}  # by pivot
    waiting: list[tuple[int, int, Sparse]] = []  # the vector with the fewest entries comes first

    def number(position: int) -> int:
        if numbers.setdefault(position, len(positions)) == len(positions):
            positions.append(position)
        return numbers[position]

    def offer(vector: Sparse) -> None:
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
    """Take a multiple of ``row`` from ``vector``, in place."""
    for i, entry in row.items():
        if residue := (vector.get(i, 0) - factor * entry) % prime:
            vector[i] = residue
        else:
            del vector[i]
