"""
Correlations of an automatic sequence at several points.

The mean of a product of terms at n + m_1, ..., n + m_r is determined by the frequencies of the
tuples of states at these points. The recurrence in ``tuples.py`` computes these frequencies from
the frequencies for shifts that are one digit shorter. The recursion ends when all shifts are 0 or
1. There it needs only the frequencies of single states and of pairs of neighbouring states, which
the autocorrelation provides.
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


def means_along_cyclic_classes(
    correlation: AutomaticCorrelation, plain: Sequence[int], conjugated: Sequence[int]
) -> list[Any]:
    """
    Return the mean of a product of shifted terms along each cyclic class of the automaton.

    The product has a factor x(n + m) for each m in ``plain``, and a factor conj(x(n + m)) for each
    m in ``conjugated``. The least of all these shifts must be 0. The argument ``correlation`` is
    the autocorrelation of the sequence x.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._correlation.automaton.higher import means_along_cyclic_classes
        sage: gamma = PatternSequence('1')._engines.automaton.autocorrelation(False)
        sage: means_along_cyclic_classes(gamma, [0r, 1r, 2r, 3r], [])
        [1/3]
    """
    letters, root = correlation.left, correlation.recurrence.root
    recurrence = TupleRecurrence(letters.images, "the correlation at these points")
    powers, conjugates = Counter(plain), Counter(conjugated)
    top = tuple((shift, 0) for shift in sorted({*powers, *conjugates}))
    depth = depth_of(top[-1][0], recurrence.carries.k)

    # Start with the shifts {0} and {0, 1}, whose frequencies are the vectors g_0 and g_1.
    tallies: dict[Points, Tally] = {}
    for points, entries in ((((0, 0),), root.low), (((0, 0), (1, 0)), root.high)):
        pairs = np.divmod(np.array(list(entries)), len(letters.images))
        weights = np.array(list(entries.values()), dtype=object)
        tallies[points] = Tally(np.array(pairs[: len(points)]), weights)
    for level in recurrence.carries.levels(top, depth):
        tallies = {points: recurrence.step(points, tallies) for points in level}

    # For each shift, list the factor that each letter at that shift contributes to the product.
    outputs = []
    for shift, _ in top:
        i, j = powers[shift], conjugates[shift]
        values = list_uninterrupted(x**i * conjugate(x) ** j for x in letters.alphabet)
        outputs.append([values[label] for label in letters.labels])
    tuples, weights = tallies[top]
    class_of_tuple = np.take(letters.cyclic_classes, tuples[0])
    scale = root.scale * recurrence.carries.k**depth
    masks = (class_of_tuple == i for i in range(correlation.cyclic_classes.count))
    totals = [weighted_sum(Tally(tuples[:, mask], weights[mask]), outputs) for mask in masks]
    return list_uninterrupted(total / scale for total in totals)
