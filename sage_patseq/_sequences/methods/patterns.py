"""
The methods about the patterns of a pattern sequence, and the method ``kernel``.

An ``AutomaticSequence`` has these methods too. They work if its terms are those of a pattern
sequence, multiplied by a root of unity. Otherwise every method except ``kernel`` raises a
``ValueError`` that gives the reason.
"""

from __future__ import annotations

from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ

from sage_patseq._checks import as_integer, quote
from sage_patseq._correlation.table.correlation import TableCorrelation
from sage_patseq._correlation.table.recurrence import TableRecurrence
from sage_patseq._engines.automaton import AutomatonEngine
from sage_patseq._numbers.answers import returns_answers
from sage_patseq._numbers.cyclotomic import conjugate, roots_of_unity
from sage_patseq._numbers.digits import digits
from sage_patseq._patterns import kernel as kernels
from sage_patseq._patterns import saturation
from sage_patseq._patterns.words import digit_dictionary, digit_words
from sage_patseq._progress import tracked
from sage_patseq._sequences.interface import SequenceInBase
from sage_patseq._sequences.wrapping import automatic, of_least_form, public_class


def _at_least_our_length(self: SequenceInBase, length: Any) -> int:
    """Return the argument ``length`` as an ``int``, if it is at least ``self.length()``."""
    length = as_integer(length, "the length", least=0)
    if length < self._form.length:
        raise ValueError(
            f"the length must be at least {self._form.length}, which is the length of the longest "
            f"pattern, but is {quote(length)}"
        )
    return length


def length(self: SequenceInBase) -> Any:
    r"""
    Return the least `\ell` such that patterns of at most `\ell` digits define this sequence.

    This number is called the length of the pattern sequence. It can be smaller than the length of
    the patterns that you gave. For example, the patterns ``01`` and ``11`` together count the
    digits 1, so the single pattern ``1`` defines the same sequence.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: [PatternSequence(A).length() for A in ('110', '01, 11', [])]
        [3, 1, 0]
    """
    return Integer(self._form.length)


def weights(self: SequenceInBase, length: Any = None) -> dict[Any, Any]:
    r"""
    Return patterns that define this sequence, with their weights.

    The terms of a pattern sequence are powers of a root of unity `\zeta = e^{2 \pi i/q}`, and `q`
    is called the order of the sequence. The term with index `n` is the first term times
    `\zeta^{\sum_v w(v) \#(v, n)}`, where `w(v)` is the weight of the pattern `v`, and `\#(v, n)` is
    the number of occurrences of `v` in the digits of `n`. A sequence with the values 1 and -1 has
    `q = 2`, so all its weights are 1.

    Many choices of weights define the same sequence. The choice becomes unique if no pattern may
    have a leading zero, or if all patterns must have the same given number of digits.

    INPUT:

    - ``length`` -- ``None`` (default) for patterns without leading zeros; or an integer, for
      patterns that all have that number of digits

    OUTPUT:

    A dictionary from Sage words to integers from 1 to `q - 1`. An entry can also be looked up by a
    string or a tuple in place of the word.

    EXAMPLES::

        sage: from sage_patseq import WeightedPatternSequence
        sage: w = WeightedPatternSequence('01:1', k=2, order=3)
        sage: w.weights()
        {word: 1: 1, word: 11: 2}
        sage: w.weights(3)
        {word: 001: 1, word: 101: 1}
    """
    if length is not None:
        length = _at_least_our_length(self, length)
    words = digit_words(self._k)
    letters, integers = words.alphabet().list(), ZZ.range(self._form.order)
    items = (
        (words([letters[digit] for digit in word], check=False), integers[weight])
        for word, weight in sorted(self._form.expansions(length))
    )
    return digit_dictionary(self._k, items)


def is_dilation_invariant(self: SequenceInBase) -> bool:
    r"""
    Return whether this pattern sequence `a` satisfies `a(kn) = a(n)` for all `n`.

    Here `k` is the base. The test is Lemma 2.8 of Konieczny [Kon2021]_.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: [PatternSequence(A).is_dilation_invariant() for A in ('01', '10')]
        [True, False]
    """
    return self._form.is_invariant()


def invariant_decomposition(self: SequenceInBase) -> tuple[Any, Any]:
    r"""
    Split this pattern sequence into a dilation-invariant part and a periodic factor.

    Let `k` be the base, and let `\ell` be the :meth:`length` of the sequence. The result is the
    unique pair ``(b, p)`` such that this sequence equals ``b * p``, where `b` is a pattern sequence
    with `b(kn) = b(n)` for all `n`, and `p` has the period `k^{\ell-1}`. See Lemma 2.9 of Konieczny
    [Kon2021]_.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: PatternSequence('1, 10').invariant_decomposition()
        (Pattern sequence {11} in base 2: 1, 1, 1, -1, 1, 1, -1, 1, ...,
         Pattern sequence {1, 10, 11} in base 2: 1, -1, 1, -1, 1, -1, 1, -1, ...)
    """
    invariant = self._form.invariant_part()
    periodic = self._form.times(invariant.power(-1))
    return of_least_form(invariant), of_least_form(periodic, self._constant)


def is_saturated(self: SequenceInBase) -> bool:
    r"""
    Return whether this pattern sequence is saturated.

    Write the sequence with patterns that have no leading zeros, and let `\ell` be the number of
    digits of the longest patterns. In base 2, a sequence with the values 1 and -1 is saturated if
    `\ell \geq 2` and its longest patterns are exactly the words of `\ell` digits that begin and end
    with 1. There is no condition on the shorter patterns.

    For an arbitrary base and arbitrary roots of unity as values, the definition uses the
    :meth:`hadamard_matrices` of the sequence. The sequence is saturated if `\ell \geq 2`, and each
    of these matrices has orthogonal columns and has only 1s in its first row and its first column.
    Such a matrix is called a normalised Hadamard matrix if its entries are 1 and -1, and a
    normalised Butson matrix if they are other roots of unity.

    This is the condition `(\dagger)` in section 5 of Konieczny [Kon2021]_. By Proposition 5.3
    there, every saturated sequence is noncorrelated. The converse is false.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: PatternSequence('1**1, 11').is_saturated()
        True
        sage: a = PatternSequence('3, 21, 23, 31, 33', k=4)
        sage: a.is_saturated(), a.is_dilation_invariant(), a.is_noncorrelated()
        (False, True, True)
    """
    return saturation.is_saturated(self._form)


def hadamard_matrices(self: SequenceInBase, check: bool = True) -> dict[Any, Any]:
    r"""
    Return the matrices on which the condition :meth:`is_saturated` is tested.

    Write the pattern sequence with patterns that have no leading zeros, and let `\ell` be the
    number of digits of the longest patterns. There is one matrix `M^{(u)}` for each word `u` of
    `\ell - 2` digits. Its rows and columns are indexed by the digits. Its entry `(i, j)` is `-1` if
    the word `iuj` is a pattern, and 1 otherwise. For a weighted sequence of order `q`, the entry is
    `\zeta_q^w`, where `\zeta_q` is the generator of ``CyclotomicField(q)`` and `w` is the weight of
    the word `iuj`. See Remark 5.2 of Konieczny [Kon2021]_.

    INPUT:

    - ``check`` -- boolean (default: ``True``); whether to raise a ``ValueError`` if the sequence is
      not saturated

    OUTPUT:

    A dictionary from the Sage words `u` to the matrices `M^{(u)}`. An entry can also be looked up
    by a string or a tuple in place of the word.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: M = PatternSequence('1*1').hadamard_matrices()
        sage: sorted(M)
        [word: 0, word: 1]
        sage: M['0']
        [ 1  1]
        [ 1 -1]
        sage: PatternSequence('111').hadamard_matrices(check=False)['0']
        [1 1]
        [1 1]
    """
    k, length = self._k, self._form.length
    if length < 2:
        raise ValueError(
            f"the sequence is not saturated: its length is {length}, and a saturated sequence has "
            "patterns of at least 2 digits"
        )
    if check and not is_saturated(self):
        raise ValueError("the sequence is not saturated; pass check=False to see its matrices")
    words, known, items = digit_words(k), {}, []
    roots = roots_of_unity(self._form.order)
    for u, exponents in enumerate(saturation.middle_matrices(self._form)):
        if (key := exponents.tobytes()) not in known:
            known[key] = matrix(roots[0].parent(), roots[exponents].tolist())
            known[key].set_immutable()
        items.append((words(list(map(Integer, digits(u, k, length - 2)))), known[key]))
    return digit_dictionary(k, items)


def kernel(self: SequenceInBase) -> list[Any]:
    r"""
    Return the `k`-kernel of this sequence `a`, where `k` is the base.

    The kernel consists of the distinct subsequences `n \mapsto a(k^t n + r)`, for `t \geq 0` and `0
    \leq r < k^t`.

    OUTPUT:

    A list of sequences, of which the first is this sequence.

    The kernel of an :class:`AutomaticSequence` consists of objects of that class. In the kernel of
    a pattern sequence, every member is a pattern sequence multiplied by a root of unity, and the
    class of the member depends on its values:

    - a :class:`PatternSequence`, for the values 1 and -1 with the first term 1;
    - a :class:`NegatedPatternSequence`, for the values 1 and -1 with the first term -1;
    - a :class:`WeightedPatternSequence`, if other roots of unity occur.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: a = PatternSequence('11')
        sage: a.kernel()
        [Pattern sequence {11} in base 2: 1, 1, 1, -1, 1, 1, -1, 1, ...,
         Pattern sequence {1, 10} in base 2: 1, -1, 1, 1, 1, -1, -1, -1, ...,
         Negated pattern sequence {1, 10} in base 2: -1, 1, -1, -1, -1, 1, 1, 1, ...,
         Negated pattern sequence {11} in base 2: -1, -1, -1, 1, -1, -1, 1, -1, ...]
        sage: [a.correlation(0, b) for b in a.kernel()]
        [1, 0, 0, -1]
        sage: from sage_patseq import automatic_sequences
        sage: automatic_sequences.PeriodDoubling().kernel()
        [2-automatic sequence with 2 states: 1, -1, 1, 1, 1, -1, 1, -1, ...,
         2-automatic sequence with 1 state: 1, 1, 1, 1, 1, 1, 1, 1, ...,
         2-automatic sequence with 2 states: -1, 1, -1, -1, -1, 1, -1, 1, ...,
         2-automatic sequence with 1 state: -1, -1, -1, -1, -1, -1, -1, -1, ...]
    """
    if isinstance(given := self._engines.given, AutomatonEngine):
        others = given.dfao.kernel()[1:]
        return [self, *map(automatic, tracked(others, "kernel", len(others)))]
    members = kernels.kernel(self._form)[1:]
    return [self, *(of_least_form(form, self._constant + constant) for constant, form in members)]


@returns_answers
def restricted_correlation(self: SequenceInBase, r: Any, m: Any, length: Any = None) -> Any:
    r"""
    Return the correlation of this pattern sequence `a`, restricted to one residue class.

    This is the mean of `a(n) \overline{a(n+m)}` over the indices `n \equiv r \pmod{k^\ell}`, where
    `k` is the base. It is written `\gamma^{(r)}(m)`.

    INPUT:

    - ``r`` -- the residue, an integer with `0 \leq r < k^\ell`
    - ``m`` -- the shift, an integer that may be negative
    - ``length`` -- the exponent `\ell`, which must be at least the number of digits of the longest
      pattern. The default is that number, or 1 if there are no patterns.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: a = PatternSequence('1')
        sage: [a.restricted_correlation(r, 1) for r in range(2)]
        [-1, 1/3]
        sage: [a.restricted_correlation(r, 1, length=2) for r in range(4)]
        [-1, 1, -1, -1/3]

    TESTS::

        sage: a.restricted_correlation(3, 1)
        Traceback (most recent call last):
        ...
        ValueError: the residue must be below 2^1, but is 3; for a larger modulus, increase the
        argument length
    """
    residue, shift = as_integer(r, "the residue", least=0), as_integer(m, "the shift")
    table = self._engines.table
    if length is None:
        length, correlation = self._form.length, table.autocorrelation(False)
    else:
        length = _at_least_our_length(self, length)
        recurrence = TableRecurrence.of(self._form, self._form, length=length)
        correlation = TableCorrelation(recurrence, table.field)
    length = max(length, 1)
    if residue >= self._k**length:
        raise ValueError(
            f"the residue must be below {self._k}^{length}, but is {quote(residue)}; "
            "for a larger modulus, increase the argument length"
        )
    value = correlation.restricted((residue + min(shift, 0)) % self._k**length, abs(shift))
    return conjugate(value) if shift < 0 else value


def noncorrelated_multiples(self: SequenceInBase, length: Any = None) -> Any:
    r"""
    Return all the noncorrelated sequences of the form `a p`, where `p` is periodic.

    Here `a` is this pattern sequence, whose values are `q`-th roots of unity; for the values 1 and
    -1 we have `q = 2`. A sequence is noncorrelated if its :meth:`correlation` is 0 at every shift
    `m \geq 1`.

    The factor `p` runs over the sequences of `q`-th roots of unity that start with 1 and have a
    power of the base as a period. Each product `a p` is again a pattern sequence. Only the products
    whose patterns have at most ``length`` digits are included, so the result is a finite set.

    INPUT:

    - ``length`` -- a nonnegative integer (default: the :meth:`length` of this sequence)

    OUTPUT:

    A :class:`NoncorrelatedMultiples`. This set can count its members, and return a member by its
    position or at random, without listing all the members.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence, pattern_sequences
        sage: PatternSequence('11').noncorrelated_multiples(4).cardinality()
        16
        sage: pattern_sequences.Unsaturated().noncorrelated_multiples().cardinality()
        181665792
    """
    return public_class("NoncorrelatedMultiples")(self, length)
