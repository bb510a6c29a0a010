"""
What lies on the two sides of a cut between supertiles.

Fix a distance, the *span*, and a level at which every growing supertile is at least that long.
Places that lie within the span of each other are then inside one supertile of this level, or else
near a *cut*: a point where a higher supertile is cut into its pieces. Of such a cut it is enough to
know the letters on each side, as far as the first growing letter, and at most ``span`` of them.
For a primitive morphism a cut is thus a pair of letters.

Each cut arises between two letters of an image. Applying the morphism to both of its sides gives
its *successor*, which describes the same point by the letters of the next lower level.
"""

from collections import Counter
from collections.abc import Iterable
from itertools import chain, count
from math import inf

from sage_patseq._limits import limits, require
from sage_patseq._morphic.contents import Contents
from sage_patseq._morphic.supertiles import Supertiles
from sage_patseq._progress import tracked

#: The letters before a cut, and the letters after it.
Cut = tuple[tuple[int, ...], tuple[int, ...]]


def level_for(supertiles: Supertiles, contents: Contents, span: int) -> int:
    """Return the first multiple of the period at which each growing supertile covers the span."""
    period = contents.period
    letters = sorted(vertex for vertex in contents.growing if vertex < contents.size)
    return supertiles.level_of(span, letters, count(-(-contents.start // period) * period, period))


class Cuts:
    """
    The cuts of a substitution for one span, numbered from 0.

    ``births[a]`` counts the cuts in the image of the letter a, and ``successors`` has the number of
    each successor. ``visible`` has the two sides of each cut whose level is a multiple of the
    period; the other cuts are only steps on the way. The cuts serve for any span up to ``reach``.

    EXAMPLES:

    In Chacon's word, the letter 1 does not grow::

        sage: from sage_patseq._automata.substitution import Substitution
        sage: from sage_patseq._morphic.contents import Contents
        sage: from sage_patseq._morphic.cuts import Cuts
        sage: cuts = Cuts(Contents(Substitution([(0r, 0r, 1r, 0r), (1r,)], [(0r,), (0r,)])), 100r)
        sage: sorted(cuts.visible.values()), cuts.reach
        ([((0,), (0,)), ((0,), (1, 0)), ((1,), (0,))], inf)
    """

    def __init__(self, contents: Contents, span: int) -> None:
        self.reach: float = inf
        self._span, self._growing = span, contents.growing
        self.births = [Counter[int]() for _ in range(contents.size)]
        self.successors: list[int] = []
        # The left side of a cut is held backwards here, so that both sides lead away from the cut.
        self._sides: list[Cut] = []
        self._numbers: dict[Cut, int] = {}
        self._letters = 0
        for vertex, image in enumerate(tracked(contents.images, "cuts", len(contents.images))):
            following: tuple[int, ...] = ()
            for place in range(len(image) - 1, 0, -1):
                following = self._near((image[place], *following))
                cut = self._number((image[place - 1],), following)
                self.births[vertex % contents.size][cut] += 1
        heads = [self._near(image) for image in contents.images]
        tails = [self._near(reversed(image)) for image in contents.images]
        for left, right in tracked(self._sides, "cuts"):
            before = self._near(chain.from_iterable(map(tails.__getitem__, left)))
            after = self._near(chain.from_iterable(map(heads.__getitem__, right)))
            self.successors.append(self._number(before, after))
        self.visible = {
            number: (left[::-1], right)
            for number, (left, right) in enumerate(self._sides)
            if right[0] < contents.size
        }

    def _near(self, side: Iterable[int]) -> tuple[int, ...]:
        """Return as many letters of one side as are sure to cover the span."""
        letters: list[int] = []
        for vertex in side:
            if len(letters) == self._span:
                self.reach = self._span
                break
            letters.append(vertex)
            if vertex in self._growing:
                break
        return tuple(letters)

    def _number(self, left: tuple[int, ...], right: tuple[int, ...]) -> int:
        number = self._numbers.setdefault((left, right), len(self._sides))
        if number == len(self._sides):
            self._sides.append((left, right))
            self._letters += len(left) + len(right)
            if self._letters > limits.table_size // 4:
                subject = "listing what lies around the cuts between supertiles"
                require("table_size", 4 * self._letters, subject, "entries or more")
        return number
