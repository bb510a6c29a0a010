"""
The spectral type and the height of a pattern sequence, and the test whether a sequence has only
finitely many nonzero correlations.

For a pattern sequence with patterns of at most l digits, let L = k^(l - 1). If the sequence is not
periodic, its spectral measure is absolutely continuous if gamma(Lm) = 0 for all m >= 1, and is
singular continuous otherwise. The proof is in ``docs/mathematics/spectra.rst``.

The correlation gamma(m) is a linear function of a vector g_m. For a pattern sequence a, this vector
lists the means of a(n) conj(a(n + m)) over each residue class of n modulo L. For an automatic
sequence, it lists the frequencies of the pairs of states at n and n + m.

In the rest of this module, the *pair* at the shift m means the two vectors (g_m, g_(m+1)). For each
digit d, the pair at km + d is a linear function of the pair at m. So the shifts form a tree, in
which the children of m are the shifts km + d. Two algorithms of ``_correlation`` search this tree
for a nonzero correlation.

- The *closure* skips the subtree below a pair that is a linear combination of earlier pairs. It
  ends with a basis of the span of all the pairs, so it always gives an answer.
- The *walk* does no linear algebra, and skips only the subtree below a pair that is 0. It is
  quicker, but it gives an answer only if it finds a nonzero correlation, or if g_m = 0 for all
  large m.
"""

from math import gcd

import numpy as np
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ

from sage_patseq._correlation.automaton.correlation import AutomaticCorrelation
from sage_patseq._correlation.table.recurrence import TableRecurrence
from sage_patseq._correlation.table.walk import walk
from sage_patseq._numbers.arrays import product
from sage_patseq._numbers.cyclotomic import coordinates
from sage_patseq._numbers.stable import stable_span
from sage_patseq._patterns.forms import Form
from sage_patseq._progress import tracked

PURE_POINT = "pure point"
SINGULAR_CONTINUOUS = "singular continuous"
ABSOLUTELY_CONTINUOUS = "absolutely continuous"
TYPES = (PURE_POINT, SINGULAR_CONTINUOUS, ABSOLUTELY_CONTINUOUS)

# The number of pairs of the closure that are examined before the walk is tried. For most singular
# sequences, these pairs give the answer sooner than the walk does.
_FIRST_PAIRS = 4
# Suppose that the automaton has T transitions. If g_m is still not 0 at a shift m >= CT, it is
# unlikely that g_m = 0 for all large m. This is the constant C.
_SHIFTS_PER_TRANSITION = 16


def continuous_type(recurrence: TableRecurrence, budget: float | None) -> str:
    """
    Return the spectral type of a pattern sequence, given the ``recurrence`` of its correlations.

    The sequence must not be periodic, and must be invariant, which means that a(kn) = a(n).

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._spectra.spectrum import continuous_type
        sage: tables = [PatternSequence(A)._engines.table for A in ('111', '101, 111')]
        sage: [continuous_type(x.autocorrelation(False).recurrence, None) for x in tables]
        ['singular continuous', 'absolutely continuous']
    """
    values = map(recurrence.total_at_multiple, recurrence.closure())
    for count, value in enumerate(values, 1):
        if value:
            return SINGULAR_CONTINUOUS
        if count == _FIRST_PAIRS and (outcome := walk(recurrence, recurrence.classes, budget)):
            return SINGULAR_CONTINUOUS if outcome.shift else ABSOLUTELY_CONTINUOUS
    return ABSOLUTELY_CONTINUOUS


def pattern_height(form: Form) -> int:
    """
    Return Dekking's height of the pattern sequence that ``form`` describes.

    The sequence is a periodic sequence times its *invariant part* b, which is a pattern sequence
    with b(kn) = b(n). Take the least j >= 1 for which the sequence b(n)^j is periodic. Then
    b(n)^j = omega^n for a root of unity omega, and the height is the order of omega.
    """
    if gcd(form.order, form.k - 1) == 1:
        return 1
    powers = map(form.invariant_part().power, map(int, Integer(form.order).divisors()))
    return next(power.least_order() for power in powers if power.is_periodic())


def support_bound(recurrence: TableRecurrence, budget: float | None = None) -> int | None:
    """
    Return a bound B such that gamma(m) = 0 for all m >= B, or ``None`` if there is no such bound.

    The walk is tried first. If it gives no answer, let V_d be the span of the pairs at all the
    shifts m >= k^d. We look for a d such that gamma vanishes on V_d. The spaces V_d decrease, and
    each determines the next. So once two consecutive spaces have the same dimension, all later
    spaces are equal, and the search can stop.
    """
    if outcome := walk(recurrence, recurrence.classes, budget):
        return None if outcome.shift else outcome.bound
    basis, bound = list(recurrence.closure()), 1
    while any(map(recurrence.total, basis)):
        children = (child for pair in basis for child in recurrence.children(pair))
        deeper = list(recurrence.closure(children, expand=False))
        if len(deeper) == len(basis):
            return None
        basis, bound = deeper, bound * recurrence.k
    return bound


def automatic_support_bound(gamma: AutomaticCorrelation) -> int | None:
    """
    Return a bound B such that gamma(m) = 0 for all m >= B, or ``None`` if there is no such bound.

    This is :func:`support_bound` for an automatic sequence. It first checks whether the vectors g_m
    soon become 0. Otherwise it computes the spans V_d, which here are large and dense, and are
    therefore computed modulo primes.
    """
    quotient, bound = gamma.quotient, 1
    last_shift = _SHIFTS_PER_TRANSITION * quotient.k * quotient.letters
    for pair in tracked(quotient.pairs_below(quotient.k * last_shift, zeros=False), "shifts"):
        if pair.shift >= last_shift and not quotient.is_zero(pair):
            break
        bound = max(bound, pair.shift + 1) if pair.low else bound
    else:
        return bound
    weights, _ = coordinates(gamma.reachable_weights(), gamma.field)
    steps = gamma.reachable.steps()
    seeds = [product(gamma.reachable.start[None], step) for step in steps[1:]]
    bound, dimension = 1, None
    while True:
        basis = stable_span(np.concatenate(seeds)[None], steps, QQ, "the density").rows[0]
        if not product(basis, weights.T).any():
            return bound
        if len(basis) == dimension:
            return None
        seeds = [product(basis, step) for step in steps]
        bound, dimension = bound * len(steps), len(basis)
