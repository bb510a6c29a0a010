"""
Deciding whether a logarithmic mean is algebraic, when it is the integral of a step function.

This module continues ``logarithmic.py``. There, a logarithmic mean is written as the integral of
F(u) du/u over [1, k], divided by log k. The value F(u) is found by feeding the digits of the real
number u to an automaton. A state is *settled* if F is constant on the interval of the u whose
leading digits lead to that state, and *unsettled* otherwise.

Consider a reachable cycle of unsettled states. Suppose that a transition leads from the cycle to an
unsettled state outside it. The digits can follow that transition after any number of rounds. So F
fails to be constant on infinitely many disjoint intervals, and is not a step function.

Call u *singular* if its digits eventually stay on such a cycle. A step function is constant just to
the left of a singular point, and also just to the right of it.

A number just to the left of a singular point follows the cycle for a while. It then leaves the
cycle *to the left*, which means by a digit that is smaller than the digit that stays on the cycle.
A number just to the right leaves the cycle *to the right*, by a larger digit. So F is a step
function exactly if each reachable cycle of unsettled states satisfies three conditions:

1. Every transition that leaves the cycle goes to a settled state.
2. All the transitions that leave to the left lead to the same value of F.
3. All the transitions that leave to the right lead to the same value of F.

Such a cycle describes a single jump, at a rational number whose expansion is eventually periodic.
The unsettled states that lie on no cycle are called *forks*. They give the remaining jumps, which
are at numbers with a finite expansion.

For a step function, the integral is F(k-) log k plus the sum of (F(x-) - F(x+)) log x over the
jumps x. Here F(x-) and F(x+) are the limits from the left and from the right. Since the jumps are
rational, the integral is a linear combination of logarithms of primes. By Baker's theorem, these
logarithms are linearly independent over the algebraic numbers. So the mean is algebraic exactly if
this linear combination is a multiple of log k.

A *witness* is a prime that does not divide k, and whose logarithm has a nonzero coefficient in the
integral. A witness proves that the mean is transcendental, without a list of all the jumps.

See "Logarithmic means" in ``docs/mathematics/automatic.rst``.
"""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterator, Mapping
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from itertools import islice
from typing import Any, NamedTuple

from sage.misc.misc_c import prod
from sage.rings.integer import Integer

from sage_patseq._automata.partitions import Transitions
from sage_patseq._numbers.digits import digits, from_digits
from sage_patseq._progress import rounds, tracked

# The fork that stands for the whole interval [1, k). It has no branch for the digit 0.
_ROOT = -1
# This number has two uses in the search for a witness. First, the search takes the numerator of a
# jump, and divides out its prime factors up to _SMOOTH. Second, what remains is accepted as a
# *candidate* only if it is a prime greater than k^depth / _SMOOTH, where depth is the number of
# forks on a longest path. The candidate then divides only few numerators of jumps.
_SMOOTH = 256
# A numerator of b bits gives a prime candidate with a probability of about 1/b. So the number of
# jumps that are sampled is b times this constant.
_JUMPS_PER_BIT = 64
# The largest number of candidates whose coefficient is computed.
_TRIES = 8
# No witness is sought if the numerators can have more bits than this, since a proof of primality
# would take too long.
_WITNESS_BITS = 2**9


class _Cycle(NamedTuple):
    """
    The function F on the interval of a state that lies on a cycle, where F has a single jump.

    With the interval rescaled to [0, 1], the function is ``first`` to the left of the point
    ``place``, and ``last`` to the right of it.
    """

    first: Any
    last: Any
    place: Fraction


class _Fork(NamedTuple):
    """
    The function F on the interval of a fork.

    Let c be an integer whose digits lead to the fork, and consider a real number that begins with
    these digits. Multiply it by a power of k, so that exactly one more digit stands before the
    radix point. The number then has the form kc + offset, with 0 <= offset < k. So the *offset*
    describes a position in the interval of the fork, and its integer part is the next digit.

    The fields do not depend on the choice of c:

    - ``first`` and ``last`` are the values of F at the left and the right end of the interval.
    - ``forks`` maps each next digit that leads to another fork to the state of that fork.
    - ``jumps`` maps the offset of a jump x to its size F(x-) - F(x+). It leaves out the jumps in
      the interior of the intervals of the ``forks``, since those forks record them.
    """

    first: Any
    last: Any
    forks: dict[int, int]
    jumps: dict[Fraction, Any]


def _cycles(
    rows: Transitions, settled: Mapping[int, Any], unsettled: list[int]
) -> dict[int, _Cycle]:
    """
    Find the cycles of unsettled states that describe a single jump, and return a ``_Cycle`` for
    each of their states.
    """
    k = len(rows[0])
    onward = {p: [d for d, q in enumerate(rows[p]) if q not in settled] for p in unsettled}
    only = {p: choices[0] for p, choices in onward.items() if len(choices) == 1}
    cycles = {}
    for state in unsettled:
        path = {}
        while state in only:
            path[state] = only.pop(state)
            state = rows[state][path[state]]
        if state not in path:
            continue
        cycle = list(path.items())[list(path).index(state) :]
        below = {settled[q] for p, digit in cycle for q in rows[p][:digit]}
        above = {settled[q] for p, digit in cycle for q in rows[p][digit + 1 :]}
        if len(below) == len(above) == 1:
            place = Fraction(from_digits((digit for _, digit in cycle), k), k ** len(cycle) - 1)
            for p, digit in cycle:
                cycles[p] = _Cycle(next(iter(below)), next(iter(above)), place)
                place = k * place - digit
    return cycles


class StepFunction:
    """
    The function F, in the case that it is a step function. Use :meth:`of` to construct it.

    The attribute ``blocks`` is the number of blocks of leading digits that must be examined to list
    all the jumps. It can be exponential in the number of states.

    EXAMPLES:

    The integers whose leading digit in base 4 is 1 have the logarithmic density log 2/log 4::

        sage: from sage_patseq._correlation.automaton.step_functions import StepFunction
        sage: rows = [(0r, 1r, 2r, 2r), (1r,) * 4, (2r,) * 4]
        sage: StepFunction.of(rows, {1r: QQ(1), 2r: QQ(0)}, []).algebraic_mean()
        1/2
    """

    def __init__(self, k: int, forks: dict[int, _Fork]) -> None:
        self._k, self._forks = k, forks
        blocks: dict[int, int] = {}
        self._depths: dict[int, int] = {}
        for state, fork in forks.items():
            blocks[state] = k + sum(blocks[q] for q in fork.forks.values())
            self._depths[state] = 1 + max((self._depths[q] for q in fork.forks.values()), default=0)
        self.blocks = blocks[_ROOT]

    @classmethod
    def of(
        cls, rows: Transitions, settled: Mapping[int, Any], unsettled: list[int]
    ) -> StepFunction | None:
        """
        Return F as a ``StepFunction``, or ``None`` if F is not a step function.

        The argument ``rows`` holds the transitions of the automaton, ``settled`` maps each settled
        state to its value of F, and ``unsettled`` lists the unsettled states that can be reached.
        """
        cycles = _cycles(rows, settled, unsettled)
        branches = {p: dict(enumerate(rows[p])) for p in unsettled if p not in cycles}
        branches[_ROOT] = dict(enumerate(rows[0][1:], 1))
        below = {p: {d: q for d, q in row.items() if q in branches} for p, row in branches.items()}
        try:
            order = list(TopologicalSorter({p: below[p].values() for p in below}).static_order())
        except CycleError:
            return None
        forks: dict[int, _Fork] = {}
        for state in order:
            row = branches[state]
            ends = {
                d: (settled[q],) * 2 if q in settled else (cycles.get(q) or forks[q])[:2]
                for d, q in row.items()
            }
            sizes = {Fraction(d): ends[d - 1][1] - ends[d][0] for d in row if d - 1 in row}
            for digit in (d for d in row if row[d] in cycles):
                sizes[digit + cycles[row[digit]].place] = ends[digit][0] - ends[digit][1]
            jumps = {offset: size for offset, size in sizes.items() if size}
            forks[state] = _Fork(ends[min(row)][0], ends[max(row)][1], below[state], jumps)
        return cls(len(rows[0]), forks)

    def algebraic_mean(self) -> Any:
        """
        Return the logarithmic mean if it is algebraic, and otherwise ``None``. This lists all the
        jumps.
        """
        k = self._k
        places: dict[tuple[int, Fraction], list[int]] = defaultdict(list)
        levels: dict[int, int] = defaultdict(int)
        stack = [(_ROOT, 0, 0)]
        for _ in rounds(stack, "leading digits", self.blocks // k):
            state, prefix, level = stack.pop()
            fork = self._forks[state]
            levels[state] += level
            for offset in fork.jumps:
                places[state, offset].append(k * prefix * offset.denominator + offset.numerator)
            stack += ((q, k * prefix + digit, level + 1) for digit, q in fork.forks.items())
        # Let c be a prefix of `level` digits that leads to a fork. A jump of this fork lies at
        # (kc + offset)/k^level, so its contribution to the integral is
        #
        #     size * log(kc + offset) - size * level * log k.
        #
        # The coefficients of log k are added up in `whole`. To add up the other logarithms, the
        # numbers kc + offset of all the jumps of one size are multiplied together.
        whole, products = self._forks[_ROOT].last, defaultdict(list)
        for (state, offset), numerators in tracked(places.items(), "products", len(places)):
            size = self._forks[state].jumps[offset]
            whole -= size * levels[state]
            product = prod(list(map(Integer, numerators)))
            products[size].append(product / Integer(offset.denominator) ** len(numerators))
        terms = []
        for size, factors in products.items():
            product = prod(factors)
            terms += [(product.numerator(), size), (product.denominator(), -size)]
        # If the sum of the terms is ratio * log k, then any prime factor of k determines the ratio.
        prime, exponent = Integer(k).factor()[0]
        ratio = sum((size * n.valuation(prime) for n, size in terms), 0 * whole) / exponent
        return whole + ratio if _logarithms_cancel([*terms, (Integer(k), -ratio)]) else None

    def has_witness(self) -> bool:
        """
        Return whether a short search finds a witness, which proves that the mean is transcendental.

        The candidates are large prime factors of the numerators of jumps with many digits. Such a
        prime has few multiples in the range of the numerators. So its coefficient can be computed
        by looking at these multiples alone. The answer ``False`` proves nothing.
        """
        k, depth = self._k, self._depths[_ROOT]
        denominators = {x.denominator for fork in self._forks.values() for x in fork.jumps}
        if not denominators or (k**depth * max(denominators)).bit_length() > _WITNESS_BITS:
            return False
        jumps = islice(self._deepest_jumps(), _JUMPS_PER_BIT * depth * k.bit_length())
        large = (p for p in map(_rough_part, jumps) if p * _SMOOTH > k**depth)
        primes = (p for p in large if p.is_pseudoprime() and all(n % p for n in (k, *denominators)))
        return any(
            self._coefficient(int(p)) and p.is_prime(proof=True) for p in islice(primes, _TRIES)
        )

    def _deepest_jumps(self) -> Iterator[int]:
        """
        Yield the numerators of random jumps among the jumps with the most digits, using a fixed
        seed.
        """
        choose, depths = random.Random(0).choice, self._depths
        while True:
            state, prefix = _ROOT, 0
            while below := self._forks[state].forks:
                digit = choose([d for d, q in below.items() if depths[q] + 1 == depths[state]])
                state, prefix = below[digit], self._k * prefix + digit
            yield (self._k * prefix + choose(list(self._forks[state].jumps))).numerator

    def _coefficient(self, prime: int) -> Any:
        """
        Return the coefficient of the logarithm of ``prime`` in the integral.

        The prime must divide neither k nor the denominator of any jump.
        """
        k, forks, total, states = self._k, self._forks, 0, {_ROOT}
        for level in range(self._depths[_ROOT]):
            for offset in {offset for state in states for offset in forks[state].jumps}:
                top, bottom = offset.numerator, k * offset.denominator
                # Visit the prefixes c for which the prime divides the numerator of kc + offset.
                for prefix in range(-top * pow(bottom, -1, prime) % prime, k**level, prime):
                    if size := self._jumps_after(prefix, level).get(offset):
                        total += size * Integer(prefix * bottom + top).valuation(prime)
            states = {q for state in states for q in forks[state].forks.values()}
        return total

    def _jumps_after(self, prefix: int, length: int) -> dict[Fraction, Any]:
        """
        Return the ``jumps`` of the fork that the ``length`` digits of ``prefix`` lead to, if there
        is such a fork.
        """
        fork = self._forks[_ROOT]
        for digit in digits(prefix, self._k, length):
            if digit not in fork.forks:
                return {}
            fork = self._forks[fork.forks[digit]]
        return fork.jumps


def _rough_part(n: int) -> Any:
    """
    Divide ``n`` by its prime factors up to ``_SMOOTH``, the smallest first, and return the rest.

    The divisions stop early if the rest is a prime.
    """
    rest = Integer(n)
    while (factor := rest.trial_division(_SMOOTH)) < rest:
        rest //= factor
    return rest


def _logarithms_cancel(terms: list[tuple[Any, Any]]) -> bool:
    """
    Return whether the sum of c log n over the pairs (n, c) in ``terms`` is zero.

    The integers n may be too large to factor. Instead, greatest common divisors split them into
    pairwise coprime factors, whose logarithms are linearly independent.
    """
    coprime: dict[Any, Any] = {}
    while terms:
        n, c = terms.pop()
        if n == 1 or not c:
            continue
        for other in coprime:
            if (common := n.gcd(other)) > 1:
                (i, rest), (j, other_rest) = n.val_unit(common), other.val_unit(common)
                d = coprime.pop(other)
                terms += [(rest, c), (other_rest, d), (common, i * c + j * d)]
                break
        else:
            coprime[n] = c
    return not coprime
