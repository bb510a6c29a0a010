"""
Counting and numbering the periodic sequences p for which a product b p is noncorrelated.

Let b be a dilation-invariant pattern sequence of length at most l in base k, and let L = k^(l-1).
Let g_m(s) be the mean of b(n) conj(b(n+m)) over the n congruent to s modulo L. If p has the period
L, then the correlation of b p at the shift m is 1/L times

    the sum of g_m(s) p(s) conj(p(s+m)) over s modulo L.

Setting this sum to zero gives one *equation* for each shift m. We store the equation as the pair
(m, c), where the vector c is g_m with its denominators cleared. The *unknowns* p(s) are powers of
zeta = e^(2 pi i/q), and p(0) = 1. A *solution* is encoded as the integer whose digit s in base q is
the exponent of p(s). For q = 2, this is the bit mask of the s with p(s) = -1.

The module periodic_blocks.py splits the unknowns into *blocks*. An assignment to the unknowns of a
block is a *row*. The *total* of a row is the vector of its contributions to the left sides of all
the equations. This vector is packed into one integer, with a *field* of bits for each coordinate. A
solution is a choice of one row in each block, with totals that add up to zero.

We count the solutions by dynamic programming, without listing them. Choose a row in each of the
first few blocks, and call the sum of their totals a *partial sum*. We store each possible partial
sum, with the number of choices that give it. To *eliminate* the next block is to add the total of
each of its rows to each stored partial sum, which gives the partial sums for one more block. Once
all the blocks that contribute to an equation have been eliminated, we discard the partial sums that
violate the equation.

We eliminate blocks from both ends of their list. When no block is left in between, we pair each
partial sum from one end with its negative from the other end. See docs/mathematics/multiples.rst.
"""

import operator
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

from sage_patseq._census.periodic_blocks import SUBJECT, blocks_of
from sage_patseq._census.periodic_blocks import Equation as Equation
from sage_patseq._correlation.table.recurrence import TableRecurrence
from sage_patseq._limits import require
from sage_patseq._numbers.digits import digits, from_digits
from sage_patseq._patterns.forms import Form
from sage_patseq._progress import Progress, tracked

#: A map from each partial sum of totals to the number of choices of rows that give this sum.
_Ways = dict[int, int]
#: The additions that eliminate one block, as a list of triples ``(step, rows, sources)``:
#:
#: - ``step`` is the total of some row of the block;
#: - ``rows`` is the number of rows of the block that have this total;
#: - ``sources`` lists the partial sums to which this total is to be added.
_Moves = list[tuple[int, int, list[int]]]


def require_terms(terms: int) -> None:
    """
    Raise a ``LimitError`` if equations with this number of ``terms`` are too costly to solve.

    The estimate is quadratic: even a single equation with N terms takes about N steps of
    elimination, each of which handles about N different partial sums.
    """
    require("table_size", terms**2 // 16, SUBJECT, "steps")


def equations(form: Form, length: int) -> list[Equation] | None:
    """
    Return equations on p that hold exactly if b p is noncorrelated, where b is given by ``form``.

    The period of p is L = k^(length - 1). There is an equation for every shift m >= 1, but finitely
    many equations imply all the others. Indeed, fix the residue of m modulo L. The left side of the
    equation is then a linear function of the vector g_m. So for each residue, it is enough to keep
    a set of shifts whose vectors span the vectors of all the shifts m >= 1 with this residue. The
    method ``TableRecurrence.closure`` finds such sets.

    The correlations at the multiples of L do not depend on p. If one of them is not zero, then
    there is no solution, and we return ``None``.
    """
    recurrence = TableRecurrence.of(form, form, length=length)
    found: list[Equation] = []
    terms = 0
    for pair in recurrence.closure():
        if recurrence.total_at_multiple(pair):
            return None
        if pair.shift % recurrence.classes and recurrence.support(pair.low):
            terms += recurrence.support(pair.low)
            require_terms(terms)
            require("table_size", (len(found) + 1) * pair.low.size, SUBJECT)
            found.append((pair.shift, pair.low.tolist()))
    return found


def multiple(form: Form, length: int, solution: int) -> Form:
    """
    Return the product of the sequence ``form`` and the periodic sequence encoded by ``solution``.
    """
    k, order = form.k, form.order
    period = digits(solution, order, k ** (length - 1))[::-1]
    return form.times(Form.from_term_exponents(k, order, np.array(period * k)))


def factor(product: Form, form: Form, length: int) -> int:
    """
    Return the encoding of the periodic sequence ``product / form``, inverting :func:`multiple`.

    The two sequences must have the same order q.
    """
    period = product.times(form.power(-1)).term_exponents(0, form.k ** (length - 1))
    return from_digits(period[::-1].tolist(), form.order)


class Solutions:
    """
    The solutions of the ``equations``, for the period L = ``width`` and q = ``order``.

    The constructor computes their number, ``count``, and may raise a ``LimitError``. The methods
    ``rank`` and ``unrank`` number the solutions, and never raise a ``LimitError``.

    EXAMPLES:

    Four sequences of signs satisfy p(0) = 1 and p(0) p(2) + p(1) p(3) = 0. Each is shown as the
    bit mask of its entries -1, so that 2 stands for 1, -1, 1, 1::

        sage: from sage_patseq._census.periodic_factors import Solutions
        sage: solutions = Solutions(4r, [(2r, [1r, 1r, 0r, 0r])])
        sage: sorted(map(solutions.unrank, range(solutions.count)))
        [2, 4, 8, 14]
    """

    def __init__(self, width: int, equations: Sequence[Equation], order: int = 2) -> None:
        self._blocks, self._layout = blocks_of(width, equations, order)
        bound = sorted({0, width}.union(*(block.unknowns for block in self._blocks)))
        require("table_size", len(bound) * width // 64, SUBJECT)
        # The unknowns that occur in no equation are free. For each run of consecutive free
        # unknowns, we store the place value of its first digit in a solution, and its number of
        # assignments.
        runs = ((s + 1, t - s - 1) for s, t in pairwise(bound))
        self._free = [(order**first, order**count) for first, count in runs if count]
        fields = [block.fields for block in self._blocks]
        # _earlier[i] is the bit mask of the fields to which blocks[:i] contribute, and _later[i] is
        # the same mask for blocks[i:].
        self._earlier = list(accumulate(fields, operator.or_, initial=0))
        self._later = list(accumulate(fields[::-1], operator.or_, initial=0))[::-1]
        self._sizes = list(accumulate((len(block.table) for block in self._blocks), initial=0))
        # _heads[i] counts the partial sums of the first i blocks, and _tails[i] counts the partial
        # sums of the last i blocks.
        self._heads: list[_Ways] = [{0: 1}]
        self._tails: list[_Ways] = [{0: 1}]
        self._held = self._steps = 0  # the numbers of partial sums stored and of additions made
        self._meet()
        head, tail = self._heads[-1], self._tails[-1]
        ways = sum(number * tail.get(-total, 0) for total, number in head.items())
        self.count: int = ways * order ** (width + 1 - len(bound))

    def _meet(self) -> None:
        """
        Eliminate all the blocks, each time from the end of the list that needs fewer additions.
        """
        first, last = 0, len(self._blocks) - 1
        heads, tails = self._heads, self._tails
        forward = backward = None
        with Progress("periodic factors", len(self._blocks)) as progress:
            while first <= last and heads[-1] and tails[-1]:
                self._look_ahead(first, last)
                forward = forward or self._moves(heads[-1], first, self._later[first + 1])
                backward = backward or self._moves(tails[-1], last, self._earlier[last])
                if _steps(forward) <= _steps(backward):
                    heads.append(self._eliminate(heads[-1], forward))
                    first, forward = first + 1, None
                else:
                    tails.append(self._eliminate(tails[-1], backward))
                    last, backward = last - 1, None
                progress.advance()

    def _look_ahead(self, first: int, last: int) -> None:
        """
        Raise a ``LimitError`` early if eliminating the remaining blocks is certain to cost too
        much.

        The remaining blocks have the numbers ``first`` to ``last``. The blocks before ``first``
        have been eliminated from the front of the list, and the blocks after ``last`` from the
        back.

        Suppose that every equation which involves a remaining block also involves a block at the
        front and a block at the back. Then neither end can complete an equation, since it lacks a
        block of the other end. So no more partial sums will be discarded, and the number of partial
        sums at each end cannot decrease.

        Let N be the smaller of these two numbers. Each distinct total of each remaining block then
        costs at least N additions, which gives a lower bound on the cost. If the supposition fails,
        we predict nothing.
        """
        between = self._later[first] & self._earlier[last + 1]
        if not between & ~(self._earlier[first] & self._later[last + 1]):
            fewest = min(len(self._heads[-1]), len(self._tails[-1]))
            rows = self._sizes[last + 1] - self._sizes[first]
            require("table_size", self._steps + fewest * rows, SUBJECT, "steps")

    def _moves(self, ways: _Ways, place: int, unfinished: int) -> _Moves:
        """
        Return the additions that eliminate block number ``place``, given the partial sums ``ways``.

        The bit mask ``unfinished`` marks the fields that can still change after this block. These
        are the fields of all later blocks if we work forwards, and of all earlier blocks if we work
        backwards. Any other field of this block gets its final value here, and that value must be
        zero. So we return only the additions that make all such fields zero.
        """
        block, bias = self._blocks[place], self._layout.bias
        finished = block.fields & ~unfinished
        classes = defaultdict(list)
        if finished:
            for total in ways:
                classes[(bias + total) & finished].append(total)
        else:
            classes[0] += ways
        return [
            (step, len(rows), sources)
            for step, rows in block.table.items()
            if (sources := classes.get((bias - step) & finished))
        ]

    def _eliminate(self, ways: _Ways, moves: _Moves) -> _Ways:
        """
        Apply the ``moves`` of one block to the partial sums ``ways``, and return the new sums.
        """
        self._steps += _steps(moves)
        require("table_size", self._steps, SUBJECT, "steps")
        further: _Ways = {}
        so_far = further.get
        for step, rows, sources in moves:
            for source in sources:
                total = source + step
                further[total] = so_far(total, 0) + rows * ways[source]
            self._layout.require(self._held + len(further))
        self._held += len(further)
        return further

    @cached_property
    def _choices(self) -> list[tuple[dict[int, list[int]], _Ways]]:
        """
        The data for numbering the solutions: one pair ``(table, after)`` for each block.

        The dictionary ``table`` maps totals of the block to their rows, and may omit the totals
        that occur in no solution. The dictionary ``after`` maps a sum to the number of ways in
        which the later blocks can give this sum.
        """
        middle = len(self._heads) - 1
        last_blocks = self._blocks[middle:][::-1]
        choices = [(block.table, after) for block, after in zip(last_blocks, self._tails)]
        after = self._tails[-1]
        for place in tracked(reversed(range(middle)), "numbering", middle):
            table, needed = self._blocks[place].table, {}
            ways: _Ways = defaultdict(int)
            for step, rows, sources in self._moves(
                self._heads[place], place, self._later[place + 1]
            ):
                for source in sources:
                    if number := after.get(-source - step):
                        ways[-source] += rows * number
                        needed[step] = table[step]
            choices.append((needed, after))
            after = ways
        return choices[::-1]

    def unrank(self, rank: int) -> int:
        """Return the solution at the position ``rank``, where ``0 <= rank < count``."""
        solution = target = 0
        for unit, values in self._free:
            rank, value = divmod(rank, values)
            solution += value * unit
        for block, (table, after) in zip(self._blocks, self._choices):
            for total, rows in table.items():
                size = len(rows) * after.get(target - total, 0)
                if rank < size:
                    rank, choice = divmod(rank, len(rows))
                    solution += block.part(rows[choice])
                    target -= total
                    break
                rank -= size
        return solution

    def rank(self, solution: int) -> int:
        """Return the position of ``solution``. This is the inverse of :meth:`unrank`."""
        rank, weight, target = 0, 1, 0
        for block, (table, after) in zip(self._blocks, self._choices):
            row = block.row(solution)
            chosen = block.totals[row]
            for total, rows in table.items():
                if total == chosen:
                    rank += weight * rows.index(row)
                    weight *= len(rows)
                    target -= total
                    break
                rank += weight * len(rows) * after.get(target - total, 0)
        for unit, values in reversed(self._free):
            rank = rank * values + solution // unit % values
        return rank


def _steps(moves: _Moves) -> int:
    """Return the number of additions that the ``moves`` make."""
    return sum(len(sources) for _, _, sources in moves)
