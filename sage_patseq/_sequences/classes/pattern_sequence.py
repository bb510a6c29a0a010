"""The public classes of pattern sequences with the values 1 and -1, and of their negatives."""

from __future__ import annotations

from typing import Any

from sage.misc.inherit_comparison import InheritComparisonClasscallMetaclass
from sage.rings.integer import Integer
from sage.structure.element import MultiplicativeGroupElement
from sage.structure.sage_object import SageObject

from sage_patseq._checks import as_base, as_integer, check_same_base, has_base, quote
from sage_patseq._files import FilePath, as_path
from sage_patseq._patterns.forms import Form, count_occurrences
from sage_patseq._patterns.parsing import parse
from sage_patseq._sequences.classes.signatures import with_signature
from sage_patseq._sequences.classes.tabulated import TabulatedSequence
from sage_patseq._sequences.wrapping import of_form, stored_form
from sage_patseq._storage import Fields
from sage_patseq._usage import with_usage


@with_usage
def pattern_count(patterns: Any, n: Any, k: Any = 2) -> Any:
    r"""
    Return `\#(A, n)`, the number of occurrences of the patterns of a set `A` in the digits of `n`.

    A pattern is a word of digits in base `k` that does not consist of zeros alone. Occurrences may
    overlap. The expansion of `n` is padded with leading zeros, so the pattern ``01`` occurs twice
    in ``101``. This is the convention of Konieczny [Kon2021]_, whereas most entries of the OEIS do
    not pad.

    INPUT:

    - ``patterns`` -- the set `A`, as for :class:`PatternSequence`
    - ``n`` -- a nonnegative integer
    - ``k`` -- the base (default: 2)

    EXAMPLES::

        sage: from sage_patseq import pattern_count
        sage: [pattern_count('11', n) for n in range(16)]
        [0, 0, 0, 1, 0, 0, 1, 2, 0, 0, 0, 1, 1, 1, 2, 3]
        sage: pattern_count('01', 0b101)
        2
    """
    k, n = as_base(k), as_integer(n, "n", least=0)
    return Integer(count_occurrences(parse(patterns, k), n, k))


@with_signature
class PatternSequence(
    TabulatedSequence, MultiplicativeGroupElement, metaclass=InheritComparisonClasscallMetaclass
):
    r"""
    The sequence `a(n) = (-1)^{\#(A, n)}`, for a finite set `A` of patterns in base `k`.

    A pattern is a word of digits that does not consist of zeros alone. The number `\#(A, n)` counts
    the occurrences of the patterns in the expansion of `n` in base `k`. Occurrences may overlap,
    and the expansion is padded with leading zeros. For example, the pattern ``1`` gives the
    Thue-Morse sequence, and the pattern ``11`` gives the Rudin-Shapiro sequence.

    The sequence is immutable and hashable.

    INPUT:

    - ``patterns`` -- the set `A`. It may be a string with one or more patterns, a Sage word, or an
      iterable whose items are strings, Sage words, or lists or tuples of digits. The wildcard ``*``
      stands for every digit. The patterns form a set, so **a repeated pattern counts only once**.
    - ``k`` -- the base, an integer `\geq 2` (default: 2)

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: a = PatternSequence('101, 111'); a
        Pattern sequence {101, 111} in base 2: 1, 1, 1, 1, 1, -1, 1, -1, ...
        sage: a[5], a[:8]
        (-1, [1, 1, 1, 1, 1, -1, 1, -1])

    The same set of patterns can be written in many ways::

        sage: ways = ['{101, 111}', '101 111 101', '1*1', [[1, 0, 1], Word('111')]]
        sage: all(PatternSequence(A) == a for A in ways)
        True

    Different sets can give the same sequence. Exactly one of these sets has no pattern with a
    leading zero, and the sequence is printed with that set. For example, every digit 1 is preceded
    by a 0 or by a 1, so `\#(01, n) = \#(1, n) - \#(11, n)`. Hence the sets `\{01\}` and `\{1, 11\}`
    give the same signs::

        sage: PatternSequence('01')
        Pattern sequence {1, 11} in base 2: 1, -1, -1, -1, -1, 1, -1, -1, ...

    In a base above 10, a digit can take several characters. So separate the digits by dots, write
    the digits above 9 as letters, or give a list of digits. For example, ``'1.1'`` is the digit 1
    followed by the digit 1. If the whole pattern is one digit above 9, end it with a dot, as in
    ``'11.'`` for the digit eleven::

        sage: {PatternSequence(A, k=12) for A in ('1.11', '1b', [[1, 11]])}
        {Pattern sequence {1.11} in base 12: 1, 1, 1, 1, 1, 1, 1, 1, ...}
        sage: PatternSequence('111', k=12)
        Traceback (most recent call last):
        ...
        ValueError: the pattern '111' is ambiguous in base 12: give it as a list of digits, or use
        dots, as in '1.0' for the two digits 1 and 0, and '10.' for the single digit ten

    TESTS::

        sage: TestSuite(a).run()
        sage: PatternSequence([11, 101])
        Traceback (most recent call last):
        ...
        TypeError: the number 11 is not a pattern, since a number has no leading zeros ...
        sage: PatternSequence('12')
        Traceback (most recent call last):
        ...
        ValueError: the digit 2 in the pattern '12' is out of range: base 2 has the digits 0 to 1
    """

    _kind = "PatternSequence"

    @staticmethod
    @with_usage
    def __classcall_private__(cls: Any, patterns: Any, k: Any = 2) -> Any:
        if isinstance(k, str):
            raise TypeError(
                f"the base k must be an integer, not {quote(k)}; several patterns go in one "
                "argument, as in PatternSequence('11, 101')"
            )
        k = as_base(k)
        if isinstance(patterns, PatternSequence):
            check_same_base(patterns._k, k)
            return patterns
        if has_base(patterns):
            check_same_base(patterns._k, k)
            form, constant = patterns._form.reduced(patterns._constant)
            if form.order > 2 or constant:
                raise ValueError(f"{quote(patterns)} is not a sequence of signs that starts with 1")
            return of_form(form)
        return of_form(Form.from_patterns(k, parse(patterns, k)))

    def __init__(self, patterns: Any, k: Any = 2, *, parent: Any = None) -> None:
        MultiplicativeGroupElement.__init__(self, parent)
        self._form, self._k = patterns, patterns.k

    @staticmethod
    def from_file(path: FilePath, k: Any = 2) -> PatternSequence:
        r"""
        Return the pattern sequence whose patterns are listed in a text file.

        See :doc:`/formats` for the format of the file.

        INPUT:

        - ``path`` -- the path of the file
        - ``k`` -- the base (default: 2)

        EXAMPLES::

            sage: from sage_patseq import PatternSequence
            sage: path = tmp_filename()
            sage: with open(path, 'w') as file:
            ....:     print('# This line is a comment.\n101\n111', file=file)
            sage: PatternSequence.from_file(path) == PatternSequence('1*1')
            True
        """
        return PatternSequence(as_path(path), k)

    def _data(self) -> dict[str, Any]:
        return {"k": self._k, "length": self.parent()._length, "words": self._form.words}

    @classmethod
    def _from_data(cls, fields: Fields) -> PatternSequence:
        form = stored_form(fields)
        return of_form(form, length=fields.integer("length", least=form.length))

    def _mul_(self, other: PatternSequence) -> PatternSequence:
        return self * other

    def __invert__(self) -> PatternSequence:
        return self

    def multiplicative_order(self) -> Any:
        r"""
        Return the order of this sequence in the group of pattern sequences under multiplication.

        The order is 1 for the constant sequence 1, and 2 for every other pattern sequence.

        EXAMPLES::

            sage: from sage_patseq import PatternSequence
            sage: PatternSequence('110').multiplicative_order()
            2
        """
        return Integer(2 if self._form.words else 1)

    def patterns(self, length: Any = None) -> list[Any]:
        r"""
        Return a set of patterns that defines this sequence.

        Many sets of patterns define the same sequence. Each of the following conditions picks out
        exactly one of these sets, by Lemma 2.2 of Konieczny [Kon2021]_:

        - No pattern has a leading zero. This set is returned by default.
        - Every pattern has exactly ``length`` digits, where leading zeros are allowed. The argument
          ``length`` must be at least the :meth:`length` of the sequence.

        INPUT:

        - ``length`` -- ``None`` (default) for the set without leading zeros; or an integer, for the
          set in which every pattern has that number of digits

        OUTPUT: a sorted list of Sage words over the digits `0, \ldots, k-1`

        EXAMPLES::

            sage: from sage_patseq import PatternSequence
            sage: a = PatternSequence('01')
            sage: a.patterns()
            [word: 1, word: 11]
            sage: a.patterns(3)
            [word: 001, word: 101]
        """
        return list(self.weights(length))


@with_signature
class NegatedPatternSequence(TabulatedSequence, SageObject):
    r"""
    The negative ``-a`` of a :class:`PatternSequence` ``a``.

    Every pattern sequence starts with 1, so its negative is not a pattern sequence. Such negatives
    occur among the subsequences that :meth:`kernel` returns.

    A negated pattern sequence has the same methods for correlations and spectra as a pattern
    sequence. It lacks the method :meth:`~PatternSequence.patterns`; to get the patterns of a
    negated sequence ``b``, call ``(-b).patterns()``.

    INPUT:

    - ``sequence`` -- the pattern sequence ``a``

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: a, b = PatternSequence('1').kernel(); b
        Negated pattern sequence {1} in base 2: -1, 1, 1, -1, 1, -1, -1, 1, ...
        sage: b == -a, b.correlation(1), b.correlation(1, a)
        (True, -1/3, 1/3)
    """

    _kind = "NegatedPatternSequence"
    _constant = 1

    def __init__(self, sequence: PatternSequence) -> None:
        if not isinstance(sequence, PatternSequence):
            raise TypeError(f"expected a PatternSequence to negate, not {quote(sequence)}")
        self._form, self._k = sequence._form, sequence._k

    def _data(self) -> dict[str, Any]:
        return {"k": self._k, "words": self._form.words}

    @classmethod
    def _from_data(cls, fields: Fields) -> NegatedPatternSequence:
        return of_form(stored_form(fields), 1)
