"""What the tests of correlations at three points share."""

from itertools import combinations, count, product

import numpy as np
import oracles

from sage_patseq import WeightedPatternSequence
from sage_patseq._correlation.table.squares import Square
from sage_patseq._correlation.table.triples import TripleClosure


def late_failure(p, length):
    """
    The sum of x_i x_(i+length-1) + x_i^2 x_(i+1) over the digits x_i of n in a prime base p.

    The first term makes the sequence 2-uncorrelated, and the second makes it pass many pairs.
    """
    words = product(range(p), repeat=length)
    weights = {word: word[-1] * word[0] + word[-1] ** 2 * word[-2] for word in words if word[-1]}
    return WeightedPatternSequence(weights, p, p)


def tuples_in_order(points, stop=None):
    """The tuples of shifts in the order of ``first_correlated_shifts``, below ``stop``."""
    lasts = count(points - 1) if stop is None else range(points - 1, stop)
    return ((*inner, m) for m in lasts for inner in combinations(range(1, m), points - 2))


def periodic(exponents, k, order):
    """The sequence that repeats these exponents, of which there are a power of k."""
    length = len(oracles.expansion(len(exponents), k))
    table = np.tile(exponents, k) - np.repeat(exponents, k)
    weights = dict(zip(oracles.words(k, length), (table[1:] % order).tolist()))
    return WeightedPatternSequence(weights, k, order)


def with_random_factor(rng, a, length):
    """The product of a sequence with a random one of the period k^(length - 1)."""
    k, order = int(a.base()), a._form.order
    exponents = [0] + [rng.randrange(order) for _ in range(k ** (length - 1) - 1)]
    return a * periodic(exponents, k, order)


def mean(a, shifts, powers):
    """The mean of a product of powers at 0 and at ``shifts``, by ``higher_correlation``."""
    first, *others = sorted(m for m, power in zip((0, *shifts), powers) for _ in range(power))
    return a.higher_correlation([m - first for m in others])


class ClosureAtMultiples(TripleClosure):
    """The closure that tests the shifts (Lm, Lm') in place of (m, m'), by appending zeros."""

    def _is_correlated(self, child):
        last, middle, powers, _ = child
        vector, stride = self._corner(child), 1
        while stride < self.recurrence.classes:
            square = Square(stride * last, stride * middle, powers, [vector])
            vector, stride = self.recurrence.step(square, 0, 0), stride * self.recurrence.k
        return self.recurrence.has_nonzero_mean(vector)
