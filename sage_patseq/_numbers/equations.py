"""
Exact solutions of large sparse systems of linear equations.

Equation i must contain the unknown i. Consider the graph with an edge from i to j whenever equation
i also contains the unknown j. The *core* is a small set of unknowns whose removal leaves this graph
without cycles. Once the core unknowns are known, all the others follow by substitution. So only a
dense system in the core unknowns has to be inverted, and this is done modulo a prime p.

Dixon's p-adic lifting then gives one digit of the solution in base p at each step. From these
digits the solution is guessed as a vector of fractions, and the guess is returned once it satisfies
the equations exactly.
"""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from graphlib import TopologicalSorter
from itertools import count

import numpy as np

from sage_patseq._limits import require
from sage_patseq._numbers import modular
from sage_patseq._numbers.arrays import in_safe_dtype
from sage_patseq._numbers.span import Sparse
from sage_patseq._numbers.sparse import SparseMatrix
from sage_patseq._progress import rounds, tracked

# Most residues are congruent to some fraction a/b in which |a| and b are about the square root of
# the modulus. So a fraction is convincing only if it is much smaller than that. We require that the
# modulus is at least this constant times max(|a|, b)^2.
_MARGIN = 2**16


def solve(
    equations: Sequence[Sparse], sides: Sequence[Sequence[int]], subject: str
) -> list[tuple[list[int], int]]:
    """
    Solve a square system of linear equations, for each of the right-hand sides in ``sides``.

    Each equation maps the indices of its unknowns to their integer coefficients. The system must be
    nonsingular, and the unknown i must occur in equation i. The phrase ``subject`` names the
    computation in a ``LimitError``.

    Each solution is returned as the list of its numerators and their common denominator.

    EXAMPLES::

        sage: from sage_patseq._numbers.equations import solve
        sage: solve([{0r: 2r, 1r: 1r}, {0r: 1r, 1r: 3r}], [[1r, 0r]], "the system")
        [([3, -1], 5)]
    """
    core = _core(equations)
    require("matrix_dimension", len(core), subject, "unknowns in a dense system")
    require("closure_size", len(core) * len(equations), subject, "words of memory")
    attempts = (_Solver.modulo(equations, core, prime) for prime in modular.primes())
    solver = next(filter(None, attempts))
    return [solver.lifted(np.array(side, dtype=object), subject) for side in sides]


def _core(equations: Sequence[Sparse]) -> list[int]:
    """
    Return a small set of unknowns that contains a vertex of every cycle of the graph.

    The vertices are removed one at a time, by the reductions of Levy and Low [LL1988]_:

    - A vertex with a loop is put into the core.
    - A vertex with at most one incoming edge, or at most one outgoing edge, is bypassed: its
      predecessors are joined directly to its successors.
    - If neither rule applies, the vertex with the largest product of in-degree and out-degree is
      put into the core.
    """
    after = [set(row) - {i} for i, row in enumerate(equations)]
    before: list[set[int]] = [set() for _ in equations]
    for i, targets in enumerate(after):
        for j in targets:
            before[j].add(i)

    def priority(i: int) -> tuple[bool, int, int]:
        simple = i in after[i] or min(len(before[i]), len(after[i])) <= 1
        return not simple, 0 if simple else -len(before[i]) * len(after[i]), i

    waiting = {i: priority(i) for i in range(len(equations))}
    heap, core = sorted(waiting.values()), []
    for _ in rounds(heap, "ordering the unknowns"):
        key = heapq.heappop(heap)
        if waiting.get(i := key[-1]) != key:
            continue
        del waiting[i]
        sources, targets = before[i] - {i}, after[i] - {i}
        if taken := key[0] or i in after[i]:
            core.append(i)
        for j in sources:
            after[j].remove(i)
            after[j].update(() if taken else targets)
        for j in targets:
            before[j].remove(i)
            before[j].update(() if taken else sources)
        for j in sources | targets:
            if (key := priority(j)) != waiting[j]:
                waiting[j] = key
                heapq.heappush(heap, key)
    return core


class _Solver:
    """
    A solver for the system modulo one prime, which :meth:`modulo` constructs.

    It stores the substitutions that give the unknowns outside the core, and the inverse of the
    dense system that remains for the core.
    """

    # Row i expresses the unknown i in terms of the core unknowns, if the right-hand side is zero.
    _in_core: np.ndarray
    # The inverse of the matrix of the dense system for the core.
    _inverse: np.ndarray

    def __init__(self, equations: Sequence[Sparse], core: list[int], prime: int) -> None:
        self._core, self._prime = core, prime
        entries = {(j, i): x for i, row in enumerate(equations) for j, x in row.items()}
        self._matrix = SparseMatrix.square(len(equations), entries)
        rest = set(range(len(equations))).difference(core)
        needs = {i: [j for j in equations[i] if j in rest and j != i] for i in rest}
        self._substitutions = [
            (i, pow(equations[i][i], -1, prime), [(j, equations[i][j]) for j in needs[i]])
            for i in TopologicalSorter(needs).static_order()
        ]

    @classmethod
    def modulo(cls, equations: Sequence[Sparse], core: list[int], prime: int) -> _Solver | None:
        """
        Return the solver modulo ``prime``, or ``None`` if this prime cannot be used.

        A prime cannot be used if it divides a diagonal coefficient or the determinant.
        """
        if not all(row[i] % prime for i, row in enumerate(equations)):
            return None
        solver = cls(equations, core, prime)
        solver._in_core = in_core = np.zeros((len(equations), len(core)))
        in_core[core, range(len(core))] = 1

        def combined(row: Sparse) -> np.ndarray:
            factors = modular.residues(np.array([list(row.values())], dtype=object), prime)
            return modular.multiply(factors, in_core[list(row)], prime)[0]

        for i, reciprocal, _ in tracked(solver._substitutions, "substituting", len(equations)):
            in_core[i] = combined({j: -x * reciprocal for j, x in equations[i].items()})
        square = np.array([combined(equations[i]) for i in core]).reshape(len(core), len(core))
        if (inverse := modular.inverse(square, prime)) is None:
            return None
        solver._inverse = inverse
        return solver

    def _substituted(self, side: np.ndarray) -> np.ndarray:
        """
        Return the vector that is 0 on the core and solves the other equations modulo the prime.
        """
        prime, given, x = self._prime, side.tolist(), [0] * len(side)
        for i, reciprocal, terms in self._substitutions:
            total = given[i]
            for j, entry in terms:
                total -= entry * x[j]
            x[i] = total * reciprocal % prime
        return np.array(x, dtype=np.int64)

    def _left_side(self, x: np.ndarray) -> np.ndarray:
        return self._matrix.after(x[None])[0]

    def _digit(self, side: np.ndarray) -> np.ndarray:
        """Return the solution modulo the prime, for the right-hand side ``side``."""
        prime, x = self._prime, self._substituted(side)
        rest = modular.residues((side - self._left_side(x))[self._core, None], prime)
        on_core = modular.multiply(self._inverse, rest, prime)
        return x + modular.multiply(self._in_core, on_core, prime)[:, 0].astype(np.int64)

    def lifted(self, side: np.ndarray, subject: str) -> tuple[list[int], int]:
        """
        Return the exact solution for ``side``, as its numerators and their common denominator.

        Reconstructing all the fractions is expensive. So it is attempted only when ``probe``, a
        random linear combination of the unknowns, is recognised as a small fraction.
        """
        prime, rest, digits = self._prime, side, []
        weights = np.random.default_rng(0).integers(1, 16, len(side))
        modulus, probe, due = 1, 0, 1
        for steps in tracked(count(1), "lifting"):
            require("closure_size", steps * len(side), subject, "words of memory or more")
            rest = in_safe_dtype(rest, 2**32)
            digits.append(self._digit(rest))
            rest = (rest - self._left_side(digits[-1])) // prime
            probe += modulus * int(weights @ digits[-1])
            modulus *= prime
            if steps < due:
                continue
            due += 1 + steps // 16
            parts = modular.fraction(probe, modulus)
            if parts is None or max(abs(parts[0]), parts[1]) ** 2 * _MARGIN > modulus:
                continue
            if solution := modular.lift(_assembled(digits, prime), modulus):
                numerators, denominator = solution
                if (self._left_side(numerators) == side * denominator).all():
                    break
        return numerators.tolist(), denominator


def _assembled(digits: list[np.ndarray], prime: int) -> np.ndarray:
    """Return the array of integers with these digits in base ``prime``, least significant first."""
    if half := len(digits) // 2:
        return _assembled(digits[:half], prime) + _assembled(digits[half:], prime) * prime**half
    return digits[0].astype(object)
