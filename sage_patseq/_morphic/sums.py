"""
Counting the labels in a prefix of a morphic sequence, for its finite sums.

A correlation sum needs the number of occurrences of each pair of labels at a given distance. An
exponential sum at a rational frequency needs the number of occurrences of each label in each
residue class.

If the morphism grows exponentially, the first N terms consist of a few supertiles from each of
about log N levels, and the counts are computed level by level.

If the morphism grows polynomially, there are too many levels for this method. A short prefix is
then read term by term. For a long prefix, we form the sequence of the pairs that are to be counted.
The first entry of the pair at n is the label at n. The second entry, which this module calls the
*mark*, is either the label at the given distance from n or the residue of n. The sequence of the
pairs is morphic again, and ``PolynomialSupertiles.counts`` counts its values.
"""

from collections import Counter, defaultdict
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from sage_patseq._automata.substitution import Substitution
from sage_patseq._checks import quote
from sage_patseq._limits import LimitError, require
from sage_patseq._morphic.overlaps import Weights, finite_pairs
from sage_patseq._morphic.polynomial import PolynomialSupertiles
from sage_patseq._morphic.rewriting import pairs_at, with_places
from sage_patseq._morphic.supertiles import Supertiles
from sage_patseq._progress import tracked

# The number of terms that are read into one array.
_BATCH = 2**20
# A prefix of at most this length is read term by term, without trying to build a marked sequence.
_QUICKLY_READ = 2**24


def _polynomial_counts(
    supertiles: Supertiles,
    stop: int,
    mark: Callable[[Substitution], Substitution],
    read: Callable[[int, int], np.ndarray],
) -> Weights:
    """
    Count the pairs (label, mark) among the first ``stop`` terms, under polynomial growth.

    The marks are given in two ways. ``mark(substitution)`` returns a substitution whose values are
    the pairs (label, mark). ``read(start, end)`` returns the array of the marks at the positions
    from ``start`` to ``end - 1``. The function ``read`` is used if the prefix is short, or if the
    marked substitution exceeds a size limit.
    """
    if stop > _QUICKLY_READ:
        with suppress(LimitError):
            marked = mark(Substitution(supertiles.images, supertiles.words)).minimal()
            return dict(zip(marked.values(), PolynomialSupertiles(marked.labelled()).counts(stop)))
    require("terms_read", stop, "this sum over a morphism of polynomial growth", "terms")
    counts = Counter[tuple[int, ...]]()
    for start in tracked(range(0, stop, _BATCH), "terms", -(-stop // _BATCH)):
        end = min(start + _BATCH, stop)
        keys = supertiles.labels(start, end).astype(np.int64) << 32 | read(start, end)
        for key, times in zip(*(x.tolist() for x in np.unique(keys, return_counts=True))):
            counts[divmod(key, 2**32)] += times
    return counts


def pair_counts(supertiles: Supertiles, shift: int, stop: int) -> Weights:
    """
    Count the pairs (label at n, label at n + ``shift``) over 0 <= n < ``stop``.

    The shift must not be negative. The result maps each pair of labels to its count.

    EXAMPLES::

        sage: from sage_patseq._automata.morphisms import fixed_point
        sage: from sage_patseq._morphic.polynomial import supertiles_of
        sage: from sage_patseq._morphic.sums import pair_counts
        sage: supertiles = supertiles_of(fixed_point('0->01, 1->1', None, None).labelled())
        sage: pair_counts(supertiles, 5r, 10r**20r)
        {(0, 1): 1, (1, 1): 99999999999999999999}
    """
    if not isinstance(supertiles, PolynomialSupertiles):
        return finite_pairs(supertiles, shift, stop)
    if not shift:
        return {(label, label): times for label, times in enumerate(supertiles.counts(stop))}
    return _polynomial_counts(
        supertiles,
        stop,
        lambda substitution: pairs_at(substitution, shift),
        lambda start, end: supertiles.labels(start + shift, end + shift),
    )


def residue_counts(supertiles: Supertiles, modulus: int, stop: int) -> Weights:
    """Count the pairs (label at n, n modulo ``modulus``) over 0 <= n < ``stop``."""
    subject = f"a sum over the residues modulo {quote(modulus)}"
    require("table_size", modulus * len(supertiles.images), subject)
    if isinstance(supertiles, PolynomialSupertiles):
        return _polynomial_counts(
            supertiles,
            stop,
            lambda substitution: with_places(substitution, 0, modulus),
            lambda start, end: np.arange(start, end) % modulus,
        )
    # The counts of all the labels are packed into one integer, with ``width`` bits for each label.
    width, top = stop.bit_length() + 1, supertiles.top_level(stop + 1)
    # Write the prefix as a concatenation of supertiles, from the top level down. At each level,
    # keep the pieces that end at or before ``stop``, and go on into the piece that contains the
    # position ``stop``. ``whole[j]`` lists the supertiles of level j that are kept.
    whole: dict[int, Any] = defaultdict(list)
    letter = start = 0
    for level in range(top, -1, -1):
        *whole[level - 1], (letter, start, _) = (
            piece for piece in supertiles.pieces(level, letter, start) if piece.start <= stop
        )
    total, first = np.zeros(modulus, dtype=object), np.eye(1, modulus, dtype=int)[0].astype(object)
    # ``rows[a][r]`` holds the packed counts of the labels in the supertile of a, taken over the
    # positions that are congruent to r. The level starts at -1, where a supertile is one label, and
    # rises by 1 in each round.
    rows = [first << width * label for label in range(len(supertiles.shapes(-1)))]
    for level in tracked(range(top + 1), "levels", top + 1):
        for piece in whole[level - 1]:
            total += np.roll(rows[piece.letter], piece.start % modulus)
        images = (supertiles.pieces(level, letter) for letter in range(len(supertiles.images)))
        rows = [sum(np.roll(rows[x.letter], x.start % modulus) for x in image) for image in images]
    return {
        (label, residue): packed >> width * label & (1 << width) - 1
        for residue, packed in enumerate(total.tolist())
        for label in range(len(supertiles.shapes(-1)))
    }
