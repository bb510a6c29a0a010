"""
The tower of return words of a uniformly recurrent morphic sequence.

Split the sequence before each occurrence of a chosen label. The blocks are the *return words*, and
the sequence of the blocks is the *derived sequence* (see ``_morphic/return_words.py``). Then derive
the derived sequence, and so on. One derivation is a *step*. It writes each letter of the derived
sequence as a word in the letters of the previous sequence.

When a substitution occurs for the second time, the steps start to repeat. So they consist of a
finite *base*, followed by a *loop* that repeats for ever. The letters at the end of the base,
written out in the original labels, are the *supertiles of level 0*. Each pass through the whole
loop leads to the supertiles of the next *level*. The *tower* is this hierarchy of supertiles.

The supertiles of the given morphism cannot replace the tower, because they belong to its fixed
point. A coding may hide their boundaries, and the fixed point may then have eigenvalues that the
coded sequence lacks. The boundaries of the supertiles of the tower can always be recognised from
the nearby terms of the sequence. So the lengths in the tower give exactly the eigenvalues of the
sequence. See ``docs/mathematics/diffraction.rst``.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property, reduce
from itertools import chain, count
from typing import Any

from sage_patseq._automata.partitions import Transitions
from sage_patseq._automata.substitution import Substitution, joined, reached
from sage_patseq._limits import require
from sage_patseq._morphic.contents import Contents
from sage_patseq._morphic.return_words import derived_sequence, size_of, transient_length
from sage_patseq._progress import tracked

# The frequency of a label is estimated by counting it in the supertiles of level 0 of the
# substitution. A label whose estimate exceeds this fraction is not used for a derivation. Most of
# its return words would be single terms, so the sequence would hardly get shorter.
_LARGEST_SHARE = 3 / 4


class Step:
    """
    One step of a tower, from a lower sequence to the upper sequence that is derived from it.

    ``images`` has, for each letter of the upper sequence, a word in the letters of the lower
    sequence. The lower sequence is the word ``skipped``, followed by the images of the terms of the
    upper sequence. ``counts`` has the pairs (letter, multiplicity) of each image.
    """

    def __init__(self, images: Transitions, skipped: Sequence[int] = ()) -> None:
        self.images, self.skipped = images, skipped
        self.counts = [list(Counter(image).items()) for image in images]

    def summed(self, lower: Sequence[Any]) -> list[Any]:
        """
        Return, for each upper letter, the sum of ``lower[b]`` over the letters b of its image.
        """
        return [
            sum(lower[letter] if times == 1 else lower[letter] * times for letter, times in row)
            for row in self.counts
        ]


def summed(steps: Iterable[Step], numbers: Sequence[Any]) -> list[Any]:
    """Apply :meth:`Step.summed` to ``numbers`` for several steps in turn, from the bottom up."""
    return reduce(lambda lower, step: step.summed(lower), steps, list(numbers))


class Tower:
    """
    The supertiles of a sequence at all levels.

    The steps of ``base`` lead from the labels to the supertiles of level 0. The steps of ``loop``,
    taken together, lead from each level to the next. The first supertile of level 0 starts at the
    position ``offset`` of the sequence.
    """

    def __init__(self, base: Sequence[Step], loop: Sequence[Step], offset: int = 0) -> None:
        self.base, self.loop, self.offset = base, loop, offset

    @classmethod
    def of_substitution(cls, substitution: Substitution) -> Tower:
        """Return the tower whose supertiles are the substitution's own, and not return words."""
        return cls([Step(substitution.words)], [Step(substitution.images)])

    @classmethod
    def of_fixed_point(cls, substitution: Substitution) -> Tower:
        """
        Return a tower of the substitution's own supertiles, which also records where they start.

        The start letter s may never occur again in the fixed point, so it is left out of the tower,
        and its word is counted in ``offset``. Let the morphism f send s to s v, and write the fixed
        point as s x. Applying f gives s x = s v f(x), and so x = v f(x). This equation has the form
        of a :class:`Step` whose lower and upper sequences are both x. Its ``skipped`` word is v,
        and its images are the images under f. The loop consists of this one step. A letter that
        does not occur in x gets an empty image and an empty word.
        """
        skipped, offset = substitution.images[0][1:], len(substitution.words[0])
        later = reached(substitution.images, skipped)
        images, words = ([x if a in later else () for a, x in enumerate(y)] for y in substitution)
        return cls([Step(words)], [Step(images, skipped)], offset)

    @classmethod
    def of_constant(cls, label: int) -> Tower:
        """Return the tower of the sequence that repeats one label."""
        return cls([Step([(label,)])], [Step([(0,)])])

    @cached_property
    def labels(self) -> int:
        """The number of labels, counted from 0 up to the largest label that occurs."""
        return 1 + max(chain.from_iterable(self.base[0].images))

    @cached_property
    def first_lengths(self) -> list[int]:
        """The lengths of the supertiles of level 0."""
        return summed(self.base, [1] * self.labels)

    @property
    def size(self) -> int:
        """The number of different supertiles on each level."""
        return len(self.first_lengths)

    def above(self, numbers: Sequence[Any]) -> list[Any]:
        """Given a number for each supertile of a level, return their sums over the next level."""
        return summed(self.loop, numbers)

    @cached_property
    def entries(self) -> int:
        """The total length of the images in the loop, which measures the work of one level."""
        return sum(len(image) for step in self.loop for image in step.images)

    @cached_property
    def pieces(self) -> int:
        """The number of pieces that all the supertiles of one level have together."""
        return sum(self.above([1] * self.size))

    def spelled(self) -> Substitution:
        """
        Return the tower as a substitution.

        Its morphism is the composition of the steps of the loop, and its words are the supertiles
        of level 0.
        """

        def composed(steps: Sequence[Step], letters: int) -> Transitions:
            size = sum(summed(steps, [1] * letters))
            require("table_size", size, "writing out the return words")
            words: Transitions = [(letter,) for letter in range(letters)]
            for step in steps:
                words = tuple(joined(words, image) for image in step.images)
            return words

        return Substitution(composed(self.loop, self.size), composed(self.base, self.labels))


def _label_to_derive_on(substitution: Substitution, recurrent: list[int], first: bool) -> int:
    """
    Choose a recurrent label for the next derivation.

    A label whose estimated frequency exceeds ``_LARGEST_SHARE`` is excluded. Among the others,
    return the lowest label if ``first`` is true, and the most frequent label if not.
    """
    occurrences = Counter(chain.from_iterable(substitution.words))
    most = _LARGEST_SHARE * occurrences.total()
    labels = [label for label in recurrent if occurrences[label] <= most]
    return labels[0] if first else max(labels, key=occurrences.__getitem__)


def _offset(steps: Sequence[Step], labels: int) -> tuple[int, list[int]]:
    """
    Return how many terms of the original sequence ``steps`` skip, and a list of lengths.

    The list says, for each letter of the last derived sequence, how many terms of the original
    sequence the letter stands for. The original sequence has ``labels`` different labels.
    """
    offset, lengths = 0, [1] * labels
    for step in steps:
        offset += sum(map(lengths.__getitem__, step.skipped))
        lengths = step.summed(lengths)
    return offset, lengths


def tower_of(substitution: Substitution, on_first_label: bool = False) -> Tower | None:
    """
    Return the tower of return words, or ``None`` if no tail of the sequence is uniformly recurrent.

    The values of the substitution must be labels, and its equivalent letters must have been merged.
    For an eventually periodic sequence, the tower has a single supertile. This supertile is one
    least period of the sequence, and is the same at every level.

    By default each derivation uses a frequent label, which keeps the steps small. With
    ``on_first_label``, it uses the lowest suitable label instead. The steps are then larger, but
    they often start to repeat sooner.

    EXAMPLES::

        sage: from sage_patseq._automata.morphisms import fixed_point
        sage: from sage_patseq._diffraction.towers import tower_of
        sage: tower = tower_of(fixed_point('0->0010, 1->1', None, None).labelled())
        sage: tower.spelled().words, tower.spelled().images
        (((0, 0, 1), (0,), (0, 0, 1, 0, 1)), ((0, 1, 2), (0, 1), (0, 1, 2, 2)))
        sage: tower_of(fixed_point('0->001, 1->1', None, None).labelled()) is None
        True
    """
    steps = [Step([(label,) for label in substitution.values()])]
    labels, substitution = 1 + max(substitution.values()), substitution.labelled()
    place_of: dict[Substitution, int] = {}
    for _ in tracked(count(), "return words"):
        contents = Contents(substitution)
        if len(contents.recurrent) == 1:
            offset, lengths = _offset(steps, labels)
            offset += transient_length(substitution, contents, lengths)
            return Tower([*steps, Step([contents.recurrent])], [Step([(0,)])], offset)
        if not all(map(contents.has_bounded_gaps, contents.recurrent)):
            return None
        if (start := place_of.setdefault(substitution, len(steps))) < len(steps):
            break
        work = 2**4 * len(place_of) * size_of(substitution)
        require("table_size", work, "following the return words")
        label = _label_to_derive_on(substitution, contents.recurrent, on_first_label)
        skipped, derived = derived_sequence(substitution, label)
        require("table_size", 4 * sum(map(len, derived.values())), "writing out the return words")
        images = [tuple(map(ord, word)) for word in derived.values()]
        steps.append(Step(images, tuple(map(ord, skipped))))
        substitution = derived.labelled()
    if len(contents.recurrent) < len(substitution.values()):
        # Every derived sequence has a term that occurs only finitely often, so no tail of the
        # sequence is uniformly recurrent.
        return None
    return Tower(steps[:start], steps[start:], _offset(steps[:start], labels)[0])
