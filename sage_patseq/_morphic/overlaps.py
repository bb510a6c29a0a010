"""
Counting the tuples of values that lie at given distances from each other.

An *overlap* is a list of supertiles T_1, ..., T_r of one level, with offsets o_1, ..., o_r. It
stands for the tuples (T_1[i + o_1], ..., T_r[i + o_r]), for all the i for which these terms exist.
Cutting all its supertiles gives overlaps of the level below, and equal overlaps add their weights.
Single values count as supertiles of level -1, so there the overlaps are the tuples of values.

If all eigenvalues of the morphism but the largest lie inside the unit circle, a level has a bounded
number of overlaps. Otherwise their number is at most a power of the distance. For two points this
is the renormalisation of Baake and Gähler.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from operator import getitem
from typing import Any

from sage_patseq._limits import limits, require
from sage_patseq._morphic.supertiles import Piece, Supertiles
from sage_patseq._progress import Progress, tracked

Weights = dict[tuple[int, ...], int]
#: The key of a group lists the shapes of its supertiles, and then the offsets of all but the first.
Groups = dict[tuple[int, ...], Weights]
#: Pieces end to end, each given by a name and the range that it fills.
Run = Sequence[tuple[int, int, int]]

_GROUP_WORDS, _OVERLAP_WORDS = 2**8, 2**4  # the memory of a group, and of each overlap in it
_PAIR_KEY = 3  # the key of a group of pairs has two shapes and one offset


def _meetings_of_two(ours: Run, theirs: Run, shift: int) -> Iterator[tuple[int, int, int]]:
    """Yield the overlaps of two runs, of which the first is moved by ``shift``."""
    at = 0
    for a, start, stop in ours:
        start, stop = start + shift, stop + shift
        while at < len(theirs) and theirs[at][2] <= start:
            at += 1
        for place in range(at, len(theirs)):
            b, left, _ = theirs[place]
            if left >= stop:
                break
            yield a, b, start - left


def _meetings(
    runs: Sequence[Run], offsets: Sequence[int]
) -> Iterator[tuple[tuple[int, ...], list[int]]]:
    """
    Yield the overlaps of some runs, where the place n + ``offsets[i]`` is read in the run i.

    Each overlap is the names of its pieces, and the offsets of all its pieces but the first.
    """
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
            yield tuple(names), [first - start for start in starts[1:]]
        if place == len(runs[point]):
            return
        names[point], starts[point] = runs[point][place][0], end


class _Cutter:
    """
    Cuts the groups of overlaps of one level, and collects the groups of the level below.

    Its methods return the machine words that they added.
    """

    def __init__(self, supertiles: Supertiles, level: int) -> None:
        self.groups: Groups = defaultdict(dict)
        self._supertiles, self._level = supertiles, level
        self._children, self._shapes = supertiles.children(level), supertiles.shapes(level - 1)
        self._runs: dict[int, Run] = {}

    def _run(self, shape: int, letter: int) -> Run:
        """Return the pieces of a supertile, each named by its place in the image of the letter."""
        if shape not in self._runs:
            supertiles, level, image = self._supertiles, self._level, self._children[letter]
            places = (i for i, child in enumerate(image) if supertiles.length(level - 1, child))
            self._runs[shape] = [
                (i, *x[1:]) for i, x in zip(places, supertiles.pieces(level, letter))
            ]
        return self._runs[shape]

    def cut(self, key: tuple[int, ...], weights: Weights) -> int:
        """Cut a group of overlaps of any number of points."""
        model, image_of = next(iter(weights)), self._children.__getitem__
        overlaps = [(list(map(image_of, letters)), weight) for letters, weight in weights.items()]
        cost, size = _OVERLAP_WORDS + weights[model].bit_length() // 64, 0
        runs, shape = list(map(self._run, key, model)), self._shapes.__getitem__
        for places, offsets in _meetings(runs, (0, *key[len(model) :])):
            group = self.groups[(*map(shape, map(getitem, overlaps[0][0], places)), *offsets)]
            before, get = len(group), group.get
            for images, weight in overlaps:
                letters = tuple(map(getitem, images, places))
                group[letters] = get(letters, 0) + weight
            size += cost * (len(group) - before) + (0 if before else _GROUP_WORDS)
        # An overlap of more than two points takes more room, and far longer to cut.
        return size * max(len(model) ** 3 // 8, 1)

    def cut_pairs(self, key: tuple[int, ...], weights: Weights) -> int:
        """Do what :meth:`cut` does, for two points, at about three times the speed."""
        (first, second, shift), (a, b) = key, next(iter(weights))
        children, shapes, groups = self._children, self._shapes, self.groups
        overlaps = [(children[x], children[y], weight) for (x, y), weight in weights.items()]
        cost, size = _OVERLAP_WORDS + overlaps[0][2].bit_length() // 64, 0
        for i, j, offset in _meetings_of_two(self._run(first, a), self._run(second, b), shift):
            group = groups[shapes[children[a][i]], shapes[children[b][j]], offset]
            before, get = len(group), group.get
            for ours, theirs, weight in overlaps:
                letters = ours[i], theirs[j]
                group[letters] = get(letters, 0) + weight
            size += cost * (len(group) - before) + (0 if before else _GROUP_WORDS)
        return size


class Overlaps:
    """
    Weighted overlaps of one level.

    They are grouped by their shapes and their offsets, since a group is cut all in one way.

    EXAMPLES::

        sage: from sage_patseq._automata.morphisms import fixed_point
        sage: from sage_patseq._morphic.overlaps import Overlaps
        sage: from sage_patseq._morphic.supertiles import Supertiles
        sage: supertiles = Supertiles(fixed_point('0->01, 1->0', None, None).labelled())
        sage: overlaps, word = Overlaps(supertiles, 4r), supertiles.laid(4r, [0r])  # 01001010
        sage: overlaps.add([word, word], [0r, 2r], 1r)
        sage: sorted(overlaps.tuples().items())
        [((0, 0), 3), ((0, 1), 1), ((1, 0), 1), ((1, 1), 1)]
    """

    def __init__(self, supertiles: Supertiles, level: int) -> None:
        self._supertiles, self._level = supertiles, level
        self._groups: Groups = defaultdict(dict)

    def add(self, runs: Sequence[list[Piece]], offsets: Sequence[int], weight: int) -> None:
        """Count each tuple that has the place n + ``offsets[i]`` in ``runs[i]``, for some n."""
        shape = self._supertiles.shapes(self._level).__getitem__
        for letters, inner_offsets in _meetings(runs, offsets):
            group = self._groups[(*map(shape, letters), *inner_offsets)]
            group[letters] = group.get(letters, 0) + weight

    def descend(self, progress: Progress) -> None:
        """Go to the level below."""
        cutter, room, size = _Cutter(self._supertiles, self._level), limits.closure_size, 0
        while self._groups:
            key, weights = self._groups.popitem()
            size += (
                cutter.cut_pairs(key, weights)
                if len(key) == _PAIR_KEY
                else cutter.cut(key, weights)
            )
            if size > room:
                require("closure_size", size, "overlapping the tiles", "words or more")
            progress.advance(0)
        self._level, self._groups = self._level - 1, cutter.groups
        progress.advance()

    def tuples(self) -> Weights:
        """Go to the end, and return the weight of each tuple of labels."""
        with Progress("overlaps", self._level + 1) as progress:
            while self._level >= 0:
                self.descend(progress)
        return next(iter(self._groups.values()), {})


def weighted_tuples(
    supertiles: Supertiles,
    level: int,
    placings: Sequence[tuple[Sequence[list[Piece]], Any]],
    offsets: Sequence[int],
    bound: int,
) -> list[Weights]:
    """
    Count the tuples of labels in some runs, where each placing of runs has a vector for a weight.

    The answer has one dictionary for each coordinate. No count may exceed ``bound`` in modulus.
    """
    # All coordinates travel in one integer, as digits that are too wide to carry.
    width, overlaps = (2 * bound).bit_length(), Overlaps(supertiles, level)
    for runs, column in tracked(placings, "overlaps", len(placings)):
        overlaps.add(runs, offsets, sum(x << width * i for i, x in enumerate(column)))
    packed, rows, half = overlaps.tuples(), [], 1 << width - 1
    for _ in placings[0][1]:
        rows.append({labels: (x + half) % (2 * half) - half for labels, x in packed.items()})
        packed = {labels: x + half >> width for labels, x in packed.items()}
    return rows


def finite_pairs(supertiles: Supertiles, shift: int, stop: int) -> Weights:
    """
    Return how often each pair of labels stands at n and n + shift, for n < stop and shift >= 0.

    At each level, the whole tiles before ``stop`` are counted, and the one that it cuts is kept.
    """
    top = supertiles.top_level(stop + shift)
    overlaps, cut = Overlaps(supertiles, top), supertiles.laid(top, [0])
    facing = cut
    with Progress("overlaps", top + 1) as progress:
        for level in range(top, -1, -1):
            overlaps.descend(progress)
            ours, theirs = (
                [piece for x in run for piece in supertiles.pieces(level, x.letter, x.start)]
                for run in (cut, facing)
            )
            overlaps.add([[x for x in ours if x.stop <= stop], theirs], (0, shift), 1)
            cut = [x for x in ours if x.start < stop < x.stop]
            left = cut[0].start if cut else stop
            facing = [x for x in theirs if cut and x.stop > left + shift and x.start < stop + shift]
    return overlaps.tuples()
