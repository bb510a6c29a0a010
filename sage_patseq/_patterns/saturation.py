"""
The saturation condition, from section 5 of Konieczny [Kon2021]_. It implies noncorrelation.

Suppose that the longest patterns have l >= 2 digits. For each *middle word* u of l - 2 digits, form
the k by k matrix whose entry (i, j) is zeta^w, where w is the weight of the pattern iuj and zeta is
the root of unity of the sequence. The sequence is *saturated* if each of these *middle matrices* is
a normalised Butson matrix.

A *Butson matrix* has roots of unity as entries, and has orthogonal columns. If its entries are
signs, it is a Hadamard matrix. It is *normalised* if its first row and its first column consist of
ones. The functions below store each entry zeta^w as its exponent w.
"""

import numpy as np

from sage_patseq._numbers.roots_of_unity import modulo, roots
from sage_patseq._patterns.forms import Form

_BIT_COUNTS = np.array([byte.bit_count() for byte in range(256)], dtype=np.uint8)


def middle_matrices(form: Form) -> np.ndarray:
    """
    Return the middle matrices, as an array M in which M[u, i, j] is the weight of the pattern iuj.

    The longest patterns of ``form`` must have at least 2 digits.
    """
    cube = form.exponents().reshape(form.k, -1, form.k)
    return modulo(cube - cube[0], form.order).transpose(1, 0, 2)


def is_butson(exponents: np.ndarray, order: int) -> bool:
    """
    Return whether a matrix of roots of unity, given by its ``exponents``, has orthogonal columns.

    If the array has more than two dimensions, it is a stack of matrices, and all must pass the
    test.
    """
    size, count = exponents.shape[-2:]
    columns = np.swapaxes(exponents, -1, -2)
    if order == 2:  # pack eight signs into each byte, and compare columns by XOR
        columns = np.packbits(columns, axis=-1)

    def is_orthogonal_to_earlier(j: int) -> bool:
        earlier, column = columns[..., :j, :], columns[..., j : j + 1, :]
        if order == 2:
            return bool((2 * _BIT_COUNTS[earlier ^ column].sum(axis=-1) == size).all())
        differences = modulo(earlier - column, order)
        return not any(row[differences].sum(axis=-1).any() for row in roots(order).powers)

    return all(map(is_orthogonal_to_earlier, range(1, count)))


def is_saturated(form: Form) -> bool:
    """
    Return whether the pattern sequence ``form`` is saturated.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._patterns.saturation import is_saturated
        sage: [is_saturated(PatternSequence(A)._form) for A in ('1*1', '111')]
        [True, False]
    """
    k, length = form.k, form.length
    # A Butson matrix has an entry other than 1. So a saturated sequence has at least one pattern
    # for each middle word.
    if length < 2 or len(form.words) < k ** (length - 2):
        return False
    matrices = middle_matrices(form)
    return not matrices[:, :, 0].any() and is_butson(matrices, form.order)


def from_middle_matrices(matrices: np.ndarray, order: int) -> Form:
    """
    Normalise the middle ``matrices``, and return the form in which iuj has the weight M[u, i, j].

    Here M is the array of exponents after the normalisation.
    """
    matrices = modulo(matrices - matrices[:, :1, :], order)
    table = modulo(matrices - matrices[:, :, :1], order).transpose(1, 0, 2).ravel()
    words = np.flatnonzero(table)
    weights = tuple(table[words].tolist()) if order > 2 else ()
    return Form(matrices.shape[-1], tuple(words.tolist()), order, weights)
