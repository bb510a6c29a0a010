"""
The smallest subspace that contains some given row vectors and is stable under some integer
matrices.

The given vectors are the *seeds*, and the matrices are the *steps*. A subspace is *stable* if every
step maps it into itself. The scalars lie in ``QQ`` or in a cyclotomic field. A matrix over such a
field is stored as an *array over the field*: an integer array with three axes, whose slice number i
is the matrix of the coefficients of the i-th power of the generator of the field.

The reduced echelon form of the subspace is computed modulo primes. An entry of the form is a
polynomial in the generator of the field, of degree less than the degree d of the field. Modulo a
suitable prime, the generator can be replaced by d different residues. Computing the form with each
of these residues gives d values of the polynomial, from which its coefficients follow by
interpolation. The coefficients are then lifted from residues to rationals.

The result is proved. Rows that are independent modulo a prime are also independent over the field,
so the subspace has at least as many dimensions as there are lifted rows. An exact check shows that
the span of the lifted rows contains the seeds and is stable, so this span is the subspace.
"""

from collections.abc import Sequence
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from sage_patseq._limits import require
from sage_patseq._numbers import modular
from sage_patseq._numbers.arrays import in_safe_dtype, product
from sage_patseq._numbers.cyclotomic import field_product, order_of
from sage_patseq._numbers.sparse import SparseMatrix
from sage_patseq._progress import Progress, tracked

#: A square integer matrix, which acts on rows from the right.
Step = SparseMatrix | np.ndarray

# The number of copies of an echelon form that may be in memory at the same time.
_COPIES = 4
# The number of rows that are reduced at once. It is large enough for BLAS to be efficient, and
# small enough for the size limits to be checked often.
_BATCH = 256


class Subspace(NamedTuple):
    """
    A subspace, given by its basis in reduced echelon form.

    The basis is ``rows / denominator``, where ``rows`` is an integer array over the field. The list
    ``pivots`` gives the pivot column of each row.
    """

    pivots: list[int]
    rows: np.ndarray
    denominator: int

    def restricted(self, step: Step) -> np.ndarray:
        """Return the matrix of ``step`` in the basis of this subspace, times ``denominator``."""
        return images(self.rows, step)[..., self.pivots]

    def contains(self, rows: np.ndarray, field: Any) -> bool:
        """Return whether this subspace contains every row of ``rows``, an array over ``field``."""
        free = np.setdiff1d(np.arange(rows.shape[-1]), self.pivots)
        expected = field_product(rows[..., self.pivots], self.rows[..., free], field)
        found = in_safe_dtype(rows[..., free], self.denominator) * self.denominator
        return bool((found == expected).all())


def images(rows: np.ndarray, step: Step) -> np.ndarray:
    """Return the product of the array ``rows`` over a field with the integer matrix ``step``."""
    flat = rows.reshape(len(rows) * rows.shape[1], rows.shape[2])
    result = step.after(flat) if isinstance(step, SparseMatrix) else product(flat, step)
    return result.reshape(rows.shape)


def require_span(rank: int, width: int, subject: str) -> None:
    """
    Raise a ``LimitError`` if a basis of ``rank`` rows, of ``width`` rationals each, is too large.

    One size limit bounds the number of rows. Another bounds the memory, which is estimated as one
    machine word for each entry of each copy of the basis.
    """
    require("matrix_dimension", rank, subject, "rows or more")
    require("closure_size", _COPIES * rank * width, subject, "words of memory or more")


def stable_span(seeds: np.ndarray, steps: Sequence[Step], field: Any, subject: str) -> Subspace:
    """
    Return the smallest subspace that contains the rows of ``seeds`` and is stable under ``steps``.

    Here ``seeds`` is an array over ``field``. The phrase ``subject`` names the computation in the
    progress bar and in a ``LimitError``.

    EXAMPLES::

        sage: import numpy as np
        sage: from sage_patseq._numbers.stable import stable_span
        sage: cycle = np.roll(np.eye(3, dtype=int), 1, axis=1)
        sage: stable_span(np.array([[[1r, -1r, 0r]]]), [cycle], QQ, "the span").rows[0]
        array([[ 1,  0, -1],
               [ 0,  1, -1]])
    """
    best: tuple[int, list[int]] = (1, [])
    candidates = modular.primes(order_of(field))
    while True:
        prime = next(candidates)
        if (form := _modular_form(seeds, steps, field, prime, subject)) is None:
            continue
        pivots, part = form
        # A prime is unlucky if its echelon form has fewer pivots than the true form, or has its
        # pivots further to the right. The ``key`` of a prime is defined so that, in both cases, an
        # unlucky prime has a larger key than a lucky prime. So we keep only the primes with the
        # least key so far, ``best``, and combine their forms by the Chinese remainder theorem.
        if (key := (-len(pivots), pivots)) < best:
            best, modulus, known = key, prime, part
        elif key == best:
            change = (part - known % prime) * pow(modulus, -1, prime) % prime
            known = known.astype(object) + change.astype(object) * modulus
            modulus *= prime
        else:
            continue
        if lifted := modular.lift(known, modulus):
            space = _subspace(pivots, *lifted)
            if not part.shape[-1] or _is_stable(space, seeds, steps, field):
                return space
        words = part.size * (4 + modulus.bit_length() // 64)
        require("closure_size", words, subject, "words of memory or more")


def _subspace(pivots: list[int], free_part: np.ndarray, denominator: int) -> Subspace:
    """Return the subspace whose basis is ``free_part / denominator`` outside the pivot columns."""
    degree, rank, free = free_part.shape
    rows = np.zeros((degree, rank, rank + free), dtype=in_safe_dtype(free_part, denominator).dtype)
    rows[..., np.setdiff1d(np.arange(rank + free), pivots)] = free_part
    rows[0, range(rank), pivots] = denominator
    return Subspace(pivots, rows, denominator)


def _is_stable(space: Subspace, seeds: np.ndarray, steps: Sequence[Step], field: Any) -> bool:
    """Return whether ``space`` contains the seeds, and is mapped into itself by every step."""
    images_of_rows = (images(space.rows, x) for x in tracked(steps, "checking", len(steps)))
    return all(space.contains(rows, field) for rows in chain([seeds], images_of_rows))


def _modular_form(
    seeds: np.ndarray, steps: Sequence[Step], field: Any, prime: int, subject: str
) -> tuple[list[int], np.ndarray] | None:
    """
    Return the reduced echelon form of the stable subspace modulo ``prime``.

    The result is the list of the pivots, and the array of the columns that have no pivot. It is
    ``None`` if the prime is unusable, because the homomorphisms from the field to the integers
    modulo ``prime`` give different pivots, or because the interpolation is singular.
    """
    degree, number, width = seeds.shape
    order = order_of(field)
    root, units = modular.root_of_unity(order, prime), np.gcd(np.arange(order), order) == 1
    powers = modular.residues(np.array([pow(root, i, prime) for i in range(order)]), prime)
    embeddings = powers[np.outer(np.flatnonzero(units), np.arange(degree)) % order]
    flat = modular.residues(seeds.reshape(degree, number * width), prime)
    maps = [
        partial(step.after_modulo, prime=prime)
        if isinstance(step, SparseMatrix)
        else partial(modular.multiply, right=modular.residues(step, prime), prime=prime)
        for step in steps
    ]
    patterns, parts = [], []
    with Progress(subject) as progress:
        for embedded in modular.multiply(embeddings, flat, prime):
            echelon, queue = modular.Echelon(width, prime), [embedded.reshape(number, width)]
            while queue and echelon.rank < width:
                rows = np.concatenate(queue)
                queue = []
                for start in range(0, len(rows), _BATCH):
                    fresh = echelon.add(rows[start : start + _BATCH])
                    require_span(echelon.rank, degree * width, subject)
                    queue += [apply(fresh) for apply in maps if len(fresh)]
                    progress.advance(len(fresh))
            pivots, rows = echelon.form()
            patterns.append(pivots)
            parts.append(np.delete(rows, pivots, axis=1))
    interpolation = modular.inverse(embeddings, prime)
    if interpolation is None or any(other != pivots for other in patterns):
        return None
    values = np.array([part.ravel() for part in parts])
    form = modular.multiply(interpolation, values, prime).astype(np.int64)
    return pivots, form.reshape(degree, *parts[0].shape)
