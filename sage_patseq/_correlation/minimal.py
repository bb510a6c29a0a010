"""
Linear representations of a correlation function gamma that have the least possible dimension.

The recurrence gives a representation with one matrix for each digit, and the code calls these
matrices the *steps*. The representation is minimised in two stages:

1. The steps are restricted to the span of the pairs (g_m, g_{m+1}) at all shifts m.
2. The *kernel* of gamma consists of the subsequences m -> gamma(k^j m + r) with 0 <= r < k^j. Each
   of these is a linear function of the pair at m, and so defines a linear form on the span of
   stage 1. The transposed steps act on linear forms, and are restricted to the span of the kernel.

Each span is held in its reduced echelon basis. If the final dimension is small, the result is
rewritten in a basis that consists of members of the kernel. That basis is canonical, since it
depends on gamma alone. A large result keeps its echelon basis, because in the canonical basis the
bit size of the entries grows in proportion to the dimension.

See "Minimal representations" in ``docs/mathematics/automatic.rst``.
"""

import itertools
from functools import reduce
from typing import Any

import numpy as np
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.rational_field import QQ

from sage_patseq._correlation.function import Correlation
from sage_patseq._correlation.representation import Representation
from sage_patseq._limits import require
from sage_patseq._numbers import cyclotomic
from sage_patseq._numbers.arrays import product
from sage_patseq._numbers.interrupts import uninterrupted
from sage_patseq._numbers.roots_of_unity import roots
from sage_patseq._numbers.stable import images, stable_span

# The largest dimension over QQ at which the result is rewritten in a basis of members of the
# kernel.
_SMALL = 48


def minimal_representation(correlation: Correlation, digits: int = 1) -> Representation:
    """
    Return a linear representation of ``correlation`` that has the least possible dimension.

    If the recurrence is in base k, then the representation is in base k^``digits``.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._correlation.minimal import minimal_representation
        sage: gamma = PatternSequence('110, 111')._engines.automaton.autocorrelation(False)
        sage: minimal_representation(gamma).right
        (1, 1)
    """
    field, reachable = correlation.field, correlation.reachable_with_steps()
    left, denominator = cyclotomic.coordinates(correlation.reachable_weights(), field)
    steps, right = [step.T for step in reachable.steps()], reachable.start[:, None]
    growth, scale = reachable.growth, correlation.quotient.root.scale
    if digits > 1:
        # Minimise over the rationals in base k first, so that the matrices are small. The steps in
        # base k^digits are their products along all words of that many digits. Both stages are then
        # applied to these products: stage 1 here, and stage 2 after this block. Only stage 2 can
        # lower the dimension, because the shifts in base k^digits are the same as in base k.
        left, steps, right, first = _restricted(left, steps, right)
        require("table_size", len(steps) ** digits * len(right) ** 2, "the linear representation")
        words = (reduce(product, word[::-1]).T for word in itertools.product(steps, repeat=digits))
        right, steps, left, second = _restricted(right.T, list(words), left.T)
        left, steps, right = left.T, [step.T for step in steps], right.T
        growth, scale = (growth * first) ** digits * second, scale * first * second
    kernel = stable_span(left[:, None], steps, field, "minimising")
    if 0 < len(kernel.pivots) * field.degree() <= _SMALL:
        rows, mu, factor = _in_kernel_basis(left[:, None], steps, growth, kernel.pivots, field)
        start, scale = [1] + [0] * (len(kernel.pivots) - 1), scale * denominator
    else:
        rows, factor = kernel.rows, kernel.denominator
        mu = [
            cyclotomic.field_matrix(kernel.restricted(step), growth * factor, field)
            for step in steps
        ]
        start = cyclotomic.from_coordinates(left[:, kernel.pivots], denominator, field)
    values = np.array([product(part, right)[:, 0] for part in rows])
    last = cyclotomic.from_coordinates(values, scale * factor, field)
    with uninterrupted():
        return Representation(vector(field, start), mu, vector(field, last))


def _restricted(rows: np.ndarray, steps: list[np.ndarray], columns: np.ndarray) -> tuple[Any, ...]:
    """
    Restrict a representation to the smallest rational subspace that contains ``rows`` and is stable
    under ``steps``.

    Return ``rows``, ``steps`` and ``columns`` in the echelon basis of the subspace, followed by an
    integer. The returned steps and columns are numerators, and the integer is their denominator.
    """
    space = stable_span(rows[None], steps, QQ, "minimising")
    steps = [space.restricted(step)[0] for step in steps]
    return rows[:, space.pivots], steps, product(space.rows[0], columns), space.denominator


def _in_kernel_basis(
    gamma: np.ndarray, steps: list[np.ndarray], growth: int, pivots: list[int], field: Any
) -> tuple[np.ndarray, list[Any], int]:
    """
    Return ``(basis, matrices, denominator)`` for a basis that consists of members of the kernel.

    The array ``basis`` holds the chosen members as linear forms, whose entries are to be divided by
    ``denominator``. The list ``matrices`` has the matrix of each digit in this basis, over
    ``field``.

    The argument ``gamma`` is the linear form that gives the correlation, and the matrix of the
    digit j is ``steps[j] / growth``. The members of the kernel are the images of ``gamma`` under
    products of these matrices. The basis consists of the first linearly independent members, in
    breadth-first order. A member is determined by its entries at the positions ``pivots``, so only
    these entries are compared.

    FLINT eliminates over the rationals, but not over the cyclotomic ``field``. So each member is
    replaced by its multiples by 1, zeta, zeta^2, ..., where zeta generates the field. The rational
    span of these multiples is the span of the member over the field.
    """
    degree, size, units = len(gamma), len(pivots), roots(cyclotomic.order_of(field))

    def relations(basis: np.ndarray, others: np.ndarray, powers: int) -> Any:
        """
        Return an echelon form that shows how the members ``others`` depend on the members
        ``basis``.

        It is the echelon form of a rational matrix that has two groups of columns:

        - For each member x of ``basis``, there are the columns zeta^i x with 0 <= i < ``degree``.
        - For each member x of ``others``, there are the columns zeta^i x with 0 <= i < ``powers``.

        The pivot columns of the result show which members are independent of the earlier members.
        Every other column holds the coefficients that express it by the pivot columns.
        """
        columns = []
        for members, count in ((basis, degree), (others, powers)):
            flat = members[..., pivots].transpose(2, 0, 1)
            turned = (units.rotate(flat.astype(object), np.array([[i]])) for i in range(count))
            multiples = np.stack(list(map(units.reduce, turned)), axis=-1)
            columns.append(multiples.reshape(size * degree, -1))
        with uninterrupted():
            return matrix(QQ, np.hstack(columns).tolist()).echelon_form(algorithm="flint")

    basis, fresh, factor = gamma, gamma, 1
    while basis.shape[1] < size:
        fresh = np.concatenate([images(fresh, step) for step in steps], axis=1)
        known = basis.shape[1]
        new = relations(basis, fresh, degree).pivots()[known * degree :: degree]
        fresh = fresh[:, [pivot // degree - known for pivot in new]]
        basis = np.concatenate((basis.astype(object) * growth, fresh), axis=1)
        factor *= growth
    targets = np.concatenate([images(basis, step) for step in steps], axis=1)
    form = relations(basis, targets, 1)[:, size * degree :]
    entries, denominator = cyclotomic.coordinates(form.list(), QQ)
    blocks = entries.reshape(size, degree, len(steps), size).transpose(2, 1, 3, 0)
    return (
        basis,
        [cyclotomic.field_matrix(block, denominator * growth, field) for block in blocks],
        factor,
    )
