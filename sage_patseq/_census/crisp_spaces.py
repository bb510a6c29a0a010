"""
The affine spaces of noncorrelated crisp sequences: running the search, and confirming its results.

Let a be a binary pattern sequence of length at most l with a(2n) = a(n), and let L = 2^(l-1). Its
table h(r) = a(r)/a(r // 2) has the period 2L, and is 1 for even r. So we encode the sequence as an
integer of L bits, in which bit t is set if h(2t + 1) = -1. The product of two sequences then
corresponds to the exclusive or of their bits.

Let g_m(s) be the mean of a(n) a(n+m) over the n congruent to s modulo L. The sequence is *crisp* if
every g_m(s) is 0, 1 or -1, and g_m = 0 for all large m. The noncorrelated crisp sequences for which
g_m(s) is nonzero at the same pairs (m, s) form an affine space over GF(2). The proof is in
docs/mathematics/crisp.rst.
"""

from typing import NamedTuple

import numpy as np

from sage_patseq._census.crisp_search import Search
from sage_patseq._correlation.table.recurrence import TableRecurrence
from sage_patseq._numbers.digits import digits, from_digits
from sage_patseq._patterns.forms import Form
from sage_patseq._patterns.saturation import is_saturated
from sage_patseq._progress import Progress

# The least l that the search supports. Shorter sequences are encoded with l = 3.
SHORTEST = 3
# The number of branches that one call of the compiled search tries, which takes a few milliseconds.
_STEPS = 1000


def form_of(bits: int, length: int) -> Form:
    """Return the patterns of the sequence that ``bits`` encodes, where l is ``length``."""
    table = np.zeros(2**length, dtype=np.int8)
    table[1::2] = digits(bits, 2, 2 ** (length - 1))[::-1]
    return Form.from_exponents(2, 2, table)


def bits_of(form: Form, length: int) -> int:
    """Return the bits that encode a dilation-invariant sequence. This inverts :func:`form_of`."""
    return from_digits(form.exponents(length)[::-2].tolist(), 2)


class Space(NamedTuple):
    """
    An affine space of sequences, each of which is encoded as bits.

    A member is the exclusive or of ``origin`` and a subset of the ``generators``. All the members
    have exactly the given ``length``, and ``saturated`` says whether they are saturated.

    The basis is in reduced echelon form: the lowest set bit of each generator is set neither in
    another generator nor in the origin. This makes the representation of a space unique.
    """

    length: int
    origin: int
    generators: tuple[int, ...]
    saturated: bool

    def member(self, rank: int) -> int:
        """Return the member at the position ``rank``. Bit i of ``rank`` selects generator i."""
        bits = self.origin
        for i, generator in enumerate(self.generators):
            if rank >> i & 1:
                bits ^= generator
        return bits

    def rank(self, bits: int) -> int | None:
        """
        Return the position of the sequence ``bits`` in this space, or ``None`` if it is not in it.
        """
        rank = sum(1 << i for i, g in enumerate(self.generators) if bits & g & -g)
        return rank if self.member(rank) == bits else None


def is_crisp_and_noncorrelated(form: Form) -> bool:
    """
    Return whether a sequence is crisp and noncorrelated, independently of the compiled search.

    We compute the vectors g_m exactly, and return ``False`` as soon as an entry is not an integer
    or a correlation gamma(m) with m >= 1 is not zero.

    Write P(m) for the pair (g_m, g_(m+1)). A linear recurrence computes P(2m) and P(2m + 1) from
    P(m); see docs/mathematics/correlation.rst. So the shifts m >= 1 form a binary tree with the
    root 1. If both vectors of P(m) are zero, then so are all the vectors below m in the tree, and
    we need not visit them.

    The loop always ends. If the sequence is noncorrelated, then g_m tends to zero as m grows. So if
    all the entries are integers, g_m is zero for all large m.
    """
    recurrence = TableRecurrence.of(form, form)
    pairs = list(recurrence.children(recurrence.root, 1))
    for pair in pairs:
        if recurrence.support(pair.low % pair.scale) or recurrence.total(pair):
            return False
        if not recurrence.is_zero(pair):
            pairs += recurrence.children(pair)
    return True


def find_spaces(length: int, progress: bool | None) -> list[Space]:
    """
    Return the sorted list of all spaces of noncorrelated crisp sequences up to this ``length``.

    The length must be at least ``SHORTEST``. The argument ``progress`` controls the progress bars.

    EXAMPLES::

        sage: from sage_patseq._census.crisp_spaces import find_spaces
        sage: [(space.length, len(space.generators)) for space in find_spaces(4r, False)]
        [(2, 1), (3, 2), (4, 4)]
    """
    search, found, spaces = Search(length), [], []
    with Progress("crisp search", show=progress) as bar:
        while not search.finished:
            found += search.advance(_STEPS)
            bar.advance(_STEPS)
    with Progress("confirming", len(found), show=progress) as bar:
        for origin, *generators in found:
            form = form_of(origin, length)
            if not is_crisp_and_noncorrelated(form):
                raise ArithmeticError(
                    f"the search found the patterns {form.spelled()}, but their sequence is not "
                    "confirmed to be crisp and noncorrelated; this is a bug in sage_patseq"
                )
            spaces.append(Space(form.length, origin, tuple(generators), is_saturated(form)))
            bar.advance()
    return sorted(spaces)
