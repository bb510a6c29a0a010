"""
Deciding whether the rule of a cellular automaton is right-closing, and finding its delay.

A rule of width w in base k is given as the array of its outputs on the k^w *windows*, which are the
words of w digits. The rule reads an input from the most significant digit. Its *state* is the word
of the last w - 1 digits read.

A *fork* is a pair of windows that differ only in their last digit and have the same output.
Starting from a fork, we try to extend the two inputs so that their outputs stay equal. The *delay*
is the largest possible number of consecutive equal outputs, counting the output of the fork itself,
and it is 0 if there is no fork. The rule is *right-closing* if the delay is finite. The search
takes place in the graph whose vertices are the pairs of states.
"""

from functools import reduce
from itertools import count
from typing import NamedTuple

import numpy as np

from sage_patseq._limits import require
from sage_patseq._numbers.digits import digits
from sage_patseq._progress import tracked


class Collision(NamedTuple):
    """
    Two different infinite inputs with the same outputs, which prove that a rule is not
    right-closing.

    The inputs start with a fork. Input i consists of the digits ``heads[i]``, followed by the
    digits ``cycles[i]`` repeated for ever.
    """

    heads: tuple[list[int], list[int]]
    cycles: tuple[list[int], list[int]]


def delay_or_collision(outputs: np.ndarray, k: int, width: int) -> int | Collision:
    """
    Return the delay of the rule if it is right-closing, and otherwise return a ``Collision``.

    EXAMPLES:

    The rule F(a, b) = a ignores its last digit, so the windows 00 and 01 are a fork. The next two
    windows begin with 0 and with 1, so their outputs differ, and the delay is 1. The constant rule
    F(a, b) = 0 is not right-closing::

        sage: import numpy as np
        sage: from sage_patseq._families.closing import delay_or_collision
        sage: delay_or_collision(np.array([0r, 0r, 1r, 1r]), 2r, 2r)
        1
        sage: delay_or_collision(np.array([0r, 0r, 0r, 0r]), 2r, 2r)
        Collision(heads=([0, 0, 0], [0, 1, 0]), cycles=([0], [0]))
    """
    states = len(outputs) // k
    rows = outputs.reshape(states, k)
    if (np.sort(rows) == np.arange(k)).all():  # the rule is permutive, so it has no fork
        return 0
    require("table_size", len(outputs) ** 2, f"the closing test of width {width} in base {k}")
    state, one, other = np.nonzero(np.triu(rows[:, :, None] == rows[:, None, :], 1))
    forks = np.stack((state * k + one, state * k + other))
    equal = (outputs[:, None] == outputs).reshape(k, states, k, states)
    # The loop tries delay = 0, 1, 2, ... in turn. At the start of each round, lasting[s, t] says
    # whether two inputs in the states s and t can be extended so that their next ``delay`` outputs
    # are equal. The round keeps only the forks that lead to such a pair of states.
    lasting = np.ones((states, states), dtype=bool)
    for delay in tracked(count(), "closing test"):
        forks = forks[:, lasting[forks[0] % states, forks[1] % states]]
        if not forks.size:
            return delay
        steps = (equal & lasting[:, None, :]).reshape(states, k, states, k)
        longer = reduce(np.logical_or, steps.any(axis=1).transpose(2, 0, 1))
        if np.array_equal(longer, lasting):
            break
        lasting = longer
    return _follow(steps, int(forks[0, 0]), int(forks[1, 0]), width)


def _follow(steps: np.ndarray, first: int, second: int, width: int) -> Collision:
    """
    Extend the fork of the windows ``first`` and ``second`` to a ``Collision``.

    The entry ``steps[s, a, t, b]`` says whether the outputs can stay equal for ever if the digits a
    and b follow the states s and t. We append such digits until a pair of states repeats.
    """
    states, k = steps.shape[:2]
    u, v = digits(first, k, width), digits(second, k, width)
    seen: dict[tuple[int, int], int] = {}
    while (pair := (first % states, second % states)) not in seen:
        seen[pair] = len(u)
        ones, others = steps[pair[0], :, pair[1]].nonzero()
        best = (ones != others).argmin()  # prefer the same digit for both inputs
        one, other = int(ones[best]), int(others[best])
        u.append(one)
        v.append(other)
        first, second = pair[0] * k + one, pair[1] * k + other
    start = seen[pair]
    return Collision((u[:start], v[:start]), (u[start:], v[start:]))
