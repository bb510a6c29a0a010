"""
Short texts that contain all the factors of a given length, with weights for counting them.

At a chosen level, each occurrence of a factor lies either inside one supertile or across a cut
between supertiles (see the module ``cuts``). So it is enough to write out the supertile of each
letter, and the terms around each cut. The caller gives each letter and each cut a *weight*, such as
its frequency, and the texts inherit these weights.

A supertile that is much longer than the factors is not written out. It is replaced by its pieces
and the cuts between them, which gives shorter texts.

The *span* is the distance from the first term of a factor to its last, so it is the length minus 1.
"""

from collections import defaultdict
from collections.abc import Mapping
from functools import cache
from typing import Any

from sage_patseq._limits import require
from sage_patseq._morphic.cuts import Cut
from sage_patseq._morphic.supertiles import Piece, Supertiles, as_text
from sage_patseq._progress import tracked

# Splitting a supertile into its pieces adds a text of about 2 * span terms for each cut. So a
# supertile is split only if the average length of its pieces exceeds _SPANS_PER_PIECE * span.
_SPANS_PER_PIECE = 2


def weighted_texts(
    supertiles: Supertiles,
    level: int,
    letters: Mapping[int, Any],
    cuts: Mapping[Cut, Any],
    span: int,
) -> dict[tuple[str, str], Any]:
    """
    Return weighted texts that contain the factors of length ``span + 1``.

    ``letters`` and ``cuts`` map letters and cuts to their weights, and refer to the supertiles of
    the given ``level``. The result maps pairs of texts ``(left, right)`` to weights. There are two
    kinds of pairs:

    - For a cut, ``left`` has up to ``span`` terms before the cut, and ``right`` has up to ``span``
      terms after it.
    - For a supertile that is written out, ``left`` is the whole supertile, and ``right`` is empty.

    Each occurrence of a factor of length ``span + 1`` is counted in exactly one text ``left +
    right``. So the weighted number of occurrences of a factor is the sum, over the pairs, of the
    weight times the number of occurrences in ``left + right``.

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
        """Return the first ``span`` terms of the supertiles of a word."""
        run = supertiles.laid(level, word)
        return spelled(level, run, 0, min(span, run[-1].stop))

    @cache
    def tail(level: int, word: tuple[int, ...]) -> str:
        """Return the last ``span`` terms of the supertiles of a word."""
        run = supertiles.laid(level, word)
        return spelled(level, run, max(run[-1].stop - span, 0), run[-1].stop)

    def note(left: str, right: str, weight: Any) -> None:
        """Add a weight to a pair of texts, and check the total length against the size limit."""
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
