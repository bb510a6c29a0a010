"""The largest atoms of a measure. Floats propose the places, and the masses are then certified."""

from collections.abc import Callable
from functools import cmp_to_key
from typing import Any, NamedTuple

import numpy as np
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF, RealBall, RealBallField

from sage_patseq._limits import LimitError
from sage_patseq._numbers.enclosures import ExactNumber
from sage_patseq._progress import tracked

_NOISE = 1e-11  # a proposed mass that is so small a share of the whole may come from rounding
_SAME_PLACE = 1e-9  # floats that are so close stand for one place
_FIRST_SIZE, _POINTS_PER_ATOM = 256, 8  # of the first search
_LAST_SIZE = 2**16  # a search that has found too little goes on up to this size
_BITS = 128  # to which an exact mass is enclosed


class Proposals(NamedTuple):
    """
    Some ``places`` in [0, 1) and their ``masses``, in floats.

    ``exact`` gives the place with an index exactly. If ``are_all``, no other place has an atom.
    """

    places: np.ndarray
    masses: np.ndarray
    exact: Callable[[int], Any]
    are_all: bool = False

    @classmethod
    def on_grid(cls, masses: np.ndarray, are_all: bool = False) -> "Proposals":
        """Return the masses at the points 0, 1/n, 2/n, ..., where n is their number."""
        size = len(masses)
        return cls(np.arange(size) / size, masses, lambda i: QQ((int(i), size)), are_all)

    def largest(self, number: int, total: float) -> np.ndarray:
        """Return the indices of the largest masses, without those that may be rounding errors."""
        order = np.argsort(-self.masses, kind="stable")[:number]
        return order[self.masses[order] > _NOISE * total]


def searched(search: Callable[[int], Proposals], number: int, total: float) -> Proposals:
    """
    Search among ever more places, until the largest ``number`` of them stay the same.

    ``search`` proposes about as many places as it is asked for. All the atoms together have at most
    the mass ``total``.
    """
    size = _FIRST_SIZE + _POINTS_PER_ATOM * number
    last_size, found = max(_LAST_SIZE, 16 * size), search(size)
    while not found.are_all and size < last_size and found.masses.sum() < total * (1 - _NOISE):
        try:
            wider = search(size := 4 * size)
        except LimitError:  # what has been found stays true, and the remainder tells the rest
            break
        largest, known = wider.places[wider.largest(number, total)], np.sort(found.places)
        nearest = known[np.searchsorted(known, largest - _SAME_PLACE) % len(known)]
        is_wider, found = len(wider.masses) > len(known), wider
        if is_wider and len(largest) == number and (abs(nearest - largest) < _SAME_PLACE).all():
            break
    return found


def as_ball(mass: Any, bits: int = _BITS) -> Any:
    """Return a real ball that holds a mass, which may be exact or a ball already."""
    if isinstance(mass, RealBall):
        return mass
    return RealBallField(bits)(ExactNumber(mass).ball(2 * bits).real())


def largest_atoms(
    search: Callable[[int], Proposals], atom: Callable[[Any], Any], bound: Any, number: int
) -> tuple[list[tuple[Any, Any]], Any]:
    """
    Return at most ``number`` atoms, largest first, and a bound on the mass of all the others.

    ``atom`` gives the mass at a place, and ``bound`` is at least the mass of all the atoms.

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
        if first[2].overlaps(second[2]):
            return -1 if first[0] < second[0] else 1
        return -1 if first[2] > second[2] else 1

    triples.sort(key=cmp_to_key(order))
    if all(x in QQ for x in (bound, *masses)) and not any(isinstance(x, RealBall) for x in masses):
        rest = as_ball(QQ(bound) - sum(map(QQ, masses)))
    else:
        rest = as_ball(bound) - sum(ball for *_, ball in triples)
    return [(t, mass) for t, mass, _ in triples], RBF(RBF(rest).upper())
