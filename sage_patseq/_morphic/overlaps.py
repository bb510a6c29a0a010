"""
Counting the tuples of values that lie at given distances from each other.

An *overlap* of a level is a supertile for each point of the tuple, with an offset for each. It
stands for the tuples that have the place i + offset in each of its supertiles, for some i. Cutting
all its supertiles gives overlaps of the level below, and equal overlaps add their weights. At level
-1 the overlaps are the tuples of values.

If all eigenvalues of the morphism but the largest lie inside the unit circle, a level has a bounded
number of overlaps. Otherwise their number is at most a power of the distance. For two points this
is the renormalisation of Baake and Gähler.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from operator import add, itemgetter
from typing import Any

from sage_patseq._limits import limits, require
from sage_patseq._morphic.tiles import Piece, Tiles
from sage_patseq._progress import Progress

Weights = dict[tuple[int, ...], int]
#: Pieces end to end, each given by a name and the range that it fills.
Run = Sequence[tuple[int, int, int]]

_GROUP_WORDS, _OVERLAP_WORDS = 2**8, 2**4  # the memory of a group, and of each overlap in it


def _meetings(
    runs: Sequence[Run], offsets: Sequence[int]
) -> Iterator[tuple[tuple[int, ...], tuple[int, ...]]]:
    """
    Yield the overlaps of some runs, where the place n + ``offsets[i]`` is read in the run i.

    Each overlap is the names of its pieces, and their offsets, of which the first is 0.
    """
    if len(runs) == 2:  # correlations spend their time here, so pairs have a loop of their own
        (ours, theirs), shift, at = runs, offsets[1] - offsets[0], 0
        for a, start, stop in ours:
            start, stop = start + shift, stop + shift
            while at < len(theirs) and theirs[at][2] <= start:
                at += 1
            for place in range(at, len(theirs)):
                b, left, _ = theirs[place]
                if left >= stop:
                    break
                yield (a, b), (0, start - left)
        return
    if not all(runs):
        return
    # Sweep n upwards, and stop wherever one of the points leaves its piece.
    names, starts = [run[0][0] for run in runs], [x[0][1] - y for x, y in zip(runs, offsets)]
    ends = sorted(
        (piece[2] - offset, point, place)
        for point, (run, offset) in enumerate(zip(runs, offsets))
        for place, piece in enumerate(run, 1)
    )
    low = max(starts)
    for end, point, place in ends:
        if low < end:
            low, first = end, starts[0]
            yield tuple(names), tuple([first - start for start in starts])
        if place == len(runs[point]):
            return
        names[point], starts[point] = runs[point][place][0], end


class Overlaps:
    """
    Weighted overlaps of one level.

    They are grouped by their shapes and their offsets, since a group is cut all in one way.

    EXAMPLES::

        sage: from sage_patseq._automata.morphisms import fixed_point
        sage: from sage_patseq._morphic.overlaps import Overlaps
        sage: from sage_patseq._morphic.tiles import Tiles
        sage: tiles = Tiles(fixed_point('0->01, 1->0', None, None).labelled())
        sage: overlaps, word = Overlaps(tiles, 4r), tiles.laid(4r, [0r])  # 01001010
        sage: overlaps.add([word, word], [0r, 2r], 1r)
        sage: sorted(overlaps.tuples().items())
        [((0, 0), 3), ((0, 1), 1), ((1, 0), 1), ((1, 1), 1)]
    """

    def __init__(self, tiles: Tiles, level: int) -> None:
        self._tiles, self._level = tiles, level
        self._groups: dict[tuple[tuple[int, ...], tuple[int, ...]], Weights] = defaultdict(dict)

    def add(self, runs: Sequence[list[Piece]], offsets: Sequence[int], weight: int) -> None:
        """Count each tuple that has the place n + ``offsets[i]`` in ``runs[i]``, for some n."""
        shape = self._tiles.shapes(self._level).__getitem__
        for letters, inner_offsets in _meetings(runs, offsets):
            group = self._groups[tuple(map(shape, letters)), inner_offsets]
            group[letters] = group.get(letters, 0) + weight

    def descend(self, progress: Progress) -> None:
        """Go to the level below."""
        tiles, level, upper = self._tiles, self._level, self._groups
        children, shape = tiles.children(level), tiles.shapes(level - 1).__getitem__
        self._level, self._groups = level - 1, defaultdict(dict)
        groups = self._groups
        image_of: Callable[[int], Any] = children.__getitem__
        # An overlap of more than two points takes more room, and far longer to cut.
        scale = max(len(next(iter(upper))[0]) ** 3 // 8, 1) if upper else 1
        room, size = limits.closure_size // scale, 0
        # The images of the letters of an overlap are joined into one word, and a piece is named by
        # its place in that word. The places and their shapes are the same in a whole group.
        plans: dict[tuple[int, ...], tuple[list[Run], tuple[int, ...]]] = {}

        def joined(letters: tuple[int, ...]) -> tuple[int, ...]:
            return sum(map(image_of, letters), ())

        def run(letter: int, first: int) -> Run:
            places = (i for i, x in enumerate(children[letter]) if tiles.length(level - 1, x))
            return [(first + i, *x[1:]) for i, x in zip(places, tiles.pieces(level, letter))]

        while upper:
            (shapes, offsets), weights = upper.popitem()
            words = [(joined(letters), weight) for letters, weight in weights.items()]
            if shapes not in plans:
                model = next(iter(weights))
                firsts = accumulate((len(children[a]) for a in model), add, initial=0)
                plans[shapes] = list(map(run, model, firsts)), tuple(map(shape, words[0][0]))
            runs, lower_shapes = plans[shapes]
            cost = _OVERLAP_WORDS + words[0][1].bit_length() // 64
            for places, inner_offsets in _meetings(runs, offsets):
                pick = itemgetter(*places)
                group = groups[pick(lower_shapes), inner_offsets]
                before, get = len(group), group.get
                for word, weight in words:
                    key = pick(word)
                    group[key] = get(key, 0) + weight
                size += cost * (len(group) - before) + (0 if before else _GROUP_WORDS)
            if size > room:
                require("closure_size", size * scale, "overlapping the tiles", "words or more")
            progress.advance(0)
        progress.advance()

    def tuples(self) -> Weights:
        """Go to the end, and return the weight of each tuple of labels."""
        with Progress("overlaps", self._level + 1) as progress:
            while self._level >= 0:
                self.descend(progress)
        return next(iter(self._groups.values()), {})


def finite_pairs(tiles: Tiles, shift: int, stop: int) -> Weights:
    """
    Return how often each pair of labels stands at n and n + shift, for n < stop and shift >= 0.

    At each level, the whole tiles before ``stop`` are counted, and the one that it cuts is kept.
    """
    top = tiles.top_level(stop + shift)
    overlaps, cut = Overlaps(tiles, top), tiles.laid(top, [0])
    facing = cut
    with Progress("overlaps", top + 1) as progress:
        for level in range(top, -1, -1):
            overlaps.descend(progress)
            ours, theirs = (
                [piece for x in run for piece in tiles.pieces(level, x.letter, x.start)]
                for run in (cut, facing)
            )
            overlaps.add([[x for x in ours if x.stop <= stop], theirs], (0, shift), 1)
            cut = [x for x in ours if x.start < stop < x.stop]
            left = cut[0].start if cut else stop
            facing = [x for x in theirs if cut and x.stop > left + shift and x.start < stop + shift]
    return overlaps.tuples()
