"""
Splitting the equations on a periodic factor into small blocks, whose assignments can be tabulated.

The *unknowns* are the values p(0), ..., p(L-1) of a sequence of period L, and we refer to the
unknown p(s) by its number s. Each value is a power zeta^j of zeta = e^(2 pi i/q), and we call j
the *exponent* of the unknown. The value p(0) is 1. Each equation says that a sum of *terms*
c(s) p(s) conj(p(s+m)) is zero. The module periodic_factors.py derives these equations and counts
their solutions. See also docs/mathematics/multiples.rst.

Totals. Give a value to each unknown, and evaluate the left sides of all the equations. For q = 2,
each left side is an integer, and we call the vector of these integers the *total*. For q > 2, each
left side lies in Z[zeta], and contributes its phi(q) integer coordinates to the total. The
equations hold exactly if the total is zero.

The total of a subset of the terms is defined in the same way, with all other terms left out. For
example, take the two equations p(0) p(1) + p(2) p(3) = 0 and p(0) p(2) - p(1) p(3) = 0, and give
every unknown the value 1. The two terms that contain p(0) have the total (1, 1), and the other two
terms have the total (1, -1). These add up to (2, 0), the total of all the terms.

For speed, a total is stored as one large integer, in which each coordinate occupies its own range
of bits. Such a range is called a *bit field*, or *field* for short. (No field in the sense of
algebra occurs in this module.) A field is wide enough for any sum of terms, positive or negative.
So adding two of these integers adds all their coordinates at once.

Blocks. Two unknowns are *neighbours* if they occur in the same term. A connected component of this
graph is made into one *block* if it is small enough. A *row* of a block is an assignment of values
to its unknowns, and the total of the row is the total of the block's terms under that assignment.

Copies. A component that is too large is split into one block for each of its unknowns. A term that
links p(s) and p(t), with s < t, is given to the block of p(t). To evaluate the term, this block
needs a value for p(s), which belongs to another block. So the block of p(t) gets a new unknown, a
*copy* of p(s), and we add an equation which says that the copy equals the original. This equation
has its own field in the total, which holds the exponent of the original minus the exponent of the
copy.

A solution of the equations is then a choice of one row in each block such that the totals of the
chosen rows add up to zero.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import gcd
from typing import Any

from sage_patseq._limits import require, require_power
from sage_patseq._numbers.roots_of_unity import roots

#: An equation, as a pair of its shift m and a list ``c`` of its coefficients. For q = 2, the
#: coefficient c(s) is the integer ``c[s]``. For q > 2, it is the sum of ``c[j][s]`` zeta^j over j.
Equation = tuple[int, Sequence[Any]]
#: The terms of all the equations, grouped by the pair of unknowns (s, t), with s <= t, that they
#: link. The terms of one pair depend only on the ratio p(s)/p(t), which has q possible values. The
#: entry ``terms[s, t][e]`` is the total of these terms when the ratio is zeta^e.
_Terms = dict[tuple[int, int], list[int]]

# The words with which a ``LimitError`` describes this computation.
SUBJECT = "counting the periodic factors"

# Do not change the next two constants. They affect the order in which the solutions are numbered,
# and users may have stored those numbers.
_MOST_ROWS = 2**16  # a component with more assignments than this is split into several blocks
_LONGEST_UNSORTED_PERIOD = 32  # the blocks are reordered only if the period L is larger than this


class Layout:
    """
    The arrangement of the fields of bits in a total.

    The *unit* of a field is the value of its lowest bit, so adding x times the unit to a total adds
    x to the field. The list ``units`` holds the units of all fields, and ``bits`` is their combined
    width. A field may hold a negative number. Adding ``bias`` to a total makes every field
    nonnegative, so that a field can then be read with a bit mask.
    """

    def __init__(self) -> None:
        self.bits = self.bias = 0
        self.units: list[int] = []

    def allot(self, bound: int) -> int:
        """Append a field for the integers from ``-bound`` to ``bound``, and return its unit."""
        unit = 1 << self.bits
        self.units.append(unit)
        self.bias += bound * unit
        self.bits += (2 * bound).bit_length()
        return unit

    def mask(self, unit: int) -> int:
        """
        Return the bit mask of the field with this ``unit`` and of all the fields appended later.
        """
        return (1 << self.bits) - unit

    def require(self, totals: int) -> None:
        """
        Raise a ``LimitError`` if storing this number of ``totals`` would take too much memory.

        We count 8 machine words for each entry of a dictionary, plus the words of the total itself.
        """
        require("table_size", totals * (8 + self.bits // 64), SUBJECT)


@dataclass
class Block:
    """
    A set of unknowns together with the ``terms`` that are evaluated on them.

    The list ``unknowns`` is increasing. Its first ``copies`` entries are copies of unknowns that
    belong to other blocks. The attribute ``order`` is q. A row is encoded as an integer whose
    digits are the exponents of the unknowns, with the last unknown as the most significant digit.
    """

    order: int
    unknowns: list[int]
    copies: int
    terms: _Terms
    #: The bit mask of the fields to which the rows of this block contribute.
    fields: int = 0
    #: Each copy has a field in the total, which holds the exponent of the original minus the
    #: exponent of the copy. A row contributes to these fields as follows: if it gives the exponent
    #: e to the unknown s, then e * units[s] is added to its total.
    #:
    #: - If s is a copy, then units[s] is -u, where u is the unit of its field (see ``Layout``).
    #: - If s is an original, then units[s] is the sum of the units u of all its copies.
    units: dict[int, int] = field(default_factory=dict)

    def choices(self, unknown: int) -> int:
        """
        Return the number of possible values of an unknown. It is q, except that p(0) must be 1.
        """
        return self.order if unknown else 1

    @cached_property
    def totals(self) -> list[int]:
        """The list of the totals of all rows, indexed by the row."""
        order, totals = self.order, [0]
        for place, t in enumerate(self.unknowns):
            longer: list[int] = []
            constant = self.terms.get((t, t), [0])[0]
            for exponent in range(self.choices(t)):
                added = [constant + exponent * self.units.get(t, 0)]
                for s in self.unknowns[:place]:
                    if values := self.terms.get((s, t)):
                        parts = [values[(e - exponent) % order] for e in range(self.choices(s))]
                        added = [total + part for part in parts for total in added]
                    else:
                        added *= self.choices(s)
                longer += map(int.__add__, totals, added)
            totals = longer
        return totals

    @cached_property
    def table(self) -> dict[int, list[int]]:
        """A dictionary that maps each total to the list of the rows with that total."""
        table = defaultdict(list)
        for row, total in enumerate(self.totals):
            table[total].append(row)
        return dict(table)

    def row(self, solution: int) -> int:
        """
        Return the row of this block that agrees with ``solution``.

        A solution is encoded as the integer whose digit s in base q is the exponent of p(s).
        """
        row = 0
        for s in reversed(self.unknowns):
            row = row * self.choices(s) + solution // self.order**s % self.order
        return row

    def part(self, row: int) -> int:
        """
        Return the digits that ``row`` contributes to the encoding of a solution. Skip the copies.
        """
        part = 0
        for place, s in enumerate(self.unknowns):
            row, exponent = divmod(row, self.choices(s))
            if exponent and place >= self.copies:
                part += exponent * self.order**s
        return part


def blocks_of(width: int, equations: Sequence[Equation], order: int) -> tuple[list[Block], Layout]:
    """
    Split the ``equations`` into blocks, for the period L = ``width`` and q = ``order``.

    Return the list of blocks, in the order in which they should be eliminated, and the layout of
    their totals. An unknown that occurs in no term belongs to no block.

    EXAMPLES:

    The equation p(0) p(2) + p(1) p(3) = 0 gives two blocks, since its terms share no unknown::

        sage: from sage_patseq._census.periodic_blocks import blocks_of
        sage: [block.unknowns for block in blocks_of(4r, [(2r, [1r, 1r, 0r, 0r])], 2r)[0]]
        [[0, 2], [1, 3]]
    """
    layout = Layout()
    terms, fields = _packed_terms(width, equations, order, layout)
    neighbours = defaultdict(set)
    for s, t in terms:
        neighbours[s].add(t)
        neighbours[t].add(s)
    blocks, rows = [], 0
    for group in _components(neighbours):
        whole = order ** len(group) <= _MOST_ROWS
        owners: dict[int, Block] = {}
        for own in [group] if whole else [[t] for t in group]:
            pairs = [(s, t) for t in own for s in neighbours[t] if s <= t]
            unknowns = sorted({*own, *(s for s, _ in pairs)})
            block = Block(order, unknowns, len(unknowns) - len(own), {p: terms[p] for p in pairs})
            for pair in pairs:
                block.fields |= fields[pair]
            for s in unknowns[: block.copies]:
                unit = layout.allot(order - 1)
                for holder, sign in ((owners[s], 1), (block, -1)):
                    holder.units[s] = holder.units.get(s, 0) + sign * unit
                    holder.fields |= layout.mask(unit)
            owners[own[0]] = block
            blocks.append(block)
            rows += require_power("table_size", order, len(unknowns), SUBJECT)
            layout.require(rows)
    if width > _LONGEST_UNSORTED_PERIOD and not any(block.copies for block in blocks):
        blocks = _rarest_first(blocks, layout)
    return blocks, layout


def _rarest_first(blocks: list[Block], layout: Layout) -> list[Block]:
    """
    Reorder the blocks so that equations are completed as early as possible.

    An equation is complete once all the blocks that contribute to it have been placed. At each
    step, we choose the field that has the fewest unplaced blocks, and place those blocks next.
    """
    lacking = [{i for i, b in enumerate(blocks) if b.fields & unit} for unit in layout.units]
    places: list[int] = []
    while lacking := list(filter(None, lacking)):
        chosen = min(lacking, key=len)
        places += sorted(chosen)
        lacking = [wanted - chosen for wanted in lacking]
    return [blocks[i] for i in places]


def _packed_terms(
    width: int, equations: Sequence[Equation], order: int, layout: Layout
) -> tuple[_Terms, dict[tuple[int, int], int]]:
    """
    Add the fields of the ``equations`` to ``layout``, and express their terms as totals.

    Return two dictionaries whose keys are pairs of unknowns. The first gives the terms of each
    pair, and omits a pair whose terms cancel. The second gives the bit mask of the fields of the
    equations in which the pair occurs.
    """
    terms: _Terms = defaultdict(lambda: [0] * order)
    fields: dict[tuple[int, int], int] = defaultdict(int)
    for shift, coefficients in equations:
        entries = [
            (power, s, int(entry))
            for power, row in enumerate([coefficients] if order == 2 else coefficients)
            for s, entry in enumerate(row)
            if entry
        ]
        content = gcd(*(entry for _, _, entry in entries)) or 1
        bound = roots(order).largest * sum(abs(entry) for _, _, entry in entries) // content
        units = [layout.allot(bound) for _ in range(roots(order).degree)]
        # packed[e] is the total that holds the coordinates of zeta^e in this equation's fields.
        packed = [sum(map(int.__mul__, units, root)) for root in roots(order).powers.T.tolist()]
        for power, s, entry in entries:
            t = (s + shift) % width
            pair, sign = ((s, t), 1) if s <= t else ((t, s), -1)
            fields[pair] |= layout.mask(units[0])
            values = terms[pair]
            for exponent in range(order):
                values[exponent] += entry // content * packed[(power + sign * exponent) % order]
            layout.require(len(terms) * order)
    return {pair: values for pair, values in terms.items() if any(values)}, fields


def _components(neighbours: dict[int, set[int]]) -> Iterator[list[int]]:
    """Yield the connected components of a graph as sorted lists, in order of their least vertex."""
    seen: set[int] = set()
    for first in sorted(neighbours):
        if first not in seen:
            seen.add(first)
            component = [first]
            for s in component:
                component += neighbours[s] - seen
                seen |= neighbours[s]
            yield sorted(component)
