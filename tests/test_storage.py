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
NEWER_OBJECTS = {
    "weighted": lambda: sp.WeightedPatternSequence("12:1, 02:2", 3, 6, 1),
    "weighted_certificate": lambda: proof(sp.saturated_sequence(3, 2, order=3), "konieczny"),
    "quotient_certificate": lambda: proof(sp.AutomaticSequence(sp.pattern_sequences.Unsaturated())),
    "bound_certificate": lambda: load(str(STORED / "2" / "bound_certificate.sobj")),
}
VERSIONS = dict.fromkeys(OBJECTS, 1) | dict.fromkeys(NEWER_OBJECTS, 2)
NEWEST_OBJECTS = {
    "law": lambda: sp.difference_distribution("110:2, 1:-1", 11),
    "morphic": lambda: sp.MorphicSequence("0->01, 1->0").image("0->1/2 zeta3, 1->"),
    "morphic_centered": lambda: sp.morphic_sequences.Tribonacci().centered(),
    "description": lambda: sp.PatternSequence("110").describe(3),
}
VERSIONS |= dict.fromkeys(NEWEST_OBJECTS, 3)
GROUPS = {
    "eigenvalues": lambda: sp.MorphicSequence("0->3, 1->2, 2->013, 3->1212", start=0).eigenvalues(),
    "rational_eigenvalues": lambda: sp.PatternSequence("1").eigenvalues(),
}
VERSIONS |= dict.fromkeys(GROUPS, 4)
OBJECTS |= NEWER_OBJECTS | NEWEST_OBJECTS | GROUPS


def proof(s, algorithm=None):
    return s.is_noncorrelated(True, algorithm)[1]


@pytest.mark.parametrize("name", OBJECTS)
def test_stored_pickles_open(name):
    stored = load(str(STORED / str(VERSIONS[name]) / f"{name}.sobj"))
    if isinstance(stored, sp.NoncorrelationCertificate):
        assert stored.verify()
        assert stored.sequence == OBJECTS[name]().sequence
    elif isinstance(stored, sp.Census):
        assert set(stored) == set(OBJECTS[name]())
    else:
        assert stored == OBJECTS[name]()


@pytest.mark.parametrize("name", [name for name in OBJECTS if VERSIONS[name] == 1])
def test_what_version_1_holds_is_written_as_before(name):
    stored = load(str(STORED / "1" / f"{name}.sobj"))
    assert OBJECTS[name]().__reduce__()[1] == stored.__reduce__()[1]
    assert stored.__reduce__()[1][1] == 1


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


def damaged(name, **changes):
    kind, version, data = OBJECTS[name]().__reduce__()[1]
    return kind, version, {**data, **changes}


@pytest.mark.parametrize(
    ("name", "field", "value"),
    [
        ("binary", "words", (5, 1, 7)),
        ("binary", "words", (1, 1)),
        ("binary", "words", (0, 1)),
        ("binary", "words", (1.0,)),
        ("binary", "words", "11"),
        ("binary", "length", 1),
        ("binary", "k", 1),
        ("negated", "words", (6, 2)),
        ("group", "length", -1),
        ("rational", "transitions", ((1, 1), (2, 1), (0, 3), (2, 3))),
        ("rational", "transitions", ((0, 1), (2, 1), (0, 4), (2, 3))),
        ("rational", "transitions", ((0, 1), (2, 1), (0, -1), (2, 3))),
        ("rational", "transitions", ((0, 1), (2, 1), (0,), (2, 3))),
        ("rational", "transitions", ()),
        ("rational", "values", (("1",),)),
        ("rational", "values", (("1",), ("1",), ("1/0",), ("1",))),
        ("rational", "values", (("1",), ("1",), (0.5,), ("1",))),
        ("rational", "order", 0),
        ("certificate", "sequence", "11"),
        ("certificate", "algorithm", "trust me"),
        ("certificate", "logarithmic", "no"),
        ("certificate", "width", 7),
        ("certificate", "shift_one", {4: "1"}),
        ("certificate", "bases", {1: [{8: 1}]}),
        ("certificate", "bases", {1: [{0: 0.5}]}),
        ("certificate", "bases", [1]),
        ("census", "dilation_invariant", 1),
        ("weighted", "weights", (1, 6, 1)),
        ("weighted", "weights", (1,)),
        ("weighted", "order", 2),
        ("weighted", "constant", 6),
        ("bound_certificate", "bound", 0),
        ("law", "coefficients", (1, 2)),
        ("law", "scale", 0),
    ],
)
def test_damaged_data_is_refused_by_its_field(name, field, value):
    with pytest.raises(ValueError, match=f"damaged: its field '{field}' must"):
        sp.from_data(*damaged(name, **{field: value}))


@pytest.mark.parametrize("name", OBJECTS)
def test_no_field_may_be_missing_unknown_or_of_another_type(name):
    kind, version, data = damaged(name)
    for field in data:
        with pytest.raises(ValueError, match=f"'{field}' is missing"):
            sp.from_data(kind, version, {key: data[key] for key in data if key != field})
        with pytest.raises(ValueError, match=f"field '{field}' must"):
            sp.from_data(kind, version, {**data, field: 0.5})
    with pytest.raises(ValueError, match="unknown field 'sign'"):
        sp.from_data(kind, version, {**data, "sign": -1})
    with pytest.raises(ValueError, match="must be a dictionary"):
        sp.from_data(kind, version, None)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("module", "name"),
    [
        ("_maths.frequencies", "NoLimitError"),
        ("_objects.pattern_sequence", "PatternSequence"),
        ("_objects.census", "census"),
        ("_limits", "LimitError"),
        ("_correlation.certificate", "NoncorrelationCertificate"),
        ("_correlation.errors", "NoLimitError"),
        ("_sequences.morphic", "MorphicSequence"),
        ("_sequences.differences", "difference_distribution"),
    ],
)
def test_names_pickled_by_earlier_releases_are_found(python, module, name):
    data = f"csage_patseq.{module}\n{name}\n.".encode()
    assert python("-c", f"import pickle; print(pickle.loads({data}).__name__)").stdout.split() == [
        name
    ]
