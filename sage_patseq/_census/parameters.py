"""
The parameters of a census, and the check that a census with these parameters is feasible.

A census of length l in base k tests every *candidate*, which is a pattern sequence b of length at
most l with b(kn) = b(n). A candidate has a weight modulo the order q for each pattern that neither
begins nor ends with 0. With K = k^l and L = K/k, there are K - L such patterns, and so there are
q^(K-L) candidates. The *index* of a candidate is the integer whose digits in base q are its
weights.
"""

from typing import Any, NamedTuple

from sage_patseq._census.residues import field_with_roots
from sage_patseq._checks import as_base, as_integer, as_order, quote
from sage_patseq._limits import LimitError, limits, refusal
from sage_patseq._numbers.roots_of_unity import require_degree

_INDEX_BITS = 64  # the sieve stores the index of a candidate in an integer of this many bits
# The two rates below give the running time that error messages estimate. A census takes roughly
# (number of candidates) * (length) steps, and one core does this many steps per second. The first
# rate is for order 2. The second rate is for higher orders, where more symmetries save work.
_STEPS_PER_SECOND = 6 * 10**9, 12 * 10**9


class Parameters(NamedTuple):
    """
    The parameters of a census: the arguments of ``census`` that determine its result.

    The field ``invariant`` says whether only the dilation-invariant sequences are counted.

    EXAMPLES:

    In base 2, eight patterns of at most 4 digits begin and end with 1, so there are 2^8
    candidates::

        sage: from sage_patseq._census.parameters import Parameters
        sage: params = Parameters(k=2r, length=4r, invariant=False)
        sage: params.width, params.places, params.total
        (8, 8, 256)
    """

    k: int
    length: int
    invariant: bool
    order: int = 2

    @property
    def width(self) -> int:
        """The number L = k^(length - 1). Every periodic factor in the census has the period L."""
        return self.k ** max(self.length - 1, 0)

    @property
    def places(self) -> int:
        """The number K - L of weights of a candidate, which is the number of digits of an index."""
        return self.k**self.length - self.width

    @property
    def total(self) -> int:
        """The number of candidates."""
        return self.order**self.places

    @property
    def can_be_numbered(self) -> bool:
        """Whether the index of every candidate fits in the 64-bit integers that the sieve uses."""
        # The length and the number of digits are tested first, to avoid computing a huge power.
        is_short = self.length <= _INDEX_BITS and self.places <= _INDEX_BITS
        return is_short and self.total <= 2**_INDEX_BITS

    def call(self) -> str:
        """Return the text of the call to ``census`` with these parameters, for error messages."""
        order = f", order={self.order}" if self.order > 2 else ""
        return f"census({self.length}, k={self.k}, dilation_invariant={self.invariant}{order})"

    @property
    def version(self) -> int:
        """The oldest format version that can store this census. Version 1 supports only order 2."""
        return 1 if self.order == 2 else 2

    def header(self, base: str = "base") -> dict[str, Any]:
        """
        Return the parameters as the fields of a pickle, a checkpoint or a JSON file.

        The argument ``base`` is the key under which k is stored. The order is included only if it
        is above 2.
        """
        fields = {base: self.k, "length": self.length, "dilation_invariant": self.invariant}
        return fields | ({"order": self.order} if self.order > 2 else {})


def feasible_parameters(length: Any, k: Any, invariant: Any, order: Any) -> Parameters:
    """
    Validate the arguments of ``census``, and return them as ``Parameters``.

    Raise a ``LimitError`` if the census is too large, with an estimate of its running time.
    """
    k, length, order = as_base(k), as_integer(length, "the length", least=0), as_order(order)
    params = Parameters(k, length, bool(invariant), order)
    subject = f"the census of length {quote(length)} in base {quote(k)}"
    if order > 2:
        subject += f" and of order {quote(order)}"
    if not params.can_be_numbered:
        raise LimitError(
            f"{subject} would sieve more than 2^{_INDEX_BITS} candidates, which would take "
            f"centuries on one core; the sieve cannot index more than 2^{_INDEX_BITS} candidates"
        )
    require_degree(order)
    if params.total > limits.census_size:
        cost = _duration(params.total * length // _STEPS_PER_SECOND[order > 2])
        need = f"{subject} sieves {order}^{params.places} candidates, {cost} on one core"
        raise refusal("census_size", need)
    if params.places > 1 and field_with_roots(order) is None:
        raise LimitError(
            f"{subject} needs a prime below 2^15 that is 1 modulo {order}, but no such prime exists"
        )
    return params


def _duration(seconds: int) -> str:
    """Return a rough description of a duration, such as "about 30 minutes"."""
    for unit, size in (("years", 31557600), ("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * size:
            amount = seconds // size
            return f"about {round(amount, 1 - len(str(amount)))} {unit}"
    return "a minute or less"
