"""
The transpose of the recurrence on pairs of letters.

A correlation is a linear function of the frequencies g_m, and its coefficients are called
*weights*. By the recurrence, a linear function of (g_{km+d}, g_{km+d+1}) is also a linear function
of (g_m, g_{m+1}). So the digits of a shift can be removed one at a time, starting with the last
digit, by transforming the weights instead of the frequencies.

This has a cost and a benefit. There is a weight for every pair of letters, even for the pairs that
never occur. But the weights are small integers, whereas the frequencies can have very large
numerators and denominators.
"""

from collections.abc import Sequence

import numpy as np

from sage_patseq._correlation.automaton.recurrence import PairRecurrence
from sage_patseq._numbers.arrays import largest
from sage_patseq._progress import tracked


def pulled_back(
    recurrence: PairRecurrence, weights: np.ndarray, digits: Sequence[int]
) -> list[np.ndarray]:
    """
    Rewrite a linear function of g_M as a linear function of (g_m, g_{m+1}), for a prefix m of M.

    The shift M is obtained by appending ``digits`` to m, and ``weights`` holds the coefficients of
    the function of g_M. Its last two axes are indexed by the two letters of a pair.

    The result lists the weights on g_m, followed by the weights on g_{m+1} unless all the digits
    are 0. The returned weights still have to be divided by ``k**len(digits)``.

    EXAMPLES:

    For the Thue-Morse sequence, 2 gamma(2m + 1) = -gamma(m) - gamma(m + 1)::

        sage: from sage_patseq import PatternSequence
        sage: import numpy as np
        sage: from sage_patseq._correlation.automaton.pullback import pulled_back
        sage: recurrence = PatternSequence('1')._engines.automaton.autocorrelation(False).recurrence
        sage: [x.tolist() for x in pulled_back(recurrence, np.array([[1, -1], [-1, 1]]), [1r])]
        [[[-1, 1], [1, -1]], [[-1, 1], [1, -1]]]
    """
    k, bound = recurrence.k, largest(weights)
    left, right = np.array(recurrence.images).T, np.array(recurrence.right_images).T
    halves = [weights]
    for digit in tracked(digits[::-1], "digits of the shift", len(digits)):
        # Let S be the sum, over the arrays in `halves`, of the largest absolute value in the array.
        # A step multiplies S by at most k, so `bound` stays an upper bound on S, and hence on every
        # entry.
        bound *= k
        dtype = np.int64 if bound < 2**63 else object
        earlier: dict[int, np.ndarray] = {}
        for offset, half in enumerate(halves, digit):
            for i in range(k):
                carry, j = divmod(i + offset, k)
                term = half.take(left[i], axis=-2).take(right[j], axis=-1).astype(dtype, copy=False)
                if carry in earlier:
                    earlier[carry] += term
                else:
                    earlier[carry] = term
        halves = [earlier[carry] for carry in range(len(earlier))]
    return halves
