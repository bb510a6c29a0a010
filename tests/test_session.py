"""No state of the user's session reaches an answer, and no answer leaves a trace there."""

import ast
import re
import sys
import threading
from pathlib import Path

import pytest

import sage_patseq
from sage_patseq import limits, pattern_sequences

ROOT = Path(sage_patseq.__file__).parent

ANSWERS = """
import sys, warnings
import numpy as np
from sage_patseq import *
from sage.libs.pari import pari
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.structure.proof import all as proof

warnings.filterwarnings("error", category=RuntimeWarning)
if sys.argv[1:]:
    for name in "xyzt":
        pari(f"{name} = 2")
    pari.set_real_precision_bits(8), pari.default("seriesprecision", 1)
    proof.all(False), np.seterr(all="raise")

M, t, r = AutomaticSequence.from_morphism, PatternSequence("1"), PatternSequence("11")
z = CyclotomicField(5).gen()
mixed = (1 + t + r * z) * M("s->sa, a->bb, b->aa", dict(s=1, a=1, b=z))
lead = M("s->sab, a->aaa, b->bbb", dict(s=0, a=z, b=0))
print((r * (1 + z)).merit_factor(), r.moment_series(6), (t + z).merit_factor(9))
print(WeightedPatternSequence("1:1", 2, 5).correlation_growth_polynomial())
print(t.correlation_dimension())
print((t * AA(13).sqrt())[:2], (t * (AA(2).sqrt() + AA(3).sqrt()))[0], lead.mean(logarithmic=True))
print(mixed.spectral_masses(), mixed.correlation_representation(), mixed.atom(QQ(0)))
print(PatternSequence("110").correlation(10**30), t.aperiodic_correlations(9), census(3, order=4))
for s in (t, r, mixed, PatternSequence("01, 10"), automatic_sequences.PeriodDoubling()):
    print(s.plot_spectrum(64), s.plot(9), s.plot_correlations(9))
assert not sys.argv[1:] or (pari("x + y") == 4 and not proof.linear_algebra())
"""


@pytest.mark.slow
def test_answers_do_not_depend_on_the_session(python):
    plain, changed = python("-c", ANSWERS), python("-c", ANSWERS, "changed")
    assert plain.stdout.startswith("3 "), plain.stderr
    assert (changed.returncode, changed.stdout) == (0, plain.stdout), changed.stderr


def test_a_block_restores_only_its_own_limits():
    with limits(file_size=limits.file_size):  # which undoes this test
        with limits(table_size=100):
            limits.file_size = 5
        assert (limits.table_size, limits.file_size) == (2**24, 5)
    with pytest.raises(ValueError, match="at least 1"), limits(table_size=100, file_size=0):
        pass
    assert limits.table_size == 2**24


def test_blocks_of_two_threads_may_overlap():
    entered, left = threading.Event(), threading.Event()

    def second():
        with limits(table_size=200):
            entered.set()
            left.wait()
            seen.append(limits.table_size)

    seen, thread = [], threading.Thread(target=second)
    with limits(table_size=100):
        thread.start()
        entered.wait()
    left.set()
    thread.join()
    found, limits.table_size = limits.table_size, 2**24
    assert (seen, found) == ([200], 2**24)


def test_a_verdict_changes_no_limit(monkeypatch):
    a = pattern_sequences.CorrelatedInvariantPart()
    monkeypatch.delattr(type(limits), "__call__")
    assert a.is_noncorrelated()


def test_every_import_is_declared():
    project = (ROOT.parent / "pyproject.toml").read_text()
    imported = set()
    for path in ROOT.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                imported.add((getattr(node, "module", None) or node.names[0].name).split(".")[0])
    # Every Sage brings these; IPython is imported only inside a notebook.
    of_sage = {"sage", "sage_patseq", "cysignals", "matplotlib", "IPython"}
    for name in imported - of_sage - sys.stdlib_module_names:
        assert re.search(rf'^(dependencies|dask) = .*"{name}\b', project, re.MULTILINE), name


def test_private_names_of_others_stand_in_one_module():
    trees = {path: ast.parse(path.read_text()) for path in ROOT.rglob("*.py")}
    ours, used = {"_replace", "_asdict", "_exit", "_tester"}, {}
    for path, tree in trees.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.FunctionDef | ast.ClassDef):
                ours.add(node.name)
            elif isinstance(node, ast.Name | ast.Attribute) and isinstance(node.ctx, ast.Store):
                ours.add(getattr(node, "attr", None) or node.id)
            elif isinstance(node, ast.Attribute) and path.name != "_private.py":
                used[node.attr] = path
            elif isinstance(node, ast.Call) and getattr(node.func, "id", "") == "getattr":
                used[getattr(node.args[1], "value", "")] = path
    assert {
        name: path
        for name, path in used.items()
        if re.match("_[a-z]", str(name)) and name not in ours
    } == {}
