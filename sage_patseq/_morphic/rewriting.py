"""
Shifts, arithmetic progressions, blocks, replacements and transducers of morphic sequences.

Each operation runs a suitable finite-state machine along the sequence, with the construction in the
module ``transduction``. A sequence is passed as a labelled substitution. The result is again a
substitution, which need not be minimal or labelled.

See ``docs/mathematics/words.rst``.
"""

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from functools import partial, reduce
from itertools import islice
from typing import Any

from sage_patseq._automata.substitution import Substitution
from sage_patseq._checks import quote
from sage_patseq._limits import LimitError, require
from sage_patseq._morphic.polynomial import supertiles_of
from sage_patseq._morphic.supertiles import as_text
from sage_patseq._morphic.transduction import Reader, rewritten, with_lookahead, with_states

# Before looking ahead by more than this number of terms, the words of the letters are replaced by
# the supertiles of a higher level. Longer words lead to fewer marked letters.
_NEAR = 2**6
# The highest level whose supertiles may replace the words in this way.
_MOST_RAISED = 2**6
# The largest shift that is made by looking ahead. A larger shift is made by deleting a prefix.
_FARTHEST_LOOK = 2**17

#: The transition function of a transducer. Given a state and a label, it returns the next state and
#: the output word, or ``None`` if there is no such transition.
Step = Callable[[Any, int], tuple[Any, Sequence[Any]] | None]


def _looking_ahead(substitution: Substitution, distance: int) -> Substitution:
    """
    Return a substitution whose values are pairs: a word, and the ``distance`` terms after it.

    The words, concatenated in order, give the original sequence.
    """
    require("table_size", distance, "looking ahead", "terms")
    if distance > _NEAR:
        levels = islice(substitution.lengths(), 1, _MOST_RAISED)
        level = next((j for j, x in enumerate(levels) if max(x) > distance), _MOST_RAISED)
        substitution = substitution.raised(level).minimal()
    return with_lookahead(substitution, lambda text: text[:distance], distance)


def blocks(substitution: Substitution, width: int) -> Substitution:
    """
    Return the sequence whose term n is the text of the original terms n, ..., n + width - 1.

    EXAMPLES::

        sage: from sage_patseq._automata.morphisms import fixed_point
        sage: from sage_patseq._morphic.rewriting import blocks
        sage: pairs = blocks(fixed_point('0->01, 1->0', None, None).labelled(), 2r)
        sage: [list(map(ord, text)) for text in pairs.raised(3r).words[0]]
        [[0, 1], [1, 0], [0, 0], [0, 1], [1, 0]]
    """
    marked = _looking_ahead(substitution, width - 1)
    terms = sum(len(word) for word, _ in marked.values())
    require("table_size", terms * width // 8, f"listing the blocks of width {quote(width)}")

    def rule(word: Sequence[int], following: str) -> list[str]:
        text = as_text(word) + following
        return [text[place : place + width] for place in range(len(word))]

    return rewritten(marked, rule)


def pairs_at(substitution: Substitution, distance: int) -> Substitution:
    """Return the sequence whose term n is the pair of the labels at n and at n + distance."""

    def rule(word: Sequence[int], following: str) -> list[tuple[int, int]]:
        return list(zip(word, map(ord, (as_text(word) + following)[distance:])))

    return rewritten(_looking_ahead(substitution, distance), rule)


def shifted(substitution: Substitution, shift: int) -> Substitution:
    """
    Return the sequence without its first ``shift`` terms.

    The preferred method is to look ahead. It preserves the lengths of the supertiles, so the result
    can be combined term by term with the original sequence. If the shift exceeds
    ``_FARTHEST_LOOK``, or if looking ahead exceeds a size limit, the prefix is deleted instead.
    This gives the same terms with fewer letters, but it moves the boundaries of the supertiles.
    """
    if shift <= _FARTHEST_LOOK:
        with suppress(LimitError):
            pairs = pairs_at(substitution, shift)
            return pairs.with_values([second for _, second in pairs.values()])
    return _without_prefix(substitution, shift)


def _without_prefix(substitution: Substitution, shift: int) -> Substitution:
    """
    Delete the first ``shift`` terms, adding a few letters for each level that the prefix spans.

    Let ``top`` be the first level at which the supertile of the start letter is longer than the
    prefix. The terms after the prefix fall into three stretches:

    1. the rest of the supertile of level 0 that contains the position ``shift``;
    2. a few whole supertiles of level 0, then a few of level 1, and so on, up to the end of the
       start letter's supertile of the level ``top``;
    3. all the later terms. If the image of the start letter is 0 v, these are the supertiles of v
       at the levels ``top``, ``top + 1``, and so on.

    The result has an extra start letter, which the code names ``None``. Its word is the first
    stretch, and its image is the start letter followed by a word w. So after the first stretch, the
    sequence consists of the supertiles of w at the level 0, then at the level 1, and so on.

    The word w has one letter for each supertile of the second stretch, and one for each letter of
    v. A letter of the first kind must contribute its supertile at one level only. A letter of the
    second kind must contribute at every level from ``top`` on.

    To achieve this, every letter other than the start letter is a triple ``(letter, delay,
    goes_on)``. It is a copy of the original ``letter``, in which some levels are made empty.

    - At the levels below ``delay``, its supertile is empty.
    - At the level ``delay``, its supertile is the original supertile of ``letter``.
    - At the higher levels, its supertile is the original supertile if ``goes_on`` is true, and is
      empty if not. So ``goes_on`` is false for the second stretch, and true for the third.
    """
    images, words = substitution
    supertiles = supertiles_of(substitution)
    top = supertiles.top_level(shift + 1)
    require("automaton_states", top, f"dropping {quote(shift)} terms", "letters or more")
    after_start = [(child, top, True) for child in images[0][1:]]
    letter, start = 0, 0
    for level in range(top, 0, -1):
        pieces = [piece for piece in supertiles.pieces(level, letter, start) if piece.stop > shift]
        after_start[:0] = [(piece.letter, level - 1, False) for piece in pieces[1:]]
        letter, start, _ = pieces[0]

    def image(name: Any) -> list[Any]:
        if name is None:
            return [None, *after_start]
        old, delay, goes_on = name
        return [(child, max(delay - 1, 0), goes_on) for child in images[old] if delay or goes_on]

    def word(name: Any) -> Sequence[int]:
        return words[letter][shift - start :] if name is None else () if name[1] else words[name[0]]

    return Substitution.build(None, image, word)


def folded(n: int, preperiod: int, period: int) -> int:
    """
    Return n if n < ``preperiod``, and otherwise reduce n to the first period after the preperiod.

    A sequence with this preperiod and period has the same term at n and at the result.
    """
    return min(n, preperiod + (n - preperiod) % period)


def with_places(substitution: Substitution, preperiod: int, period: int) -> Substitution:
    """
    Return the sequence whose term n is the pair (label at n, ``folded(n, preperiod, period)``).
    """
    subject = f"marking each term with its position modulo {quote(period)}"
    if preperiod:
        subject += f", after a preperiod of {quote(preperiod)} terms,"
    require("automaton_states", preperiod + period, subject, "letters or more")
    fold = partial(folded, preperiod=preperiod, period=period)

    def add(first: int, second: int) -> int:
        return fold(first + second)

    marked = with_states(substitution, Reader(lambda word: fold(len(word)), add, add), 0)
    return rewritten(marked, lambda word, n: [(x, fold(n + i)) for i, x in enumerate(word)])


def along_progression(substitution: Substitution, step: int, offset: int) -> Substitution:
    """Return the sequence whose term n is the original term ``step * n + offset``."""
    if not step:
        return Substitution(((0, 0),), ((supertiles_of(substitution).label(offset),),))
    residue = offset % step
    if offset > residue:
        substitution = shifted(substitution, offset - residue).minimal()
    if step == 1:
        return substitution
    placed = with_places(substitution, 0, step)
    return placed.with_words([[label] * (n == residue) for label, n in placed.values()])


class MissingTransition(Exception):
    """A transducer has reached a ``state`` that has no transition on the next ``label``."""

    def __init__(self, state: Any, label: int) -> None:
        self.state, self.label = state, label


def transduced(substitution: Substitution, start: Hashable, step: Step) -> tuple[Substitution, Any]:
    """
    Run a deterministic transducer along a sequence, from the state ``start``.

    Return a substitution for the output, and the set of the output words of the transitions that
    are used. Raise :class:`MissingTransition` if the run needs a transition that ``step`` does not
    have. A missing transition that the run never needs is no error.
    """
    alphabet = range(1 + max(max(word, default=0) for word in substitution.words))
    states, numbers, rows = [None, start], {start: 1}, [[0] * len(alphabet)]
    # Number the reachable states from 1 on. The number 0 is a sink, to which every missing
    # transition leads.
    for state in islice(states, 1, None):
        rows.append([])
        for label in alphabet:
            if (move := step(state, label)) and move[0] not in numbers:
                numbers[move[0]] = len(states)
                states.append(move[0])
            rows[-1].append(numbers[move[0]] if move else 0)
        require("table_size", len(rows) * len(alphabet), "the transducer", "entries or more")
    columns, written = list(zip(*rows)), set()

    def join(first: tuple[int, ...], second: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(map(second.__getitem__, first))

    def summary(word: Sequence[int]) -> tuple[int, ...]:
        return reduce(join, map(columns.__getitem__, word), tuple(range(len(states))))

    def rule(word: Sequence[int], number: int) -> list[Any]:
        output: list[Any] = []
        # If the transducer is already in the sink when it reaches this word, a transition was
        # missing in an earlier word. The call for that earlier word raises the error, so this call
        # writes nothing.
        for label in word if number else ():
            if (move := step(states[number], label)) is None:
                raise MissingTransition(states[number], label)
            written.add(tuple(move[1]))
            output, number = [*output, *move[1]], rows[number][label]
        return output

    reader = Reader(summary, join, lambda state, ends: ends[state], len(states))
    return rewritten(with_states(substitution, reader, 1), rule), written


def replaced(substitution: Substitution, patterns: Sequence[str]) -> Substitution:
    """
    Find the matches of ``patterns`` from left to right, and record for each term its place in them.

    Matches do not overlap. If several patterns match at one position, the first in the list is
    taken. The term n of the result is ``(label, i, j)`` if the original term n is at the index j in
    a match of the pattern number i. It is ``(label, None, 0)`` if the term lies in no match.
    """

    def first_match(block: str) -> tuple[int, int | None]:
        return ord(block[0]), next((i for i, x in enumerate(patterns) if block.startswith(x)), None)

    windows = blocks(substitution, max(map(len, patterns), default=1))
    matches = windows.with_values(list(map(first_match, windows.values()))).minimal()
    values = matches.values()

    def step(state: tuple[int, int] | tuple[()], value: int) -> tuple[Any, Sequence[Any]]:
        label, match = values[value]
        pattern, place = state or (match, 0)
        is_last = pattern is None or place + 1 == len(patterns[pattern])
        return () if is_last else (pattern, place + 1), [(label, pattern, place)]

    return transduced(matches.labelled(), (), step)[0]
