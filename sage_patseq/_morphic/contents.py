"""
Which values the supertiles of high levels contain.

The set of values in the supertile of a letter is an eventually periodic function of the level. With
erasing rules, a supertile can even be empty at every second level. A power of the morphism would
hide that period, but can be far too large. So each letter is split into one *vertex* for each
residue of the level, and the vertices whose supertiles are empty are left out. On the vertices, the
morphism erases nothing.
"""

from functools import cache, cached_property, reduce
from operator import and_, or_

from sage_patseq._automata.fixed_points import growing_letters
from sage_patseq._automata.substitution import Substitution
from sage_patseq._limits import require
from sage_patseq._morphic.components import orbit, tails_and_cycles
from sage_patseq._morphic.supertiles import Supertiles


class Contents:
    """
    The vertices of a labelled substitution, and the labels in their supertiles.

    The vertex ``i * size + a`` stands for the letter a at the levels that are i modulo ``period``,
    from the level ``start`` on. A set of labels is held as an integer, with one bit for each label.

    EXAMPLES:

    The letters 1 and 2 change places, and only the letter 1 gives a value::

        sage: from sage_patseq._automata.substitution import Substitution
        sage: from sage_patseq._morphic.contents import Contents
        sage: contents = Contents(Substitution([(0r, 1r, 0r), (2r,), (1r,)], [(0r,), (1r,), ()]))
        sage: contents.period, contents.images
        (2, [(3, 3), (5,), (), (0, 1, 0), (), (1,)])
    """

    def __init__(self, substitution: Substitution) -> None:
        images, words = substitution

        def level_above(sets: tuple[int, ...]) -> tuple[int, ...]:
            return tuple(reduce(or_, map(sets.__getitem__, image), 0) for image in distinct)

        distinct, self.size = list(map(set, images)), len(images)
        first = tuple(sum(1 << label for label in set(word)) for word in words)
        self.by_level, self.start = orbit(first, level_above, sum(map(len, distinct)) + self.size)
        self.period = len(self.by_level) - self.start
        levels = sorted(range(self.start, len(self.by_level)), key=lambda j: j % self.period)
        self.sets = [labels for level in levels for labels in self.by_level[level]]
        self.images: list[tuple[int, ...]] = []
        for residue in range(self.period):
            below = (residue - 1) % self.period * self.size
            rows = ((below + child for child in image) for image in images)
            self.images += [tuple(vertex for vertex in row if self.sets[vertex]) for row in rows]
        self._after_start = images[0][1:]

    @classmethod
    def of_lengths(cls, substitution: Substitution) -> "Contents":
        """Return the contents for one label in place of all, which tell only what is empty."""
        return cls(substitution._replace(words=[(0,) * bool(x) for x in substitution.words]))

    @cached_property
    def growing(self) -> set[int]:
        """The vertices whose supertiles get ever longer."""
        return growing_letters(self.images)

    def _added_at(self, level: int) -> int:
        """Return the labels by which the supertile of the start letter grows above a level."""
        return reduce(or_, map(self.by_level[level].__getitem__, self._after_start))

    @cached_property
    def recurrent(self) -> list[int]:
        """The labels that occur infinitely often in the sequence."""
        labels = reduce(or_, map(self._added_at, range(self.start, len(self.by_level))))
        return [label for label in range(labels.bit_length()) if labels >> label & 1]

    def transient_level(self) -> int:
        """Return the first level at which only recurrent labels follow the first supertile."""
        transient = ~sum(1 << label for label in self.recurrent)
        return max((j + 1 for j in range(self.start) if self._added_at(j) & transient), default=0)

    @cached_property
    def _everywhere(self) -> int:
        """The labels that occur in every supertile that is not empty."""
        return reduce(and_, filter(None, self.sets))

    def has_bounded_gaps(self, label: int) -> bool:
        """
        Return whether the factors that lack a recurrent label have a bounded length.

        They are unbounded if a growing vertex lacks the label. Otherwise they are unbounded exactly
        if, level after level, more terms pile up before its first occurrence or after its last.
        """
        if self._everywhere >> label & 1:
            return True
        holders = {vertex for vertex, labels in enumerate(self.sets) if labels >> label & 1}
        if not self.growing <= holders:
            return False
        for direction in (1, -1):
            ends = {vertex: self.images[vertex][::direction] for vertex in holders}
            steps = {vertex: next(x for x in end if x in holders) for vertex, end in ends.items()}
            cycles = tails_and_cycles(steps)[1]
            if any(ends[vertex][0] not in holders for cycle in cycles for vertex in cycle):
                return False
        return True


def first_occurrence(supertiles: Supertiles, labels: int) -> int:
    """Return the first place that has one of a set of labels, of which at least one occurs."""
    holds = [
        [labels >> label & 1 for label in range(len(supertiles.shapes(-1)))]
    ]  # from the level -1
    while len(holds) == 1 or not holds[-1][0]:
        children, lower = supertiles.children(len(holds) - 1), holds[-1].__getitem__
        require("table_size", len(holds) * len(children), "finding where the terms first change")
        holds.append([max(map(lower, image), default=0) for image in children])
    letter = place = 0
    for level in range(len(holds) - 2, -1, -1):
        letter, place, _ = next(
            x for x in supertiles.pieces(level, letter, place) if holds[level][x[0]]
        )
    return place


def letter_to_letter(substitution: Substitution) -> Substitution:
    """
    Return a substitution for the same sequence, in which each letter has exactly one value.

    First take a level and a power at which no supertile is empty (Cobham, 1968). Then make a letter
    of each place in each word, and share the next supertile out among the places.
    """
    if all(len(word) == 1 for word in substitution.words):
        return substitution
    contents = Contents.of_lengths(substitution)
    images, words = substitution.raised(contents.start).power(contents.period).minimal()

    def image(place: tuple[int, int]) -> list[tuple[int, int]]:
        letter, i = place
        supertile, size = places(letter), len(words[letter])
        return supertile[-(-i * len(supertile) // size) : -(-(i + 1) * len(supertile) // size)]

    @cache
    def places(letter: int) -> list[tuple[int, int]]:
        return [(child, i) for child in images[letter] for i in range(len(words[child]))]

    return Substitution.build((0, 0), image, lambda x: [words[x[0]][x[1]]]).minimal()
