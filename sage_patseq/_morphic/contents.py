"""
Which labels occur in the supertiles of each level, and which supertiles are empty.

The set of the labels in the supertile of a letter is an eventually periodic function of the level.
If the substitution erases letters, a supertile can even be empty at every second level. Passing to
a power of the morphism would make the period 1, but that power can be far too large.

Instead, we make one copy of each letter for each residue modulo the period. The copy (a, i) stands
for the supertiles of the letter a at all the high levels that are congruent to i. These supertiles
all contain the same labels. The image of (a, i) consists of the copies (b, i - 1), for the letters
b of the image of a. The copies are the vertices of the graph of this larger morphism, and the code
calls them *vertices* to distinguish them from the letters.

A vertex is *empty* if its supertiles are empty. The empty vertices are deleted from all the images.
Every nonempty vertex still has a nonempty image, so the morphism erases none of them.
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

    A set of labels is stored as an integer, with one bit for each label. The attributes are:

    - ``size``, the number of letters;
    - ``by_level[j][a]``, the set of the labels in the supertile of the letter a at the level j;
    - ``start`` and ``period``, the preperiod and the period of these sets as a function of j;
    - ``sets`` and ``images``, the set of labels and the image of each vertex.

    The vertex ``i * size + a`` is the letter a at the levels j >= ``start`` with j = i modulo
    ``period``.

    EXAMPLES:

    The morphism exchanges the letters 1 and 2, and the word of the letter 2 is empty::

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
        """
        Return the :class:`Contents` of the substitution in which every label is replaced by 0.

        Each set of labels is then either {0} or empty, so it records only whether a supertile is
        empty.
        """
        return cls(substitution._replace(words=[(0,) * bool(x) for x in substitution.words]))

    @cached_property
    def growing(self) -> set[int]:
        """The vertices whose supertiles become arbitrarily long."""
        return growing_letters(self.images)

    def _added_at(self, level: int) -> int:
        """
        Return the set of the labels that the start letter's supertile gains at ``level + 1``.

        These are the labels in all the pieces of that supertile except the first.
        """
        return reduce(or_, map(self.by_level[level].__getitem__, self._after_start))

    @cached_property
    def recurrent(self) -> list[int]:
        """The labels that occur infinitely often in the sequence."""
        labels = reduce(or_, map(self._added_at, range(self.start, len(self.by_level))))
        return [label for label in range(labels.bit_length()) if labels >> label & 1]

    def transient_level(self) -> int:
        """
        Return the first level at which the start letter's supertile covers all the transient terms.

        A term is *transient* if its label occurs only finitely often in the sequence.
        """
        transient = ~sum(1 << label for label in self.recurrent)
        return max((j + 1 for j in range(self.start) if self._added_at(j) & transient), default=0)

    @cached_property
    def _everywhere(self) -> int:
        """The set of the labels that occur in the supertiles of every nonempty vertex."""
        return reduce(and_, filter(None, self.sets))

    def has_bounded_gaps(self, label: int) -> bool:
        """
        Return whether a recurrent label occurs with bounded gaps.

        The gaps are unbounded if the supertiles of some growing vertex lack the label. Otherwise
        they are unbounded exactly if supertiles that contain the label can have arbitrarily many
        terms before its first occurrence, or arbitrarily many after its last occurrence.

        To count the terms before the first occurrence, descend from a supertile that contains the
        label into the first of its pieces that contains the label, and repeat. The terms before the
        first occurrence are the terms of the pieces that this descent skips.

        The descent is a map on the finite set of the vertices that contain the label, so it ends in
        a cycle. If some step of a cycle skips a piece, each pass through the cycle skips more
        terms, and their number is unbounded. If no step of any cycle skips a piece, the number is
        bounded. The terms after the last occurrence are treated in the same way, with the images
        reversed.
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
    """
    Return the first position of the sequence whose label lies in the set ``labels``.

    The set is an integer with one bit for each label. At least one of its labels must occur.
    """
    # ``holds[j + 1][a]`` is 1 if the supertile of a at the level j contains one of the labels.
    holds = [[labels >> label & 1 for label in range(len(supertiles.shapes(-1)))]]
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

    The construction follows Cobham [Cob1968]_. First pass to a higher level and to a power of the
    morphism, so that no supertile is empty. The letters of the result are the pairs (a, i), where i
    is a position in the word of the letter a. The value of (a, i) is the value at this position.

    To define the images, write down the image of a, and replace each of its letters b by all the
    pairs (b, 0), (b, 1), .... Divide the resulting list into consecutive parts of nearly equal
    lengths, one part for each position in the word of a. The part number i is the image of (a, i).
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
