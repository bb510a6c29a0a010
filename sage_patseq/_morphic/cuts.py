"""
The boundaries between supertiles, described by the letters on their two sides.

Fix a distance, called the *span*, and a level at which every growing letter has a supertile at
least as long as the span. Two positions whose distance is at most the span either lie in one
supertile of this level, or lie on opposite sides of a boundary between supertiles.

A *cut* describes such a boundary by two words of letters, one for each side. Only the terms within
the span matter. So each side is read away from the boundary, and is truncated after the first
growing letter or after ``span`` letters, whichever comes first. There are thus finitely many cuts.
For a primitive morphism every letter grows, and a cut is just a pair of letters.

Cuts come from the images of the letters. Suppose that an image has the form u a v, where a is a
letter and v is a nonempty word. Take a as the left side and v as the right side, and truncate v as
above. We say that this cut *arises* in the image.

Applying the morphism to both sides of a cut, and truncating them again, gives its *successor*. The
supertile of a letter at the level j consists of the supertiles of its image at the level j - 1. So
if a cut describes a boundary by supertiles of level j, its successor describes the same boundary by
supertiles of level j - 1.

To allow for empty supertiles, the code works with the vertices of the module ``contents`` in place
of letters. See ``docs/mathematics/morphic.rst``.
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
    """
    Return the first level at which every growing letter has at least ``span`` terms.

    Only the multiples of ``contents.period`` from ``contents.start`` on are considered. At these
    levels, the vertex of a letter has the same number as the letter.
    """
    period = contents.period
    letters = sorted(vertex for vertex in contents.growing if vertex < contents.size)
    return supertiles.level_of(span, letters, count(-(-contents.start // period) * period, period))


class Cuts:
    """
    The cuts of a substitution for one span, numbered from 0.

    Usually ``contents.period`` is 1. The sides of a cut are then words of letters, and every cut is
    listed in ``visible``.

    A larger period occurs if some supertiles are empty at some high levels but not at others. The
    sides are then words of *vertices*, where a vertex is a letter together with a residue of the
    level modulo the period. All the vertices of one cut have the same residue, and passing to the
    successor lowers this residue by 1. The callers work at a level that :func:`level_for` returns,
    which has the residue 0. So only the cuts with the residue 0 are *visible* to them. The other
    cuts serve as links in the chains of successors.

    The attributes are:

    - ``births[a][c]``, the number of times that the cut number c arises (is "born") in the image of
      the letter a;
    - ``successors[c]``, the number of the successor of the cut number c;
    - ``visible``, which maps the number of each visible cut to its two sides;
    - ``reach``, the largest span for which these cuts are valid. It is infinite if no side had to
      be truncated after ``span`` letters.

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
        # The left side of a cut is stored in reverse here, so that both sides start at the
        # boundary.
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
        """Truncate one side of a cut after its first growing letter, or after ``span`` letters."""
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
        """Return the number of a cut, and register the cut if it is not yet known."""
        number = self._numbers.setdefault((left, right), len(self._sides))
        if number == len(self._sides):
            self._sides.append((left, right))
            self._letters += len(left) + len(right)
            if self._letters > limits.table_size // 4:
                subject = "listing the letters around the boundaries between supertiles"
                require("table_size", 4 * self._letters, subject, "entries or more")
        return number
