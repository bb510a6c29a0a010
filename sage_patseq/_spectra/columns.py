"""
Columns of a closed class, and the orbits of pairs of states.

A word *merges* two states if it leads both to the same state. A long random word merges as many
states of a cyclic class as possible. The image of the cyclic class under such a word is called a
*column*. No word merges any two states of a column. All columns have the same number of states,
which is known as the *column number* of the closed class.

The *orbit* of a pair of states is the set of all the pairs that it reaches when both states read
the same word. Fix one column, and consider only the orbits of the pairs of states in this column.
Any two of these orbits are equal or disjoint.

Now let any two states of one cyclic class read the same random digits. With probability 1, the pair
eventually enters one of the orbits of the fixed column, and it then stays in that orbit. So the
long-term behaviour of all pairs can be found by exploring these orbits alone. See
``docs/mathematics/masses.rst``.
"""

import random
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from sage_patseq._automata.dfao import explore
from sage_patseq._automata.partitions import Transitions
from sage_patseq._limits import require
from sage_patseq._progress import Progress

States = tuple[int, int]


def _merging_word(rows: Transitions, groups: Iterable[Sequence[int]]) -> list[int] | None:
    """
    Return a shortest word that merges two states of the same group, or ``None`` if there is none.

    Each of the ``groups`` must list its states in increasing order. The word is found by a
    breadth-first search on pairs of states.
    """
    sources: dict[States, tuple[States, int] | None] = {}
    for group in groups:
        require_pairs(len(sources) + len(group) * (len(group) - 1) // 2)
        sources.update(dict.fromkeys(combinations(group, 2)))
    queue = list(sources)
    for pair in queue:
        for digit, (p, q) in enumerate(zip(rows[pair[0]], rows[pair[1]])):
            if p == q:
                word = [digit]
                while source := sources[pair]:
                    pair = source[0]
                    word.append(source[1])
                return word[::-1]
            if (image := (p, q) if p < q else (q, p)) not in sources:
                sources[image] = pair, digit
                queue.append(image)
        require_pairs(len(queue))
    return None


def require_pairs(count: int) -> None:
    """
    Raise a ``LimitError`` if ``count`` pairs of states exceed the size limit for an automaton.
    """
    require("automaton_states", count, "the spectral measure", "pairs of states or more")


def map_onto_columns(rows: Transitions, kinds: Sequence[Hashable]) -> list[int]:
    """
    Return the image of each state under a word that merges as many states as possible.

    The argument ``rows`` is the table of transitions. The list ``kinds`` gives each state a kind,
    and the caller guarantees that no word merges two states of different kinds.

    Random words are applied as long as they shrink the image. A search then finds any further word
    that merges two states of the image, or proves that there is no such word.

    EXAMPLES:

    The digit 0 merges the two states of the period-doubling sequence, but no word merges the two
    states of the Thue-Morse sequence::

        sage: from sage_patseq._spectra.columns import map_onto_columns
        sage: period_doubling, thue_morse = [(0, 1), (0, 0)], [(0, 1), (1, 0)]
        sage: [len(set(map_onto_columns(rows, [0, 0]))) for rows in (period_doubling, thue_morse)]
        [1, 2]
    """
    steps, rng = np.array(rows).T, random.Random(0)
    image, size, least = np.arange(len(rows)), len(rows) + 1, len(set(kinds))
    with Progress("merging states") as progress:
        while True:
            left, places = np.unique(image, return_inverse=True)
            if least < len(left) < size:
                word = rng.choices(range(len(steps)), k=len(rows))
            else:
                groups = defaultdict(list)
                for state in left.tolist():
                    groups[kinds[state]].append(state)
                if not (word := _merging_word(rows, groups.values()) or []):
                    return image.tolist()
            for digit in word:
                left = steps[digit][left]
            image, size = left[places], len(left)
            progress.advance()


class Orbit(NamedTuple):
    """An orbit of pairs of states, as the list of its ``pairs`` and their ``transitions``."""

    pairs: list[States]
    transitions: Transitions


class Orbits:
    """
    The orbits of pairs of states, each of which is explored when it is first needed.

    The list ``known`` contains the orbits that have been explored.
    """

    def __init__(self, rows: Transitions) -> None:
        self._rows = rows
        self._numbers: dict[States, int] = {}
        self.known: list[Orbit] = []

    def number(self, p: int, q: int) -> int:
        """Return the index in ``known`` of the orbit of (p, q), for two states of one column."""
        if (p, q) not in self._numbers:
            rows, k = self._rows, len(self._rows[0])
            pairs, transitions = explore(k, (p, q), lambda x, d: (rows[x[0]][d], rows[x[1]][d]))
            require_pairs(len(self._numbers) + len(pairs))
            self.known.append(Orbit(pairs, transitions))
            self._numbers.update(dict.fromkeys(pairs, len(self.known) - 1))
        return self._numbers[p, q]
