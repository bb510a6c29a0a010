"""
Finding the largest atoms of a spectral measure.

A heuristic search in floating-point arithmetic proposes points of [0, 1) at which the atoms may be
large. The masses at the best points are then computed exactly or as certified balls. The search may
miss an atom, but the result comes with a proved bound on the total mass of all the atoms that are
not listed.
"""

from collections.abc import Callable
from functools import cmp_to_key
from typing import Any, NamedTuple

import numpy as np
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF, RealBall, RealBallField

from sage_patseq._limits import LimitError
from sage_patseq._numbers.enclosures import ExactNumber
from sage_patseq._progress import tracked

# A proposed mass below this fraction of the total mass is discarded as a possible rounding error.
_NOISE = 1e-11
# Two floats that differ by less than this are taken to be the same point.
_SAME_PLACE = 1e-9
# The first search tries _FIRST_SIZE points, plus _POINTS_PER_ATOM for each atom that is wanted.
_FIRST_SIZE, _POINTS_PER_ATOM = 256, 8
# The search stops growing when it reaches _LAST_SIZE points. If 16 times the size of the first
# search is more than _LAST_SIZE, it stops at that larger number instead.
_LAST_SIZE = 2**16
# The precision of the ball that encloses an exact mass, in bits.
_BITS = 128


class Proposals(NamedTuple):
    """
    Candidates for the largest atoms.

    - ``places`` has points of [0, 1), and ``masses`` has their approximate masses, both as floats.
    - ``exact(i)`` returns the exact value of ``places[i]``.
    - ``are_all`` is true if the measure is known to have no atom at any other point.
    """

    places: np.ndarray
    masses: np.ndarray
    exact: Callable[[int], Any]
    are_all: bool = False

    @classmethod
    def on_grid(cls, masses: np.ndarray, are_all: bool = False) -> "Proposals":
        """Return the proposals with these masses at 0, 1/n, 2/n, ..., where n = ``len(masses)``."""
        size = len(masses)
        return cls(np.arange(size) / size, masses, lambda i: QQ((int(i), size)), are_all)

    def largest(self, number: int, total: float) -> np.ndarray:
        """
        Return the indices of the ``number`` largest masses, in decreasing order of mass.

        A mass that is tiny compared with ``total`` is left out, since it may be a rounding error.
        """
        order = np.argsort(-self.masses, kind="stable")[:number]
        return order[self.masses[order] > _NOISE * total]


def searched(search: Callable[[int], Proposals], number: int, total: float) -> Proposals:
    """
    Repeat the search for atoms with more and more points, until the largest atoms stay the same.

    ``search(size)`` returns about ``size`` proposals, and ``total`` is an upper bound on the sum of
    all the atoms. Each round asks for four times as many points as the round before. The search
    stops when the ``number`` best points of a round were all proposed in the round before. It also
    stops if it has found all the mass, or if it becomes too large. Return the proposals of the last
    round.
    """
    size = _FIRST_SIZE + _POINTS_PER_ATOM * number
    last_size, found = max(_LAST_SIZE, 16 * size), search(size)
    while not found.are_all and size < last_size and found.masses.sum() < total * (1 - _NOISE):
        try:
            wider = search(size := 4 * size)
        # Keep the narrower search. The caller's bound on the remaining mass covers any atom that is
        # missed.
        except LimitError:
            break
        largest, known = wider.places[wider.largest(number, total)], np.sort(found.places)
        nearest = known[np.searchsorted(known, largest - _SAME_PLACE) % len(known)]
        is_wider, found = len(wider.masses) > len(known), wider
        if is_wider and len(largest) == number and (abs(nearest - largest) < _SAME_PLACE).all():
            break
    return found


def as_ball(mass: Any, bits: int = _BITS) -> Any:
    """Return a real ball that contains a mass. The mass may be an exact number or a ball."""
    if isinstance(mass, RealBall):
        return mass
    return RealBallField(bits)(ExactNumber(mass).ball(2 * bits).real())


def largest_atoms(
    search: Callable[[int], Proposals], atom: Callable[[Any], Any], bound: Any, number: int
) -> tuple[list[tuple[Any, Any]], Any]:
    """
    Return the largest atoms that are found, and an upper bound on the sum of all the other atoms.

    The atoms are a list of at most ``number`` pairs ``(t, mass)``, largest first. ``search`` is as
    in :func:`searched`. The function ``atom(t)`` returns the certified mass at t, and ``bound`` is
    an upper bound on the sum of all the atoms.

    EXAMPLES::

        sage: from sage_patseq._diffraction.largest import Proposals, largest_atoms
        sage: import numpy as np
        sage: search = lambda size: Proposals.on_grid(np.array([0.25r, 0.75r]), True)
        sage: largest_atoms(search, lambda t: 1/4 + t, 1, 1r)
        ([(1/2, 3/4)], 0.2500000000000000)
    """
    if not bound:
        return [], RBF.zero()
    total = float(as_ball(bound).mid())
    found = searched(search, number, total)
    places = [found.exact(index) for index in found.largest(number, total)]
    masses = [atom(t) for t in tracked(places, "atoms", len(places))]
    triples = [x for x in zip(places, masses, map(as_ball, masses)) if not x[2].contains_zero()]

    def order(first: Any, second: Any) -> int:
        """Sort by decreasing mass, and by increasing t where the balls of the masses overlap."""
        if first[2].overlaps(second[2]):
            return -1 if first[0] < second[0] else 1
        return -1 if first[2] > second[2] else 1

    triples.sort(key=cmp_to_key(order))
    if all(x in QQ for x in (bound, *masses)) and not any(isinstance(x, RealBall) for x in masses):
        rest = as_ball(QQ(bound) - sum(map(QQ, masses)))
    else:
        rest = as_ball(bound) - sum(ball for *_, ball in triples)
    return [(t, mass) for t, mass, _ in triples], RBF(RBF(rest).upper())
