"""Correlations at three points and more."""

import random
from itertools import product

from harness import case, duration, random_sequence, timed, watched

import sage_patseq as sp


def late_failure(p, length):
    """
    Return the sum of x_i x_(i+length-1) + x_i^2 x_(i+1) + x_i over the digits in a prime base p.

    This is the hard input. It is 2-uncorrelated, and passes the pairs of shifts up to p^(length-2).
    The last term gives g_1 a large denominator, which from base 11 on is too much for the walk.
    """
    words = product(range(p), repeat=length)
    weights = {w: w[-1] * w[0] + w[-1] ** 2 * w[-2] + w[-1] for w in words if w[-1]}
    return sp.WeightedPatternSequence(weights, p, p)


def de_bruijn(span):
    """Return periodic signs in which all words of ``span`` terms are equally common."""
    digits, seen, window = [], set(), 0
    while len(digits) < 2**span:
        digits.append(window >> (span - 1))
        seen.add(window)
        window = 2 * window % 2**span
        window += window + 1 not in seen
    words = (format(r, f"0{span + 1}b") for r in range(2 ** (span + 1)))
    return sp.PatternSequence(
        [w for r, w in enumerate(words) if digits[r % 2**span] != digits[r // 2]]
    )


@case("three points: verdict, late failure, base 3, length 12", "linear", 3, 12)
@case("three points: verdict, late failure, base 3, length 10", "linear", 3, 10)
@case("three points: verdict, late failure, base 13, length 4", "1 s", 13, 4)
@case("three points: verdict, late failure, base 7, length 4", "1 s", 7, 4)
@case("three points: verdict, late failure, base 3, length 4", "1 s", 3, 4)
def verdict(p, length):
    a = late_failure(p, length)
    seconds, answer = timed(lambda: a.is_uncorrelated(points=3))
    return seconds, f"the sequence is {'' if answer else 'not '}3-uncorrelated"


@case("three points: first pair, late failure, base 3, length 8", "", 3, 8)
@case("three points: first pair, late failure, base 3, length 6", "", 3, 6)
@case("three points: first pair, late failure, base 13, length 4", "", 13, 4)
@case("three points: first pair, late failure, base 7, length 4", "1 s", 7, 4)
@case("three points: first pair, late failure, base 3, length 4", "1 s", 3, 4)
def first_pair(p, length):
    a = late_failure(p, length)
    seconds, shifts = timed(lambda: a.first_correlated_shifts(3))
    return seconds, str(shifts)


@case("three points: first pair, late failure, base 3, length 10", "refused")
def refusal():
    a = late_failure(3, 10)
    watch = watched(lambda: a.first_correlated_shifts(3))
    return watch.seconds, "refused" if watch.refused else str(watch.result)


@case("three points: first pair, saturated, base and order 101, length 2", "", 101, 2)
@case("three points: first pair, saturated, base and order 3, length 12", "", 3, 12)
def saturated(p, length):
    a = sp.saturated_sequence(p, length, order=p)
    seconds, shifts = timed(lambda: a.first_correlated_shifts(3))
    return seconds, str(shifts)


@case("three points: verdict and first pair, the invariant census of order 4, length 4", "1 s")
def members():
    times = [
        timed(lambda a=a: (a.is_uncorrelated(points=3), a.first_correlated_shifts(3)))[0]
        for a in sp.census(4, order=4, dilation_invariant=True)
    ]
    return max(times), f"slowest of {len(times)}; {duration(sum(times))} in all"


@case("three points: a closure that has to finish, random, order 4, length 4", "", 4)
def whole_closure(length):
    """The test of each pair is switched off, so only the linear algebra ends the closure."""
    from sage_patseq._correlation.table.triples import TripleClosure

    class Untested(TripleClosure):
        def _is_correlated(self, child):
            return False

    words = product(range(2), repeat=length)
    rng = random.Random(0)
    a = sp.WeightedPatternSequence({w: rng.randrange(4) for w in words if any(w)}, 2, 4)
    closure = Untested(a._form, [(1, 1, 2)])
    seconds, _ = timed(closure.first_correlated)
    return seconds, f"{sum(map(len, closure._kept.values()))} squares"


@case("many points: first tuple, de Bruijn word of span 13", "", 13)
@case("many points: first tuple, de Bruijn word of span 10", "", 10)
@case("many points: first tuple, de Bruijn word of span 3", "1 s", 3)
def many_points(span):
    a = de_bruijn(span)
    seconds, shifts = timed(lambda: a.first_correlated_shifts(span))
    return seconds, str(shifts)


@case("four points: first tuple, saturated, binary length 20", "", 20)
@case("four points: first tuple, saturated, binary length 4", "1 s", 4)
def four_points(length):
    a = sp.saturated_sequence(2, length) * random_sequence(min(length - 1, 8))
    seconds, shifts = timed(lambda: a.first_correlated_shifts(4))
    return seconds, str(shifts)
