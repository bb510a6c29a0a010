"""
Reading and validating the stored results of a census, from a pickle or a checkpoint.

The results are a list of *families*. A family records the index of a dilation-invariant sequence,
and the number of noncorrelated sequences that have this sequence as their invariant part. The
indices fall into *orbits* under the symmetries of candidates.py.

We check the type and range of each field, and that the families in each orbit are consistent with
each other. We also recompute a sample of the orbits. We cannot detect that a whole orbit is
missing, because that would mean running the census again.
"""

import operator

import numpy as np

from sage_patseq._census import worker
from sage_patseq._census.ledger import Ledger, Range
from sage_patseq._census.parameters import Parameters
from sage_patseq._census.worker import Family
from sage_patseq._numbers.roots_of_unity import require_degree
from sage_patseq._storage import Fields

_MOST_RECOUNTED = 256  # the largest number of orbits that are recomputed as a check


def stored_parameters(fields: Fields, base: str) -> Parameters:
    """
    Return the stored parameters of a census. The base k is in the field named by ``base``.

    Format version 1 has no field for the order, which is then 2.
    """
    k, length = fields.integer(base, least=2), fields.integer("length")
    order = fields.integer("order", least=2) if fields.version > 1 else 2
    params = Parameters(k, length, fields.flag("dilation_invariant"), order)
    if not params.can_be_numbered:
        raise fields.error("length", "give at most 2^64 candidates for this base and order")
    require_degree(order)
    return params


def stored_ranges(fields: Fields, params: Parameters) -> list[Range]:
    """Return the ranges of candidates that a checkpoint records as searched."""
    pairs = (fields.items("done", 2, pair) for pair in fields.items("done"))
    edges = fields.integers("done", 0, params.total + 1, [edge for pair in pairs for edge in pair])
    starts, stops = edges[::2], edges[1::2]
    if any(map(operator.ge, starts, stops)) or any(map(operator.gt, stops, starts[1:])):
        raise fields.error("done", "hold nonempty ranges, in order, that do not overlap")
    return list(zip(starts, stops))


def _rows(fields: Fields, params: Parameters) -> dict[int, Family]:
    """Return the stored families, keyed by their index, after checking their types and ranges."""
    rows = [fields.items("families", 3, row) for row in fields.items("families")]
    numbers, counts, kinds = zip(*rows) if rows else ((), (), ())
    most = 1 if params.invariant else params.order ** (params.width - 1)
    numbers = fields.integers("families", 0, params.total, numbers)
    counts = fields.integers("families", 1, most + 1, counts)
    allowed = worker.KINDS[: 2 if params.invariant else 3]
    if not all(isinstance(kind, str) and kind in allowed for kind in kinds):
        raise fields.error("families", f"hold only the kinds {', '.join(allowed)}")
    if len(set(numbers)) < len(numbers):
        raise fields.error("families", "hold each index once")
    return dict(zip(numbers, map(Family, numbers, counts, kinds)))


def stored_ledger(fields: Fields, params: Parameters, done: list[Range]) -> Ledger:
    """
    Return a ledger with the searched ranges ``done`` and the stored families that they account for.

    The search finds all the families of an orbit together, when it reaches the least index of the
    orbit. So we keep a stored family only if the least index of its orbit lies in one of the ranges
    ``done``. Any other stored family comes from an interrupted task. It is dropped, and will be
    found again.
    """
    ledger, families = Ledger(params), _rows(fields, params)
    ledger.record(done, [])
    numbering, unseen = worker.numbering(params), sorted(families, reverse=True)
    orbits = {}
    # Orbits can be large. We compute them in batches, so that we can skip the many indices whose
    # orbit was already handled in an earlier batch.
    while unseen:
        batch = [number for number in unseen[-256:] if number not in ledger.families]
        del unseen[-256:]
        for orbit in numbering.orbits(np.array(batch, dtype=np.uint64)):
            leader = min(orbit.conjugates[0], orbit.mirrors[0])
            if leader in orbits or not ledger.holds(leader, leader + 1):
                continue
            halves = [{families.get(n, (n, 0, ""))[1:] for n in half} for half in orbit]
            counts = {members for half in halves for members, _ in half}
            # An orbit has two halves: the Galois conjugates of a candidate, and the Galois
            # conjugates of its mirror. Within one half, all families must have the same count and
            # kind. The two halves must also have the same count, except in a census of invariant
            # sequences. Such a census counts a candidate only if it is itself noncorrelated, and
            # its mirror need not be.
            if max(map(len, halves)) > 1 or (len(counts) > 1 and not params.invariant):
                raise fields.error(
                    "families", f"be consistent within the orbit of the index {leader}"
                )
            found = {n: families[n] for half in orbit for n in half if n in families}
            orbits[leader] = orbit, set(found.values())
            ledger.families.update(found)
    for leader in sorted(orbits)[:: len(orbits) // (_MOST_RECOUNTED + 1) + 1]:
        orbit, stored = orbits[leader]
        if stored != set(worker.examine_orbit(params, orbit)):
            raise fields.error("families", f"match the recomputed result for the index {leader}")
    return ledger
