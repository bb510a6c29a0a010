"""Well-known sequences, under names that the Tab key completes."""

from collections.abc import Collection
from math import prod
from typing import Any

from sage_patseq._automata.dfao import DFAO
from sage_patseq._checks import as_base, as_integer, quote
from sage_patseq._families import zigzag
from sage_patseq._limits import require, require_table
from sage_patseq._numbers.cyclotomic import roots_of_unity
from sage_patseq._patterns.forms import Form
from sage_patseq._sequences.classes.automatic import AutomaticSequence
from sage_patseq._sequences.classes.pattern_sequence import PatternSequence
from sage_patseq._sequences.wrapping import of_form
from sage_patseq._usage import with_usage


class PatternSequenceCatalogue:
    r"""
    Well-known pattern sequences: type ``pattern_sequences.`` and press Tab.

    EXAMPLES::

        sage: from sage_patseq import pattern_sequences
        sage: pattern_sequences.RudinShapiro().is_noncorrelated()
        True
    """

    def __repr__(self) -> str:
        return "Catalogue of pattern sequences"

    @staticmethod
    @with_usage
    def Constant(k: Any = 2) -> PatternSequence:
        r"""
        Return the sequence `1, 1, 1, \ldots` in base ``k``, which has no pattern.

        EXAMPLES::

            sage: from sage_patseq import pattern_sequences
            sage: pattern_sequences.Constant(k=3)
            Pattern sequence {} in base 3: 1, 1, 1, 1, 1, 1, 1, 1, ...
        """
        return PatternSequence([], k)

    @staticmethod
    def Alternating() -> PatternSequence:
        r"""
        Return `(-1)^n`, in base 2.

        EXAMPLES::

            sage: from sage_patseq import pattern_sequences
            sage: pattern_sequences.Alternating()
            Pattern sequence {1, 10, 11} in base 2: 1, -1, 1, -1, 1, -1, 1, -1, ...
        """
        return PatternSequence("01, 10")

    @staticmethod
    @with_usage
    def ThueMorse(k: Any = 2) -> PatternSequence:
        r"""
        Return `-1` to the power of the sum of the digits in base ``k``.

        EXAMPLES::

            sage: from sage_patseq import pattern_sequences
            sage: pattern_sequences.ThueMorse()
            Pattern sequence {1} in base 2: 1, -1, -1, 1, -1, 1, 1, -1, ...
        """
        k = as_base(k)
        return of_form(Form(k, tuple(range(1, require_table(k, 1), 2))))

    @staticmethod
    @with_usage
    def RudinShapiro(length: Any = 2) -> PatternSequence:
        r"""
        Return the binary sequence of the patterns `1\{0,1\}^{\ell-2}1`, which is noncorrelated.

        INPUT:

        - ``length`` -- `\ell \geq 2` (default: 2, the Rudin-Shapiro sequence itself)

        EXAMPLES::

            sage: from sage_patseq import pattern_sequences
            sage: pattern_sequences.RudinShapiro()
            Pattern sequence {11} in base 2: 1, 1, 1, -1, 1, 1, -1, 1, ...
            sage: pattern_sequences.RudinShapiro(length=3).patterns()
            [word: 101, word: 111]
        """
        size = require_table(2, as_integer(length, "the length", least=2))
        return of_form(Form(2, tuple(range(size // 2 + 1, size, 2))))

    @staticmethod
    def Unsaturated() -> PatternSequence:
        r"""
        Return a counterexample of length 6 to Conjecture 1.1 of the paper.

        EXAMPLES::

            sage: from sage_patseq import pattern_sequences
            sage: a = pattern_sequences.Unsaturated()
            sage: a.is_dilation_invariant(), a.is_noncorrelated(), a.is_saturated()
            (True, True, False)
        """
        return PatternSequence("1011, 10001, 11001, 11101, 11111, 1*01*1")

    @staticmethod
    @with_usage
    def CorrelatedInvariantPart(k: Any = 2, length: Any = None) -> PatternSequence:
        r"""
        Return a noncorrelated sequence whose dilation-invariant part is correlated.

        The binary ones are counterexamples to Conjecture 1.2 of the paper. Each counts the
        neighbouring 1s along paths through the bits of `n`; see :ref:`zigzag`.

        INPUT:

        - ``k`` -- the base: 2 (default), 4 or 8
        - ``length`` -- 18 (default) or 16 in base 2. It is 3 in base 4, and 2 in base 8.

        EXAMPLES::

            sage: from sage_patseq import pattern_sequences
            sage: a = pattern_sequences.CorrelatedInvariantPart(k=4)
            sage: b, p = a.invariant_decomposition()
            sage: a.is_noncorrelated(), b.correlations(5)
            (True, [1, 0, 1/2, 0, 0])

        In base 2 the coefficients are quick, while the verdict takes seconds::

            sage: for length in (18, 16):
            ....:     a = pattern_sequences.CorrelatedInvariantPart(2, length)
            ....:     b, p = a.invariant_decomposition()
            ....:     print(a.correlations(4), b.correlations(4))
            [1, 0, 0, 0] [1, 0, 1/16, 0]
            [1, 0, 0, 0] [1, 1/32, 0, 0]

        TESTS::

            sage: pattern_sequences.CorrelatedInvariantPart(k=3)
            Traceback (most recent call last):
            ...
            ValueError: the base of this example must be 2 or 4 or 8, but is 3
            sage: pattern_sequences.CorrelatedInvariantPart(k=2, length=7)
            Traceback (most recent call last):
            ...
            ValueError: the length of the example in base 2 must be 18 or 16, but is 7
        """
        k = _one_of(zigzag.EXAMPLES, k, "the base of this example")
        lengths = list(zigzag.EXAMPLES[k])
        length = lengths[0] if length is None else length
        length = _one_of(lengths, length, f"the length of the example in base {k}")
        return of_form(zigzag.zigzag(k, length))


def _one_of(choices: Collection[int], value: Any, name: str) -> int:
    if (number := as_integer(value, name)) not in choices:
        raise ValueError(f"{name} must be {' or '.join(map(str, choices))}, but is {quote(number)}")
    return number


def _digit_sum(k: Any, order: Any, width: int) -> AutomaticSequence:
    """Return zeta to the sum of the products of ``width`` adjacent digits."""
    k = as_base(k)
    q = k if order is None else as_integer(order, "the order", least=1)
    require("table_size", k**width * q, "the automaton")

    def step(state: tuple[int, ...], digit: int) -> tuple[int, ...]:  # the sum, and the last digits
        return (state[0] + digit * prod(state[1:])) % q, *(digit, *state[1:])[:-1]

    roots = roots_of_unity(q)
    return AutomaticSequence(DFAO.build(k, (0,) * width, step, lambda state: roots[state[0]]))


class AutomaticSequenceCatalogue:
    r"""
    Well-known automatic sequences: type ``automatic_sequences.`` and press Tab.

    EXAMPLES::

        sage: from sage_patseq import automatic_sequences
        sage: automatic_sequences.Paperfolding().correlations(5)
        [1, 0, -1/2, 0, 1/4]
    """

    def __repr__(self) -> str:
        return "Catalogue of automatic sequences"

    @staticmethod
    def PeriodDoubling() -> AutomaticSequence:
        r"""
        Return the fixed point of `a \to ab`, `b \to aa`, with `a = 1` and `b = -1`.

        EXAMPLES::

            sage: from sage_patseq import automatic_sequences
            sage: automatic_sequences.PeriodDoubling()[:12]
            [1, -1, 1, 1, 1, -1, 1, -1, 1, -1, 1, 1]
        """
        return AutomaticSequence.from_morphism("a->ab, b->aa", {"a": 1, "b": -1})

    @staticmethod
    def Paperfolding() -> AutomaticSequence:
        r"""
        Return the regular paperfolding sequence: `(-1)^j` where `n + 1 = 2^v (2j + 1)`.

        EXAMPLES::

            sage: from sage_patseq import automatic_sequences
            sage: automatic_sequences.Paperfolding()[:12]
            [1, 1, -1, 1, 1, -1, -1, 1, 1, 1, -1, -1]
        """
        coding = {"a": 1, "b": 1, "c": -1, "d": -1}
        return AutomaticSequence.from_morphism("a->ab, b->cb, c->ad, d->cd", coding)

    @staticmethod
    def BaumSweet() -> AutomaticSequence:
        r"""
        Return 1 where the binary expansion has no maximal run of zeros of odd length, else 0.

        EXAMPLES::

            sage: from sage_patseq import automatic_sequences
            sage: automatic_sequences.BaumSweet()[:13]
            [1, 1, 0, 1, 1, 0, 0, 1, 0, 1, 0, 0, 1]
        """
        coding = {"a": 1, "b": 1, "c": 0, "d": 0}
        return AutomaticSequence.from_morphism("a->ab, b->cb, c->bd, d->dd", coding)

    @staticmethod
    @with_usage
    def ThueMorse(k: Any = 2, order: Any = None) -> AutomaticSequence:
        r"""
        Return `\zeta^{s(n)}`, where `s(n)` is the sum of the digits in base ``k``.

        INPUT:

        - ``k`` -- the base (default: 2)
        - ``order`` -- the `q` in `\zeta = e^{2 \pi i / q}` (default: ``k``)

        EXAMPLES::

            sage: from sage_patseq import automatic_sequences
            sage: automatic_sequences.ThueMorse(k=2, order=4)[:8]
            [1, zeta4, zeta4, -1, zeta4, -1, -1, -zeta4]
        """
        return _digit_sum(k, order, 1)

    @staticmethod
    @with_usage
    def RudinShapiro(k: Any = 2, order: Any = None) -> AutomaticSequence:
        r"""
        Return `\zeta^{r(n)}`, where `r(n)` is the sum of the products of adjacent digits.

        INPUT:

        - ``k`` -- the base (default: 2)
        - ``order`` -- the `q` in `\zeta = e^{2 \pi i / q}` (default: ``k``, which gives a
          noncorrelated sequence)

        EXAMPLES::

            sage: from sage_patseq import automatic_sequences
            sage: automatic_sequences.RudinShapiro(k=3).is_noncorrelated()
            True
            sage: automatic_sequences.RudinShapiro(k=2, order=3).first_correlated_shift()
            1
        """
        return _digit_sum(k, order, 2)


pattern_sequences = PatternSequenceCatalogue()
automatic_sequences = AutomaticSequenceCatalogue()
