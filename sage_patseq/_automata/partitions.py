"""
Partitions of the states of an automaton, refined or coarsened in rounds.

Each round compares the rows of states, read as blocks. Only the smaller side of a split or of a
merger is renumbered, and only the states that lead to a renumbered one are read again. So, as in
Hopcroft's algorithm, a state is renumbered at most log n times, however many rounds there are.
"""

from collections.abc import Hashable, Iterable, Sequence

from sage_patseq._progress import Progress

#: For each state, where each digit leads.
Transitions = Sequence[Sequence[int]]


def labels(values: Iterable[Hashable]) -> list[int]:
    """Return 0, 1, ... in order of appearance, equal exactly where ``values`` are."""
    given = list(values)
    objects = dict(zip(map(id, given), given))  # an algebraic number is slow to hash
    numbers: dict[Hashable, int] = {}
    found = {key: numbers.setdefault(value, len(numbers)) for key, value in objects.items()}
    return list(map(found.__getitem__, map(id, given)))


def sources(rows: Transitions) -> list[list[int]]:
    """Return for each state those that lead to it."""
    parents: list[list[int]] = [[] for _ in rows]
    for state, row in enumerate(rows):
        for target in set(row):
            parents[target].append(state)
    return parents


def refine(rows: Transitions, outputs: Iterable[Hashable]) -> list[int]:
    """
    Return a block for each state: two share one when they give equal outputs on every word.

    EXAMPLES::

        sage: from sage_patseq._automata.partitions import refine
        sage: refine([(1r,), (2r,), (3r,), (0r,)], 'abab')
        [0, 1, 0, 1]
    """
    blocks = labels(outputs)
    members: list[set[int]] = [set() for _ in range(max(blocks) + 1)]
    for state, block in enumerate(blocks):
        members[block].add(state)
    parents, get = sources(rows), blocks.__getitem__
    stale = set(range(len(rows)))
    with Progress("minimising") as progress:
        while stale:
            splits: dict[int, dict[tuple[int, ...], list[int]]] = {}
            for state in stale:
                if len(members[block := blocks[state]]) > 1:
                    row = tuple(map(get, rows[state]))
                    splits.setdefault(block, {}).setdefault(row, []).append(state)
            stale = set()
            for block, parts in splits.items():
                for part in _smaller_parts(members[block], list(parts.values())):
                    members[block] -= part
                    for state in part:
                        blocks[state] = len(members)
                        stale.update(parents[state])
                    members.append(part)
            progress.advance()
    return blocks


def _smaller_parts(block: set[int], parts: list[list[int]]) -> list[set[int]]:
    """Return all but a largest part of a block, of which the states in no part form one more."""
    parts.sort(key=len)
    others = len(block) - sum(map(len, parts))
    if others >= len(parts[-1]):
        return list(map(set, parts))
    smaller = list(map(set, parts[:-1]))
    return [*smaller, block.difference(*parts)] if others else smaller


class Merger:
    """Blocks of states that start as single states, and can be joined."""

    def __init__(self, size: int) -> None:
        self.blocks = list(range(size))
        self._members = [[state] for state in range(size)]

    def join(self, first: int, second: int) -> list[int]:
        """Put two states in one block, and return the states whose block has a new number."""
        small, large = self.blocks[first], self.blocks[second]
        if small == large:
            return []
        if len(self._members[small]) > len(self._members[large]):
            small, large = large, small
        moved, self._members[small] = self._members[small], []
        self._members[large] += moved
        for state in moved:
            self.blocks[state] = large
        return moved


def merged_by_long_words(rows: Transitions) -> tuple[list[int], int]:
    """
    Return a block for each state, and a length.

    Two states share a block if every long enough word takes them to one state. Words of the length
    that is returned are long enough for all the blocks.
    """
    merger, parents = Merger(len(rows)), sources(rows)
    get = merger.blocks.__getitem__  # states share a block when all words of `length` merge them
    owners: dict[tuple[int, ...], int] = {}
    stale, length = set(range(len(rows))), 0
    while stale:
        pairs = [(state, owners.setdefault(tuple(map(get, rows[state])), state)) for state in stale]
        moved = [state for pair in pairs for state in merger.join(*pair)]
        stale, length = set().union(*map(parents.__getitem__, moved)), length + bool(moved)
    return merger.blocks, length


def merging_length(rows: Transitions) -> int | None:
    """Return the least length at which each word leads all states to one, if there is any."""
    blocks, length = merged_by_long_words(rows)
    return length if len(set(blocks)) == 1 else None
