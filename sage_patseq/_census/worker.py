"""
The search of a census through one range of candidates. This is the work of each parallel task.

Fix the base k and the length l, and let L = k^(l-1). Every pattern sequence of length at most l is,
in exactly one way, a product b p, where b(kn) = b(n), and p has the period L with p(0) = 1. We call
b a *candidate*, and p a *periodic factor*. Let g_m(s) be the mean of b(n) conj(b(n+m)) over the n
congruent to s modulo L. Then the correlation of b p at the shift m is 1/L times

    the sum of p(s) conj(p(s+m)) g_m(s) over s modulo L.

If m is a multiple of L, this sum does not depend on p. So the search has two steps.

1. The sieve of survivors.py discards each b whose correlation is not zero at one of the first few
   multiples of L.
2. For each surviving b, periodic_factors.py counts exactly the p for which b p is noncorrelated.
   These products b p form the *family* of b.

The candidates are numbered by *indices*, and fall into *orbits* under the symmetries of
candidates.py. The proofs are in docs/mathematics/census.rst.
"""

import time
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sage_patseq._census.candidates import Candidates, Orbit, candidates
from sage_patseq._census.parameters import Parameters
from sage_patseq._census.periodic_factors import Solutions, equations, factor, multiple
from sage_patseq._census.survivors import sieved
from sage_patseq._patterns.forms import Form
from sage_patseq._patterns.saturation import is_saturated

# The possible values of ``Family.kind``.
KINDS = SATURATED, UNSATURATED, CORRELATED = "saturated", "unsaturated", "correlated"

# A task returns after about this many seconds, even if its range is not finished, so that Ctrl-C
# and the progress bar respond quickly.
_TASK_SECONDS = 0.2


class Family(NamedTuple):
    """
    The record of all the members b p of a census that have the same invariant part b.

    The field ``number`` is the index of the candidate b, and ``members`` is the size of the family.
    The field ``kind`` is "correlated" if b itself is correlated. Otherwise it is "saturated" if the
    longest patterns of b come from Hadamard or Butson matrices, and "unsaturated" if they do not.
    """

    number: int
    members: int
    kind: str


def numbering(params: Parameters) -> Candidates:
    """Return the object that converts between the candidates of a census and their indices."""
    return candidates(params.k, params.length, params.order)


def _saturated_family(params: Parameters, number: int) -> Family:
    """
    Return the family of the candidate ``number``, which is saturated and has length exactly l.

    Such a candidate b has g_m = 0 for all m >= 1, so b p is noncorrelated for every periodic p.
    """
    return Family(number, 1 if params.invariant else params.order ** (params.width - 1), SATURATED)


def examine(params: Parameters, number: int) -> Family | None:
    """
    Compute exactly the family of the candidate with the index ``number``, or ``None`` if empty.
    """
    form = numbering(params).form(number)
    saturated = is_saturated(form)
    if saturated and form.length == params.length:
        return _saturated_family(params, number)
    system = equations(form, params.length)
    if system is None:
        return None
    # The candidate b is itself noncorrelated exactly if p = 1 is a solution, that is, if the
    # coefficients of every equation add up to zero.
    if any(np.array(row, dtype=object).sum(axis=-1, keepdims=True).any() for _, row in system):
        kind = CORRELATED
    else:
        kind = SATURATED if saturated else UNSATURATED
    if params.invariant:
        members = int(kind != CORRELATED)
    else:
        members = Solutions(params.width, system, params.order).count
    return Family(number, members, kind) if members else None


def examine_orbit(params: Parameters, orbit: Orbit) -> list[Family]:
    """
    Return the nonempty families of all the candidates in an orbit.

    The families of Galois conjugates have the same kind and the same size. So we examine only one
    candidate and its mirror.
    """
    families: list[Family] = []
    for conjugates in orbit[: 1 if orbit.mirrors == orbit.conjugates else 2]:
        if family := examine(params, conjugates[0]):
            families += (Family(number, family.members, family.kind) for number in conjugates)
    return families


def search(params: Parameters, start: int, stop: int) -> tuple[int, list[Family]]:
    """
    Search the candidates with indices in ``range(start, stop)``, or an initial part of this range.

    Return a pair ``(reached, families)``. The list holds the nonempty families of all the orbits
    whose least index lies in ``range(start, reached)``. The survivors of the sieve are spread
    unevenly, so some ranges are slow. A slow search returns early, with ``reached < stop``, and the
    caller must submit the rest of the range again.

    EXAMPLES::

        sage: from sage_patseq._census.worker import search
        sage: from sage_patseq._census.parameters import Parameters
        sage: search(Parameters(2r, 2r, False), 0r, 4r)
        (4, [Family(number=2, members=2, kind='saturated'),
             Family(number=3, members=2, kind='saturated')])
    """
    deadline = None
    families: list[Family] = []
    for step in sieved(numbering(params), start, stop):
        # We start the clock only at the first report of the sieve. Before this report, the sieve
        # computes a Fourier transform for many indices at once, and a task that resumes our range
        # must compute the transform again. If the transform counted against the deadline, each task
        # might return with almost no progress.
        deadline = deadline or time.monotonic() + _TASK_SECONDS
        if step.orbit and step.is_saturated:
            numbers = {*step.orbit.conjugates, *step.orbit.mirrors}
            families += (_saturated_family(params, number) for number in numbers)
        elif step.orbit:
            families += examine_orbit(params, step.orbit)
        if time.monotonic() > deadline:
            return step.reached, families
    return stop, families


@lru_cache(maxsize=64)
def _family(params: Parameters, number: int) -> tuple[Form, Solutions]:
    """Return the candidate b with this index, and the periodic p that make b p noncorrelated."""
    form = numbering(params).form(number)
    return form, Solutions(params.width, equations(form, params.length) or [], params.order)


def member(params: Parameters, number: int, rank: int) -> Form:
    """Return the member at the position ``rank`` in the family of the candidate ``number``."""
    if params.invariant:
        return numbering(params).form(number)
    form, solutions = _family(params, number)
    return multiple(form, params.length, solutions.unrank(rank))


def locate(params: Parameters, form: Form) -> tuple[int, int]:
    """Return the pair ``(number, rank)`` of the member ``form``. This inverts :func:`member`."""
    invariant = form.invariant_part()
    number = numbering(params).index(invariant)
    if params.invariant:
        return number, 0
    return number, _family(params, number)[1].rank(factor(form, invariant, params.length))
