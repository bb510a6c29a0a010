"""The one module that knows how Sage is started, and what its distributions lack."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any

_PASSAGEMATH_PARTS = ("modules", "combinat", "pari", "flint")

_NO_SAGE = (
    "sage_patseq needs SageMath, and this Python ({python}) has {found}. If you have Sage, "
    "install sage_patseq into it: run 'sage -pip install .' in the source folder, or "
    "'pip install .' with the pip of that Sage. Otherwise run "
    "'pip install \".[passagemath]\"' there, in a virtual environment of its own, which "
    "brings Sage as wheels."
)


@cache
def start() -> None:
    """Import Sage in the order it needs: a cold import of one of its modules fails."""
    if find_spec("sage") is None:
        raise ImportError(_NO_SAGE.format(python=sys.executable, found="none"))
    if find_spec("sage.all") is not None:
        modules = ["sage.all"]
    else:
        modules = [f"sage.all__sagemath_{part}" for part in _PASSAGEMATH_PARTS]
        if any(find_spec(module) is None for module in modules):
            raise ImportError(_NO_SAGE.format(python=sys.executable, found="only part of it"))
    on_main_thread = threading.current_thread() is threading.main_thread()
    if not on_main_thread and "sage.rings.integer" not in sys.modules:
        raise ImportError(
            "Sage can only be started on the main thread: run "
            "'from sage_patseq import PatternSequence' there first"
        )
    for module in modules:
        import_module(module)


@contextmanager
def plain_session() -> Iterator[None]:
    """
    Set aside two things that a user may have changed, and that Sage's own code heeds.

    Its linear algebra may skip proofs, and its algebraic numbers read PARI's variables x and y.
    """
    from sage.libs.pari import pari
    from sage.structure.proof.proof import WithProof

    assign, before = pari("(a, b) -> x = a; y = b"), pari("[x, y]")
    # After Ctrl-C in one of its parallel routines, PARI refuses assignments. So make none in vain.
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
    """Return Sage's ``RegularSequenceRing``, or say what it takes to get it."""
    try:
        from sage.combinat.regular_sequence import RegularSequenceRing
    except ImportError:
        from sage.version import version

        raise NotImplementedError(
            f"this needs RegularSequenceRing, which Sage {version} lacks: use Sage 10.8 or later, "
            "or correlation_representation(), which gives the same matrices"
        ) from None
    return RegularSequenceRing
