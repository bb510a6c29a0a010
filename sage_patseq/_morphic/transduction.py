"""
Running a finite-state machine along a morphic sequence, by the method of Dekking [Dek1994]_.

The result is a substitution that generates the sequence together with the states of the machine.
The module ``rewriting`` builds shifts, block codes and transducers on this construction.

The *summary* of a word records its effect on the machine. For example, it can be the map from the
state before the word to the state after it. The summaries of the supertiles of one level determine
the summaries of the next level. There are finitely many summaries, so they are eventually periodic
as a function of the level.

Let u_0 u_1 ... be the fixed point of the morphism. For each level j, the sequence is the
concatenation of the supertiles of level j of u_0, u_1, .... Let x_j(n) be the state of the machine
after it has read the first n of these supertiles. The infinite list x_0(n), x_1(n), x_2(n), ... is
the *mark* of the letter u_n.

The state x_j(n) depends on j only through the summaries of the level j, and these summaries are
eventually periodic in j. So all the marks are eventually periodic, with a common preperiod and
period. Hence there are only finitely many different marks. A letter and its mark determine the
marks of the letters in its image. This defines a substitution on the *marked letters*, whose
supertiles have the same boundaries as the original supertiles.

A transducer reads from left to right. To look ahead in the sequence, we use a machine that reads
from right to left, and whose state is the text of the next few terms.

See ``docs/mathematics/words.rst``.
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
    A finite-state machine, described by the summaries of the words that it reads.

    - ``summary(word)`` returns the summary of a word of labels.
    - ``join(first, second)`` returns the summary of a concatenation, given the summaries of its two
      parts.
    - ``act(state, summary)`` returns the state after reading a word with that summary.
    - ``size`` is the approximate memory of one summary, in words of 8 bytes.
    """

    summary: Callable[[Sequence[int]], Hashable]
    join: Callable[[Any, Any], Hashable]
    act: Callable[[Any, Any], Hashable]
    size: int = 1


class _Marking:
    """
    The summaries of the supertiles of a labelled substitution, at all levels.

    ``levels[j][a]`` is the summary of the supertile of the letter a at the level j. The list stops
    just before the first repetition: the next level would equal ``levels[loop]``.
    """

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
        """Add ``entries`` to the memory used so far, and check the total against the size limit."""
        self._spent += entries
        if self._spent > limits.table_size:
            subject = "marking the letters of the morphism"
            require("table_size", self._spent, subject, "entries or more")

    def _counted(self, operation: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
        """Wrap an operation so that each call counts the memory of one summary."""

        def counted(first: Any, second: Any) -> Any:
            self._spend(self._size)
            return operation(first, second)

        return counted

    def marked(self, first: tuple[Any, ...], direction: int) -> Substitution:
        """
        Return the substitution on the marked letters, where the start letter has the mark
        ``first``.

        ``direction`` is 1 if the machine reads from left to right, and -1 if it reads from right to
        left. Each marked letter has a single value, which is a pair: the word of the original
        letter, and the state in which the machine enters this word.
        """
        summaries, act = list(zip(*self.levels)), self.act

        def image(letter: tuple[int, tuple[Any, ...]]) -> list[Any]:
            children, mark = self.images[letter[0]][::direction], letter[1]
            self._spend(len(mark) * len(children))
            # The supertile of the parent at the level j + 1 consists of the supertiles of its
            # children at the level j. Consider the child that the machine reads first. The machine
            # enters this child at the level j in the same state as it enters the parent at the
            # level j + 1. So the mark of this child is the mark of the parent without its first
            # entry.
            row, mark = [], (*mark[1:], mark[self.loop])
            for place, child in enumerate(children):
                if place:
                    mark = tuple(map(act, mark, summaries[children[place - 1]]))
                row.append((child, mark))
            return row[::direction]

        return Substitution.build((0, first), image, lambda x: [(self.words[x[0]], x[1][0])])


def with_states(substitution: Substitution, reader: Reader, start: Hashable) -> Substitution:
    """
    Run a machine along the sequence from left to right, beginning in the state ``start``.

    Return a substitution with one value ``(word, state)`` for each letter of the original fixed
    point. Here ``word`` is the word of that letter, and ``state`` is the state of the machine just
    before it reads the word.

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
    Attach to each letter of the fixed point the terms that follow its word in the sequence.

    Return a substitution with one value ``(word, text)`` for each letter of the original fixed
    point. Here ``word`` is the word of that letter, and ``text`` has the terms that follow.

    The function ``clip`` decides how far to look: given a text, it returns the prefix that is
    needed. ``size`` is the typical length of that prefix, and serves to estimate the memory.
    """

    def join(first: str, second: str) -> str:
        return clip(first + second)

    reader = Reader(lambda x: clip(as_text(x)), join, lambda x, y: join(y, x), 1 + size // 8)
    marking = _Marking(substitution, reader)
    levels, loop, rest = marking.levels, marking.loop, substitution.images[0][:0:-1]
    # Find the mark of the start letter. Its entry ``following[j]`` is the text that comes after the
    # start letter's supertile of level j. Write the image of the start letter as 0 v. Then
    #
    #     following[j] = clip(the supertiles of level j of v, and then following[j + 1]).
    #
    # The level after the last stored level is the level ``loop`` again, so this recursion has no
    # starting point. Begin with empty texts, and go round the periodic levels until the texts stop
    # changing. Then fill in the levels below ``loop``.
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
    """
    Replace each value ``(word, state)`` of a marked substitution by the word ``rule(word, state)``.
    """
    return marked.with_words([rule(*value) for value in marked.values()])
