"""What a census counts, and whether that can be done."""

from typing import Any, NamedTuple

from sage_patseq._census.residues import field_with_roots
from sage_patseq._checks import as_base, as_integer, as_order, quote
from sage_patseq._limits import LimitError, limits, refusal
from sage_patseq._numbers.roots_of_unity import require_degree

_INDEX_BITS = 64  # of the integers of the sieve
# On one core the time grows roughly as the number of candidates times the length. These are the
# rates of that product, for signs and for other values, which have more symmetries.
_STEPS_PER_SECOND = 6 * 10**9, 12 * 10**9


class Size(NamedTuple):
    """The parameters of a census."""

    k: int
    length: int
    invariant: bool
    order: int = 2

    @property
    def width(self) -> int:
        """L, the period of a periodic factor."""
        return self.k ** max(self.length - 1, 0)

    @property
    def places(self) -> int:
        """K - L, the number of weights of a dilation-invariant sequence."""
        return self.k**self.length - self.width

    @property
    def total(self) -> int:
        """The number of dilation-invariant sequences."""
        return self.order**self.places

    @property
    def can_be_numbered(self) -> bool:
        """Whether an index fits the sieve's integers."""
        is_short = self.length <= _INDEX_BITS and self.places <= _INDEX_BITS
        return is_short and self.total <= 2**_INDEX_BITS  # and only then is the total computed

    def call(self) -> str:
        """Return the call that asks for this census."""
        order = f", order={self.order}" if self.order > 2 else ""
        return f"census({self.length}, k={self.k}, dilation_invariant={self.invariant}{order})"

    @property
    def version(self) -> int:
        """The oldest format that holds this census."""
        return 1 if self.order == 2 else 2

    def header(self, base: str = "base") -> dict[str, Any]:
        """Return the fields of stored data, which has the order only above 2; ``base`` names k."""
        fields = {base: self.k, "length": self.length, "dilation_invariant": self.invariant}
        return fields | ({"order": self.order} if self.order > 2 else {})


def feasible_size(length: Any, k: Any, invariant: Any, order: Any) -> Size:
    """Return the size with these arguments, or refuse one that is past the limit, with its cost."""
    k, length, order = as_base(k), as_integer(length, "the length", least=0), as_order(order)
    size = Size(k, length, bool(invariant), order)
    subject = f"the census of length {quote(length)} in base {quote(k)}"
    if order > 2:
        subject += f" and of order {quote(order)}"
    if not size.can_be_numbered:
        raise LimitError(
            f"{subject} would sieve more than 2^{_INDEX_BITS} candidates, which takes "
            "centuries on one core and is more than the sieve can number"
        )
    require_degree(order)
    if size.total > limits.census_size:
        cost = _duration(size.total * length // _STEPS_PER_SECOND[order > 2])
        need = f"{subject} sieves {order}^{size.places} candidates, {cost} on one core"
        raise refusal("census_size", need)
    if size.places > 1 and field_with_roots(order) is None:
        raise LimitError(f"{subject} needs a prime below 2^15 that is 1 modulo {order}: none is")
    return size


def _duration(seconds: int) -> str:
    for unit, size in (("years", 31557600), ("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * size:
            amount = seconds // size
            return f"about {round(amount, 1 - len(str(amount)))} {unit}"
    return "a minute or less"
