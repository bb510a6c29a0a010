"""Calling Mercat's package eigenmorphic, which `make test` and `make benchmark` fetch."""

import sys
import warnings
from pathlib import Path
from unittest.mock import patch

FOLDER = Path(sys.prefix) / "eigenmorphic"


def load():
    """Return the package, or None if it has not been fetched."""
    if not FOLDER.is_dir():
        return None
    from sage.combinat.words.morphism import WordMorphism

    # Its first call reads the version of Sage as a float, which fails for 10.8.13.
    version = "SageMath version 10.8, Release Date: 2025-12-18"
    with (
        patch("sage.misc.banner.version", lambda: version),
        patch("sys.path", [*sys.path, str(FOLDER)]),
        warnings.catch_warnings(action="ignore"),
    ):
        import eigenmorphic

        eigenmorphic.morphic_eigenvalues(WordMorphism("a->ab,b->a"))
    return eigenmorphic


def as_group(result):
    """Return a result as a group of ours, or None if it has no generators. Its b is the growth."""
    from sage.rings.integer_ring import ZZ
    from sage.rings.qqbar import AA
    from sage.rings.rational_field import QQ

    from sage_patseq import EigenvalueGroup
    from sage_patseq._diffraction.group import Group
    from sage_patseq._numbers.fields import in_one_field

    if result is not ZZ and not hasattr(result, "B"):
        return None
    numbers = [QQ(1), QQ(1)] if result is ZZ else [result.d, *result.B]
    if not all(x in QQ for x in numbers):
        field = next(x.parent() for x in numbers if x not in QQ)
        root = in_one_field([max(field.polynomial().roots(AA, False))])[0]
        numbers = [field(x).polynomial()(root) + 0 * root for x in numbers]
    inverted, *generators = (QQ(x) for x in numbers) if all(x in QQ for x in numbers) else numbers
    return EigenvalueGroup(Group(generators, inverted))
