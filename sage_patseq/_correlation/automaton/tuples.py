"""
Counting how often each tuple of states occurs at the points n + m_1, ..., n + m_r.

A *tally* lists the tuples of states that occur, each with its count or its frequency.

Write n = kn' + d with a digit d. Dropping the last digit of n + m leaves n' + (m + d) // k, and the
dropped digit is (m + d) mod k. So take the tally for the smaller shifts (m_i + d) // k, and apply
the transition for the digit (m_i + d) mod k to the i-th state of each tuple. The result, called the
*image* for d, is the tally over the n that end in d. The whole tally is the sum of the k images.
The module ``shifts.py`` lists the sets of shifts that are needed.

The recurrence has two uses. Applied to counts over a range n < N, it gives the finite sums of
:func:`finite_sum`. Applied to frequencies, it gives the correlations of ``higher.py``.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from sage_patseq._automata.dfao import DFAO
from sage_patseq._automata.partitions import Transitions, labels
from sage_patseq._correlation.shifts import Carries, Points
from sage_patseq._limits import require
from sage_patseq._numbers.cyclotomic import sum_of_products
from sage_patseq._numbers.digits import digits

# `TupleRecurrence.step` collects the images for all digits, and merges equal tuples at the end. To
# save memory, it also merges on the way, whenever the number of collected tuples has doubled since
# the previous merge and has grown by this many more. Before the first merge, the size of the first
# collected tally is the number that has to double.
_WAITING = 2**16


class Tally(NamedTuple):
    """
    A list of tuples of states, each with an integer weight.

    Column j of the array ``tuples`` is a tuple, and ``weights[j]`` is its count or the numerator of
    its frequency.
    """

    tuples: np.ndarray
    weights: np.ndarray


def merged(tallies: Sequence[Tally]) -> Tally:
    """Return the sum of ``tallies``, in which equal tuples are merged by adding their weights."""
    tuples = np.concatenate([tally.tuples for tally in tallies], axis=1)
    weights = np.concatenate([tally.weights for tally in tallies])
    if not len(weights):
        return Tally(tuples, weights)
    # Encode each tuple as one integer key. The keys are renumbered whenever they would overflow.
    bound = radix = int(tuples.max()) + 1
    keys = tuples[0].astype(np.int64)
    for row in tuples[1:]:
        if bound * radix >= 2**63:
            keys, bound = np.unique(keys, return_inverse=True)[1], len(keys)
        keys, bound = keys * radix + row, bound * radix
    # NumPy sorts keys of a small integer type by radix sort, which is faster.
    keys = keys.astype(np.min_scalar_type(bound))
    order = keys.argsort(kind="stable")
    keys = keys.take(order)
    starts = np.concatenate(([True], keys[1:] != keys[:-1])).nonzero()[0]
    return Tally(tuples.take(order[starts], axis=1), np.add.reduceat(weights.take(order), starts))


def distinct(points: Iterable[tuple[int, int]]) -> Points:
    """Return ``points`` in sorted order, without repetitions."""
    return tuple(sorted(set(points)))


class TupleRecurrence:
    """
    The recurrence on tallies for the automaton with the given ``transitions``.

    If a size limit is exceeded, the error message refers to the computation as ``subject``.

    The methods compute the tally at a set of ``points`` from tallies that are already known. These
    are passed in the dictionary ``parents``, which maps sets of points to their tallies. It must
    contain every set that results from ``points`` by dropping one digit.
    """

    def __init__(self, transitions: Transitions, subject: str) -> None:
        self._images = np.array(transitions, dtype=np.int32).T.copy()
        self._subject, self.carries = subject, Carries(len(self._images), distinct)

    def image(self, points: Points, digit: int, parents: Mapping[Points, Tally]) -> Tally:
        """Return the tally at ``points``, restricted to the n whose last digit is ``digit``."""
        k = self.carries.k
        parent = self.carries.parent(points, digit, k)
        states = dict(zip(parent, parents[parent].tuples))
        rows = [
            self._images[(shift + digit) % k].take(states[(shift + digit) // k, kind])
            for shift, kind in points
        ]
        return Tally(np.array(rows), parents[parent].weights)

    def step(self, points: Points, parents: Mapping[Points, Tally], *extra: Tally) -> Tally:
        """Return the tally at ``points`` over all last digits of n, plus the tallies ``extra``."""
        parts, size = list(extra), 0
        for digit in range(self.carries.k):
            parts.append(self.image(points, digit, parents))
            size += len(parts[-1].weights)
            words = len(points) + int(parts[-1].weights[:1].sum()).bit_length() // 64
            require("table_size", size * words * len(parents), self._subject, "entries or more")
            if digit + 1 < self.carries.k and size > 2 * len(parts[0].weights) + _WAITING:
                parts = [merged(parts)]
                size = len(parts[0].weights)
        return merged(parts)


def weighted_sum(tally: Tally, outputs: Sequence[Sequence[Any]]) -> Any:
    """
    Return the sum, over the tuples of ``tally``, of the weight times the product of the outputs.

    The state p at the i-th place of a tuple has the output ``outputs[i][p]``.
    """
    numbers = [labels(table) for table in outputs]
    rows = [np.take(table, row) for table, row in zip(numbers, tally.tuples)]
    tuples, weights = merged([Tally(np.array(rows), tally.weights)])
    values = [list(dict(zip(*pair)).values()) for pair in zip(numbers, outputs)]
    return sum_of_products(dict(zip(zip(*tuples.tolist()), weights.tolist())), values)


def finite_sum(factors: Sequence[tuple[int, DFAO]], stop: int) -> Any:
    """
    Return the sum over n < ``stop`` of the product of the terms x(n + m).

    The product has one term for each pair (m, x) in ``factors``, where m >= 0 is a shift and x is
    an automaton.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._correlation.automaton.tuples import finite_sum
        sage: t = PatternSequence('1')
        sage: finite_sum([(0r, t._dfao()), (3r, t._dfao())], 100r)
        34
        sage: sum(t[n] * t[n + 3] for n in range(100))
        34
    """
    transitions: list[list[int]] = []
    outputs: dict[tuple[int, int], list[Any]] = {}
    # Combine the automata into one, by numbering the states of each automaton after those of the
    # previous automata. The initial state of an automaton gets the number `first`. This number
    # identifies the automaton, so the factor x(n + m) is described by the point (m, first).
    for shift, dfao in factors:
        first = len(transitions)
        transitions += [[first + target for target in row] for row in dfao.transitions]
        outputs[shift, first] = [*dfao.outputs[:1] * first, *dfao.outputs]
    recurrence, top = TupleRecurrence(transitions, "the sum"), distinct(outputs)
    k = recurrence.carries.k
    path = digits(stop, k, len(digits(top[-1][0], k)))

    # Let c be the number formed by the digits of `stop` that have been read so far. For each set of
    # points, `below` holds the tally over n < c, and `edge` holds the single tuple at n = c.
    below, edge = {}, {}
    for points in recurrence.carries.level([top], len(path)):
        states = np.array([[transitions[first][shift]] for shift, first in points])
        edge[points] = Tally(states, np.ones(1, dtype=object))
        below[points] = Tally(states[:, :0], np.ones(0, dtype=object))
    for level, digit in zip(recurrence.carries.levels(top, len(path)), path):
        below = {
            points: recurrence.step(
                points, below, *(recurrence.image(points, d, edge) for d in range(digit))
            )
            for points in level
        }
        edge = {points: recurrence.image(points, digit, edge) for points in level}
    return weighted_sum(below[top], [outputs[point] for point in top])
