"""
The automaton of a sequence along an arithmetic progression.

Let x(n) be the state reached on n. Since a(kn + d) + j = k(an) + (ad + j), the state x(a(kn+d) + j)
follows from x(an + (ad + j) // k) and one digit. So the new automaton holds the x(an + j) for a set
of offsets j that is closed under that step.
"""

import numpy as np

from sage_patseq._automata.dfao import DFAO, explore
from sage_patseq._checks import quote
from sage_patseq._limits import require


def along_progression(dfao: DFAO, a: int, b: int) -> DFAO:
    """
    Return an automaton for n -> s(an + b).

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._automata.progressions import along_progression
        sage: along_progression(PatternSequence('1')._dfao(), 2r, 1r)
        DFAO(k=2, transitions=((0, 1), (1, 0)), outputs=(-1, 1))
    """
    k, outputs = dfao.k, dfao.outputs
    if a == 0:
        return DFAO.constant(k, outputs[dfao.state_at(b)])
    subject = f"the subsequence along {quote(a)} n + {quote(b)}"
    while a % k == 0:  # the last digit is fixed, which only changes the outputs
        a, (b, digit) = a // k, divmod(b, k)
        outputs = tuple(outputs[row[digit]] for row in dfao.transitions)
    require("automaton_states", a // k, subject, "carries or more")
    offsets, steps = explore(k, b, lambda j, digit: (a * digit + j) // k)
    parents = np.array(steps).T
    last_digits = np.array([[(a * digit + j) % k for j in offsets] for digit in range(k)])
    transitions = np.array(dfao.transitions, dtype=np.min_scalar_type(len(outputs)))

    def step(state: bytes, digit: int) -> bytes:
        held = np.frombuffer(state, transitions.dtype)
        return transitions[held[parents[digit]], last_digits[digit]].tobytes()

    start = np.array([dfao.state_at(j) for j in offsets], transitions.dtype).tobytes()
    states, rows = explore(k, start, step, weight=len(start) // 16)
    firsts = (np.frombuffer(state, transitions.dtype, 1)[0] for state in states)
    return DFAO(k, rows, tuple(outputs[first] for first in firsts))
