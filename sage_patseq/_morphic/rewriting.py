"""
Shifts, progressions, blocks, replacements and transducers, each as a case of ``transduction``.

Every function takes a labelled substitution, and returns a substitution that need not be minimal.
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

_NEAR = (
    2**6
)  # a look further ahead than this starts from longer supertiles, to keep the letters few
_MOST_RAISED = 2**6  # levels
_FARTHEST_LOOK = 2**17  # past this, a shift is made by dropping terms and not by looking ahead

#: For a state and a label, the next state and the word that is written, or else ``None``.
Step = Callable[[Any, int], tuple[Any, Sequence[Any]] | None]


def _looking_ahead(substitution: Substitution, distance: int) -> Substitution:
    """Return the words of the letters, each with the next ``distance`` terms."""
    require("table_size", distance, "looking ahead", "terms")
    if distance > _NEAR:
        levels = islice(substitution.lengths(), 1, _MOST_RAISED)
        level = next((j for j, x in enumerate(levels) if max(x) > distance), _MOST_RAISED)
        substitution = substitution.raised(level).minimal()
    return with_lookahead(substitution, lambda text: text[:distance], distance)


def blocks(substitution: Substitution, width: int) -> Substitution:
    """
    Return the sequence whose term n is the text of the terms n, ..., n + width - 1.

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
    Return the sequence without its first terms.

    Looking ahead keeps the lengths of the supertiles, so that the result can be combined with the
    sequence itself. If that is past a limit, the same terms come from a smaller substitution.
    """
    if shift <= _FARTHEST_LOOK:
        with suppress(LimitError):
            pairs = pairs_at(substitution, shift)
            return pairs.with_values([second for _, second in pairs.values()])
    return _without_prefix(substitution, shift)


def _without_prefix(substitution: Substitution, shift: int) -> Substitution:
    """
    Return the sequence without its first terms, with a few letters for each level of the shift.

    What remains is a few supertiles of each low level, and then the sequence from a whole supertile
    on. A letter with a *delay* has empty supertiles below that level. It then either gives one
    supertile and dies, or else goes on as the letter itself.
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
    """Return the first place that an eventually periodic sequence cannot tell from the place n."""
    return min(n, preperiod + (n - preperiod) % period)


def with_places(substitution: Substitution, preperiod: int, period: int) -> Substitution:
    """Return the sequence whose term n is the pair of its label and :func:`folded` of n."""
    require("automaton_states", preperiod + period, "counting the places", "letters or more")
    fold = partial(folded, preperiod=preperiod, period=period)

    def add(first: int, second: int) -> int:
        return fold(first + second)

    marked = with_states(substitution, Reader(lambda word: fold(len(word)), add, add), 0)
    return rewritten(marked, lambda word, n: [(x, fold(n + i)) for i, x in enumerate(word)])


def along_progression(substitution: Substitution, step: int, offset: int) -> Substitution:
    """Return the sequence whose term n is the old term ``step * n + offset``."""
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
    Return the output of a deterministic transducer, and the set of the words that it writes.

    A missing transition is an error only if the sequence really needs it.
    """
    alphabet = range(1 + max(max(word, default=0) for word in substitution.words))
    states, numbers, rows = [None, start], {start: 1}, [[0] * len(alphabet)]
    for state in islice(states, 1, None):  # the state 0 is where a missing transition leads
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
        for label in word if number else ():  # an earlier letter has the error for the state 0
            if (move := step(states[number], label)) is None:
                raise MissingTransition(states[number], label)
            written.add(tuple(move[1]))
            output, number = [*output, *move[1]], rows[number][label]
        return output

    reader = Reader(summary, join, lambda state, ends: ends[state], len(states))
    return rewritten(with_states(substitution, reader, 1), rule), written


def replaced(substitution: Substitution, patterns: Sequence[str]) -> Substitution:
    """
    Return for each term what it belongs to, when the first pattern that matches is always taken.

    A term of the result is ``(label, None, 0)`` if the old term lies in no match. Otherwise it is
    ``(label, i, j)``, where the old term is at the place j of a match of the pattern i.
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
