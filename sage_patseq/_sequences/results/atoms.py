"""The list of the largest atoms of a spectral measure."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any


class Atoms(list[tuple[Any, Any]]):
    r"""
    A list of atoms as pairs ``(t, mass)``, largest first, with a bound on all the other atoms.

    The method ``atoms`` of a sequence returns it. The attribute ``remainder`` is a ball of radius
    0. It is at least the sum of the masses of all the atoms that are not listed. So if the
    remainder is less than a mass in the list, no atom is missing down to that mass. The error that
    the ball prints comes only from rounding it to decimals.

    EXAMPLES::

        sage: from sage_patseq import automatic_sequences
        sage: atoms = automatic_sequences.PeriodDoubling().atoms(4); atoms
        [(1/2, 4/9), (0, 1/9), (1/4, 1/9), (3/4, 1/9)]
        sage: atoms.remainder
        [0.222222222222222... +/- ...]

    TESTS::

        sage: loads(dumps(atoms)) == atoms, loads(dumps(atoms)).remainder == atoms.remainder
        (True, True)
    """

    def __init__(self, pairs: Iterable[tuple[Any, Any]], remainder: Any) -> None:
        super().__init__(pairs)
        self.remainder = remainder

    def __reduce__(self) -> tuple[Any, ...]:
        return Atoms, (list(self), self.remainder)


Atoms.__module__ = "sage_patseq"  # the name that pickles record
