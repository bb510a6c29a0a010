"""
Noncorrelated sequences whose invariant part is correlated.

Number the *places* of the binary digits of n from 0, the least significant. Take a graph on the
places that consists of paths, and let a(n) be (-1)^c, where c is the number of edges whose two ends
both hold the bit 1. The Rudin-Shapiro sequence is the case of the single path 0, 1, 2, ... For a
single path through all the places, the sequence is noncorrelated, in whatever order the path visits
them.

Our examples use paths that zigzag. A path sometimes steps up to a place and then down again, and we
call such a place a *peak*. Both neighbours of a peak on the path are lower places.

The invariant part of a is b(n) = a(k^t n) for large t, so it appends zeros to n. If both neighbours
of a peak fall among the appended zeros, then b(n) does not depend on the bit at the peak. In our
examples, this makes b correlated. The proofs, and a figure, are in docs/mathematics/zigzag.rst.
"""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sage_patseq._limits import require_table
from sage_patseq._patterns.forms import Form

# A map from each place i to the array that lists the bit of n at the place i, for n = 0, 1, 2, ...
Bits = dict[int, np.ndarray]


class _Path(NamedTuple):
    """
    A single path through all the places, as used in the bases 4 and 8.

    The path begins at the place ``start``, and then visits the places in ``motif``. Let c be the
    length of the motif, which is the number of bits in a digit of base k. The path continues with
    the motif plus c, then the motif plus 2c, and so on. For example, ``_Path(1, (3, 0))`` is the
    path 1, (3, 0), (5, 2), (7, 4), ..., where the brackets show the copies of the motif.
    """

    start: int
    motif: tuple[int, ...]

    def edge_parity(self, bits: Bits, places: int) -> np.ndarray:
        """Return, for each n below 2^places, the parity of the number of edges between two 1s."""
        lifts = range(0, places, len(self.motif))
        path = [self.start, *(place + lift for lift in lifts for place in self.motif)]
        return np.logical_xor.reduce([bits[i] & bits[j] for i, j in pairwise(path)])


class _Rewiring(NamedTuple):
    """
    A graph that depends on the bits of n, as used in base 2.

    Start with an edge from each place i up to the place i + D, where D is ``span``. Then rewire the
    graph wherever the bits of n match the string ``marker``, which is written with its most
    significant bit first. The characters "0" and "1" of the marker match only themselves. The
    characters "*", "x" and "y" match any bit.

    For one match, let x and y be the places of the bits under the characters "x" and "y". In every
    marker, x is the higher place.

    Before the rewiring, one path passes through x and another through y. Write x' and y' for the
    places from which they arrive:

        x' -> x -> x + D        and        y' -> y -> y + D.

    The rewiring makes one of these paths visit x and then y, so that x is a peak. The other path
    skips both places. The field ``entry`` says which path visits them. If ``entry`` is "x", the new
    paths are

        x' -> x -> y -> y + D        and        y' -> x + D.

    If ``entry`` is "y", the new paths are

        y' -> x -> y -> x + D        and        x' -> y + D.
    """

    span: int
    marker: str
    entry: str

    def edge_parity(self, bits: Bits, places: int) -> np.ndarray:
        """Return, for each n below 2^places, the parity of the number of edges between two 1s."""
        span, marker = self.span, self.marker[::-1]
        fixed = [(i, letter == "1") for i, letter in enumerate(marker) if letter in "01"]
        # One edge enters each place i, and arriving[i] is the bit at the start of that edge.
        arriving = [bits[i - span] for i in range(places + 2 * span)]
        odd = np.zeros_like(bits[0])
        for low in range(places):
            marked = np.logical_and.reduce([bits[low + i] == bit for i, bit in fixed])
            x, y = low + marker.index("x"), low + marker.index("y")
            entry, other = (x, y) if self.entry == "x" else (y, x)
            changes = {x: arriving[entry], y: bits[x]}
            changes |= {other + span: bits[y], entry + span: arriving[other]}
            for place, bit in changes.items():
                arriving[place] = np.where(marked, bit, arriving[place])
            odd ^= arriving[low] & bits[low]
        return odd


#: ``EXAMPLES[k][length]`` is the graph of an example. The first length of each base is its default.
EXAMPLES: dict[int, dict[int, _Path | _Rewiring]] = {
    2: {18: _Rewiring(6, "01x1y0", "y"), 16: _Rewiring(7, "1*100xy*0", "x")},
    4: {3: _Path(1, (3, 0))},
    8: {2: _Path(2, (1, 5, 0))},
}


def zigzag(k: int, length: int) -> Form:
    """
    Return the patterns of the sequence that the graph ``EXAMPLES[k][length]`` defines.

    We compute the first k^length terms, which determine a pattern sequence of this length.

    EXAMPLES::

        sage: from sage_patseq._families.zigzag import zigzag
        sage: form = zigzag(4r, 3r)
        sage: form.length, form.is_invariant()
        (3, False)
    """
    n = np.arange(require_table(k, length))
    places = length * (k.bit_length() - 1)
    bits: Bits = defaultdict(lambda: np.zeros(len(n), dtype=bool))
    bits.update((i, n >> i & 1 == 1) for i in range(places))
    return Form.from_term_exponents(k, 2, EXAMPLES[k][length].edge_parity(bits, places))
