"""
Finding and verifying proofs that a sequence is noncorrelated.

The closure (see ``recurrence.py``) proves noncorrelation as follows. It starts from the pairs (g_m,
g_{m+1}) at the shifts 1, ..., k - 1, and applies the linear maps that take a pair to its children.
It ends with one subspace for each class of shifts. These subspaces contain the pairs at all shifts
m >= 1, and the linear function that gives the correlation gamma is zero on them.

The procedure of Konieczny [Kon2021]_ gives a proof of the same shape, but with other vectors and
other maps. So that one function can verify both kinds of proof, each algorithm is presented as a
*system*, which is an object with these members:

- ``width`` is the number of coordinates of a vector.
- ``classes`` is the number of classes. Each vector belongs to one class.
- ``seeds`` yields the finitely many starting vectors.
- ``successors`` applies the linear maps to a vector, and yields each image with its class.
- ``vanishes`` tests the linear condition on a vector which expresses that gamma is zero.

The sequence is noncorrelated exactly if the condition holds for the seeds and for all their
iterated successors. A proof of this consists of one subspace for each class, and :func:`is_stable`
verifies it.

See "The closure" in ``docs/mathematics/correlation.rst``.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from sage_patseq._correlation.function import Correlation
from sage_patseq._correlation.recurrence import Pair, Recurrence
from sage_patseq._correlation.table.konieczny import Procedure
from sage_patseq._limits import require
from sage_patseq._numbers.interrupts import uninterrupted
from sage_patseq._numbers.span import Sparse
from sage_patseq._numbers.stable import stable_span
from sage_patseq._progress import tracked

# A basis with at most this number of entries is handled by FLINT. At that size FLINT is quicker
# than elimination modulo primes, and it finishes so soon that Ctrl-C need not interrupt it.
_FEW_ENTRIES = 2**12
# The number of sparse vectors that are converted to a dense array at a time.
_BATCH = 256


class ClosureSystem:
    """
    The system whose vectors are the pairs (g_m, g_{m+1}) of a recurrence, for m >= 1.

    The ``recurrence`` is either ``correlation.recurrence`` or ``correlation.quotient``. In the
    methods, ``q`` is the number of a class of shifts, and ``w`` holds the coordinates of a pair in
    that class. The class ``Procedure`` in ``table/konieczny.py`` has the same methods.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._correlation.subspaces import ClosureSystem, is_stable
        sage: gamma = PatternSequence('10, 1**')._engines.table.autocorrelation(False)
        sage: system = ClosureSystem(gamma, gamma.recurrence)
        sage: shift, basis = system.search()
        sage: shift, is_stable(system, {q: [w] for q, w in basis}), is_stable(system, {})
        (None, True, False)
    """

    def __init__(self, correlation: Correlation, recurrence: Recurrence) -> None:
        self._correlation, self._recurrence = correlation, recurrence
        self.classes, self.width = recurrence.classes, 2 * recurrence.width

    def _placed(self, pair: Pair) -> tuple[int, Sparse]:
        """Return the class of the shift of ``pair``, and the coordinates of ``pair``."""
        return pair.shift % self.classes, self._recurrence.coordinates(pair)

    def search(self) -> tuple[int | None, Iterable[tuple[int, Sparse]]]:
        """
        Run the closure, and return ``(shift, basis)``.

        If the sequence is correlated, ``shift`` is the least m >= 1 with gamma(m) != 0, and
        ``basis`` is empty. Otherwise ``shift`` is ``None``, and ``basis`` yields the basis vectors
        ``(q, w)`` of the subspaces that prove noncorrelation.
        """
        basis = []
        for pair in self._recurrence.closure():
            if not self._correlation.vanishes(pair):
                return pair.shift, ()
            basis.append(pair)
        return None, map(self._placed, basis)

    def seeds(self) -> Iterator[tuple[int, Sparse]]:
        """Yield ``(q, w)`` for the pairs at the shifts 1, ..., k - 1."""
        return map(self._placed, self._recurrence.children(self._recurrence.root, 1))

    def successors(self, q: int, w: Sparse) -> Iterator[tuple[int, Sparse]]:
        """
        Yield the class and the coordinates of each child of the pair ``w`` of the class ``q``.
        """
        return map(self._placed, self._recurrence.children(self._recurrence.pair(q, w)))

    def vanishes(self, q: int, w: Sparse) -> bool:
        """Return whether gamma is zero on the pair ``w`` of the class ``q``."""
        return self._correlation.vanishes(self._recurrence.pair(q, w))

    def first_values(self) -> dict[int, Any]:
        """Return the nonzero coordinates of g_1, as rational numbers."""
        root = self._recurrence.root
        return {i: QQ((x, root.scale)) for i, x in self._recurrence.sparse(root.high).items()}

    def solves_its_equations(self) -> bool:
        """
        Return whether the vectors g_0 and g_1 satisfy the equations that define them.

        These two vectors were found by solving linear equations, and a verification should not
        trust that computation. So two tests are made, which only the correct vectors pass together:

        1. Applied to the pair (g_0, g_1), the recurrence for the shifts 0 and 1 must give back g_0
           and g_1.
        2. The vector g_0 must pass ``Correlation.starts_as_an_autocorrelation``.
        """
        for recurrence in {self._correlation.recurrence, self._recurrence}:
            for offset, vector in enumerate((recurrence.root.low, recurrence.root.high)):
                expected = {i: x * recurrence.growth for i, x in recurrence.sparse(vector).items()}
                if recurrence.sparse(recurrence.advance(recurrence.root, offset)) != expected:
                    return False
        return self._correlation.starts_as_an_autocorrelation()


System = ClosureSystem | Procedure


def is_stable(system: System, bases: Mapping[int, Sequence[Sparse]]) -> bool:
    """
    Return whether ``bases``, which maps each class to a list of vectors, proves noncorrelation.

    Let V_q be the span of the list ``bases[q]``. Three conditions are checked:

    1. Every seed lies in V_q, where q is the class of the seed.
    2. Every successor of a listed vector lies in V_q, where q is the class of the successor.
    3. Every listed vector satisfies ``system.vanishes``.
    """
    images = defaultdict(list)
    for q, w in system.seeds():
        images[q].append(w)
    for q, basis in tracked(bases.items(), "verifying", len(bases)):
        for w in basis:
            if not system.vanishes(q, w):
                return False
            for target, image in system.successors(q, w):
                images[target].append(image)
    targets = tracked(images, "verifying", len(images))
    return all(_spans(bases.get(q, ()), images[q]) for q in targets)


def _spans(basis: Sequence[Sparse], vectors: Sequence[Sparse]) -> bool:
    """
    Return whether all the ``vectors`` lie in the span of ``basis``.

    The search for a proof uses the class ``Span``. This function avoids that class on purpose, so
    that a fault in it cannot affect both the search and the verification.
    """
    place = {column: i for i, column in enumerate(sorted(set().union(*basis)))}
    if not all(x == 0 or column in place for row in vectors for column, x in row.items()):
        return False
    if not place:
        return True
    if len(basis) * len(place) <= _FEW_ENTRIES:
        entries = [[row.get(column, 0) for column in place] for row in (*basis, *vectors)]
        with uninterrupted():
            rows = matrix(QQ, entries)
            forms = (part.echelon_form(algorithm="flint") for part in (rows, rows[: len(basis)]))
            return len({len(form.pivots()) for form in forms}) == 1

    def dense(rows: Sequence[Sparse]) -> np.ndarray:
        require("closure_size", len(rows) * len(place), "verifying")
        small = all(abs(x) < 2**62 for row in rows for x in row.values())
        result = np.zeros((1, len(rows), len(place)), dtype=np.int64 if small else object)
        for line, row in zip(result[0], rows):
            line[[place[column] for column in row if row[column]]] = [x for x in row.values() if x]
        return result

    space = stable_span(dense(basis), [], QQ, "verifying")
    batches = range(0, len(vectors), _BATCH)
    return all(space.contains(dense(vectors[start : start + _BATCH]), QQ) for start in batches)
