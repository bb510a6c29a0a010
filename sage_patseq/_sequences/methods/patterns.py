"""
The methods about patterns.

An automatic sequence has them too. If its terms are not those of a pattern sequence, times a root
of unity, all but ``kernel`` raise a ``ValueError`` that says why.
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
    length = as_integer(length, "the length", least=0)
    if length < self._form.length:
        raise ValueError(
            f"the length must be at least {self._form.length}, that of the sequence, "
            f"but is {quote(length)}"
        )
    return length


def length(self: SequenceInBase) -> Any:
    r"""
    Return the least `\ell` such that patterns of at most `\ell` digits give this sequence.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: [PatternSequence(A).length() for A in ('110', '01, 11', [])]
        [3, 1, 0]
    """
    return Integer(self._form.length)


def weights(self: SequenceInBase, length: Any = None) -> dict[Any, Any]:
    r"""
    Return one of the two canonical sets of patterns, with their weights.

    The sequence is its first term times `\zeta^{\sum w(v) \#(v, n)}`. For signs each weight is 1.

    INPUT:

    - ``length`` -- ``None`` (default) for the patterns without leading zeros, or the number of
      digits of every pattern

    OUTPUT:

    A dictionary from Sage words to integers from 1 to `q - 1`. A string or a tuple also finds its
    entry.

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
    Return whether `a(kn) = a(n)` for all `n` (Lemma 2.8 of the paper).

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: [PatternSequence(A).is_dilation_invariant() for A in ('01', '10')]
        [True, False]
    """
    return self._form.is_invariant()


def invariant_decomposition(self: SequenceInBase) -> tuple[Any, Any]:
    r"""
    Return the unique ``(b, p)`` with this sequence equal to ``b * p`` (Lemma 2.9 of the paper).

    Here ``b`` is dilation-invariant, and ``p`` has period `k^{\ell-1}`.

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
    Return whether the condition `(\dagger)` of section 5 of the paper holds.

    That is, the length is at least 2 and each of the :meth:`hadamard_matrices` is a
    normalised Hadamard matrix, or a Butson matrix above order 2. For signs in base 2 the longest
    patterns must be exactly `1\{0,1\}^{\ell-2}1`. Shorter patterns are free. A saturated sequence
    is noncorrelated (Proposition 5.3), but the converse fails.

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
    Return the matrices `M^{(u)}` of Remark 5.2 of the paper, by middle word `u`.

    The entry `(i, j)` is `-1` if `iuj` is one of the longest patterns, and else `1`. Above order
    2 it is `\zeta` to the weight of `iuj`.

    INPUT:

    - ``check`` -- boolean (default: ``True``); whether to refuse a sequence that is not
      saturated

    OUTPUT: a dictionary whose keys are Sage words; a string or a tuple also finds its entry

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
        raise ValueError(f"the sequence is not saturated: its length is {length}, below 2")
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
    Return the `k`-kernel: the distinct sequences `n \mapsto a(k^t n + r)`, `0 \leq r < k^t`.

    OUTPUT:

    A list that starts with this sequence. The members of an automatic sequence are automatic.
    Among signs, one that starts with `-1` is a :class:`NegatedPatternSequence`; a weighted one has
    a ``constant`` instead.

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
    Return `\gamma^{(r)}(m)`, the mean of `a(n) \overline{a(n+m)}` on `n \equiv r \pmod{k^\ell}`.

    INPUT:

    - ``r`` -- an integer with `0 \leq r < k^\ell`
    - ``m`` -- an integer, of either sign
    - ``length`` -- `\ell` (default: the length of the sequence, or 1 if that is 0)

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
        ValueError: the residue must be below 2^1, but is 3; pass length= for a larger modulus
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
            "pass length= for a larger modulus"
        )
    value = correlation.restricted((residue + min(shift, 0)) % self._k**length, abs(shift))
    return conjugate(value) if shift < 0 else value


def noncorrelated_multiples(self: SequenceInBase, length: Any = None) -> Any:
    r"""
    Return the finite set of the noncorrelated products of this sequence with a periodic one.

    INPUT:

    - ``length`` -- the greatest length of a product (default: that of this sequence)

    OUTPUT: a :class:`NoncorrelatedMultiples`, which counts, numbers and samples its members

    EXAMPLES::

        sage: from sage_patseq import PatternSequence, pattern_sequences
        sage: PatternSequence('11').noncorrelated_multiples(4).cardinality()
        16
        sage: pattern_sequences.Unsaturated().noncorrelated_multiples().cardinality()
        181665792
    """
    return public_class("NoncorrelatedMultiples")(self, length)
