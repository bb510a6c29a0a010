"""
The canonical forms of a pattern sequence, as in section 2 of Konieczny [Kon2021]_.

Let q be the *order*, and let zeta = exp(2 pi i/q). Write #(v) for the number of occurrences of the
pattern v in the expansion of n in base k, padded with leading zeros. Each pattern v has a *weight*
modulo q, and the term a(n) is zeta raised to the sum of the weights of all occurrences. The
*exponent* of a power zeta^j is j modulo q.

Different sets of patterns can give the same sequence, but each sequence has exactly one set in
which no pattern begins with a zero. Such a pattern is the expansion of a positive integer. So the
class :class:`Form` stores a sorted tuple of integers, with a weight for each. Most methods work on
this tuple alone, and so they can handle very long patterns.

The *table* of the sequence is the function h(n) = a(n)/a(n // k). If the longest pattern has l
digits, then h has the period k^l, and it is stored as an array of k^l exponents. The table also
gives the second canonical form, in which all patterns have l digits and may begin with zeros: the
weight of the l-digit word for r is the exponent of h(r).
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import chain, repeat
from math import gcd, lcm
from typing import NamedTuple

import numpy as np

from sage_patseq._limits import limits, require, require_table
from sage_patseq._numbers.digits import descend, digits, spell
from sage_patseq._numbers.roots_of_unity import exponent_dtype, modulo

#: Patterns that may have leading zeros, grouped by length. A pattern is stored as its value in
#: base k, so that the binary pattern 011 is the integer 3 under the key 3. Each group is either a
#: dictionary from the integers to their weights, or a set, whose patterns all have the weight 1.
Patterns = Mapping[int, Collection[int]]
#: A weight for each pattern, where a pattern is stored as its value in base k.
Weights = dict[int, int]

# With at most this many patterns, calling NumPy costs more time than it saves.
_FEW_PATTERNS = 64
# NumPy handles about this many entries of a table in the time that Python needs for one pattern.
_SPEEDUP = 32


def count_occurrences(patterns: Patterns, n: int, k: int) -> int:
    """
    Return the total weight of the occurrences of the ``patterns`` in the expansion of ``n``.

    The expansion in base ``k`` is padded with leading zeros.
    """
    expansion = digits(n, k)
    count = 0
    for length, values in patterns.items():
        modulus, window = k**length, 0
        weight = values.get if isinstance(values, dict) else values.__contains__
        for digit in expansion:
            window = (window * k + digit) % modulus
            count += weight(window) or 0
    return count


def add_weights(total: Weights, terms: Iterable[tuple[int, int]]) -> Weights:
    """
    Add each pair (word, weight) of ``terms`` to the dictionary ``total``, and return ``total``.
    """
    for word, weight in terms:
        total[word] = total.get(word, 0) + weight
    return total


def _is_dense(k: int, length: int, count: int) -> bool:
    """
    Return whether ``count`` patterns of up to ``length`` digits are handled faster as a table.
    """
    is_short = length < 64 and k**length <= min(_SPEEDUP * count, limits.table_size)
    return is_short and count > _FEW_PATTERNS


class Form(NamedTuple):
    """
    A pattern sequence, given by its canonical set of patterns without leading zeros.

    - ``k`` is the base.
    - ``words`` lists the patterns in increasing order, each as its value in base k.
    - ``order`` is the integer q such that the terms are q-th roots of unity.
    - ``weights`` has a weight from 1 to q - 1 for each word. If q = 2, then every weight is 1, and
      this tuple is left empty.

    EXAMPLES:

    The binary pattern 01 has the length 2 and the value 1. It gives the same sequence as the two
    patterns 1 and 11, whose values are 1 and 3::

        sage: from sage_patseq._patterns.forms import Form
        sage: form = Form.from_patterns(2r, {2r: {1r}}); form
        Form(k=2, words=(1, 3), order=2, weights=())
        sage: form.exponents().tolist(), form.term_exponents(0r, 8r).tolist()
        ([0, 1, 0, 0], [0, 1, 1, 1, 1, 0, 1, 1])
    """

    k: int
    words: tuple[int, ...]
    order: int = 2
    weights: tuple[int, ...] = ()

    @classmethod
    def weighted(cls, k: int, order: int, weights: Mapping[int, int]) -> Form:
        """
        Return the form for a mapping from words to integer weights.

        The weights are reduced modulo ``order``, and the words of weight 0 are dropped.
        """
        words = tuple(sorted([word for word, weight in weights.items() if weight % order]))
        return cls(k, words, order, tuple(weights[w] % order for w in words) if order > 2 else ())

    @classmethod
    def from_patterns(cls, k: int, patterns: Patterns, order: int = 2) -> Form:
        """
        Return the form of a set of patterns that may have leading zeros.

        The leading zeros are removed one at a time, from the longest patterns down, by the identity
        #(0v) = #(v) - #(1v) - ... - #((k-1)v).
        """
        longest = max(patterns, default=0)
        if _is_dense(k, longest, sum(map(len, patterns.values()))):
            return cls.from_exponents(k, order, _tabulate(k, order, longest, patterns))
        words: Weights = {}
        pending: Weights = {}
        for length in range(longest, 0, -1):
            level, pending, given = pending, {}, patterns.get(length, ())
            add_weights(level, given.items() if isinstance(given, dict) else zip(given, repeat(1)))
            top = k ** (length - 1) if level else 0
            for value, weight in level.items():
                if value >= top:
                    words[value] = words.get(value, 0) + weight
                elif weight % order:
                    pending[value] = weight
                    if len(pending) * (k - 1) > limits.table_size:
                        require("table_size", len(level) * (k - 1), "this set", "patterns or so")
                    for word in range(value + top, k * top, top):
                        words[word] = words.get(word, 0) - weight
        return cls.weighted(k, order, words)

    @classmethod
    def from_exponents(cls, k: int, order: int, table: np.ndarray) -> Form:
        """Return the form with the given table of exponents. This inverts :meth:`exponents`."""
        weights = np.zeros(len(table), dtype=np.result_type(table, exponent_dtype(order)))
        size = 1
        while size < len(table):
            block = weights[size : k * size].reshape(-1, size)
            np.subtract(table[size : k * size].reshape(-1, size), table[:size], out=block)
            size *= k
        weights = modulo(weights, order)
        words = np.flatnonzero(weights)
        return cls(k, tuple(words.tolist()), order, tuple(weights[words].tolist()) * (order > 2))

    @classmethod
    def from_term_exponents(cls, k: int, order: int, terms: np.ndarray) -> Form:
        """
        Return the form whose first terms a(0), a(1), ... have the exponents ``terms``.

        The number of terms must be a power k^l. The patterns of the result have at most l digits.
        """
        terms = terms.astype(exponent_dtype(2 * order), copy=False)
        return cls.from_exponents(k, order, terms - np.repeat(terms[: len(terms) // k], k))

    @property
    def length(self) -> int:
        """The number of digits of the longest pattern."""
        last = self.words[-1] if self.words else 0
        return last.bit_length() if self.k == 2 else len(digits(last, self.k))

    def items(self) -> Iterator[tuple[int, int]]:
        """Yield each word with its weight."""
        return zip(self.words, self.weights or (1,) * len(self.words))

    def exponents(self, length: int = 0) -> np.ndarray:
        """
        Return the table, as the array of the exponents of h(r) = a(r)/a(r // k) for r < k^l.

        Here l is the length of the longest pattern, or the argument ``length`` if that is larger.
        In any case l is at least 1.
        """
        k, length = self.k, max(length, self.length, 1)
        table = np.zeros(require_table(k, length), dtype=exponent_dtype((length + 1) * self.order))
        table[list(self.words)] = self.weights or 1
        size = k
        while size < len(table):  # h(r) has a factor for each suffix of r that is a pattern
            block = table[size : k * size].reshape(-1, size)
            block += table[:size]
            size *= k
        return modulo(table, self.order)

    def by_length(self) -> Iterator[tuple[int, slice]]:
        """Yield each length that a pattern has, with the slice of ``words`` of that length."""
        start, length, modulus = 0, 0, 1
        while start < len(self.words):
            length, modulus = length + 1, modulus * self.k
            stop = bisect_left(self.words, modulus, start)
            if stop > start:
                yield length, slice(start, stop)
            start = stop

    def patterns(self) -> Patterns:
        """Return the patterns grouped by length, in the format that :meth:`from_patterns` takes."""
        words, weights = self.words, self.weights
        return {
            length: dict(zip(words[part], weights[part])) if weights else frozenset(words[part])
            for length, part in self.by_length()
        }

    def expansions(self, length: int | None = None) -> list[tuple[list[int], int]]:
        """
        Return the list of digits and the weight of each pattern.

        By default these are the patterns without leading zeros. If ``length`` is given, they are
        the equivalent patterns that all have exactly that many digits, and may begin with zeros.
        """
        if length is None or not self.words:
            return [(digits(word, self.k), weight) for word, weight in self.items()]
        if length == self.length and len(digits(self.words[0], self.k)) == length:
            return self.expansions()  # already of constant length, so no table is needed
        table = self.exponents(length)
        words = np.flatnonzero(table)
        return [(digits(r, self.k, length), int(table[r])) for r in words.tolist()]

    def spelled(self, length: int | None = None) -> list[str]:
        """
        Return the patterns of :meth:`expansions` as strings.

        If the order is greater than 2, each string includes the weight, as in ``'12:2'``.
        """
        layout = "{}:{}" if self.order > 2 else "{}"
        return [layout.format(spell(word, self.k), w) for word, w in self.expansions(length)]

    def at_order(self, order: int) -> Form:
        """
        Return the form of the same sequence with another ``order``.

        Every term of the sequence must be a root of unity whose order divides the new order.
        """
        if order == self.order:
            return self
        weights = {word: weight * order // self.order for word, weight in self.items()}
        return Form.weighted(self.k, order, weights)

    def least_order(self) -> int:
        """Return the order of the group of roots of unity that the terms generate."""
        return self.order // gcd(self.order, *(self.weights or (1,) * bool(self.words)))

    def reduced(self, constant: int) -> tuple[Form, int]:
        """
        Rewrite the sequence zeta^constant a(n) with the least possible order, which is at least 2.

        Return the form and the constant for that order.
        """
        if self.order == 2:
            return self, constant % 2
        least = max(self.order // gcd(constant, self.order // self.least_order()), 2)
        return self.at_order(least), constant % self.order * least // self.order

    def prefix_count(self) -> int:
        """
        Return the number of distinct proper prefixes of the patterns, counting the empty word.
        """
        levels, prefixes, count = dict(self.by_length()), set[int](), 0
        for length in range(self.length, 0, -1):
            words = self.words[levels.get(length, slice(0))]
            prefixes = {word // self.k for word in chain(prefixes, words)}
            count += len(prefixes)
        return count

    def times(self, other: Form) -> Form:
        """
        Return the termwise product of two sequences.

        The weights are added. At order 2, this is the symmetric difference of the sets of patterns.
        """
        order = lcm(self.order, other.order)
        if order == 2:
            return Form(self.k, tuple(sorted(set(self.words).symmetric_difference(other.words))))
        total = add_weights(dict(self.at_order(order).items()), other.at_order(order).items())
        return Form.weighted(self.k, order, total)

    def power(self, exponent: int) -> Form:
        """Return the termwise power of the sequence, as a form with the same ``order``."""
        if exponent % self.order == 1:
            return self
        return Form.weighted(self.k, self.order, {w: x * exponent for w, x in self.items()})

    def is_invariant(self) -> bool:
        """Return whether a(kn) = a(n) for all n, which holds exactly if no pattern ends with 0."""
        return all(word % self.k for word in self.words)

    def invariant_part(self) -> Form:
        """
        Return the *invariant part* of the sequence a(n).

        This is the pattern sequence b(n) such that b(kn) = b(n), and such that the ratio a(n)/b(n)
        is periodic, with the period k^(l-1) if the longest pattern has l digits.

        The difference #(v) - #(v0) - ... - #(v(k-1)) is 1 if n ends with v, and 0 otherwise, so it
        is periodic in n. Hence replacing #(v0) by #(v) - #(v1) - ... - #(v(k-1)) changes the
        sequence only by a periodic factor. This is repeated until no pattern ends with a zero.

        EXAMPLES:

        The binary pattern 10 is replaced by the patterns 1 and 11::

            sage: from sage_patseq._patterns.forms import Form
            sage: Form(2r, (2r,)).invariant_part().spelled()
            ['1', '11']
        """
        k, order = self.k, self.order
        if self.is_invariant():
            return self
        if _is_dense(k, self.length, len(self.words)):
            return Form.from_exponents(k, order, _invariant_table(k, order, self.exponents()))
        levels, items = dict(self.by_length()), list(self.items())
        words: Weights = {}
        stems: Weights = {}
        for length in range(self.length, 0, -1):
            level = add_weights(stems, items[levels.get(length, slice(0))])
            stems = {word // k: w for word, w in level.items() if word % k == 0 and w % order}
            if stems:
                require("table_size", len(stems) * k, "the invariant part", "patterns")
                add_weights(level, [(k * v + i, -w) for v, w in stems.items() for i in range(k)])
            words |= level
        return Form.weighted(k, order, words)

    def is_periodic(self) -> bool:
        """
        Return whether the sequence is periodic.

        It is periodic exactly if its invariant part is n -> z^n for a root of unity z with z^k = z.
        The patterns of z^n are the single digits d, with weights that are proportional to d.
        """
        part = self.invariant_part()
        if not part.words:
            return True
        k, order, (word, slope) = self.k, self.order, next(part.items())
        if word != 1 or slope * (k - 1) % order or not k // 2 <= len(part.words) < k:
            return False
        return part == Form.weighted(k, order, {digit: slope * digit for digit in range(1, k)})

    def term_exponents(self, start: int, stop: int) -> np.ndarray:
        """
        Return the exponents of the terms a(n) for n in the nonempty ``range(start, stop)``.

        The terms are computed one digit at a time, by the recurrence a(n) = a(n // k) h(n).
        """
        groups = [(self.k**n, self.words[part], self.weights[part]) for n, part in self.by_length()]
        values = np.zeros(1, dtype=exponent_dtype((len(groups) + 1) * self.order))
        for first, parents in descend(start, stop, self.k):
            values = values[parents]
            for modulus, words, weights in groups:
                _add_at_residues(values, first % modulus, modulus, words, weights)
            values = modulo(values, self.order)
        return values


def _tabulate(k: int, order: int, length: int, patterns: Patterns) -> np.ndarray:
    """
    Return the table of the ``patterns``, with its exponents not yet reduced modulo ``order``.

    The entry for a word of ``length`` digits is the total weight of the patterns that are suffixes
    of the word.
    """
    table = np.zeros(k**length, dtype=exponent_dtype(2 * (length + 1) * order))
    for size, values in patterns.items():
        weights = [w % order for w in values.values()] if isinstance(values, dict) else 1
        level = np.zeros(k**size, dtype=table.dtype)
        level[np.fromiter(values, np.int64, len(values))] = weights
        table.reshape(-1, k**size)[:] += level
    return table


def _invariant_table(k: int, order: int, table: np.ndarray) -> np.ndarray:
    """
    Return the table of the invariant part b(n) of the sequence a(n), whose ``table`` is h.

    Let h have k^l entries, and let L = k^(l-1). Then b(n) = a(Ln), so the ratio R(n) = b(n)/a(n) is
    the product h(kn) h(k^2 n) ... h(Ln). The table of the invariant part is h(n) R(n)/R(n // k).
    """
    # The product is built from its last factor backwards. After the step for a given stride,
    # ``ratio[n]`` is the exponent of h(stride n) h(k stride n) ... h(Ln).
    ratio = np.zeros(1, dtype=table.dtype)
    stride = len(table) // k
    while stride > 1:
        ratio = np.tile(ratio, k) + table[::stride]
        stride //= k
    return modulo(table + np.tile(ratio, k), order) - modulo(ratio, order).repeat(k)


def _add_at_residues(
    values: np.ndarray, offset: int, modulus: int, words: Sequence[int], weights: Sequence[int]
) -> None:
    """Add the weight of each word w to every ``values[i]`` with ``(offset + i) % modulus == w``."""
    span = min(len(values), modulus)
    steps = np.zeros(span, dtype=values.dtype)
    for origin in (offset, offset - modulus):
        hits = slice(bisect_left(words, origin), bisect_left(words, origin + span))
        steps[[word - origin for word in words[hits]]] = weights[hits] or 1
    values += np.tile(steps, -(-len(values) // span))[: len(values)]
