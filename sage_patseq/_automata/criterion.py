"""
Deciding whether an automatic sequence is a pattern sequence, and finding its patterns.

The test is the kernel criterion, Lemma 2.6 of Konieczny [Kon2021]_. See
``docs/mathematics/automatic.rst``.

Every term must be a power of one root of unity zeta. Reading the digit d in the state p then
multiplies the output by some power zeta^j. We call j the *step* of the transition, and write it as
step(p, d).

Merge two states if, on every word, the output from the first is the same constant times the output
from the second. The module ``rotations`` finds these states. Merged states have the same steps, so
step(p, d) is still defined after the merging. The sequence is a constant times a pattern sequence
exactly if a bounded number of the last digits read determines the merged state.

The weights of the patterns then follow from the steps. Write p(v) for the state that the word v
reaches. The number step(p(v), d) is the total weight of the patterns that are suffixes of vd. So
for a nonzero digit u, the pattern uvd has the weight step(p(uv), d) - step(p(v), d). The weight of
the one-digit pattern d is the step of d at the initial state.
"""

from math import gcd, lcm
from typing import NamedTuple

import numpy as np

from sage_patseq._automata.dfao import DFAO
from sage_patseq._automata.partitions import merging_length
from sage_patseq._automata.rotations import rotations
from sage_patseq._checks import quote
from sage_patseq._numbers.arrays import in_safe_dtype
from sage_patseq._numbers.cyclotomic import order_of
from sage_patseq._patterns.forms import Form
from sage_patseq._progress import tracked


class Recognised(NamedTuple):
    """
    An automatic sequence that was found to be zeta^constant times a pattern sequence.

    - ``order`` is the least q >= 2 such that all values are powers of zeta = exp(2 pi i/q).
    - ``constant`` is the exponent of the term at 0.
    - ``length`` is the number of last digits that determine the step of a transition. No pattern is
      longer.
    - ``transitions[p, d]`` is the next state from p on the digit d, with states identified up to
      roots of unity.
    - ``steps[p, d]`` is the step of that transition, which multiplies the output by zeta^step.
    """

    order: int
    constant: int
    length: int
    transitions: np.ndarray
    steps: np.ndarray

    def form(self, most: float) -> Form | None:
        """
        Return the patterns as a ``Form``, or ``None`` if there are more than ``most`` patterns.
        """
        rows, k = self.transitions, self.transitions.shape[1]
        # The arrays describe the candidate words of the current length. For each word, ``states``
        # has the state that it reaches, and ``shorter`` has the state that it reaches without its
        # first digit.
        words, states, shorter = np.arange(1, k), rows[0, 1:], np.zeros(k - 1, dtype=int)
        weights, found, found_weights = self.steps[0, 1:], list[int](), list[int]()
        for _ in tracked(range(self.length), "patterns", self.length):
            found += words[weights != 0].tolist()
            found_weights += weights[weights != 0].tolist()
            # Compare the state of a word with the state of the same word without its first digit.
            # They differ exactly if some continuation has different steps after the two words. The
            # difference of these steps is the weight of a pattern. So the states differ exactly if
            # the word is a proper prefix of a pattern, and only such words are extended.
            apart = states != shorter
            if max(len(found), apart.sum()) > most:
                return None
            words, states, shorter = (
                in_safe_dtype(words[apart], 2 * k),
                states[apart],
                shorter[apart],
            )
            words = (k * words[:, None] + np.arange(k)).ravel()
            weights = (self.steps[states] - self.steps[shorter]).ravel() % self.order
            states, shorter = rows[states].ravel(), rows[shorter].ravel()
        return Form(k, tuple(found), self.order, tuple(found_weights) if self.order > 2 else ())


def recognise(dfao: DFAO) -> Recognised | str:
    """
    Test whether a minimal DFAO computes a root of unity times a pattern sequence.

    If it does, return a :class:`Recognised`. Otherwise return a string that gives the reason.

    EXAMPLES::

        sage: from sage_patseq import automatic_sequences
        sage: from sage_patseq._automata.criterion import recognise
        sage: recognise(automatic_sequences.RudinShapiro(k=3)._dfao()).form(100)
        Form(k=3, words=(4, 5, 7, 8), order=3, weights=(1, 2, 2, 1))
        sage: recognise(automatic_sequences.BaumSweet()._dfao())
        'it takes the value 0'
    """
    k, full = dfao.k, lcm(2, order_of(dfao.outputs[0].parent()))
    labelled, exponents, _ = rotations(dfao, full)
    for value, label in zip(dfao.outputs, labelled.outputs):
        if label.orbit != 1:
            return f"it takes the value {quote(value)}"
    _, rows, outputs = labelled.minimal()
    if (memory := merging_length(rows)) is None:
        return f"for some digit i, no power of {k} is a period of the ratio s({k}n + i)/s(n)"
    order = max(full // gcd(full, *exponents.values()), 2)
    steps = np.array([label.steps for label in outputs]) * order // full
    return Recognised(order, exponents[0] * order // full, memory + 1, np.array(rows), steps)
