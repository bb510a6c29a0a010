"""
The hash of a sequence, which depends only on its terms and not on how the sequence was given.

The hash is computed from the first 2^14 terms, and from the least index at which the term differs
from the first term. If the first 2^14 terms are roots of unity, they are written as powers of one
root. The exponents are then added up over each of 48 fixed random subsets of the indices, and these
sums are hashed.

For a pattern sequence, these sums are found without computing any term. Each pattern has a
*weight*, and every occurrence of the pattern in the digits of n adds this weight to the exponent at
n. For a pattern v and a subset S, let N(v, S) be the total number of occurrences of v in the digits
of all the indices in S. Then the sum of the exponents over S is

    the sum of weight(v) N(v, S) over the patterns v.

The numbers N(v, S) do not depend on the sequence, and are computed once for each base. The hash
then takes one look-up for each pattern.
"""

from bisect import bisect_left
from functools import cache, lru_cache
from itertools import islice, pairwise, takewhile
from math import lcm
from operator import mul
from typing import Any

import numpy as np
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from sage_patseq._engines.choice import Engines
from sage_patseq._numbers import cyclotomic, fields
from sage_patseq._numbers.values import exact, in_least_field
from sage_patseq._patterns.forms import Form

# The number of terms that are hashed, and the number of random subsets of their indices.
_TERMS, _SUBSETS = 2**14, 48
# The mask that reduces every sum in a result of `_packed` modulo 2.
_LOWEST_BITS = sum(1 << 64 * i for i in range(_SUBSETS))


@cache
def _subsets() -> np.ndarray:
    """
    Return the array whose entry (n, j) is 1 if the index n is in the subset j, and otherwise 0.
    """
    return np.random.RandomState(0).randint(2, size=(_TERMS, _SUBSETS), dtype=np.int32)


def _packed(sums: np.ndarray) -> int:
    """
    Pack ``sums`` into one integer, as its digits in base 2^64. Adding such integers adds the
    arrays.
    """
    return int.from_bytes(sums.astype("<u8").tobytes(), "little")


class _Occurrences(dict[int, int]):
    """
    A dictionary that maps a pattern in base k to its number of occurrences in each subset.

    A pattern is given as the integer that its digits spell. For each subset, the occurrences of the
    pattern in the expansions of all its members are counted. The counts are combined into one
    integer by :func:`_packed`, when the pattern is first looked up.
    """

    def __init__(self, k: int) -> None:
        starts = [k**i for i in range(_TERMS.bit_length()) if k**i < _TERMS]
        # First count, for each m and each subset, the members whose expansion begins with the
        # digits of m.
        prefixes = _subsets().copy()
        for low, high in reversed(list(zip(starts[1:], [*starts[2:], _TERMS]))):
            sums = np.add.reduceat(prefixes[low:high], np.arange(0, high - low, k))
            prefixes[low // k : low // k + len(sums)] += sums
        # An occurrence of a pattern in n is a prefix m of n that ends with the pattern. So add up
        # the counts of all such m.
        self._table = prefixes.copy()
        for low, high in pairwise(starts):
            padded = np.pad(prefixes, ((0, -_TERMS % high), (0, 0)))
            self._table[low:high] = padded.reshape(-1, high, _SUBSETS)[:, low:].sum(axis=0)

    def __missing__(self, word: int) -> int:
        return self.setdefault(word, _packed(self._table[word]))


_occurrences = lru_cache(maxsize=4)(_Occurrences)


def _hash_of_number(value: Any) -> int:
    """
    Return the hash of a number, which is also the hash of the constant sequence with that value.

    Sage can give equal numbers in different fields different hashes. So the number is first moved
    to a standard field: the smallest cyclotomic field that contains it, or ``QQbar`` if it is not
    found to be cyclotomic.
    """
    values = fields.as_cyclotomic([value])
    return hash(in_least_field(values)[0] if values else QQbar(value))


def hash_of_patterns(form: Form, constant: int) -> int:
    """
    Return the hash of the sequence zeta^constant a(n), where ``form`` lists the patterns of a.

    EXAMPLES::

        sage: from sage_patseq._engines.hashing import hash_of_patterns
        sage: from sage_patseq._patterns.forms import Form
        sage: hash_of_patterns(Form(2r, (1r,)), 0r) == hash_of_patterns(Form(4r, (1r, 2r)), 0r)
        True
    """
    k, words, order, weights = form
    if not words:
        return _hash_of_number(cyclotomic.roots_of_unity(order)[constant])
    # The sorted list `words` holds each pattern as the integer that its digits spell. The pattern
    # occurs in the digits of this integer, and in the digits of no smaller integer. This has two
    # consequences. The first term that differs from a(0) has the index words[0]. And the patterns
    # from _TERMS on do not affect the hashed terms, so only the first `seen` patterns are used.
    change, row, seen = words[0], _occurrences(k).__getitem__, bisect_left(words, _TERMS)
    if order > 2:
        form, constant = Form(k, words[:seen], order, weights[:seen]).reduced(constant)
        order, weights = form.order, form.weights
    if order == 2:
        return hash((change, 2, constant, sum(map(row, words[:seen])) & _LOWEST_BITS))
    total = sum(map(mul, weights, map(row, form.words))).to_bytes(8 * _SUBSETS, "little")
    return hash((change, order, constant, _packed(np.frombuffer(total, "<u8") % order)))


def _turn(value: Any) -> Any:
    """
    Return the rational t in [0, 1) with ``value`` = exp(2 pi i t), or ``None`` if there is no such
    t.
    """
    if not (cyclotomic.order_of(value.parent()) or value.is_rational()):
        if abs(value.norm()) != 1 or not value.minpoly().is_cyclotomic():
            return None
        value = exact(value)
    return cyclotomic.turn_of(value)


def _mean_conjugate(value: Any) -> Any:
    """
    Return the mean of the Galois conjugates of ``value``, which is the same in every field that
    contains it.
    """
    return QQ(value) if value.is_rational() else value.trace() / value.parent().degree()


def hash_of_terms(engines: Engines) -> int:
    """
    Return the hash of any sequence. For a pattern sequence it equals :func:`hash_of_patterns`.
    """
    engine = engines.given
    labels = engine.labels(0, _TERMS)
    # Two labels, such as two states of an automaton, can stand for the same value. So the terms are
    # relabelled, with the distinct values numbered in the order of their first occurrence.
    occurring = labels[np.sort(np.unique(labels, return_index=True)[1])]
    merged, values = np.zeros(len(engine.values), np.int64), dict[Any, int]()
    merged[occurring] = [values.setdefault(x, len(values)) for x in engine.values[occurring]]
    labels = merged[labels]
    change = int(np.argmax(labels != 0)) or engines.substitution.first_change()
    if change is None:
        return _hash_of_number(engine.term(0))
    turns = list(takewhile(lambda turn: turn is not None, map(_turn, values)))
    if len(turns) < len(values):
        return hash((change, labels.tobytes(), *map(_mean_conjugate, islice(values, 2))))
    order = max(lcm(*(int(turn.denominator()) for turn in turns)), 2)
    exponents = np.array([int((turn - turns[0]) * order) % order for turn in turns])
    sums = exponents[labels] @ _subsets() % order
    return hash((change, order, int(turns[0] * order), _packed(sums)))
