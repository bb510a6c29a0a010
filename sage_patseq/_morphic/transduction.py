"""
The one construction that runs a finite machine along a morphic sequence (Dekking, 1994).

A supertile acts on the states of the machine through a *summary*, such as the map from the state
before it to the state after it. The summaries of one level determine those of the next, and there
are finitely many, so they are eventually periodic in the level.

Now mark each letter of the fixed point with the states in which the machine meets its supertiles of
level 0, 1, 2, ... All these lists are eventually periodic within common bounds, so there are
finitely many marks. The marks of the letters of an image follow from the mark of the letter, and
this makes a substitution on the marked letters. Its supertiles are cut as the old ones were.

A transducer reads from left to right. To look ahead, a machine reads each image from right to left,
and its state is the next few terms.
"""

from collections.abc import Callable, Hashable, Sequence
from functools import cache, reduce
from typing import Any, NamedTuple

from sage_patseq._automata.substitution import Substitution
from sage_patseq._limits import limits, require
from sage_patseq._morphic.components import orbit
from sage_patseq._morphic.supertiles import as_text


class Reader(NamedTuple):
    """
    How a machine reads supertiles.

    ``summary`` gives the summary of a word of labels, and ``join`` that of two words end to end,
    from their two summaries. ``act`` gives the state after reading, from a state and a summary.
    A summary takes about ``size`` machine words.
    """

    summary: Callable[[Sequence[int]], Hashable]
    join: Callable[[Any, Any], Hashable]
    act: Callable[[Any, Any], Hashable]
    size: int = 1


class _Marking:
    """The summaries of a labelled substitution. After the last level comes the level ``loop``."""

    def __init__(self, substitution: Substitution, reader: Reader) -> None:
        self.images, self.words = substitution
        self._size, self._spent = reader.size, 0
        join, empty = cache(self._counted(reader.join)), reader.summary(())

        def level_above(summaries: tuple[Any, ...]) -> tuple[Any, ...]:
            return tuple(reduce(join, map(summaries.__getitem__, x), empty) for x in self.images)

        first, entries = tuple(map(reader.summary, self.words)), sum(map(len, self.images))
        self.act = cache(self._counted(reader.act))
        self.levels, self.loop = orbit(first, level_above, entries + len(self.images))

    def _spend(self, entries: int) -> None:
        self._spent += entries
        if self._spent > limits.table_size:
            subject = "marking the letters of the morphism"
            require("table_size", self._spent, subject, "entries or more")

    def _counted(self, operation: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
        def counted(first: Any, second: Any) -> Any:
            self._spend(self._size)
            return operation(first, second)

        return counted

    def marked(self, first: tuple[Any, ...], direction: int) -> Substitution:
        """
        Return the substitution on marked letters, where the start letter has the mark ``first``.

        The one value of a marked letter is its old word, paired with its state at level 0.
        """
        summaries, act = list(zip(*self.levels)), self.act

        def image(letter: tuple[int, tuple[Any, ...]]) -> list[Any]:
            children, mark = self.images[letter[0]][::direction], letter[1]
            self._spend(len(mark) * len(children))
            row, mark = [], (*mark[1:], mark[self.loop])
            for place, child in enumerate(children):
                if place:
                    mark = tuple(map(act, mark, summaries[children[place - 1]]))
                row.append((child, mark))
            return row[::direction]

        return Substitution.build((0, first), image, lambda x: [(self.words[x[0]], x[1][0])])


def with_states(substitution: Substitution, reader: Reader, start: Hashable) -> Substitution:
    """
    Return a substitution whose values are the words of the old letters, each with the state before.

    EXAMPLES:

    The Fibonacci word, with the parity of each place::

        sage: from sage_patseq._automata.morphisms import fixed_point
        sage: from sage_patseq._morphic.transduction import Reader, with_states
        sage: parity = Reader(len, lambda x, y: (x + y) % 2r, lambda x, y: (x + y) % 2r)
        sage: marked = with_states(fixed_point('0->01, 1->0', None, None).labelled(), parity, 0r)
        sage: marked.raised(3r).words[0]
        (((0,), 0), ((1,), 1), ((0,), 0), ((0,), 1), ((1,), 0))
    """
    marking = _Marking(substitution, reader)
    return marking.marked((start,) * len(marking.levels), 1)


def with_lookahead(
    substitution: Substitution, clip: Callable[[str], str], size: int
) -> Substitution:
    """
    Return a substitution whose values are pairs: the word of an old letter, and the text after it.

    ``clip`` returns as much of the start of a text as is wanted, which is about ``size`` terms.
    """

    def join(first: str, second: str) -> str:
        return clip(first + second)

    reader = Reader(lambda x: clip(as_text(x)), join, lambda x, y: join(y, x), 1 + size // 8)
    marking = _Marking(substitution, reader)
    levels, loop, rest = marking.levels, marking.loop, substitution.images[0][:0:-1]
    # The first supertile of a level is followed by the other pieces of the first supertile of the
    # next level, and then by the text after that supertile. Where the levels repeat in a loop,
    # this step is repeated until nothing changes.
    following = [""] * (len(levels) + 1)

    def fill(level: int) -> None:
        summaries = (levels[level][letter] for letter in rest)
        following[level] = reduce(marking.act, summaries, following[level + 1])

    while True:
        for level in reversed(range(loop, len(levels))):
            fill(level)
        if following[-1] == following[loop]:
            break
        following[-1] = following[loop]
    for level in reversed(range(loop)):
        fill(level)
    return marking.marked(tuple(following[:-1]), -1)


def rewritten(marked: Substitution, rule: Callable[[Any, Any], Sequence[Any]]) -> Substitution:
    """Return the substitution in which each marked letter gives ``rule(word, state)``."""
    return marked.with_words([rule(*value) for value in marked.values()])
