"""
The census, one range of candidates at a time.

Each pattern sequence is uniquely b p, with b dilation-invariant and p of period L, and

    L gamma_{bp}(m) = the sum of p(s) conj(p(s+m)) g_m(s) over s modulo L,

where g is that of b. At multiples of L the factor p drops out, which is what the sieve tests.
"""

import time
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sage_patseq._census.candidates import Candidates, Orbit, candidates
from sage_patseq._census.periodic_factors import Solutions, equations, factor, multiple
from sage_patseq._census.size import Size
from sage_patseq._census.survivors import sieved
from sage_patseq._patterns.forms import Form
from sage_patseq._patterns.saturation import is_saturated

KINDS = SATURATED, UNSATURATED, CORRELATED = "saturated", "unsaturated", "correlated"

_TASK_SECONDS = 0.2  # after this a task reports back, so that Ctrl-C and the bar stay quick


class Family(NamedTuple):
    """The members b p of a census that share b: its index, their number, and what b is."""

    number: int
    members: int
    kind: str


def numbering(size: Size) -> Candidates:
    """Return the candidates of a census."""
    return candidates(size.k, size.length, size.order)


def _saturated_family(size: Size, number: int) -> Family:
    """Return the family of a saturated b of the full length: its g_m are 0, so every p will do."""
    return Family(number, 1 if size.invariant else size.order ** (size.width - 1), SATURATED)


def examine(size: Size, number: int) -> Family | None:
    """Return the family of the candidate with this index, exactly, or ``None`` if it is empty."""
    form = numbering(size).form(number)
    saturated = is_saturated(form)
    if saturated and form.length == size.length:
        return _saturated_family(size, number)
    system = equations(form, size.length)
    if system is None:
        return None
    if any(np.array(row, dtype=object).sum(axis=-1, keepdims=True).any() for _, row in system):
        kind = CORRELATED
    else:
        kind = SATURATED if saturated else UNSATURATED
    if size.invariant:
        members = int(kind != CORRELATED)
    else:
        members = Solutions(size.width, system, size.order).count
    return Family(number, members, kind) if members else None


def examine_orbit(size: Size, orbit: Orbit) -> list[Family]:
    """Return the families in an orbit. Conjugates have the same kind, and as many members."""
    families: list[Family] = []
    for conjugates in orbit[: 1 if orbit.mirrors == orbit.conjugates else 2]:
        if family := examine(size, conjugates[0]):
            families += (Family(number, family.members, family.kind) for number in conjugates)
    return families


def search(size: Size, start: int, stop: int) -> tuple[int, list[Family]]:
    """
    Return how far into a range the search got, and the families up to there.

    A candidate belongs to the range that holds the least index of its orbit. Survivors are not
    spread evenly, so a task hands back the rest of its range rather than run for long.

    EXAMPLES::

        sage: from sage_patseq._census.worker import search
        sage: from sage_patseq._census.size import Size
        sage: search(Size(2r, 2r, False), 0r, 4r)
        (4, [Family(number=2, members=2, kind='saturated'),
             Family(number=3, members=2, kind='saturated')])
    """
    deadline = None
    families: list[Family] = []
    for step in sieved(numbering(size), start, stop):
        # The clock starts after the transform, which the next task would have to repeat.
        deadline = deadline or time.monotonic() + _TASK_SECONDS
        if step.orbit and step.is_saturated:
            numbers = {*step.orbit.conjugates, *step.orbit.mirrors}
            families += (_saturated_family(size, number) for number in numbers)
        elif step.orbit:
            families += examine_orbit(size, step.orbit)
        if time.monotonic() > deadline:
            return step.reached, families
    return stop, families


@lru_cache(maxsize=64)
def _family(size: Size, number: int) -> tuple[Form, Solutions]:
    form = numbering(size).form(number)
    return form, Solutions(size.width, equations(form, size.length) or [], size.order)


def member(size: Size, number: int, rank: int) -> Form:
    """Return the member with this rank in the family of the candidate with this index."""
    if size.invariant:
        return numbering(size).form(number)
    form, solutions = _family(size, number)
    return multiple(form, size.length, solutions.unrank(rank))


def locate(size: Size, form: Form) -> tuple[int, int]:
    """Return the index and the rank that :func:`member` turns into this member."""
    invariant = form.invariant_part()
    number = numbering(size).index(invariant)
    if size.invariant:
        return number, 0
    return number, _family(size, number)[1].rank(factor(form, invariant, size.length))
