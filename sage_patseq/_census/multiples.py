"""
The set of all noncorrelated products of one pattern sequence with periodic sequences.

This module is the public interface. The products are counted in periodic_factors.py, and the method
is described in docs/mathematics/multiples.rst.
"""

from __future__ import annotations

from typing import Any

from sage.categories.finite_enumerated_sets import FiniteEnumeratedSets
from sage.rings.integer import Integer
from sage.structure.parent import Parent

from sage_patseq._census.periodic_factors import (
    Solutions,
    equations,
    factor,
    multiple,
    require_terms,
)
from sage_patseq._checks import as_integer, has_base, quote
from sage_patseq._correlation.table.recurrence import TableRecurrence
from sage_patseq._limits import magnitude, require_table
from sage_patseq._patterns.forms import Form
from sage_patseq._sequences.classes.finite_set import NumberedSet
from sage_patseq._sequences.methods.equality import patterns_of
from sage_patseq._sequences.wrapping import of_form, stored_form
from sage_patseq._storage import Fields

_MOST_SPELLED = 10**60  # counts from this size on are too long to print in full


class NoncorrelatedMultiples(NumberedSet, Parent):
    r"""
    The finite set of all noncorrelated products of a pattern sequence `a` with a periodic sequence.

    The set consists of the termwise products `ap` that are noncorrelated and have length at most
    ``length``. Here `p` runs over the sequences with `p(0) = 1` whose period is a power of the base
    `k`, and whose values are `q`-th roots of unity, where `q` is the order of `a`.

    Equivalently, the members are the noncorrelated sequences that have the same first term and the
    same invariant part as `a`. The *invariant part* is the pattern sequence `b` with `b(kn) = b(n)`
    that differs from `a` by a periodic factor. Each member is built when it is needed, and the
    members come in the same order as in a :func:`census`.

    INPUT:

    - ``sequence`` -- the pattern sequence `a`, which may be negated or weighted
    - ``length`` -- a nonnegative integer (default: the length of `a`)

    ALGORITHM:

    The product `bp` is noncorrelated exactly if the values of `p` satisfy a finite system of
    quadratic equations, which we compute from `b`. We count the solutions by eliminating the
    unknowns, without listing the solutions; see :doc:`/mathematics/multiples`.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: M = PatternSequence('11').noncorrelated_multiples(3); M
        The 4 noncorrelated periodic multiples, of length at most 3, of
        Pattern sequence {11} in base 2: 1, 1, 1, -1, 1, 1, -1, 1, ...
        sage: [a.patterns() for a in M]
        [[word: 11],
         [word: 10, word: 100, word: 101, word: 110, word: 111],
         [word: 1, word: 100, word: 101, word: 11, word: 110, word: 111],
         [word: 1, word: 10]]

    At length 7 in base 2 there are `2^{63}` periodic sequences `p`. For the following `b`, we count
    the `p` for which `bp` is noncorrelated, and draw one of the products at random::

        sage: b = PatternSequence('1***1, 1**1*01')
        sage: M = b.noncorrelated_multiples(); M.cardinality()
        358567563493376
        sage: a = M.random_element()
        sage: a.is_noncorrelated(), a in M, M[M.rank(a)] == a
        (True, True, True)

    TESTS::

        sage: TestSuite((-PatternSequence('11')).noncorrelated_multiples(3)).run()
        sage: PatternSequence('11').noncorrelated_multiples(7)
        Traceback (most recent call last):
        ...
        LimitError: counting the periodic factors needs ... entries, but limits.table_size is 2^24;
        raise that limit to go ahead
    """

    _kind, _version = "NoncorrelatedMultiples", 2

    def __init__(self, sequence: Any, length: Any = None) -> None:
        if not (has_base(sequence) and sequence._engines.has_patterns):
            raise TypeError(
                "the sequence must be a pattern sequence, perhaps negated or weighted, "
                f"not {quote(sequence)}"
            )
        given = sequence._form
        self._length = given.length if length is None else as_integer(length, "the length", least=0)
        self._form, self._constant = given.invariant_part(), sequence._constant
        self._solutions = _solve(self._form, self._length)
        Parent.__init__(self, facade=True, category=FiniteEnumeratedSets())

    def _data(self) -> dict[str, Any]:
        return {**self._form._asdict(), "constant": self._constant, "length": self._length}

    @classmethod
    def _from_data(cls, fields: Fields) -> NoncorrelatedMultiples:
        order = fields.integer("order", least=2)
        if order == 2:
            fields.items("weights", 0)
        sequence = of_form(stored_form(fields, order), fields.integer("constant", 0, order))
        return cls(sequence, fields.integer("length"))

    def _repr_(self) -> str:
        count = int(self.cardinality())
        return (
            f"The {count if count < _MOST_SPELLED else magnitude(count)} noncorrelated periodic "
            f"multiples, of length at most {self._length}, of {of_form(self._form, self._constant)}"
        )

    def _latex_(self) -> str:
        period = f"{self._form.k}^{{{max(self._length - 1, 0)}}}"
        return self._counted(
            rf"\left\{{a = {of_form(self._form, self._constant)._latex_()}\, p(n) : p(0) = 1,\ "
            rf"p(n + {period}) = p(n),\ \gamma_a(m) = 0 \text{{ for }} m \geq 1\right\}}"
        )

    def _member(self, rank: int) -> Any:
        """Return the member at the position ``rank``."""
        assert self._solutions is not None
        form = multiple(self._form, self._length, self._solutions.unrank(rank))
        return of_form(form, self._constant, self._length)

    def _product(self, sequence: Any) -> Form | None:
        """
        Return the patterns of ``sequence`` if it is a member of this set, and otherwise ``None``.

        The weights of the returned patterns are modulo the order q of this set, even if
        ``sequence`` was given with a different order.
        """
        if not (self and (found := patterns_of(sequence, self._form.k, self._length))):
            return None
        (form, constant), order = found, self._form.order
        if order % form.least_order() or constant * order != self._constant * form.order:
            return None
        form = form.at_order(order)
        belongs = form.invariant_part() == self._form and of_form(form).is_noncorrelated()
        return form if belongs else None

    def __contains__(self, sequence: Any) -> bool:
        return self._product(sequence) is not None

    def is_parent_of(self, sequence: Any) -> bool:
        r"""
        Return whether ``sequence`` is a member of this set.

        This is the same as ``sequence in self``. Sage calls this method because the set is a
        *facade*: its members do not have the set itself as their parent.

        EXAMPLES::

            sage: from sage_patseq import PatternSequence
            sage: a = -PatternSequence('11')
            sage: a.noncorrelated_multiples().is_parent_of(a)
            True
        """
        return sequence in self

    def __call__(self, sequence: Any) -> Any:
        # Sage's ``Parent.__call__`` works only with instances of ``Element``. Negated and weighted
        # sequences are not instances of ``Element``, so we convert them ourselves.
        form = self._product(sequence)
        if form is None:
            raise ValueError(f"{quote(sequence)} is not among these multiples")
        return of_form(form, self._constant, self._length)

    def cardinality(self) -> Any:
        r"""
        Return the number of members.

        EXAMPLES::

            sage: from sage_patseq import PatternSequence
            sage: a = PatternSequence('11')
            sage: [a.noncorrelated_multiples(length).cardinality() for length in range(6)]
            [0, 0, 2, 4, 16, 96]
        """
        return Integer(self._solutions.count if self._solutions else 0)

    def rank(self, sequence: Any) -> Any:
        r"""
        Return the position of ``sequence`` in this set, counted from 0.

        This is the inverse of :meth:`unrank`.

        EXAMPLES::

            sage: from sage_patseq import pattern_sequences
            sage: M = pattern_sequences.Unsaturated().noncorrelated_multiples()
            sage: M.rank(M.unrank(10^8))
            100000000
        """
        solution = factor(self(sequence)._form, self._form, self._length)
        assert self._solutions is not None
        return Integer(self._solutions.rank(solution))


def _solve(form: Form, length: int) -> Solutions | None:
    """
    Return the periodic factors p for which b p is noncorrelated and has at most this ``length``.

    The invariant sequence b is given by ``form``. The result is ``None`` if a quick test shows that
    no such p exists. Otherwise it is a ``Solutions``, whose count may still be zero.
    """
    if not 0 < form.length <= length:
        return None
    k = form.k
    width = require_table(k, length) // k
    # The equations are built from a table of k^length entries, which is costly if ``length`` is
    # much larger than the length of b. So we first make two checks that do not need this table:
    #
    # 1. The correlation of b at the shift ``width`` must be zero, because b p has the same
    #    correlation at this shift for every p.
    # 2. The number of terms in the equations must be within the size limit.
    if length > form.length:
        recurrence = TableRecurrence.of(form, form)
        if recurrence.total(recurrence.at(width)):
            return None
        # The equations have a term for each pair of unknowns p(s) and p(t) for which s and t differ
        # only in their last ``length - form.length`` digits.
        require_terms(width * (k ** (length - form.length) - 1) // 2)
    system = equations(form, length)
    return None if system is None else Solutions(width, system, form.order)
