"""
Choosing the copy of the package that runs when Python is started in the source folder.

Python searches the current folder first, so in the source folder it imports the source and not the
installed package. But the source cannot run unless its Cython modules have been compiled in place,
and ``pip install .`` does not do that. In this situation we import the installed package instead.
We replace the whole package, so that the Python files of one copy never use the compiled modules of
another copy.
"""

from __future__ import annotations

import sys
import warnings
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec, PathFinder
from importlib.util import module_from_spec
from pathlib import Path

_PACKAGE = "sage_patseq"
_SOURCE = Path(__file__).resolve().parent

# A source file counts as newer than its compiled module only if it is newer by more than this many
# seconds. Copying a folder gives its files slightly different times, in an arbitrary order.
_SLACK_SECONDS = 2

_HOW_TO_INSTALL = (
    f"In {_SOURCE.parent}, run 'pip install .' (or 'sage -pip install .'). "
    "If you want to edit the source, run 'pip install -e .' instead."
)


def _compiled_module(cython_file: Path) -> Path | None:
    """
    Return the module compiled from a Cython file for this Python, or ``None`` if it is missing.
    """
    paths = (cython_file.with_name(cython_file.stem + suffix) for suffix in EXTENSION_SUFFIXES)
    return next(filter(Path.exists, paths), None)


def _needs_compiling(cython_file: Path) -> bool:
    """
    Return whether the compiled module of a Cython file is missing or out of date.

    The module is out of date if it is older than the Cython file or than a .pxi file it includes.
    """
    module, text = _compiled_module(cython_file), cython_file.read_text(encoding="utf-8")
    sources = [cython_file, *(x for x in cython_file.parent.glob("*.pxi") if x.name in text)]
    changed = max(path.stat().st_mtime for path in sources)
    return module is None or changed > module.stat().st_mtime + _SLACK_SECONDS


def _can_run(package: Path) -> bool:
    """
    Return whether the folder ``package`` is an installed copy, or an up-to-date compiled source.
    """
    is_source = package.with_name("pyproject.toml").exists()
    return not (is_source and any(map(_needs_compiling, package.rglob("*.pyx"))))


def _installed_copy() -> ModuleSpec | None:
    """Return the import specification of a copy of the package that can run, or ``None``."""
    others = [entry for entry in sys.path if _can_run(Path(entry, _PACKAGE))]
    for finder in sys.meta_path:
        if hasattr(finder, "find_spec"):
            spec = finder.find_spec(_PACKAGE, others if finder is PathFinder else None)
            if spec and spec.origin and _can_run(Path(spec.origin).parent):
                return spec
    return None


def _first_difference(installed: Path) -> Path | None:
    """
    Return the first source file that is missing or different in the copy ``installed``, if any.
    """
    for path in sorted(x for x in _SOURCE.rglob("*") if x.suffix in (".py", ".pyx", ".pxi")):
        copy = installed / path.relative_to(_SOURCE)
        if not copy.exists() or copy.read_bytes() != path.read_bytes():
            return path
    return None


def give_way_to_installed_copy() -> bool:
    """
    If the source is not compiled or is out of date, import the installed package in its place.

    Return ``True`` if the installed package was imported, and ``False`` if the source is to be
    used. Warn if the installed package differs from the source. If no package is installed, a
    source with outdated compiled modules is used with a warning, and a source with missing compiled
    modules raises an ``ImportError``.
    """
    if _can_run(_SOURCE):
        return False
    spec = _installed_copy()
    if spec and spec.origin and spec.loader:
        installed = Path(spec.origin).parent
        if path := _first_difference(installed):
            message = f"using the package installed in {installed}, which differs from {path}."
            warnings.warn(f"{message} {_HOW_TO_INSTALL}", stacklevel=4)
        del sys.modules[__name__]
        sys.modules[_PACKAGE] = package = module_from_spec(spec)
        spec.loader.exec_module(package)
        return True
    outdated = sorted(filter(_needs_compiling, _SOURCE.rglob("*.pyx")))
    if not all(map(_compiled_module, outdated)):
        raise ImportError(
            f"sage_patseq is neither installed nor compiled for this Python ({sys.executable}). "
            f"{_HOW_TO_INSTALL} If you have no Sage, run 'make demo' and use .venv/bin/python."
        )
    message = f"{outdated[0]} has changed since it was compiled."
    warnings.warn(f"{message} {_HOW_TO_INSTALL}", stacklevel=4)
    return False
