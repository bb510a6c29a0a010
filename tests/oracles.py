"""Answers straight from the definitions. Nothing here calls the package."""

from fractions import Fraction
from itertools import product

import numpy as np


def expansion(n, k):
    result = []
    while n:
        n, digit = divmod(n, k)
        result.insert(0, digit)
    return result


def count(patterns, n, k=2):
    """#(A, n), by sliding each pattern along the padded expansion."""
    total = 0
    for pattern in {tuple(map(int, pattern)) for pattern in patterns}:
        text = (0,) * (len(pattern) - 1) + tuple(expansion(n, k))
        total += sum(text[i : i + len(pattern)] == pattern for i in range(len(text)))
    return total


def counts(pattern, size, k=2):
    """#(v, n) for the first n, by testing every place of every n."""
    n = np.arange(size)
    value = sum(int(digit) * k**i for i, digit in enumerate(reversed(pattern)))
    places = range(len(expansion(size, k)))
    return sum(n // k**place % k ** len(pattern) == value for place in places)


def terms(patterns, size, k=2):
    """The first terms of (-1)^#(A, n)."""
    distinct = {tuple(map(int, pattern)) for pattern in patterns}
    return 1 - 2 * (sum((counts(v, size, k) for v in distinct), np.zeros(size, dtype=int)) % 2)


def exact_mean(products, k, digits):
    """
    The limit of the means of a product of shifts of a pattern sequence, from two finite sums.

    Once t is twice the length plus the digits of the shifts, the sum over n < k^t is the limit
    times k^t plus a boundary term that has period 2 in t. A difference removes that term.
    """
    short, long = k**digits, k ** (digits + 2)
    assert len(products) >= long
    return Fraction(int(products[short:long].sum()), long - short)


def integers(numbers):
    """An array of Sage's integers or rationals; NumPy converts them far more slowly itself."""
    return np.fromiter(map(int, numbers), dtype=int)


def fraction(rational):
    return Fraction(int(rational.numerator()), int(rational.denominator()))


def words(k, length):
    """All words of this length that are not all zeros."""
    return list(product(range(k), repeat=length))[1:]


def all_sets(k, length):
    pool = words(k, length)
    return ([w for i, w in enumerate(pool) if mask >> i & 1] for mask in range(2 ** len(pool)))


def random_set(rng, k, length):
    return [word for word in words(k, length) if rng.random() < 0.5]


def fixed_point(images, start, size):
    word = [start]
    while len(word) < size:
        word = [new for letter in word for new in images[letter]]
    return word[:size]
