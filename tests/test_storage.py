"""Pickles and checkpoints. The files in ``stored`` are never rewritten: releases must open them."""

import copy
import pickle
import pickletools
import shutil
from pathlib import Path

import pytest
from sage.misc.persist import dumps, load, loads
from sage.parallel.decorate import parallel

import sage_patseq as sp

STORED = Path(__file__).parent / "stored"

OBJECTS = {
    "binary": lambda: sp.PatternSequence("011, 10"),
    "base_12": lambda: sp.PatternSequence("1.11, 10.", 12),
    "long": lambda: sp.PatternSequence("1" + "0" * 79),
    "negated": lambda: -sp.PatternSequence("110"),
    "group": lambda: sp.PatternSequences(3, 2),
    "certificate": lambda: sp.PatternSequence("10, 1**").is_noncorrelated(True)[1],
    "konieczny": lambda: sp.PatternSequence("11").is_noncorrelated(True, "konieczny")[1],
    "census": lambda: sp.census(2, 4),
    "rational": lambda: sp.automatic_sequences.Paperfolding(),
    "cyclotomic": lambda: sp.automatic_sequences.RudinShapiro(3),
}


@pytest.mark.parametrize("name", OBJECTS)
def test_version_1_pickles_open(name):
    stored = load(str(STORED / "1" / f"{name}.sobj"))
    if isinstance(stored, sp.NoncorrelationCertificate):
        assert stored.verify()
        assert stored.sequence == OBJECTS[name]().sequence
    elif isinstance(stored, sp.Census):
        assert set(stored) == set(OBJECTS[name]())
    else:
        assert stored == OBJECTS[name]()


def test_version_1_checkpoint_resumes(tmp_path):
    path = shutil.copy(STORED / "1" / "half_of_length_5.json", tmp_path)
    assert sp.census(5, checkpoint=path) == sp.census(5)


@pytest.mark.parametrize("name", OBJECTS)
def test_pickles_name_only_the_public_constructor(name):
    value = OBJECTS[name]()
    data = pickle.dumps(value, protocol=3)
    names = {argument for op, argument, _ in pickletools.genops(data) if op.name == "GLOBAL"}
    assert names == {"sage_patseq from_data"}
    assert pickle.loads(data) == loads(dumps(value)) == copy.deepcopy(value) == value


def test_pickles_hold_no_caches():
    for s in (sp.PatternSequence("1011"), sp.automatic_sequences.Paperfolding()):
        before = pickle.dumps(s)
        s.correlations(5), s[7], s.is_noncorrelated()
        assert pickle.dumps(s) == before


def test_a_pickle_opens_before_sage_has_started(python, tmp_path):
    (tmp_path / "a.pickle").write_bytes(pickle.dumps(sp.PatternSequence("110")))
    run = python("-c", "import pickle; print(pickle.load(open('a.pickle', 'rb')).correlation(2))")
    assert run.stdout == "3/8\n"


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_sage_parallel():
    sp.census(5)  # threads have run before the fork

    @parallel(ncpus=2)
    def work(a):
        return a * a.kernel()[1], sp.census(3)

    inputs = [sp.PatternSequence("110"), sp.automatic_sequences.ThueMorse(3)]
    results = {arguments[0]: result for (arguments, _), result in work(inputs)}
    assert results == {a: (a * a.kernel()[1], sp.census(3)) for a in inputs}
