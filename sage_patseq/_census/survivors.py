"""
The sieve, which quickly discards almost all the candidates of a census.

A *candidate* is a dilation-invariant pattern sequence b of length at most l in base k, and its
*index* encodes the weights of its patterns (see candidates.py). Let L = k^(l-1). A product of b
with a periodic factor can be noncorrelated only if the correlation gamma(Lm) of b is zero for all
m >= 1. The sieve tests the first few of these conditions, in two stages.

1. We form one linear combination of the first few gamma(Lm). As a function of the weights, it is a
   sum of characters (see characters.py). A Fourier transform finds its zeros in a whole range of
   indices (see transform.py).
2. The few remaining indices are scattered, so we test each of them directly at further shifts Lm
   (see residues.py).

Both stages compute modulo a prime, so they can prove that a correlation is not zero, but not that
it is zero. The candidates that pass both stages are the *survivors*, and worker.py examines them
exactly. Only the *leader* of each orbit of symmetries, which is its least index, has to be sieved.
The proofs are in docs/mathematics/census.rst.

Most survivors are *saturated*, which means that their longest patterns come from Hadamard or Butson
matrices. A saturated candidate is known to be noncorrelated, so it can skip stage 2.
"""

import threading
from collections.abc import Iterator
from functools import lru_cache
from itertools import count, islice
from math import isqrt
from typing import NamedTuple

import numpy as np

from sage_patseq._census.candidates import Candidates, Orbit
from sage_patseq._census.characters import Expansion, Terms, added
from sage_patseq._census.residues import Field, Residues, field_with_roots
from sage_patseq._census.transform import Transform
from sage_patseq._patterns.saturation import is_saturated

# The five constants below affect only the speed of a census, and not its result.

# Stage 1 takes a further shift only if its sum then has at most this number of terms, counted
# before equal characters are merged.
_MOST_TERMS = 2**18
# The largest number of shifts that each stage tests. Hardly any candidate passes all these shifts
# and then fails at a larger shift.
_MOST_SHIFTS = 12
# Stage 1 multiplies the correlations by successive powers of this number before adding them. With
# small multipliers, nonzero correlations would often cancel.
_MIXING_FACTOR = 12345
# The number of candidates that stage 2 tests together. Their tables fit in the processor's cache.
_BATCH = 2**9
# If at least this many candidates in a batch have the same longest patterns, we test once whether
# they are saturated, because saturated candidates can skip stage 2.
_LEAST_RUN_TO_TEST = 4

_BUILDING = threading.Lock()  # held while a thread looks up or builds a sieve


class Step(NamedTuple):
    """
    A progress report from the sieve: all indices of its range below ``reached`` have been tested.

    If ``orbit`` is not ``None``, it is an orbit of survivors whose leader is ``reached - 1``. If
    ``is_saturated`` is true, the sequences in this orbit are proved to be saturated and to have
    length exactly l, so they need no further examination.
    """

    reached: int
    orbit: Orbit | None = None
    is_saturated: bool = False


def _tested_multiples(k: int) -> Iterator[int]:
    """
    Yield the m for which the sieve tests gamma(Lm).

    We skip the multiples of k, because gamma(Lmk) = gamma(Lm) for a dilation-invariant sequence.
    """
    return (m for m in count(1) if m % k)


def _combination(numbering: Candidates, field: Field) -> list[Terms]:
    """
    Return the summands for stage 1: multiples of the first few gamma(Lm), as sums of characters.

    Each further shift lets stage 1 discard more candidates, but its terms make the transform
    slower. So the number of shifts is chosen from the number of terms.
    """
    expansion, width = Expansion(numbering.k, field.prime, numbering.characters()), numbering.width
    # We take the shifts in increasing order, and stop before the sum gets too many terms:
    #
    # - The first shift is always taken.
    # - For the first ``basic_shifts`` shifts, the sum may grow to ``basic_terms`` terms.
    # - A later shift is less useful, and is taken only if the sum stays within ``extra_terms``.
    #
    # For the order 2, a correlation has only a few likely values, and zero is one of them. So each
    # shift discards a smaller share of the candidates than for higher orders, and we take more.
    basic_shifts, extra_terms = (3, 2**15) if field.order == 2 else (2, 2**13)
    # A small census gets a smaller sum, since building a large sum would cost more than it saves.
    basic_terms = min(_MOST_TERMS, 32 * isqrt(numbering.total))
    extra_terms = min(extra_terms, basic_terms // 8)
    parts: list[Terms] = []
    terms = 0
    for m in islice(_tested_multiples(numbering.k), _MOST_SHIFTS):
        # Multiplying the shift by k multiplies the number of terms by k. So the shift Lm has L
        # times as many terms as the shift m.
        terms += width * len(expansion.vector(m).classes)
        if parts and terms > (basic_terms if len(parts) < basic_shifts else extra_terms):
            break
        factor = pow(_MIXING_FACTOR, len(parts), field.prime)
        parts.append(expansion.vector(width * m).times(factor, field.prime))
    return parts


class Sieve:
    """
    The sieve for the candidates ``numbering``, which computes modulo the prime of ``field``.

    The length l must be at least 1.

    EXAMPLES:

    In base 2 there are 256 candidates of length at most 4. The 22 survivors form 18 orbits::

        sage: from sage_patseq._census.candidates import candidates
        sage: from sage_patseq._census.residues import field_with_roots
        sage: from sage_patseq._census.survivors import Sieve
        sage: sieve = Sieve(candidates(2r, 4r), field_with_roots(2r))
        sage: orbits = [step.orbit for step in sieve.steps(0r, 256r) if step.orbit]
        sage: len(orbits), sum(len({*ours, *theirs}) for ours, theirs in orbits)
        (18, 22)
    """

    def __init__(self, numbering: Candidates, field: Field) -> None:
        self._numbering, self._field = numbering, field
        parts = _combination(numbering, field)
        terms = added(parts)
        self._transform = Transform(field, terms.coefficients, terms.exponents)
        later = islice(_tested_multiples(numbering.k), len(parts), len(parts) + _MOST_SHIFTS)
        self._later_shifts = [numbering.width * m for m in later]

    def steps(self, start: int, stop: int) -> Iterator[Step]:
        """
        Sieve the indices in ``range(start, stop)``, and yield ``Step`` reports in increasing order.

        There is one report for each surviving orbit, and one report at the end of each batch.
        """
        numbering = self._numbering
        for zeros in self._transform.zeros(numbering.ranges_with_leaders(start, stop)):
            for first in range(0, len(zeros), _BATCH):
                batch = zeros[first : first + _BATCH]
                saturated = self._saturated(batch)
                kept = np.concatenate((batch[saturated], self._sift(batch[~saturated])))
                if len(kept):
                    leaders, known = numbering.leaders(np.sort(kept)), {*batch[saturated].tolist()}
                    for leader, orbit in zip(leaders.tolist(), numbering.orbits(leaders)):
                        yield Step(leader + 1, orbit, leader in known)
                yield Step(int(batch[-1]) + 1)

    def _saturated(self, indices: np.ndarray) -> np.ndarray:
        """
        Return a boolean array that marks the ``indices`` which are proved to be saturated.

        The indices must be sorted. Only candidates of length exactly l are marked. Their saturation
        depends only on the weights of the patterns of length l, which are the highest digits of an
        index. So one exact test decides it for a whole run of consecutive indices. We test only the
        runs that contain several of the given indices, so some saturated indices may be left
        unmarked.
        """
        numbering, run = self._numbering, np.uint64(self._numbering.run)
        firsts, counts = np.unique(indices // run * run, return_counts=True)
        verdicts = np.zeros(len(firsts), dtype=bool)
        for place in np.flatnonzero(counts >= _LEAST_RUN_TO_TEST):
            verdicts[place] = is_saturated(numbering.form(int(firsts[place])))
        return verdicts.repeat(counts)

    def _sift(self, indices: np.ndarray) -> np.ndarray:
        """Run stage 2: return the ``indices`` whose residues are zero at all the further shifts."""
        if not len(indices):
            return indices
        residues = Residues(self._numbering.k, self._field, self._numbering.tables(indices))
        for shift in self._later_shifts:
            vanishes = residues.total(shift) == 0
            if not len(indices := indices[vanishes]):
                break
            if not vanishes.all():
                residues.keep(vanishes)
        return indices


@lru_cache(maxsize=4)
def _sieve(numbering: Candidates) -> Sieve | None:
    """
    Return the sieve for these candidates, or ``None`` if the length is 0 or no prime is suitable.

    Without a sieve, every orbit has to be examined exactly. That is affordable, because
    ``feasible_parameters`` accepts a census without a suitable prime only if it has at most q
    candidates.
    """
    field = field_with_roots(numbering.order)
    return Sieve(numbering, field) if field and numbering.length else None


def sieved(numbering: Candidates, start: int, stop: int) -> Iterator[Step]:
    """
    Sieve the indices in ``range(start, stop)``, and return an iterator of ``Step`` reports.

    The reports include every orbit whose leader is in the range and whose correlations gamma(Lm)
    are zero for all m >= 1. They may also include a few other orbits. If no sieve exists for these
    candidates, every orbit with its leader in the range is reported.

    EXAMPLES:

    In base 2 there are four candidates of length at most 2. Two of them survive, and each of these
    two is alone in its orbit::

        sage: from sage_patseq._census.candidates import candidates
        sage: from sage_patseq._census.survivors import sieved
        sage: [step.orbit for step in sieved(candidates(2r, 2r), 0r, 4r) if step.orbit]
        [Orbit(conjugates=[2], mirrors=[2]), Orbit(conjugates=[3], mirrors=[3])]
    """
    # All threads of a census need the sieve at the same moment. The lock makes them build it only
    # once.
    with _BUILDING:
        sieve = _sieve(numbering)
    if sieve:
        return sieve.steps(start, stop)
    orbits = numbering.orbits(numbering.leaders(np.arange(start, stop, dtype=np.uint64)))
    return (Step(orbit.conjugates[0] + 1, orbit) for orbit in orbits)
