"""
Starting Sage, and handling the differences between its distributions and versions.

The package runs on a full SageMath, and on passagemath, which splits Sage into separate wheels.
"""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any

# The wheels of passagemath that the package needs.
_PASSAGEMATH_PARTS = ("modules", "combinat", "pari", "flint")

_NO_SAGE = (
    "sage_patseq needs SageMath, but this Python ({python}) has {found}. If you have Sage "
    "elsewhere, install sage_patseq into it: in the source folder, run 'sage -pip install .', or "
    "run 'pip install .' with the pip that belongs to Sage. If you have no Sage, create a virtual "
    "environment and run 'pip install \".[passagemath]\"' in the source folder, which also "
    "installs Sage."
)


@cache
def start() -> None:
    """
    Initialise Sage by importing ``sage.all``, or its equivalents in passagemath.

    This must come first, because importing an individual module of Sage can fail before Sage is
    initialised. Raise an ``ImportError`` with instructions if Sage is missing or incomplete.
    """
    if find_spec("sage") is None:
        raise ImportError(_NO_SAGE.format(python=sys.executable, found="no Sage"))
    if find_spec("sage.all") is not None:
        modules = ["sage.all"]
    else:
        modules = [f"sage.all__sagemath_{part}" for part in _PASSAGEMATH_PARTS]
        if any(find_spec(module) is None for module in modules):
            raise ImportError(_NO_SAGE.format(python=sys.executable, found="only part of Sage"))
    on_main_thread = threading.current_thread() is threading.main_thread()
    if not on_main_thread and "sage.rings.integer" not in sys.modules:
        raise ImportError(
            "Sage can only be started on the main thread: run "
            "'from sage_patseq import PatternSequence' on the main thread first"
        )
    for module in modules:
        import_module(module)


@contextmanager
def plain_session() -> Iterator[None]:
    """
    Run a block with the default values of two global settings that affect Sage's results.

    The user may have allowed Sage's linear algebra to skip proofs, so the block turns proofs on.
    The user may also have assigned values to PARI's variables x and y, which Sage's algebraic
    numbers use as indeterminates, so the block clears these variables. Both settings are restored
    afterwards.
    """
    from sage.libs.pari import pari
    from sage.structure.proof.proof import WithProof

    assign, before = pari("(a, b) -> x = a; y = b"), pari("[x, y]")
    # After Ctrl-C has interrupted one of its parallel routines, PARI rejects every assignment. So
    # we assign to x and y only if the user has really changed them.
    is_changed = str(before) != "[x, y]"
    try:
        if is_changed:
            assign(*pari("['x, 'y]"))
        with WithProof("linear_algebra", True):
            yield
    finally:
        if is_changed:
            assign(*before)


def regular_sequence_ring() -> Any:
    """Return Sage's class ``RegularSequenceRing``, or raise an error if this Sage is too old."""
    try:
        from sage.combinat.regular_sequence import RegularSequenceRing
    except ImportError:
        from sage.version import version

        raise NotImplementedError(
            f"this needs RegularSequenceRing, which Sage {version} lacks: use Sage 10.8 or later, "
            "or correlation_representation(), which gives the same matrices"
        ) from None
    return RegularSequenceRing
