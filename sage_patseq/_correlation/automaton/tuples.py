"""
How often each tuple of states occurs at the places n + m_1, ..., n + m_r.

The state at kn + d follows from that at n. So the tally for some shifts is the sum, over the last
digit of n, of images of tallies for shifts that are one digit shorter. Starting from nothing, this
counts the n < N, and gives finite sums. Starting from frequencies, it gives frequencies.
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

_WAITING = 2**16  # tuples that are gathered before equal ones are merged


class Tally(NamedTuple):
    """Tuples of small numbers, as the columns of an array, and an integer weight for each."""

    tuples: np.ndarray
    weights: np.ndarray


def merged(tallies: Sequence[Tally]) -> Tally:
    """Return the sum of ``tallies``, with each tuple once."""
    tuples = np.concatenate([tally.tuples for tally in tallies], axis=1)
    weights = np.concatenate([tally.weights for tally in tallies])
    if not len(weights):
        return Tally(tuples, weights)
    bound = radix = int(tuples.max()) + 1
    keys = tuples[0].astype(np.int64)
    for row in tuples[1:]:
        if bound * radix >= 2**63:
            keys, bound = np.unique(keys, return_inverse=True)[1], len(keys)
        keys, bound = keys * radix + row, bound * radix
    keys = keys.astype(np.min_scalar_type(bound))  # short keys get a radix sort
    order = keys.argsort(kind="stable")
    keys = keys.take(order)
    starts = np.concatenate(([True], keys[1:] != keys[:-1])).nonzero()[0]
    return Tally(tuples.take(order[starts], axis=1), np.add.reduceat(weights.take(order), starts))


def distinct(points: Iterable[tuple[int, int]]) -> Points:
    """Return each of ``points`` once, in order."""
    return tuple(sorted(set(points)))


class TupleRecurrence:
    """The recurrence for these transitions; an error says that it serves ``subject``."""

    def __init__(self, transitions: Transitions, subject: str) -> None:
        self._images = np.array(transitions, dtype=np.int32).T.copy()
        self._subject, self.carries = subject, Carries(len(self._images), distinct)

    def image(self, points: Points, digit: int, parents: Mapping[Points, Tally]) -> Tally:
        """Return the tally over the n that end in ``digit``."""
        k = self.carries.k
        parent = self.carries.parent(points, digit, k)
        states = dict(zip(parent, parents[parent].tuples))
        rows = [
            self._images[(shift + digit) % k].take(states[(shift + digit) // k, kind])
            for shift, kind in points
        ]
        return Tally(np.array(rows), parents[parent].weights)

    def step(self, points: Points, parents: Mapping[Points, Tally], *extra: Tally) -> Tally:
        """Return the sum of the images for all digits, and of ``extra``."""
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
    """Return the weighted sum of the products of outputs; row i of a tuple reads ``outputs[i]``."""
    numbers = [labels(table) for table in outputs]
    rows = [np.take(table, row) for table, row in zip(numbers, tally.tuples)]
    tuples, weights = merged([Tally(np.array(rows), tally.weights)])
    values = [list(dict(zip(*pair)).values()) for pair in zip(numbers, outputs)]
    return sum_of_products(dict(zip(zip(*tuples.tolist()), weights.tolist())), values)


def finite_sum(factors: Sequence[tuple[int, DFAO]], stop: int) -> Any:
    """
    Return the sum over n < ``stop`` of the product of the x(n + m), for the factors (m, x).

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
    for shift, dfao in factors:  # side by side in one automaton, each known by its first state
        first = len(transitions)
        transitions += [[first + target for target in row] for row in dfao.transitions]
        outputs[shift, first] = [*dfao.outputs[:1] * first, *dfao.outputs]
    recurrence, top = TupleRecurrence(transitions, "the sum"), distinct(outputs)
    k = recurrence.carries.k
    path = digits(stop, k, len(digits(top[-1][0], k)))

    # The tallies over the n below the digits of `stop` read so far, and at that number itself.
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
