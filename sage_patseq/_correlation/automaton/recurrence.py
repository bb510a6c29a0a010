"""
The recurrence for the frequencies of pairs of letters in two automatic sequences.

Write the two sequences as codings of the fixed points x and y of two k-uniform morphisms f and f'.
Let g_m(p, q) be the frequency of the n with x(n) = p and y(n+m) = q.

Let i and d be digits, and write i + d = ke + j with a digit j and a carry e. Then x(kn + i) is the
letter f(x(n))_i, and y(kn + i + km + d) is the letter f'(y(n + m + e))_j. Therefore

    g_{km+d} = the mean over i of the image of g_{m+e} under the map (p, q) -> (f(p)_i, f'(q)_j).

This is the transpose of the recurrence in section 3 of Konieczny [Kon2021]_. It does not involve
the values of the sequences, so its vectors are rational. A vector is stored as a dictionary of the
pairs of letters that occur.

The proofs are in ``docs/mathematics/automatic.rst``.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from math import lcm

from sage_patseq._automata.partitions import Transitions
from sage_patseq._correlation.recurrence import Pair, Recurrence
from sage_patseq._limits import require
from sage_patseq._numbers.span import Sparse

# The memory, in machine words, that an entry of a dictionary takes in addition to the digits of its
# value.
_OVERHEAD = 12
_SUBJECT = "counting the pairs of states"


def _words(entries: int, bits: int) -> int:
    """
    Return the memory, in machine words, of a dictionary of ``entries`` integers of ``bits`` bits.
    """
    return entries * (_OVERHEAD + bits // 60)


class PairRecurrence(Recurrence):
    """
    The recurrence for the frequencies g_m of the pairs of letters of two fixed points.

    The argument ``images`` is the morphism f, and ``right_images`` is f', which defaults to f. The
    dictionary ``start`` maps each pair of letters (p, q) to ``denominator`` times g_0(p, q). This
    vector g_0 must satisfy the recurrence at the shift 0.

    In a vector, the pair of letters (p, q) has the position ``p * letters + q``, where ``letters``
    is the number of letters of f'.

    The attribute ``origin`` is a ``Pair`` that holds only g_0. The attribute ``root`` holds both
    g_0 and g_1, and is computed when it is first used.

    EXAMPLES:

    In the Thue-Morse word, the factors 00, 01, 10 and 11 have the frequencies 1/6, 1/3, 1/3, 1/6::

        sage: from sage_patseq._correlation.automaton.recurrence import PairRecurrence
        sage: start = {(0r, 0r): 1r, (1r, 1r): 1r}
        sage: root = PairRecurrence([(0r, 1r), (1r, 0r)], start, denominator=2r).root
        sage: [QQ((root.high[position], root.scale)) for position in range(4)]
        [1/6, 1/3, 1/3, 1/6]
    """

    classes = 1

    def __init__(
        self,
        images: Transitions,
        start: Mapping[tuple[int, int], int | Fraction],
        right_images: Transitions | None = None,
        denominator: int = 1,
    ) -> None:
        self.images, self.right_images = images, right_images or images
        self.k, self.letters = len(images[0]), len(self.right_images)
        self.width = len(images) * self.letters
        scale = lcm(*(entry.denominator for entry in start.values()))
        low = {p * self.letters + q: int(x * scale) for (p, q), x in start.items() if x}
        self.origin = Pair(0, scale * denominator, low, None)

    @cached_property
    def root(self) -> Pair:  # type: ignore[override]
        """
        The vectors g_0 and g_1.

        Two neighbouring positions lie either inside the image of one letter, or on both sides of
        the boundary between two images. Neighbours of the first kind contribute a vector v that
        depends only on g_0. Neighbours of the second kind contribute T g_1 / k, where T sends (p,
        q) to the pair of the last letter of f(p) and the first letter of f'(q). So g_1 = v + T g_1
        / k, and g_1 is the sum of T^j v / k^j over j >= 0.

        To compute the sum, start from v, and let each pair of letters add 1/k of its frequency to
        its image under T. One pass is enough if each pair is handled after all the pairs that T
        sends to it. The pairs on a cycle of T have no such order, and there a geometric series is
        summed in closed form.

        A suitable order comes from :meth:`_orbits`. It follows T from each pair of v until it
        reaches a pair that has been seen before, and so splits the pairs into paths. The map T
        sends the last pair of a path either back into the same path, which closes a cycle, or into
        a path that was found earlier. So no path adds anything to a path that was found later, and
        the paths are handled in the reverse of the order in which they were found.
        """
        k, origin = self.k, self.origin
        inside = self.advance(origin._replace(high={}), 1)
        orbits, depth = self._orbits(inside)
        laps = {len(orbit) - orbit.index(end) for orbit, end in orbits if end in orbit}
        entries = sum(len(orbit) for orbit, _ in orbits)
        # Multiplying by `factor` makes all the divisions below exact.
        factor = k**depth
        for length in laps:
            factor = lcm(factor, k**length - 1)
            bits = origin.scale.bit_length() + factor.bit_length()
            require("closure_size", _words(entries, bits), _SUBJECT, "words of memory")
        high = defaultdict(int, {position: x * factor for position, x in inside.items()})
        for orbit, end in reversed(orbits):
            tail = orbit.index(end) if end in orbit else len(orbit)
            for position, following in zip(orbit[:tail], [*orbit[1:], end]):
                high[following] += high[position] // k
            if cycle := orbit[tail:]:
                carried = 0
                for position in reversed(cycle):
                    carried = k * carried + high[position]
                carried //= k ** len(cycle) - 1
                for position in cycle:
                    high[position] += carried
                    carried = high[position] // k
        low = {position: x * k * factor for position, x in origin.low.items()}
        return Pair(0, origin.scale * k * factor, low, {i: x for i, x in high.items() if x})

    def _orbits(self, starts: Sparse) -> tuple[list[tuple[list[int], int]], int]:
        """
        Follow the map T of :attr:`root` from each position in ``starts``, and return ``(orbits,
        depth)``.

        Each member of ``orbits`` is a list of positions that had not been seen before, together
        with the known position that follows the last of them. The number ``depth`` bounds the
        number of steps from any of these positions to a cycle.
        """
        letters, bits = self.letters, self.origin.scale.bit_length()
        lasts = [image[-1] * letters for image in self.images]
        firsts = [image[0] for image in self.right_images]
        # For each position seen so far, an upper bound on the number of steps from it to a cycle.
        depths: dict[int, int] = {}
        orbits = []
        for position in starts:
            orbit = []
            while position not in depths:
                depths[position] = 0
                orbit.append(position)
                if not len(depths) % 1024:
                    require(
                        "closure_size",
                        _words(len(depths), bits),
                        _SUBJECT,
                        "words of memory or more",
                    )
                position = lasts[position // letters] + firsts[position % letters]
            if orbit:
                orbits.append((orbit, position))
                tail = orbit[: orbit.index(position)] if position in orbit else orbit
                for depth, earlier in enumerate(reversed(tail), depths[position] + 1):
                    depths[earlier] = depth
        return orbits, max(depths.values(), default=0)

    def advance(self, pair: Pair, offset: int) -> Sparse:
        result: Sparse = defaultdict(int)
        cut, letters = self.k - offset, self.letters
        images, right_images = self.images, self.right_images
        for vector, left, right in (
            (pair.low if cut else {}, slice(cut), slice(offset, None)),
            (pair.high if offset else {}, slice(cut, None), slice(offset)),
        ):
            for position, entry in vector.items():
                p, q = divmod(position, letters)
                for first, second in zip(images[p][left], right_images[q][right]):
                    result[first * letters + second] += entry
        words = _words(len(result), pair.scale.bit_length())
        # During a step, a parent pair and a child pair are in memory, which makes four vectors.
        require("closure_size", 4 * words, _SUBJECT, "words of memory")
        return {position: entry for position, entry in result.items() if entry}

    def moves(self, position: int) -> Iterator[tuple[int, int, int]]:
        """
        Yield the entries of the column ``position`` of the matrices of the digits.

        The triples ``(digit, target, factor)`` have the meaning described in
        :meth:`Recurrence.moves`. Several triples can have the same digit and target, and their
        factors must then be added.
        """
        k, (half, place) = self.k, divmod(position, self.width)
        p, q = divmod(place, self.letters)
        for i, first in enumerate(self.images[p]):
            for offset, second in enumerate(self.right_images[q], k * half - i):
                for target, factor in (
                    self._rewritten_pair(first, second) if 0 <= offset <= k else ()
                ):
                    if offset < k:
                        yield offset, target, factor
                    if offset:
                        yield offset - 1, self.width + target, factor

    def _rewritten_pair(self, p: int, q: int) -> list[tuple[int, int]]:
        """
        Return the pair of letters (p, q) as a sparse vector, listed as (position, factor).

        Here this is a unit vector. ``QuotientRecurrence`` overrides the method to apply its
        relations.
        """
        return [(p * self.letters + q, 1)]

    def size(self, pair: Pair) -> int:
        return _words(len(pair.low) + len(pair.high), pair.scale.bit_length())
