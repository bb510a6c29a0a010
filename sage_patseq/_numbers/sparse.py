"""
Sparse integer matrices, and their exact products with row vectors.

The entries may be arbitrarily large integers. A matrix always acts from the right on row vectors.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property
from math import isqrt
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix

from sage_patseq._numbers.arrays import in_safe_dtype, largest
from sage_patseq._numbers.modular import reduced, residues

# The number of products of long integers that are in memory at the same time.
_BATCH_ENTRIES = 2**21
# A sum of products fits safely into a 64-bit integer if it is at most this bound.
_ROOM = 2**62


class SparseMatrix:
    """
    A sparse integer matrix of the given ``shape``.

    For each i, it has the number ``entries[i]`` in the row ``places[0][i]`` and the column
    ``places[1][i]``.

    EXAMPLES::

        sage: import numpy as np
        sage: from sage_patseq._numbers.sparse import SparseMatrix
        sage: SparseMatrix.square(2, {(0, 1): 10r**20r, (1, 1): 1r}).after(np.array([[1r, 2r]]))
        array([[0, 100000000000000000002]], dtype=object)
    """

    def __init__(self, shape: tuple[int, ...], places: Any, entries: np.ndarray) -> None:
        order = np.argsort(places[1], kind="stable")
        self.shape, self.entries, self._rows = (
            shape,
            in_safe_dtype(entries)[order],
            places[0][order],
        )
        self._starts = np.searchsorted(places[1][order], np.arange(shape[1] + 1))
        terms = largest(np.diff(self._starts))
        # A product with this matrix multiplies the largest entry of a row by at most this factor.
        self._growth = terms * largest(self.entries)
        # A product modulo a prime must not overflow 64 bits. If the matrix is used as it is, the
        # prime must be at most ``if_unreduced``. If the entries of the matrix are first reduced
        # modulo the prime, the prime must be at most ``if_reduced``.
        if_unreduced, if_reduced = _ROOM // self._growth, isqrt(_ROOM // terms)
        #: Modulo a prime below this bound, a product with the matrix cannot overflow 64 bits.
        self.prime_bound = max(if_unreduced, if_reduced)

    @classmethod
    def square(cls, size: int, entries: Mapping[tuple[int, int], int]) -> SparseMatrix:
        """Return the square matrix of this size, given a mapping from (row, column) to entry."""
        places = np.array(list(entries), dtype=np.int64).reshape(-1, 2).T
        return cls((size, size), places, np.array(list(entries.values()), dtype=object))

    @classmethod
    def of_array(cls, array: np.ndarray) -> SparseMatrix:
        """Return the sparse form of a dense two-dimensional array."""
        return cls(array.shape, np.nonzero(array), array[array != 0])

    def _transpose_with(self, entries: np.ndarray) -> Any:
        """Return the transpose as a SciPy matrix, with ``entries`` in place of its own entries."""
        return csr_matrix((entries.astype(np.int64), self._rows, self._starts), self.shape[::-1])

    @cached_property
    def _transpose(self) -> Any:
        return self._transpose_with(self.entries)

    def after(self, rows: np.ndarray) -> np.ndarray:
        """Return the exact product ``rows * self``, in which this matrix stands after ``rows``."""
        rows = in_safe_dtype(rows, self._growth)
        if rows.dtype != object:
            return (self._transpose @ rows.T).T
        result = np.zeros((len(rows), self.shape[1]), dtype=object)
        if len(filled := np.flatnonzero(np.diff(self._starts))):
            batch = max(1, _BATCH_ENTRIES // len(self.entries))
            for at in range(0, len(rows), batch):
                terms = rows[at : at + batch].take(self._rows, axis=1) * self.entries
                result[at : at + batch, filled] = np.add.reduceat(terms, self._starts[filled], 1)
        return result

    def after_modulo(self, rows: np.ndarray, prime: int) -> np.ndarray:
        """Return ``rows * self`` modulo ``prime``. The residues are stored as floats."""
        if self._growth * prime < 2**52:
            return reduced(np.ascontiguousarray((self._transpose @ rows.T).T), prime)
        return residues(self.after(rows.astype(np.int64)), prime)

    def modulo(self, primes: list[int]) -> Callable[[np.ndarray], np.ndarray]:
        """
        Return a function that multiplies a row vector by this matrix, modulo several primes.

        The argument and the result of the function are arrays with one column for each of the
        ``primes``. That column lists the residues of the vector modulo its prime.
        """
        moduli = np.array(primes)
        if self._growth * max(primes) <= _ROOM:
            return lambda vectors: self._transpose @ vectors % moduli
        parts = [self._transpose_with(self.entries % prime) for prime in primes]
        return lambda vectors: np.array([a @ v for a, v in zip(parts, vectors.T)]).T % moduli
