"""
The counts behind the finite sums of a morphic sequence.

Under exponential growth, N terms are a few supertiles of each of about log N levels. Under
polynomial growth there are too many levels for that. Then a short prefix is read term by term, and
a long one is counted after marking each term with what the sum needs to know about it.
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

_BATCH = 2**20  # terms that are read at once
_QUICKLY_READ = 2**24  # up to so many terms, reading them is not worth avoiding


def _polynomial_counts(
    supertiles: Supertiles,
    stop: int,
    mark: Callable[[Substitution], Substitution],
    read: Callable[[int, int], np.ndarray],
) -> Weights:
    """
    Return how often each label stands with each mark, among the first ``stop`` terms.

    ``mark`` makes the substitution of these pairs, and ``read`` gives the marks on a range.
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
    Return how often each pair of labels stands at n and n + shift, for n < stop and shift >= 0.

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
    """Return how often each label stands at an n < stop with each residue."""
    subject = f"a sum over the residues modulo {quote(modulus)}"
    require("table_size", modulus * len(supertiles.images), subject)
    if isinstance(supertiles, PolynomialSupertiles):
        return _polynomial_counts(
            supertiles,
            stop,
            lambda substitution: with_places(substitution, 0, modulus),
            lambda start, end: np.arange(start, end) % modulus,
        )
    # The counts of all the labels travel in one integer, as its digits.
    width, top = stop.bit_length() + 1, supertiles.top_level(stop + 1)
    whole: dict[int, Any] = defaultdict(list)  # by level, the supertiles that make up the prefix
    letter = start = 0
    for level in range(top, -1, -1):
        *whole[level - 1], (letter, start, _) = (
            piece for piece in supertiles.pieces(level, letter, start) if piece.start <= stop
        )
    total, first = np.zeros(modulus, dtype=object), np.eye(1, modulus, dtype=int)[0].astype(object)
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
