"""
Partitions of the states of an automaton into blocks.

:func:`refine` splits blocks, in order to minimise an automaton. :func:`merged_by_long_words` joins
blocks, in order to find the states that all long words send to the same state.

Both work in rounds. A round compares states by their *signature*, which lists for each digit the
block of the next state. When a block is split or two blocks are joined, the largest part keeps its
number, and only the other parts are renumbered. The next round then recomputes only the signatures
of the predecessors of renumbered states. So, as in Hopcroft's algorithm, each of the n states is
renumbered at most log n times, however many rounds there are.
"""

from collections.abc import Hashable, Iterable, Sequence

from sage_patseq._progress import Progress

#: A table whose entry [p][d] is the state to which the digit d leads from the state p. The same
#: type holds a morphism: its row p is then the image of the letter p.
Transitions = Sequence[Sequence[int]]


def labels(values: Iterable[Hashable]) -> list[int]:
    """
    Return an integer *label* for each of the ``values``, such that equal values get equal labels.

    The labels are 0, 1, ..., in the order in which the distinct values first appear.
    """
    given = list(values)
    # An algebraic number is slow to hash, so each object is hashed only once.
    objects = dict(zip(map(id, given), given))
    numbers: dict[Hashable, int] = {}
    found = {key: numbers.setdefault(value, len(numbers)) for key, value in objects.items()}
    return list(map(found.__getitem__, map(id, given)))


def sources(rows: Transitions) -> list[list[int]]:
    """Return for each state the list of its predecessors, which have a transition to it."""
    parents: list[list[int]] = [[] for _ in rows]
    for state, row in enumerate(rows):
        for target in set(row):
            parents[target].append(state)
    return parents


def refine(rows: Transitions, outputs: Iterable[Hashable]) -> list[int]:
    """
    Partition the states by equivalence, and return the number of the block of each state.

    Two states are equivalent if every word leads from them to equal outputs.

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
    stale = set(range(len(rows)))  # the states whose signature may have changed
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
    """
    Return the parts into which ``block`` splits, except for one largest part.

    The ``parts`` are disjoint subsets of the block. If they do not cover the block, the remaining
    states form one more part.
    """
    parts.sort(key=len)
    others = len(block) - sum(map(len, parts))
    if others >= len(parts[-1]):
        return list(map(set, parts))
    smaller = list(map(set, parts[:-1]))
    return [*smaller, block.difference(*parts)] if others else smaller


class Merger:
    """
    A union-find structure: a partition of the states in which blocks can be joined.

    ``blocks[p]`` is the number of the block of the state p. At first, each state is alone.
    """

    def __init__(self, size: int) -> None:
        self.blocks = list(range(size))
        self._members = [[state] for state in range(size)]

    def join(self, first: int, second: int) -> list[int]:
        """Join the blocks of two states, and return the states whose block number has changed."""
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
    Group the states that all long words merge, and return the pair ``(blocks, length)``.

    A word *merges* two states if it leads from both to the same state. The numbers ``blocks[p]``
    and ``blocks[q]`` are equal exactly if every long enough word merges p and q. In that case,
    every word of ``length`` digits already merges them.

    EXAMPLES:

    In this automaton, the state is the number that the last two binary digits form. So every word
    of two digits merges all four states::

        sage: from sage_patseq._automata.partitions import merged_by_long_words
        sage: blocks, length = merged_by_long_words([(0r, 1r), (2r, 3r), (0r, 1r), (2r, 3r)])
        sage: len(set(blocks)), length
        (1, 2)
    """
    merger, parents = Merger(len(rows)), sources(rows)
    # After each round, two states share a block exactly if all words of ``length`` digits merge
    # them.
    get = merger.blocks.__getitem__
    owners: dict[tuple[int, ...], int] = {}  # the first state that was found with each signature
    stale, length = set(range(len(rows))), 0
    while stale:
        pairs = [(state, owners.setdefault(tuple(map(get, rows[state])), state)) for state in stale]
        moved = [state for pair in pairs for state in merger.join(*pair)]
        stale, length = set().union(*map(parents.__getitem__, moved)), length + bool(moved)
    return merger.blocks, length


def merging_length(rows: Transitions) -> int | None:
    """
    Return the least l such that the last l digits of a word determine the state that it reaches.

    In other words, each word of length l must send all states to a single state. If there is no
    such l, return ``None``.
    """
    blocks, length = merged_by_long_words(rows)
    return length if len(set(blocks)) == 1 else None
