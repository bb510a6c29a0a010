"""
What a common tail of digits leaves of the differences between recurrent states.

A long random word squeezes the states of a phase into a *column*: a set in which no two can ever be
merged. Two states that read the same digits end in a closed class of pairs, and each such class is
the *orbit* of a pair in one fixed column. So only those orbits are explored, not all pairs.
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
    """Return a shortest word that merges two states of one of the increasing ``groups``."""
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
    """Refuse an automaton on too many pairs of states."""
    require("automaton_states", count, "the spectral measure", "pairs of states or more")


def squeeze(rows: Transitions, kinds: Sequence[Hashable]) -> list[int]:
    """
    Return the action of a word after which no two states can be merged.

    No word may merge states of different ``kinds``. Random digits do most of the work, and a search
    finishes it and proves it finished.

    EXAMPLES:

    One digit merges the states of period doubling, and no word those of Thue-Morse::

        sage: from sage_patseq._spectra.columns import squeeze
        sage: [len(set(squeeze(rows, 'aa'))) for rows in ([(0, 1), (0, 0)], [(0, 1), (1, 0)])]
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
    """A closed class of pairs of states, and the transitions among them."""

    pairs: list[States]
    transitions: Transitions


class Orbits:
    """The closed classes of pairs, each explored when it is first asked for."""

    def __init__(self, rows: Transitions) -> None:
        self._rows = rows
        self._numbers: dict[States, int] = {}
        self.known: list[Orbit] = []

    def number(self, p: int, q: int) -> int:
        """Return the place in ``known`` of the orbit of two states of a column."""
        if (p, q) not in self._numbers:
            rows, k = self._rows, len(self._rows[0])
            pairs, transitions = explore(k, (p, q), lambda x, d: (rows[x[0]][d], rows[x[1]][d]))
            require_pairs(len(self._numbers) + len(pairs))
            self.known.append(Orbit(pairs, transitions))
            self._numbers.update(dict.fromkeys(pairs, len(self.known) - 1))
        return self._numbers[p, q]
