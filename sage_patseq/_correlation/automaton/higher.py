"""
Correlations of an automatic sequence at several points.

The frequencies of the tuples of states at n + m_1, ..., n + m_r follow from those for shifts that
are one digit shorter. That ends at the shifts 0 and 1, where they are the frequencies of pairs.
"""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from sage_patseq._correlation.automaton.correlation import AutomaticCorrelation
from sage_patseq._correlation.automaton.tuples import Tally, TupleRecurrence, weighted_sum
from sage_patseq._correlation.shifts import Points, depth_of
from sage_patseq._numbers.cyclotomic import conjugate
from sage_patseq._numbers.interrupts import list_uninterrupted


def phase_means(
    correlation: AutomaticCorrelation, plain: Sequence[int], conjugated: Sequence[int]
) -> list[Any]:
    """
    Return the mean of the product along each phase, given the autocorrelation; 0 is a shift.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._correlation.automaton.higher import phase_means
        sage: gamma = PatternSequence('1')._engines.automaton.autocorrelation(False)
        sage: phase_means(gamma, [0r, 1r, 2r, 3r], [])
        [1/3]
    """
    letters, root = correlation.left, correlation.recurrence.root
    recurrence = TupleRecurrence(letters.images, "the correlation at these points")
    powers, conjugates = Counter(plain), Counter(conjugated)
    top = tuple((shift, 0) for shift in sorted({*powers, *conjugates}))
    depth = depth_of(top[-1][0], recurrence.carries.k)

    tallies: dict[Points, Tally] = {}
    for points, entries in ((((0, 0),), root.low), (((0, 0), (1, 0)), root.high)):
        pairs = np.divmod(np.array(list(entries)), len(letters.images))
        weights = np.array(list(entries.values()), dtype=object)
        tallies[points] = Tally(np.array(pairs[: len(points)]), weights)
    for level in recurrence.carries.levels(top, depth):
        tallies = {points: recurrence.step(points, tallies) for points in level}

    outputs = []
    for shift, _ in top:
        i, j = powers[shift], conjugates[shift]
        values = list_uninterrupted(x**i * conjugate(x) ** j for x in letters.alphabet)
        outputs.append([values[label] for label in letters.labels])
    tuples, weights = tallies[top]
    phases, scale = np.take(letters.phases, tuples[0]), root.scale * recurrence.carries.k**depth
    masks = (phases == phase for phase in range(correlation.phases.count))
    totals = [weighted_sum(Tally(tuples[:, mask], weights[mask]), outputs) for mask in masks]
    return list_uninterrupted(total / scale for total in totals)
