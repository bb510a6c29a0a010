"""
Dekking's height [Dek1978]_ of a closed class of an automaton.

Write p.d for the state to which the digit d leads from the state p. The *height* is the largest
number h prime to k for which the states can be given *labels* modulo h with

    label(p.d) = k label(p) + d + c,

where the constant c depends only on the cyclic class of p.

To see what this means, start in a state p, and read an integer n < k^j as a word of j digits. The
state that is reached has the label n + b, where b depends on p and j but not on n. So this state
determines n modulo h, once p and j are known. See ``docs/mathematics/spectra.rst``.
"""

from itertools import pairwise
from math import gcd

from sage_patseq._automata.partitions import Transitions


def prime_part(n: int, k: int) -> int:
    """Return the largest divisor of ``n`` that is prime to ``k``."""
    return n // gcd(n, pow(k, n.bit_length(), n))


def labelling(rows: Transitions) -> tuple[int, list[int]]:
    """
    Return the height of a strongly connected automaton, and the list of the labels of its states.

    The argument ``rows`` is the table of transitions. The labels must satisfy two kinds of
    constraint. First, the labels of p.d and p.(d + 1) differ by 1. Second, if the labels of p and q
    are required to differ by x, then the labels of p.0 and q.0 differ by kx.

    The constraints are imposed one at a time. Suppose that a constraint requires two labels to
    differ by x, while the earlier constraints already force them to differ by y. Then the height
    must divide x - y. So the height is the greatest common divisor of all these numbers x - y,
    with the prime factors of k removed.

    EXAMPLES:

    The automaton that computes n modulo 3 in base 2 has the height 3::

        sage: from sage_patseq._spectra.height import labelling
        sage: labelling([(0r, 1r), (2r, 0r), (1r, 2r)])
        (3, [0, 1, 2])
    """
    k, height = len(rows[0]), 0
    labels = [0] * len(rows)
    # The group of a state lists the states whose labels are already fixed relative to its label.
    groups = [[state] for state in range(len(rows))]
    # A constraint (p, q, x) says that label(q) = label(p) + x. The list grows during the loop.
    distances = [(p, q, 1) for row in rows for p, q in pairwise(row)]
    for p, q, distance in distances:
        excess = labels[p] + distance - labels[q]
        if groups[p] is groups[q]:
            height = gcd(height, excess)
            continue
        distances.append((rows[p][0], rows[q][0], k * (distance % height if height else distance)))
        large, small = groups[p], groups[q]
        if len(large) < len(small):
            large, small, excess = small, large, -excess
        large += small
        for state in small:
            groups[state] = large
            labels[state] += excess
    height = prime_part(height, k)
    return height, [label % height for label in labels]
