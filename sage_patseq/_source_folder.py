"""
Which copy of the package runs when Python is started in the source folder.

Python looks in the current folder first, so there the source hides an installed package, although
``pip install .`` leaves no compiled modules in the source. The installed package then runs in its
place, as a whole: the Python files of one copy never use the compiled modules of another.
"""

from __future__ import annotations

import sys
import warnings
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec, PathFinder
from importlib.util import module_from_spec
from pathlib import Path

_PACKAGE = "sage_patseq"
_SOURCE = Path(__file__).resolve().parent

# Copying a folder dates its files in any order, so a smaller difference of age means nothing.
_SLACK_SECONDS = 2

_HOW_TO_INSTALL = (
    f"In {_SOURCE.parent}, run 'pip install .' (or 'sage -pip install .'), "
    "or, to work on the source, 'pip install -e .'."
)


def _compiled_module(cython_file: Path) -> Path | None:
    """Return the file that this Python would load for a Cython file, if it has been built."""
    paths = (cython_file.with_name(cython_file.stem + suffix) for suffix in EXTENSION_SUFFIXES)
    return next(filter(Path.exists, paths), None)


def _needs_compiling(cython_file: Path) -> bool:
    """Say whether a module is missing, or older than its Cython file or a file included there."""
    module, text = _compiled_module(cython_file), cython_file.read_text(encoding="utf-8")
    sources = [cython_file, *(x for x in cython_file.parent.glob("*.pxi") if x.name in text)]
    changed = max(path.stat().st_mtime for path in sources)
    return module is None or changed > module.stat().st_mtime + _SLACK_SECONDS


def _can_run(package: Path) -> bool:
    """Say whether a copy of the package is installed, or is a source with an up-to-date build."""
    is_source = package.with_name("pyproject.toml").exists()
    return not (is_source and any(map(_needs_compiling, package.rglob("*.pyx"))))


def _installed_copy() -> ModuleSpec | None:
    """Find the copy of the package that the source hides."""
    others = [entry for entry in sys.path if _can_run(Path(entry, _PACKAGE))]
    for finder in sys.meta_path:
        if hasattr(finder, "find_spec"):
            spec = finder.find_spec(_PACKAGE, others if finder is PathFinder else None)
            if spec and spec.origin and _can_run(Path(spec.origin).parent):
                return spec
    return None


def _first_difference(installed: Path) -> Path | None:
    """Return a file of the source that the installed copy lacks, or has with other contents."""
    for path in sorted(x for x in _SOURCE.rglob("*") if x.suffix in (".py", ".pyx", ".pxi")):
        copy = installed / path.relative_to(_SOURCE)
        if not copy.exists() or copy.read_bytes() != path.read_bytes():
            return path
    return None


def give_way_to_installed_copy() -> bool:
    """Import the installed package in place of a source that cannot run, and return if it did."""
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
