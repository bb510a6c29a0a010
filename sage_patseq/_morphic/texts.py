"""
Short texts that hold all the factors of a given length, each with the weight that it counts for.

A factor lies inside a supertile of the chosen level, or else across a cut. A supertile that is much
longer than the factor is not written out, but is replaced by its pieces and the cuts between them.
"""

from collections import defaultdict
from collections.abc import Mapping
from functools import cache
from typing import Any

from sage_patseq._limits import require
from sage_patseq._morphic.cuts import Cut
from sage_patseq._morphic.supertiles import Piece, Supertiles, as_text
from sage_patseq._progress import tracked

_SPANS_PER_PIECE = 2  # the text around a cut has so many spans


def weighted_texts(
    supertiles: Supertiles,
    level: int,
    letters: Mapping[int, Any],
    cuts: Mapping[Cut, Any],
    span: int,
) -> dict[tuple[str, str], Any]:
    """
    Return the weight of each pair of texts, given the weights of the letters and cuts of a level.

    A pair is the last ``span`` terms before a cut and the first ``span`` terms after it, or else a
    whole supertile and the empty text. Joining the two texts of each pair shows every occurrence of
    a factor of length ``span + 1`` exactly once.

    EXAMPLES::

        sage: from sage_patseq._automata.morphisms import fixed_point
        sage: from sage_patseq._morphic.texts import weighted_texts
        sage: from sage_patseq._morphic.supertiles import Supertiles
        sage: supertiles = Supertiles(fixed_point('0->01, 1->0', None, None).labelled())
        sage: texts = weighted_texts(supertiles, 20r, {0r: 1r}, {}, 1r)
        sage: sum(x * ''.join(sides).count(chr(0) + chr(1)) for sides, x in texts.items())
        6765
    """
    found: dict[tuple[str, str], Any] = defaultdict(int)
    size = 0
    subject = f"writing out the factors of length {span + 1}"

    def spelled(level: int, run: list[Piece], start: int, stop: int) -> str:
        require("list_length", size + stop - start, subject, "terms or more")
        return as_text(supertiles.spelled(level, run, start, stop))

    @cache
    def head(level: int, word: tuple[int, ...]) -> str:
        run = supertiles.laid(level, word)
        return spelled(level, run, 0, min(span, run[-1].stop))

    @cache
    def tail(level: int, word: tuple[int, ...]) -> str:
        run = supertiles.laid(level, word)
        return spelled(level, run, max(run[-1].stop - span, 0), run[-1].stop)

    def note(left: str, right: str, weight: Any) -> None:
        nonlocal size
        size += 0 if (left, right) in found else len(left) + len(right)
        require("list_length", size, subject, "terms or more")
        found[left, right] = found[left, right] + weight

    for (left, right), weight in tracked(cuts.items(), "cuts", len(cuts)):
        note(tail(level, left), head(level, right), weight)
    for at in tracked(range(level, -1, -1), "levels", level + 1):
        lower: dict[int, Any] = defaultdict(int)
        for letter, weight in letters.items():
            length, pieces = (
                supertiles.length(at, letter),
                supertiles.pieces(at, letter) if at else [],
            )
            if not at or length <= _SPANS_PER_PIECE * span * len(pieces):
                note(spelled(at, supertiles.laid(at, [letter]), 0, length), "", weight)
                continue
            following = ""
            for piece in reversed(pieces):
                lower[piece.letter] = lower[piece.letter] + weight
                if following:
                    note(tail(at - 1, (piece.letter,)), following, weight)
                following = (head(at - 1, (piece.letter,)) + following)[:span]
        letters = lower
    found.pop(("", ""), None)
    return found
