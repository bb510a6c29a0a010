"""
Representations of least dimension.

The steps of a recurrence are restricted to the span of its vectors at all shifts, and then to the
span of the k-kernel of gamma, each in its reduced echelon basis. A small result is rewritten in a
basis of members of the kernel, which depends on gamma alone. A large one is not: the entries would
grow as long as the dimension.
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

_SMALL = 48  # the largest dimension over QQ that gets a basis of members of the kernel


def minimal_representation(correlation: Correlation, digits: int = 1) -> Representation:
    """
    Return a representation of least dimension, which reads so many digits at a time.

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
    if digits > 1:  # restrict, multiply the steps along each word, and restrict the other side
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
    """Return all three on the rational span that the rows reach, and the last two's denominator."""
    space = stable_span(rows[None], steps, QQ, "minimising")
    steps = [space.restricted(step)[0] for step in steps]
    return rows[:, space.pivots], steps, product(space.rows[0], columns), space.denominator


def _in_kernel_basis(
    gamma: np.ndarray, steps: list[np.ndarray], growth: int, pivots: list[int], field: Any
) -> tuple[np.ndarray, list[Any], int]:
    """
    Return the first independent members of the kernel, the steps on them, and their denominator.

    A member is known by its entries at the ``pivots``. Over the rationals, it stands for its
    multiples by the powers of zeta, so that FLINT can do the elimination.
    """
    degree, size, units = len(gamma), len(pivots), roots(cyclotomic.order_of(field))

    def relations(basis: np.ndarray, others: np.ndarray, powers: int) -> Any:
        """Return the echelon form whose columns are the multiples of the basis, then of others."""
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
