"""The census."""

import pickle

from harness import case, duration, random_patterns, timed

import sage_patseq as sp


@case("census, base 6, length 2", "5 s, 1 GB", 6, 2)
@case("census, base 5, length 2", "5 s", 5, 2)
@case("census, base 4, length 2", "5 s", 4, 2)
@case("census, base 3, length 3", "5 s", 3, 3)
@case("census, binary length 6", "10 s, 1 GB", 2, 6)
@case("census, binary length 5", "2 s", 2, 5)
@case("census, binary length 4", "0.2 s", 2, 4)
def census(k, length):
    seconds, _ = timed(lambda: sp.census(length, k))
    sets = [random_patterns(k, length, seed) for seed in range(3000)]
    each = timed(lambda: [sp.PatternSequence(A, k).is_noncorrelated() for A in sets])[0] / len(sets)
    return seconds, f"testing each set in turn would take {duration(each * 2 ** (k**length - 1))}"


@case("census, base 2, order 4, length 5", "10 s", 2, 4, 5)
@case("census, base 3, order 3, length 3", "5 s", 3, 3, 3)
@case("census, base 4, order 4, length 2", "10 s", 4, 4, 2)
@case("census, base 2, order 4, length 4", "10 s", 2, 4, 4)
def census_of_order(k, order, length):
    seconds, c = timed(lambda: sp.census(length, k, order=order))
    return seconds, f"it finds {c.cardinality()} noncorrelated sequences"


@case("census, reading and checking binary length 5", "")
def stored_census():
    data = pickle.dumps(sp.census(5))
    return timed(lambda: pickle.loads(data))[0], ""
