"""
Cutting a uniformly recurrent sequence into return words, level above level.

Each derivation writes the return words of one level as words in those of the level below. For a
morphic sequence these *steps* repeat after a while, and so finitely many steps describe all the
levels. The cuts can be read off the terms themselves. Hence whatever is computed from them belongs
to the sequence, and not to the morphism with which the sequence was written.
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

_MOST_CROWDED = 3 / 4  # deriving on a label that fills more of the words gains too little


class Step:
    """
    The ``images`` of the letters of one level, as words in the letters of the level below.

    The sequence of the lower level is the word ``skipped``, followed by the images of the letters
    of the sequence of the upper level.
    """

    def __init__(self, images: Transitions, skipped: Sequence[int] = ()) -> None:
        self.images, self.skipped = images, skipped
        self.counts = [list(Counter(image).items()) for image in images]

    def summed(self, lower: Sequence[Any]) -> list[Any]:
        """Return the sum over each image, given a number for each letter of the level below."""
        return [
            sum(lower[letter] if times == 1 else lower[letter] * times for letter, times in row)
            for row in self.counts
        ]


def summed(steps: Iterable[Step], numbers: Sequence[Any]) -> list[Any]:
    """Return the sums of some numbers over the supertiles that lie several steps higher."""
    return reduce(lambda lower, step: step.summed(lower), steps, list(numbers))


class Tower:
    """
    The supertiles of a sequence at all levels.

    The steps of the ``base`` lead from the labels to the supertiles of level 0. One round of the
    ``loop`` leads from each level to the next. The first supertile of level 0 starts at the place
    ``offset``.
    """

    def __init__(self, base: Sequence[Step], loop: Sequence[Step], offset: int = 0) -> None:
        self.base, self.loop, self.offset = base, loop, offset

    @classmethod
    def of_substitution(cls, substitution: Substitution) -> Tower:
        """Return the supertiles of a labelled substitution, as it is written."""
        return cls([Step(substitution.words)], [Step(substitution.images)])

    @classmethod
    def of_fixed_point(cls, substitution: Substitution) -> Tower:
        """
        Return the supertiles of a labelled substitution, from its second letter on.

        Let the start letter s have the image s v. Then the rest of the fixed point, after s, is v
        followed by the image of that rest. A letter that does not occur in this rest is left empty.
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
        """The number of labels that the base reads."""
        return 1 + max(chain.from_iterable(self.base[0].images))

    @cached_property
    def first_lengths(self) -> list[int]:
        """The lengths of the supertiles of level 0."""
        return summed(self.base, [1] * self.labels)

    @property
    def size(self) -> int:
        """The number of supertiles of each level."""
        return len(self.first_lengths)

    def above(self, numbers: Sequence[Any]) -> list[Any]:
        """Return the sums of some numbers over the supertiles of the next level."""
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
        """Return the loop as one morphism, and the supertiles of level 0 as its words."""

        def composed(steps: Sequence[Step], letters: int) -> Transitions:
            size = sum(summed(steps, [1] * letters))
            require("table_size", size, "writing out the return words")
            words: Transitions = [(letter,) for letter in range(letters)]
            for step in steps:
                words = tuple(joined(words, image) for image in step.images)
            return words

        return Substitution(composed(self.loop, self.size), composed(self.base, self.labels))


def _label_to_derive_on(substitution: Substitution, recurrent: list[int], first: bool) -> int:
    """Return the ``first`` label or else the most frequent, among those that are not crowded."""
    occurrences = Counter(chain.from_iterable(substitution.words))
    most = _MOST_CROWDED * occurrences.total()
    labels = [label for label in recurrent if occurrences[label] <= most]
    return labels[0] if first else max(labels, key=occurrences.__getitem__)


def _offset(steps: Sequence[Step], labels: int) -> tuple[int, list[int]]:
    """Return how many terms some steps skip in all, and the lengths of the letters above them."""
    offset, lengths = 0, [1] * labels
    for step in steps:
        offset += sum(map(lengths.__getitem__, step.skipped))
        lengths = step.summed(lengths)
    return offset, lengths


def tower_of(substitution: Substitution, on_first_label: bool = False) -> Tower | None:
    """
    Return the tower of return words, or ``None`` if no tail of the sequence is uniformly recurrent.

    The values must be labels, and equivalent letters must have been merged. An eventually periodic
    sequence has one supertile, which is a least period, and which does not grow.

    Deriving on a frequent label keeps each step small. Deriving ``on_first_label`` takes larger
    steps, but they often repeat at a lower level.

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
        return None  # at every level, some word occurs only finitely often
    return Tower(steps[:start], steps[start:], _offset(steps[:start], labels)[0])
