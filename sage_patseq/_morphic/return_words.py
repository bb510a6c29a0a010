"""
Deciding eventual periodicity and equality of morphic sequences, by return words.

Choose a label that recurs with bounded gaps, and split the sequence before each occurrence of it.
The resulting blocks are the *return words*. The *derived sequence* has one term for each block,
which says which return word the block is. The derived sequence is morphic again: its substitution
is found by looking ahead to the next occurrence of the label.

A derivation turns a whole return word into one term, so it shortens the words of the letters.
Repeated derivations would make most of these words empty. To prevent this, the word of each letter
is replaced by its supertile of a higher level, which leaves the sequence unchanged. The level is
the lowest at which the words have an average length of at least 2.

For a primitive morphism, repeated derivation then gives only finitely many different substitutions;
the idea is from Durand [Dur1998]_. Once a substitution occurs for the second time, the derived
sequences repeat, so a property of all of them can be checked in finitely many steps.

The proofs are in ``docs/mathematics/words.rst``.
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

# The test ``are_equal`` is *in doubt* once it has found a label that recurs with unbounded gaps,
# because its derivations may then never repeat. From then on, it gives up after _STEPS_IN_DOUBT
# derivations, or when the total size of the two substitutions exceeds _SIZE_IN_DOUBT.
_STEPS_IN_DOUBT = 12
_SIZE_IN_DOUBT = 2**12
# The number of terms of a text that count as one entry of ``limits.table_size``.
_TERMS_PER_ENTRY = 4
# The length that is assumed for a return word, when the memory for looking ahead is estimated.
_USUAL_LENGTH = 2**6


class Periodicity(NamedTuple):
    """
    The least eventual ``period`` of a sequence, and a position from which on it is periodic.

    That position is ``preperiod``, which need not be the least possible.
    """

    preperiod: int
    period: int


def size_of(substitution: Substitution) -> int:
    """Return the total length of the images and the words."""
    return sum(map(len, chain(*substitution)))


def derived_sequence(substitution: Substitution, label: int) -> tuple[str, Substitution]:
    """
    Derive a sequence on a label that recurs with bounded gaps.

    Return the text before the first occurrence of the label, and a minimal substitution for the
    derived sequence. The values of this substitution are the return words, as texts.
    """
    mark, room, spent = chr(label), _TERMS_PER_ENTRY * limits.table_size, 0

    def clip(text: str) -> str:
        """Return the prefix of a text up to and including the first occurrence of the label."""
        nonlocal spent
        text = text[: text.find(mark) + 1 or None]
        if (spent := spent + len(text)) > room:
            entries = 1 + spent // _TERMS_PER_ENTRY
            require("table_size", entries, "writing out the return words", "entries or more")
        return text

    def return_words(word: Sequence[int], following: str) -> list[str]:
        """Return the return words that begin inside ``word``, given the text that follows it."""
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
    """
    Return the label, among ``labels``, that occurs least often in the words of the letters.

    Deriving on a rare label shortens the sequence most.
    """
    occurrences = Counter(chain.from_iterable(substitution.words))
    return min(labels, key=occurrences.__getitem__)


def transient_length(substitution: Substitution, contents: Contents, sizes: Sequence[int]) -> int:
    """
    Return the length of a prefix after which only recurrent labels occur.

    The length is measured by giving each term with the label u the size ``sizes[u]``. If all the
    sizes are 1, it is the number of terms. If the sequence is a derived sequence, and the sizes are
    the lengths of the return words, it is the corresponding number of terms of the original
    sequence.
    """
    lengths = [sum(map(sizes.__getitem__, word)) for word in substitution.words]
    for _ in range(contents.transient_level()):
        lengths = [sum(map(lengths.__getitem__, image)) for image in substitution.images]
    return lengths[0]


def periodicity(substitution: Substitution) -> Periodicity | None:
    """
    Return a preperiod and the least period of a sequence, or ``None`` if it has no eventual period.

    The substitution must be minimal and labelled. The sequence is derived repeatedly, and each
    derivation shortens a period that is greater than 1. There are three ways to stop:

    - If only one label is recurrent, the sequence is eventually periodic.
    - If a substitution occurs for the second time, the sequence is not eventually periodic, since
      its period could not keep getting shorter.
    - If a recurrent label has unbounded gaps, the sequence is not eventually periodic.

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
    """Return whether the two sequences of ``pair`` have the same first ``size`` terms."""
    require("list_length", size, "comparing the terms before the sequences become periodic")
    first, second = (supertiles_of(side).labels(0, size) for side in pair)
    return bool((first == second).all())


def are_equal(first: Substitution, second: Substitution) -> bool | None:
    """
    Return whether two substitutions generate the same sequence, or ``None`` if this is not decided.

    Both substitutions must be minimal, and must use the same labels for the same values.

    The two sequences are derived repeatedly, each time on the same label. They differ if their
    first terms, their return words, or their prefixes before the first return word ever differ.

    Suppose instead that a pair of substitutions occurs for the second time. Undoing a derivation
    means writing out each return word, and putting the dropped prefix back in front. So undoing all
    the derivations between the two occurrences is a map x -> u h(x), where u is a word and h is a
    morphism that erases no letter. This map fixes both sequences of the repeated pair. A fixed
    point of the map is determined by its first term, so the sequences are equal. The section
    "Periodicity and equality" of ``docs/mathematics/words.rst`` has the proof.

    The answer can be ``None`` only if some label of a sequence, or of a derived sequence, recurs
    with unbounded gaps.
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
        # ``doubts`` counts the rounds since a label with unbounded gaps was first found.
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
