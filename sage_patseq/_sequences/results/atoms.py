"""The list of the largest atoms of a spectral measure."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any


class Atoms(list[tuple[Any, Any]]):
    r"""
    A list of the largest atoms that were found in a spectral measure, with a bound on the rest.

    The method ``atoms`` of a sequence returns such a list. Each entry is a pair ``(t, mass)``,
    which says that the measure gives this mass to the point ``t``. The largest mass comes first.

    The attribute ``remainder`` is an upper bound on the total mass of all the atoms that are not
    listed. So every atom that is larger than ``remainder`` is in the list.

    The bound is an exact binary fraction, which is stored as a real ball of radius 0. Sage may
    still print it with ``+/-``, because the printed decimal digits are rounded.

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


Atoms.__module__ = "sage_patseq"  # pickles then refer to the public name of the class
