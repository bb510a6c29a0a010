"""The diffraction of morphic sequences."""

import random
import runpy
from collections import Counter
from functools import partial
from pathlib import Path
from statistics import median

from cases.morphic import bonacci, digit_sum, random_morphism
from harness import case, duration, random_automaton, random_sequence, timed, unwatched, watched

import sage_patseq as sp

#: The morphisms, and any codings, of the examples that eigenmorphic gives for its eigenvalues.
EXAMPLES = [
    ("a->ab,b->a", None),
    ("a->ab,b->ac,c->a", None),
    ("a->ab,b->ac,c->a", "a->0,b->1,c->1"),
    ("a->ab,b->ac,c->a", "a->,b->0,c->1"),
    ("a->ab,b->ac,c->a", "a->01,b->0,c->0"),
    ("a->aac,b->abcabcc,c->bcc", None),
    ("a->ca,b->cb,c->da,d->db", "a->00,b->01,c->10,d->11"),
    ("A->aB,B->aC,C->a,a->Ab,b->Ac,c->A", None),
    ("1->1416,2->14232416,3->142332416,4->142416,5->156,6->15616", None),
    ("a->aabc,b->bd,c->dc,d->cab", None),
    ("a->cab,b->c,c->ab", None),
    ("a->d,b->c,c->abd,d->bcbc", None),
    ("a->c,b->de,c->bde,d->b,e->deab", None),
]

#: Sequences with known masses.
KNOWN = [
    ("0->01, 1->0", [1, -1]),
    ("0->01, 1->02, 2->0", [1, 0, 0]),
    ("0->0001, 1->01", [1, -1]),
    ("0->01, 1->3, 2->0, 3->32", [1, -1, 1, -1]),
    ("0->01, 1->3, 2->0, 3->32", [1, 0, 0, 0]),
    ("0->03, 1->14, 2->25, 3->1, 4->2, 5->0", [1, 0, 0, 0, 0, 0]),
]


def remarks(watches):
    """Return the longest time of some calls, and the time of each."""
    texts = (
        f"{x}: {'refused in ' * bool(w.refused)}{duration(w.seconds)}" for x, w in watches.items()
    )
    return max(watch.seconds for watch in watches.values()), "; ".join(texts)


def decided(question):
    """Return the answer to a question, or the error that says that it is not decided."""
    try:
        return question()
    except sp.UndecidedError as error:
        return error


@case("diffraction: eigenvalues, the median of the examples of eigenmorphic", "a fifth of its time")
def against_eigenmorphic():
    from sage.combinat.words.morphism import WordMorphism

    peer = runpy.run_path(str(Path(__file__).parents[2] / "tests" / "peer.py"))
    if (eigenmorphic := peer["load"]()) is None:  # which has run once by now, and so must ours
        return 0, "eigenmorphic is missing; `make benchmark` fetches it"
    sp.MorphicSequence("0->001, 1->0").eigenvalues()

    def ours(morphism, coding):
        letters = {x: i for i, x in enumerate(morphism.domain().alphabet())}
        words = {i: list(map(int, coding.image(x))) if coding else [i] for x, i in letters.items()}
        start = morphism.periodic_points()[0][0][0]
        return sp.MorphicSequence(morphism, letters, start).image(words).eigenvalues()

    rows = []
    for rules in EXAMPLES:
        morphism, coding = (x and WordMorphism(x) for x in rules)
        seconds, group = timed(partial(ours, morphism, coding))
        longer, theirs = unwatched(partial(eigenmorphic.morphic_eigenvalues, morphism, coding))
        assert peer["as_group"](theirs) in (None, group), rules
        rows.append((seconds, longer, longer / seconds))
    seconds, longer, ratio = map(median, zip(*rows))
    return (
        seconds,
        f"eigenmorphic takes {duration(longer)}; the median of the ratios is {ratio:.1f}",
    )


@case("diffraction: eigenvalues, random morphisms of 120 letters", "", 120, 3)
@case("diffraction: eigenvalues, random morphisms of 40 letters", "", 40, 5)
@case("diffraction: eigenvalues, random morphisms of 12 letters", "10 s", 12, 20)
def random_eigenvalues(size, count):
    watches = [watched(random_morphism(size, seed).eigenvalues) for seed in range(count)]
    refused = sum(bool(watch.refused) for watch in watches)
    return max(x.seconds for x in watches), f"{refused} of {count} refused" if refused else ""


@case("diffraction: eigenvalues of larger sequences", "")
def larger_eigenvalues():
    sequences = {
        "12-bonacci": bonacci(12),
        "30-bonacci": bonacci(30),
        "Zeckendorf digit sum modulo 7": digit_sum(7),
        "Zeckendorf digit sum modulo 15": digit_sum(15),
        "every tenth term of Tribonacci": sp.morphic_sequences.Tribonacci().subsequence(10, 3),
        "random automaton of 2000 states": random_automaton(2, 2000),
        "random patterns of length 16": random_sequence(16),
    }
    return remarks({name: watched(s.eigenvalues) for name, s in sequences.items()})


@case("diffraction: an atom to 10^4 bits", "", 10**4)
@case("diffraction: an atom to 1000 bits", "5 s", 1000)
@case("diffraction: an atom to 53 bits", "50 ms", 53)
def one_atom(prec):
    """The time includes that of the return words, but not that of finding the point."""
    watches = {}
    for i, (rules, values) in enumerate(KNOWN):
        t = sp.MorphicSequence(rules, values, 0).eigenvalues().gens()[-1]
        watches[i] = watched(partial(sp.MorphicSequence(rules, values, 0).atom, t, prec))
    refused = sum(bool(watch.refused) for watch in watches.values())
    remark = f"{refused} of {len(watches)} refused" if refused else ""
    return max(watch.seconds for watch in watches.values()), remark


@case("diffraction: an atom to 53 bits, slowly contracting", "")
def slow_atom():
    sequences = {f"{size}-bonacci": bonacci(size) for size in (6, 12, 30)}
    points = {name: s.eigenvalues().gens()[1] for name, s in sequences.items()}
    return remarks({name: watched(partial(s.atom, points[name])) for name, s in sequences.items()})


@case("diffraction: the 1000 largest atoms of Tribonacci", "", 1000)
@case("diffraction: the 100 largest atoms of Tribonacci", "3 s", 100)
def largest_atoms(count):
    seconds, atoms = timed(lambda: sp.morphic_sequences.Tribonacci().atoms(count))
    return seconds, f"all other atoms together have a mass of at most {float(atoms.remainder):.2g}"


@case("diffraction: the masses of six sequences of Pisot type", "5 s")
def known_masses():
    times = [timed(sp.MorphicSequence(*row, 0).spectral_masses)[0] for row in KNOWN]
    return max(times), ""


@case("diffraction: the masses of larger sequences", "")
def larger_masses():
    sequences = {f"Zeckendorf digit sum modulo {n}": digit_sum(n) for n in (7, 15, 30, 70)}
    sequences |= {f"{size}-bonacci": bonacci(size) for size in (5, 8, 30)}
    sequences["pattern 11 in Tribonacci"] = sp.MorphicSequence.from_patterns("11", "trib")
    return remarks({x: watched(partial(decided, s.spectral_masses)) for x, s in sequences.items()})


def primitive_morphisms(count):
    """Yield seeded primitive morphisms of 2 to 4 letters, with short images and with signs."""
    from sage.combinat.words.morphism import WordMorphism

    rng = random.Random(0)
    while count:
        size = rng.randint(2, 4)
        images = {a: rng.choices(range(size), k=rng.randint(1, 3)) for a in range(size)}
        images[0] = [0, *rng.choices(range(size), k=rng.randint(1, 2))]
        signs, morphism = rng.choices([1, -1], k=size), WordMorphism(images)
        if len(set(signs)) == 2 and morphism.is_endomorphism() and morphism.is_primitive():
            count -= 1
            yield sp.MorphicSequence(images, signs, 0)


@case("diffraction: what is decided for 300 primitive morphisms", "")
def how_often():
    def outcome(f):
        f.eigenvalues()
        if isinstance(decided(f.pure_point_mass), sp.UndecidedError):
            return "no mass"
        answer = decided(f.spectral_type)
        return answer if isinstance(answer, str) else "only the pure point mass"

    watches = [watched(partial(outcome, f)) for f in primitive_morphisms(300)]
    counts = Counter(watch.result or "refused" for watch in watches)
    only_one, none, refused = (
        counts.pop(name, 0) for name in ("only the pure point mass", "no mass", "refused")
    )
    types = ", ".join(f"{count} {name}" for name, count in counts.most_common())
    remark = (
        f"All three masses are found for {counts.total()} ({types}), only the pure point mass for "
        f"{only_one}, and no mass for {none + refused}."
    )
    return sum(watch.seconds for watch in watches), remark
