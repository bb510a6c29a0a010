"""
The automaton of the subsequence n -> s(an + b) of an automatic sequence s.

Let x(n) be the state that the automaton of s reaches on n. Take an offset j and a digit d, and
divide ad + j by k, with the quotient c and the remainder r. Then::

    a(kn + d) + j = k(an + c) + r.

So the digit r leads from the state x(an + c) to the state x(a(kn + d) + j).

We call c the *carry* of j and d. Start with the offset b, and keep adding the carries of all the
offsets found so far, for all digits. This gives a finite set J of offsets.

On n, the automaton of the subsequence reaches the tuple of the states x(an + j) for j in J. Since J
contains all its carries, the tuple at n and the digit d determine the tuple at kn + d.
"""

import numpy as np

from sage_patseq._automata.dfao import DFAO, explore
from sage_patseq._checks import quote
from sage_patseq._limits import require


def along_progression(dfao: DFAO, a: int, b: int) -> DFAO:
    """
    Return a DFAO for n -> s(an + b), where s is the sequence of ``dfao``.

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
    # If k divides a, then the last digit of an + b is constant. Reading that digit can be built
    # into the outputs, after which a and b are divided by k.
    while a % k == 0:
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
