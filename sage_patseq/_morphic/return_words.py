"""
Deciding periodicity and equality by return words (Durand, 1998).

Cut a sequence before each occurrence of one label, which has bounded gaps. The pieces are its
*return words*, and giving a new label to each makes the *derived sequence*. That is morphic again,
by looking ahead to the next cut. Deriving shortens the supertiles, so the words of the letters are
then replaced by supertiles of a higher level. For a primitive morphism, only finitely many
substitutions arise in this way. Once one of them occurs again, the derived sequences repeat, and so
finitely many checks cover them all.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import chain, count, pairwise
from typing import NamedTuple

from sage_patseq._automata.substitution import Substitution
from sage_patseq._limits import limits, require
from sage_patseq._morphic.contents import Contents
from sage_patseq._morphic.polynomial import supertiles_of
from sage_patseq._morphic.supertiles import as_text
from sage_patseq._morphic.transduction import rewritten, with_lookahead
from sage_patseq._progress import tracked

_STEPS_IN_DOUBT = 12  # derivations that are still tried once some gaps are known to be unbounded
_SIZE_IN_DOUBT = 2**12  # and the size of the substitutions up to which they are tried
_TERMS_PER_ENTRY = 4  # of a text, which take the memory of one entry of a table
_USUAL_LENGTH = 2**6  # of a return word, by which the limit counts the memory of looking ahead


class Periodicity(NamedTuple):
    """The least period of a sequence, and a place from which on it holds."""

    preperiod: int
    period: int


def size_of(substitution: Substitution) -> int:
    """Return the total length of the images and the words."""
    return sum(map(len, chain(*substitution)))


def derived_sequence(substitution: Substitution, label: int) -> tuple[str, Substitution]:
    """Return the text before the first occurrence of a label, and the sequence of return words."""
    mark, room, spent = chr(label), _TERMS_PER_ENTRY * limits.table_size, 0

    def clip(text: str) -> str:
        nonlocal spent
        text = text[: text.find(mark) + 1 or None]
        if (spent := spent + len(text)) > room:
            entries = 1 + spent // _TERMS_PER_ENTRY
            require("table_size", entries, "writing out the return words", "entries or more")
        return text

    def return_words(word: Sequence[int], following: str) -> list[str]:
        text = as_text(word) + following
        cuts = [place for place, x in enumerate(word) if x == label]
        return [text[i:j] for i, j in pairwise([*cuts, len(text) - 1])]

    marked = with_lookahead(substitution, clip, _USUAL_LENGTH)
    word, following = marked.words[0][0]
    derived = rewritten(marked, return_words).minimal()
    while sum(map(len, derived.words)) < 2 * len(derived.words):
        derived = derived.raised(1).minimal()
    return clip(as_text(word) + following)[:-1], derived


def _rarest(substitution: Substitution, labels: Sequence[int]) -> int:
    """Return a label that is rare in the words, since deriving on it shortens the sequence most."""
    occurrences = Counter(chain.from_iterable(substitution.words))
    return min(labels, key=occurrences.__getitem__)


def transient_length(substitution: Substitution, contents: Contents, sizes: Sequence[int]) -> int:
    """Return the length of a prefix after which all labels recur, if each counts for its size."""
    lengths = [sum(map(sizes.__getitem__, word)) for word in substitution.words]
    for _ in range(contents.transient_level()):
        lengths = [sum(map(lengths.__getitem__, image)) for image in substitution.images]
    return lengths[0]


def periodicity(substitution: Substitution) -> Periodicity | None:
    """
    Return the period of a minimal labelled substitution, if its sequence is eventually periodic.

    Deriving shortens a period, unless that period is 1. So a periodic sequence ends with one
    recurrent label, and a sequence whose substitution comes back is not periodic. Nor is a sequence
    in which a recurrent label has unbounded gaps.

    EXAMPLES::

        sage: from sage_patseq._automata.morphisms import fixed_point
        sage: from sage_patseq._morphic.return_words import periodicity
        sage: texts = '0->01, 1->0', '0->012, 1->0, 2->12012', '0->001, 1->1'
        sage: found = (periodicity(fixed_point(x, None, None).labelled()) for x in texts)
        sage: [x and x.period for x in found]
        [None, 3, None]
    """
    seen, dropped, sizes = set(), 0, [1] * len(substitution.values())
    for _ in tracked(count(), "return words"):
        contents = Contents(substitution)
        if len(contents.recurrent) == 1:
            preperiod = dropped + transient_length(substitution, contents, sizes)
            return Periodicity(preperiod, sizes[contents.recurrent[0]])
        if substitution in seen or not all(map(contents.has_bounded_gaps, contents.recurrent)):
            break
        seen.add(substitution)
        require(
            "table_size", 2**4 * len(seen) * size_of(substitution), "following the return words"
        )
        prefix, derived = derived_sequence(substitution, _rarest(substitution, contents.recurrent))
        dropped += sum(sizes[ord(x)] for x in prefix)
        sizes = [sum(sizes[ord(x)] for x in word) for word in derived.values()]
        substitution = derived.labelled()
    return None


def _prefixes_agree(pair: Sequence[Substitution], size: int) -> bool:
    require("list_length", size, "comparing the terms before the sequences become periodic")
    first, second = (supertiles_of(side).labels(0, size) for side in pair)
    return bool((first == second).all())


def are_equal(first: Substitution, second: Substitution) -> bool | None:
    """
    Return whether two minimal substitutions with common labels give one sequence, if it is decided.

    Both are derived in step. They differ if their return words ever do. If both substitutions come
    back together, the two sequences solve one equation x = u h(x), for a word u and a morphism h
    that erases nothing. The first term determines a solution; the manual says why.
    """
    pair, seen, doubts = (first, second), set(), 0
    for _ in tracked(count(), "return words"):
        if pair[0] == pair[1] or pair in seen:
            return True
        seen.add(pair)
        size, contents = sum(map(size_of, pair)), list(map(Contents, pair))
        require("table_size", 2**4 * len(seen) * size, "following the return words")
        recurrent = contents[0].recurrent
        if recurrent != contents[1].recurrent or not _prefixes_agree(pair, 1):
            return False
        if len(recurrent) == 1:
            ones = [1] * len(pair[0].values() + pair[1].values())
            lengths = (transient_length(*sides, ones) for sides in zip(pair, contents))
            return _prefixes_agree(pair, max(1, *lengths))
        bounded, theirs = (list(filter(x.has_bounded_gaps, recurrent)) for x in contents)
        if bounded != theirs:
            return False
        doubts += bool(doubts) or bounded != recurrent
        if not bounded or doubts > _STEPS_IN_DOUBT or (doubts and size > _SIZE_IN_DOUBT):
            break
        label = _rarest(pair[0], bounded)
        (ours, first), (prefix, second) = (derived_sequence(side, label) for side in pair)
        numbers = dict(zip(first.values(), count()))
        if ours != prefix or numbers.keys() != set(second.values()):
            return False
        pair = first.labelled(), second.with_values([numbers[word] for word in second.values()])
    return None
