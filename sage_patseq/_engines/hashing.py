"""
The hash of a sequence, which depends on its terms alone.

It reads the first 2^14 terms, and the first place where the sequence changes its value. If those
terms are roots of unity, their exponents are added up along several fixed random subsets of the
places. Those sums are linear in the weights of the patterns. So a pattern sequence gets its hash
from one table entry for each pattern, and never computes a term.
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

_TERMS, _SUBSETS = 2**14, 48
_LOWEST_BITS = sum(1 << 64 * i for i in range(_SUBSETS))


@cache
def _subsets() -> np.ndarray:
    """Return, for each place, which of the subsets hold it."""
    return np.random.RandomState(0).randint(2, size=(_TERMS, _SUBSETS), dtype=np.int32)


def _packed(sums: np.ndarray) -> int:
    """Return one integer that has a sum in each of its digits in base 2^64."""
    return int.from_bytes(sums.astype("<u8").tobytes(), "little")


class _Occurrences(dict[int, int]):
    """For each pattern in base k, how often it occurs in the places of each subset, packed."""

    def __init__(self, k: int) -> None:
        starts = [k**i for i in range(_TERMS.bit_length()) if k**i < _TERMS]
        # First count, for each m, the places whose expansions begin with that of m.
        prefixes = _subsets().copy()
        for low, high in reversed(list(zip(starts[1:], [*starts[2:], _TERMS]))):
            sums = np.add.reduceat(prefixes[low:high], np.arange(0, high - low, k))
            prefixes[low // k : low // k + len(sums)] += sums
        # A pattern occurs once for each such prefix that ends with it.
        self._table = prefixes.copy()
        for low, high in pairwise(starts):
            padded = np.pad(prefixes, ((0, -_TERMS % high), (0, 0)))
            self._table[low:high] = padded.reshape(-1, high, _SUBSETS)[:, low:].sum(axis=0)

    def __missing__(self, word: int) -> int:
        return self.setdefault(word, _packed(self._table[word]))


_occurrences = lru_cache(maxsize=4)(_Occurrences)


def _hash_of_number(value: Any) -> int:
    """Return the hash of a number in the field where a user would most likely hold it."""
    values = fields.as_cyclotomic([value])
    return hash(in_least_field(values)[0] if values else QQbar(value))


def hash_of_patterns(form: Form, constant: int) -> int:
    """
    Return the hash of a pattern sequence times a root of unity.

    EXAMPLES::

        sage: from sage_patseq._engines.hashing import hash_of_patterns
        sage: from sage_patseq._patterns.forms import Form
        sage: hash_of_patterns(Form(2r, (1r,)), 0r) == hash_of_patterns(Form(4r, (1r, 2r)), 0r)
        True
    """
    k, words, order, weights = form
    if not words:
        return _hash_of_number(cyclotomic.roots_of_unity(order)[constant])
    change, row, seen = words[0], _occurrences(k).__getitem__, bisect_left(words, _TERMS)
    if order > 2:
        form, constant = Form(k, words[:seen], order, weights[:seen]).reduced(constant)
        order, weights = form.order, form.weights
    if order == 2:
        return hash((change, 2, constant, sum(map(row, words[:seen])) & _LOWEST_BITS))
    total = sum(map(mul, weights, map(row, form.words))).to_bytes(8 * _SUBSETS, "little")
    return hash((change, order, constant, _packed(np.frombuffer(total, "<u8") % order)))


def _turn(value: Any) -> Any:
    """Return the rational t in [0, 1) for which a value is e(t), or ``None`` if there is none."""
    if not (cyclotomic.order_of(value.parent()) or value.is_rational()):
        if abs(value.norm()) != 1 or not value.minpoly().is_cyclotomic():
            return None
        value = exact(value)
    return cyclotomic.turn_of(value)


def _mean_conjugate(value: Any) -> Any:
    """Return the mean of the Galois conjugates of a number, which no choice of a field changes."""
    return QQ(value) if value.is_rational() else value.trace() / value.parent().degree()


def hash_of_terms(engines: Engines) -> int:
    """Return the hash of any sequence. For a pattern sequence it is :func:`hash_of_patterns`."""
    engine = engines.given
    labels = engine.labels(0, _TERMS)
    # Two states of an automaton can have one value, and so the labels are merged by their values.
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
