"""
Programs written against a release keep working.

Each file in ``released`` lists the names, parameters and flags of one release, and is never
rewritten. ``python tests/test_released.py`` prints that list for the code as it stands.
"""

import argparse
import inspect
import json
from pathlib import Path

import pytest

import sage_patseq as sp
from sage_patseq._cli import _parser

RELEASES = sorted((Path(__file__).parent / "released").glob("*.json"))
OPERATORS = ["__call__", "__getitem__", "__iter__", "__contains__", "__len__", "__bool__"]
OPERATORS += ["__mul__", "__rmul__", "__neg__", "__invert__", "__eq__", "__ne__", "__hash__"]
OPERATORS += [f"__{r}{name}__" for name in ("add", "sub", "truediv", "pow") for r in ("", "r")]
CONSTRUCTED = ["AutomaticSequence", "NegatedPatternSequence", "NoncorrelationCertificate"]
CONSTRUCTED += ["NoncorrelatedMultiples", "MorphicSequence", "Description"]


def parameters(function):
    """Each parameter as it would be written, less its annotation."""
    found = inspect.signature(function).parameters.values()
    marks = {inspect.Parameter.KEYWORD_ONLY: "*, ", inspect.Parameter.POSITIONAL_ONLY: "/, "}
    return [marks.get(p.kind, "") + str(p.replace(annotation=p.empty)) for p in found]


def is_ours(value):
    return str(getattr(value, "__module__", "")).startswith("sage_patseq")


def interface():
    names = {}
    for name in sp.__all__:
        value = getattr(sp, name)
        names[name] = parameters(value) if inspect.isfunction(value) else []
        if name in ("PatternSequence", "PatternSequences", "WeightedPatternSequence"):
            names[name] = parameters(value.__classcall_private__)[1:]
        elif name in CONSTRUCTED:
            names[name] = parameters(value.__init__)[1:]
        for member in dir(value):
            method = getattr(value, member, None)
            if member in OPERATORS and is_ours(method):
                names[f"{name}.{member}"] = []
            elif member[0] != "_" and inspect.isroutine(method) and is_ours(method):
                names[f"{name}.{member}"] = parameters(method)
    names.update((f"limits.{name}", []) for name in vars(sp.limits))
    (commands,) = (a for a in _parser()._actions if isinstance(a, argparse._SubParsersAction))
    for command, parser in {"": _parser(), **commands.choices}.items():
        for action in parser._actions:
            for flag in action.option_strings or [action.metavar] * bool(command):
                names[" ".join(f"sage-patseq {command} {flag}".split())] = [repr(action.nargs)]
    return names


@pytest.mark.parametrize("path", RELEASES, ids=lambda path: path.stem)
def test_released_calls_are_still_accepted(path):
    today = interface()
    for name, released in json.loads(path.read_text()).items():
        assert name in today
        if released[-1:] == ["**options"]:
            assert today[name].pop() == released.pop(), name
        assert len(today[name]) >= len(released), name
        for old, new in zip(released, today[name]):  # a parameter may gain a default
            assert old in (new, new.partition("=")[0]), name
        assert all("=" in new for new in today[name][len(released) :]), name


def test_the_three_releases_are_pinned():
    """Without their files, the test above would have no cases and would pass in silence."""
    assert {"1.0.0", "1.1.0", "1.2.0"} <= {path.stem for path in RELEASES}


if __name__ == "__main__":
    lines = (f" {json.dumps(name)}: {json.dumps(entry)}" for name, entry in interface().items())
    print("{\n" + ",\n".join(lines) + "\n}")
