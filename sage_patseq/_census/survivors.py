"""
The sieve: the candidates of a range for which the first few gamma(Lm) may be zero.

A linear combination of the first coefficients is a sum of characters of the weights, and a
transform finds its zeros in the whole range. The few indices that are left are scattered, so the
recurrence tests each of them at further shifts. Both stages work modulo a prime, and so they only
discard: whatever they keep is examined exactly.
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

# No result depends on the five constants below. They only share the work between the stages.
_MOST_TERMS = 2**18  # in the combination of coefficients, before equal characters are collected
_MOST_SHIFTS = 12  # in each stage; hardly any candidate outlives them and fails at a larger shift
_MULTIPLIER = 12345  # its powers combine the coefficients; with small factors they would cancel
_BATCH = 2**9  # the tables of so many candidates fit the processor's cache
_CROWD = 4  # so many zeros with the same longest patterns are worth a test of saturation

_BUILDING = threading.Lock()


class Step(NamedTuple):
    """
    The news that the sieve has dealt with every index below ``reached``.

    If ``orbit`` is not ``None``, it has survived, and the index before ``reached`` is its leader.
    With ``is_saturated``, its sequences have been proved saturated and of the full length.
    """

    reached: int
    orbit: Orbit | None = None
    is_saturated: bool = False


def _multipliers(k: int) -> Iterator[int]:
    """Yield the m for which gamma(Lm) is tested. It equals gamma(Lmk), so k does not divide m."""
    return (m for m in count(1) if m % k)


def _combination(numbering: Candidates, field: Field) -> list[Terms]:
    """Return multiples of the first gamma(Lm), as many as are worth their terms."""
    expansion, width = Expansion(numbering.k, field.prime, numbering.characters()), numbering.width
    # Past the needed shifts, more are taken only while the terms are few. Signs need more of both,
    # since their coefficients are small integers over a fixed denominator, and so are often zero.
    needed, few = (3, 2**15) if field.order == 2 else (2, 2**13)
    # A small census would spend longer on building a large sum than on using it.
    most = min(_MOST_TERMS, 32 * isqrt(numbering.total))
    few = min(few, most // 8)
    parts: list[Terms] = []
    terms = 0
    for m in islice(_multipliers(numbering.k), _MOST_SHIFTS):
        terms += width * len(expansion.vector(m).classes)  # each digit 0 multiplies them by k
        if parts and terms > (most if len(parts) < needed else few):
            break
        factor = pow(_MULTIPLIER, len(parts), field.prime)
        parts.append(expansion.vector(width * m).times(factor, field.prime))
    return parts


class Sieve:
    """
    The sieve for the candidates of one size, whose length is at least 1.

    EXAMPLES:

    Of the 256 invariant sequences of length at most 4, it keeps 22, in 18 orbits::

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
        later = islice(_multipliers(numbering.k), len(parts), len(parts) + _MOST_SHIFTS)
        self._later_shifts = [numbering.width * m for m in later]

    def steps(self, start: int, stop: int) -> Iterator[Step]:
        """Yield, in order, a step for each orbit that survives, and one after each batch."""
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
        Return a mask of sorted indices that are saturated and of the full length. It may miss some.

        Saturation depends only on the weights of the longest patterns, which are the highest
        digits. So saturated indices come in runs, and one exact test serves a whole run.
        """
        numbering, run = self._numbering, np.uint64(self._numbering.run)
        firsts, counts = np.unique(indices // run * run, return_counts=True)
        verdicts = np.zeros(len(firsts), dtype=bool)
        for place in np.flatnonzero(counts >= _CROWD):
            verdicts[place] = is_saturated(numbering.form(int(firsts[place])))
        return verdicts.repeat(counts)

    def _sift(self, indices: np.ndarray) -> np.ndarray:
        """Return the indices whose coefficients at the later shifts have the residue zero."""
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
    """Return the sieve of a size. Only a size with at most one weight can lack a sieve."""
    field = field_with_roots(numbering.order)
    return Sieve(numbering, field) if field and numbering.length else None


def sieved(numbering: Candidates, start: int, stop: int) -> Iterator[Step]:
    """
    Return steps with all orbits that a range leads and whose gamma(Lm) are zero, and few others.

    EXAMPLES:

    Of the four invariant sequences of length 2, the sieve keeps two, each its own mirror::

        sage: from sage_patseq._census.candidates import candidates
        sage: from sage_patseq._census.survivors import sieved
        sage: [step.orbit for step in sieved(candidates(2r, 2r), 0r, 4r) if step.orbit]
        [Orbit(conjugates=[2], mirrors=[2]), Orbit(conjugates=[3], mirrors=[3])]
    """
    with _BUILDING:  # the threads of a census all ask at once, and one of them builds the sieve
        sieve = _sieve(numbering)
    if sieve:
        return sieve.steps(start, stop)
    orbits = numbering.orbits(numbering.leaders(np.arange(start, stop, dtype=np.uint64)))
    return (Step(orbit.conjugates[0] + 1, orbit) for orbit in orbits)
