"""
Counting the tuples of labels that occur at given distances from each other.

Lay two supertiles side by side, with one of them shifted. Wherever both have a term, the two terms
form a pair of labels. For example, if 01001 is laid beside 010 so that the position i of the first
faces the position i + 1 of the second, the pairs are (0, 1) and (1, 0). Such an arrangement of
supertiles is an *overlap*.

In general, an overlap is a list of supertiles T_1, ..., T_r of one level, with offsets o_1, ...,
o_r. It represents the tuples (T_1[i + o_1], ..., T_r[i + o_r]), for all the i for which these terms
exist. We call r the number of *points*. The *weight* of an overlap says how many times it is
counted.

Replacing each supertile by its pieces *splits* an overlap into overlaps of the level below. Equal
overlaps are merged by adding their weights. Single labels count as supertiles of level -1, so at
that level the overlaps are the tuples of labels, and their weights are the counts that we want.

Overlaps whose supertiles have the same shapes (see ``supertiles``) and the same offsets split at
the same positions. They form a *group*, and the positions are computed once for the whole group.

If all the eigenvalues of the incidence matrix but the largest lie inside the unit circle, the
number of overlaps on a level is bounded. Otherwise it is at most a power of the largest distance
between the positions whose labels are counted together. For two points, the method is the
renormalisation of Baake and Gähler [BGa2015]_. See ``docs/mathematics/morphic.rst``.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from operator import getitem
from typing import Any

from sage_patseq._limits import limits, require
from sage_patseq._morphic.supertiles import Piece, Supertiles
from sage_patseq._progress import Progress, tracked

#: A weight for each tuple of letters, or for each tuple of labels.
Weights = dict[tuple[int, ...], int]
#: The groups of one level. A key lists the r shapes and then the offsets o_2, ..., o_r; the offset
#: o_1 is always 0. The value maps the letters of each overlap in the group to its weight.
Groups = dict[tuple[int, ...], Weights]
#: A *run* is a row of adjacent supertiles, each given as ``(name, start, stop)``. The name is
#: either the letter of the supertile, or its index in an image.
Run = Sequence[tuple[int, int, int]]

# The memory that a group takes, and that each overlap in it takes, in words of 8 bytes.
_GROUP_WORDS, _OVERLAP_WORDS = 2**8, 2**4
_PAIR_KEY = 3  # the key of a group of pairs has two shapes and one offset


def _overlaps_of_two_runs(ours: Run, theirs: Run, shift: int) -> Iterator[tuple[int, int, int]]:
    """
    Yield the overlaps of two runs, where the position n in ``ours`` faces n + shift in ``theirs``.

    Each overlap is given by the names of its two supertiles, and the offset o_2.
    """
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


def _overlaps_of_runs(
    runs: Sequence[Run], offsets: Sequence[int]
) -> Iterator[tuple[tuple[int, ...], list[int]]]:
    """
    Yield the overlaps of several runs, where ``runs[i]`` is read at the position n +
    ``offsets[i]``.

    Each overlap is given by the names of its supertiles, and the list of the offsets o_2, ..., o_r.
    """
    if not all(runs):
        return
    # Let n increase. A different overlap begins whenever one of the points leaves its supertile.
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


class _Splitter:
    """
    Splits the overlaps of one level, and collects the overlaps of the level below in ``groups``.

    The methods :meth:`split` and :meth:`split_pairs` each split one group. They return an estimate
    of the memory that they added, in words of 8 bytes.
    """

    def __init__(self, supertiles: Supertiles, level: int) -> None:
        self.groups: Groups = defaultdict(dict)
        self._supertiles, self._level = supertiles, level
        self._children, self._shapes = supertiles.children(level), supertiles.shapes(level - 1)
        self._runs: dict[int, Run] = {}

    def _run(self, shape: int, letter: int) -> Run:
        """
        Return the pieces of a supertile as a run, each named by its index in the letter's image.
        """
        if shape not in self._runs:
            supertiles, level, image = self._supertiles, self._level, self._children[letter]
            places = (i for i, child in enumerate(image) if supertiles.length(level - 1, child))
            self._runs[shape] = [
                (i, *x[1:]) for i, x in zip(places, supertiles.pieces(level, letter))
            ]
        return self._runs[shape]

    def split(self, key: tuple[int, ...], weights: Weights) -> int:
        """Split a group of overlaps that have any number of points."""
        model, image_of = next(iter(weights)), self._children.__getitem__
        overlaps = [(list(map(image_of, letters)), weight) for letters, weight in weights.items()]
        cost, size = _OVERLAP_WORDS + weights[model].bit_length() // 64, 0
        runs, shape = list(map(self._run, key, model)), self._shapes.__getitem__
        for places, offsets in _overlaps_of_runs(runs, (0, *key[len(model) :])):
            group = self.groups[(*map(shape, map(getitem, overlaps[0][0], places)), *offsets)]
            before, get = len(group), group.get
            for images, weight in overlaps:
                letters = tuple(map(getitem, images, places))
                group[letters] = get(letters, 0) + weight
            size += cost * (len(group) - before) + (0 if before else _GROUP_WORDS)
        # An overlap of more than two points takes more memory and far more time, so it counts for
        # more against the size limit.
        return size * max(len(model) ** 3 // 8, 1)

    def split_pairs(self, key: tuple[int, ...], weights: Weights) -> int:
        """Split a group of overlaps of two points, about three times as fast as :meth:`split`."""
        (first, second, shift), (a, b) = key, next(iter(weights))
        children, shapes, groups = self._children, self._shapes, self.groups
        overlaps = [(children[x], children[y], weight) for (x, y), weight in weights.items()]
        cost, size = _OVERLAP_WORDS + overlaps[0][2].bit_length() // 64, 0
        for i, j, offset in _overlaps_of_two_runs(self._run(first, a), self._run(second, b), shift):
            group = groups[shapes[children[a][i]], shapes[children[b][j]], offset]
            before, get = len(group), group.get
            for ours, theirs, weight in overlaps:
                letters = ours[i], theirs[j]
                group[letters] = get(letters, 0) + weight
            size += cost * (len(group) - before) + (0 if before else _GROUP_WORDS)
        return size


class Overlaps:
    """
    A collection of weighted overlaps of one level, stored in groups.

    Fill the collection with :meth:`add`, and then call :meth:`tuples` for the counts.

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
        """
        Add the overlaps of several runs of supertiles, each with the given weight.

        They represent the tuples whose entry i is the term of ``runs[i]`` at the position n +
        ``offsets[i]``, for every n at which all these terms exist.
        """
        shape = self._supertiles.shapes(self._level).__getitem__
        for letters, inner_offsets in _overlaps_of_runs(runs, offsets):
            group = self._groups[(*map(shape, letters), *inner_offsets)]
            group[letters] = group.get(letters, 0) + weight

    def descend(self, progress: Progress) -> None:
        """Split every overlap, so that the collection moves to the level below."""
        splitter, room, size = _Splitter(self._supertiles, self._level), limits.closure_size, 0
        while self._groups:
            key, weights = self._groups.popitem()
            size += (
                splitter.split_pairs(key, weights)
                if len(key) == _PAIR_KEY
                else splitter.split(key, weights)
            )
            if size > room:
                subject = "counting the overlaps of the supertiles"
                require("closure_size", size, subject, "words of memory or more")
            progress.advance(0)
        self._level, self._groups = self._level - 1, splitter.groups
        progress.advance()

    def tuples(self) -> Weights:
        """Descend to level -1, and return the total weight of each tuple of labels."""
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
    Count tuples of labels as :class:`Overlaps` does, but with integer vectors as the weights.

    The list ``placings`` has the arrangements of supertiles whose tuples are to be counted. Each
    item is a pair ``(runs, weight)``, and stands for one call of :meth:`Overlaps.add` with these
    runs and the given ``offsets``. The weight is a vector of integers. The result has one
    dictionary of counts for each coordinate of the weights. The caller guarantees that no count
    exceeds ``bound`` in absolute value.
    """
    # Pack each vector into one integer, with ``width`` bits for each signed coordinate. The bound
    # ensures that no coordinate overflows into the next.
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
    Count the pairs (label at n, label at n + ``shift``) over 0 <= n < ``stop``.

    The shift must not be negative. The prefix is decomposed from the top level down. At each level,
    the pieces that lie wholly before ``stop`` are added to the overlaps. The piece that straddles
    ``stop`` is kept in ``straddling``, and is decomposed at the next level. ``facing`` has the
    supertiles that the shift pairs with this piece.
    """
    top = supertiles.top_level(stop + shift)
    overlaps, straddling = Overlaps(supertiles, top), supertiles.laid(top, [0])
    facing = straddling
    with Progress("overlaps", top + 1) as progress:
        for level in range(top, -1, -1):
            overlaps.descend(progress)
            ours, theirs = (
                [piece for x in run for piece in supertiles.pieces(level, x.letter, x.start)]
                for run in (straddling, facing)
            )
            overlaps.add([[x for x in ours if x.stop <= stop], theirs], (0, shift), 1)
            straddling = [x for x in ours if x.start < stop < x.stop]
            left = straddling[0].start if straddling else stop
            facing = [
                x for x in theirs if straddling and x.stop > left + shift and x.start < stop + shift
            ]
    return overlaps.tuples()
