"""
Lattices of full rank in a rational vector space, as PARI matrices whose columns are a basis.

The basis is in Hermite normal form, so equal lattices have equal matrices. The matrix is upper
triangular, and so its first column generates the points of the lattice on the first axis.
"""

from collections.abc import Callable, Sequence
from itertools import chain, count
from math import gcd
from typing import Any

from sage.libs.pari import pari

from sage_patseq._progress import tracked


def with_columns(columns: Sequence[Sequence[Any]]) -> Any:
    """Return the PARI matrix that has these columns."""
    entries = list(chain.from_iterable(columns))
    return pari.matrix(len(columns), len(columns[0]), entries).mattranspose()


def span(*matrices: Any) -> Any:
    """
    Return the lattice that the columns of some matrices generate.

    EXAMPLES::

        sage: from sage_patseq._numbers.lattices import span, with_columns
        sage: span(with_columns([[1, 0], [0, 1], [1/2, 3/2]]))
        [1, 1/2; 0, 1/2]
    """
    whole = pari.matconcat(list(matrices))
    content = whole.content()
    return (whole / content).mathnf() * content


def dual(matrix: Any) -> Any:
    """Return the lattice of the vectors whose scalar products with some columns are integers."""
    return span((span(matrix) ** -1).mattranspose())


def intersection(first: Any, second: Any) -> Any:
    """Return the lattice of the points that lie in two lattices."""
    return dual(span(dual(first), dual(second)))


def first_integral_step(
    numerators: Sequence[int], denominator: int, step: Callable[[Any], Any], dimension: int
) -> int | None:
    """
    Return how often an integer matrix must be applied to make a rational vector integral.

    Return ``None`` if the vector never becomes integral. ``step`` applies the matrix, and all the
    images of the vector must lie in a space of the given ``dimension``. Modulo a prime, a vector
    that some power of the matrix kills is killed in so many steps. So the denominator drops at
    least that often, or else never reaches 1.

    EXAMPLES::

        sage: from sage_patseq._numbers.lattices import first_integral_step
        sage: [first_integral_step([1r], n, lambda x: [6r * x[0]], 1r) for n in (24r, 10r)]
        [3, None]
    """
    last_drop = 0
    for steps in tracked(count(), "denominators"):
        if (common := gcd(denominator, *numerators)) > 1:
            numerators, last_drop = [x // common for x in numerators], steps
            denominator //= common
        if denominator == 1 or steps - last_drop >= dimension:
            break
        numerators = [int(x) % denominator for x in step(numerators)]
    return steps if denominator == 1 else None
