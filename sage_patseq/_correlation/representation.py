"""
Linear representations of a correlation function, in the convention of Sage's regular sequences.

The recurrence (see ``recurrence.py``) maps the pair (g_m, g_{m+1}) to the pair at km + j. The map
depends on the digit j and on the *class* of m, which is its residue modulo ``recurrence.classes``.
To remove the dependence on m, let v(m) be a column vector with one block for each class. The block
of the class of m holds the pair (g_m, g_{m+1}), and the other blocks are zero. Then there are
matrices mu[j] with v(km + j) = mu[j] v(m). Each block column of mu[j] has one nonzero block.
"""

from typing import Any, NamedTuple

import numpy as np
from sage.modules.free_module_element import vector

from sage_patseq._correlation.function import Correlation
from sage_patseq._correlation.recurrence import Recurrence
from sage_patseq._limits import require
from sage_patseq._numbers.cyclotomic import field_matrix, from_coordinates
from sage_patseq._progress import tracked


class Representation(NamedTuple):
    """
    A linear representation: a row vector, a matrix for each digit, and a column vector.

    Its value at m is the product ``left * mu[d_0] * mu[d_1] * ... * right``, where d_0, d_1, ...
    are the digits of m, starting with the least significant.
    """

    left: Any
    mu: list[Any]
    right: Any


def full_dimension(recurrence: Recurrence) -> int:
    """
    Return the dimension of the linear representation that :func:`unreduced` builds.

    Raise a ``LimitError`` if dense matrices of this dimension exceed a size limit.
    """
    dimension = 2 * recurrence.width * recurrence.classes
    require("matrix_dimension", dimension, "the linear representation", "rows")
    require("table_size", recurrence.k * dimension**2, "the linear representation")
    return dimension


def unreduced(correlation: Correlation) -> Representation:
    """
    Return the linear representation on the vectors v(m), without reducing its dimension.

    The matrices are dense, because Sage's algorithms for regular sequences need dense matrices.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._correlation.representation import unreduced
        sage: gamma = PatternSequence('1')._engines.table.autocorrelation(False)
        sage: left, mu, right = unreduced(gamma)
        sage: left, right, left * mu[1] * mu[1] * right
        ((1, 0), (1, -1/3), 1/3)
    """
    recurrence, field = correlation.recurrence, correlation.field
    size = full_dimension(recurrence)
    require("closure_size", recurrence.k * size**2 * field.degree(), "the linear representation")
    steps = np.zeros((recurrence.k, 1, size, size), dtype=np.int64)
    for source in tracked(range(size), "columns", size):
        for digit, target, factor in recurrence.moves(source):
            steps[digit, 0, target, source] += factor
    left = (correlation.weights() + [0] * recurrence.width) * recurrence.classes
    root = recurrence.coordinates(recurrence.root)
    right = np.array([[root.get(i, 0) for i in range(size)]], dtype=object)
    mu = [field_matrix(step, recurrence.k, field) for step in steps]
    values = from_coordinates(right, recurrence.root.scale, field)
    return Representation(vector(field, left), mu, vector(field, values))
