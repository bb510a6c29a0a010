"""Long lists of answers in number fields, and their order."""

from harness import case, timed

import sage_patseq as sp


@case("first 10^6 coefficients, order 3", "10 s")
def coefficients():
    w = sp.WeightedPatternSequence("11:1", 2, 3)
    return timed(lambda: w.correlations(10**6))[0], ""


@case("first 10^7 terms, order 5", "2 s")
def terms():
    w = sp.WeightedPatternSequence("11:1", 2, 5)
    return timed(lambda: w[: 10**7])[0], ""


@case("the largest of 10^4 real coefficients in a complex field", "5 s")
def largest():
    values = sp.MorphicSequence("a->ab, b->a", "a->i, b->-i").correlations(10**4)
    return timed(lambda: max(values))[0], ""
