"""
Listing and counting the factors of a morphic sequence.

Every letter of a minimal substitution occurs in its fixed point. So the factors of the sequence are
exactly the factors of the supertiles, including any factor that occurs just once. The module
``texts`` writes out a few short texts that contain all the factors of a given length, and a suffix
automaton counts the distinct factors of these texts.

See ``docs/mathematics/words.rst``.
"""

from collections.abc import Iterator

from sage_patseq._automata.substitution import Substitution
from sage_patseq._checks import quote
from sage_patseq._limits import require
from sage_patseq._morphic.contents import Contents
from sage_patseq._morphic.cuts import Cuts, level_for
from sage_patseq._morphic.suffix_automaton import SuffixAutomaton
from sage_patseq._morphic.supertiles import Supertiles, as_labels
from sage_patseq._morphic.texts import weighted_texts
from sage_patseq._progress import Progress, tracked

# The number of labels that the compiled code reads in one call. Ctrl-C takes effect between calls.
_BATCH = 2**20


def _texts(supertiles: Supertiles, length: int) -> list[str]:
    """
    Return texts that together have the same factors of a given length as the sequence.

    The length must be positive.
    """
    require("list_length", length, f"writing out the factors of length {quote(length)}", "terms")
    contents = Contents.of_lengths(Substitution(supertiles.images, supertiles.words))
    span = length - 1
    level = level_for(supertiles, contents, span)
    cuts = dict.fromkeys(Cuts(contents, span).visible.values() if span else (), 1)
    texts = weighted_texts(supertiles, level, dict.fromkeys(range(contents.size), 1), cuts, span)
    return list(dict.fromkeys(x + y for x, y in texts if len(x) + len(y) >= length))


def windows(text: str, length: int) -> Iterator[str]:
    """Yield the factors of a text that have the given length, one for each starting position."""
    return (text[place : place + length] for place in range(len(text) - length + 1))


def require_listing(count: int, length: int) -> None:
    """Raise a ``LimitError`` if ``count`` factors of this length have too many terms in total."""
    require(
        "list_length", count * length, f"listing the factors of length {quote(length)}", "terms"
    )


def factor_set(supertiles: Supertiles, length: int) -> set[str]:
    """
    Return the set of the factors of a given positive length, as texts.

    EXAMPLES::

        sage: from sage_patseq._automata.morphisms import fixed_point
        sage: from sage_patseq._morphic.factors import factor_set
        sage: from sage_patseq._morphic.supertiles import Supertiles
        sage: supertiles = Supertiles(fixed_point('0->01, 1->0', None, None).labelled())
        sage: sorted(list(map(ord, factor)) for factor in factor_set(supertiles, 2r))
        [[0, 0], [0, 1], [1, 0]]
    """
    texts = _texts(supertiles, length)
    require_listing(_counts(texts, length + 1)[length], length)
    factors = set[str]()
    for text in texts:
        factors.update(tracked(windows(text, length), "factors", len(text) - length + 1))
    return factors


def _counts(texts: list[str], stop: int) -> list[int]:
    """Return the number of distinct factors of the texts, for each length below ``stop``."""
    automaton = SuffixAutomaton(total := sum(map(len, texts)))
    with Progress("factors", total) as progress:
        for text in sorted(texts, key=len, reverse=True):
            automaton.start_text()
            for at in range(0, len(text), _BATCH):
                automaton.extend(labels := as_labels(text[at : at + _BATCH]))
                progress.advance(len(labels))
    return automaton.counts(stop).tolist()


def factor_complexity(supertiles: Supertiles, stop: int) -> list[int]:
    """Return the number of factors of each length below ``stop``."""
    return _counts(_texts(supertiles, max(stop - 1, 1)), stop)
