"""The catalogues ``pattern_sequences`` and ``automatic_sequences`` of well-known sequences."""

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
    A catalogue of well-known pattern sequences. Type ``pattern_sequences.`` and press Tab to list
    them.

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
        Return the sequence `1, 1, 1, \ldots` in base ``k``, whose set of patterns is empty.

        EXAMPLES::

            sage: from sage_patseq import pattern_sequences
            sage: pattern_sequences.Constant(k=3)
            Pattern sequence {} in base 3: 1, 1, 1, 1, 1, 1, 1, 1, ...
        """
        return PatternSequence([], k)

    @staticmethod
    def Alternating() -> PatternSequence:
        r"""
        Return the sequence `(-1)^n`, as a pattern sequence in base 2.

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
        Return the sequence `(-1)^{s(n)}`, where `s(n)` is the sum of the digits of `n` in base
        ``k``.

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
        Return the Rudin-Shapiro sequence, or its analogue with longer patterns.

        The patterns are all the binary words of the given length that begin and end with 1. The
        sequence is noncorrelated for every length.

        INPUT:

        - ``length`` -- an integer `\geq 2` (default: 2, which gives the Rudin-Shapiro sequence
          itself)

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
        Return a binary sequence of length 6 that is noncorrelated but not saturated.

        The sequence is dilation-invariant, which means that `a(2n) = a(n)`. Such a sequence is
        *saturated* if its patterns include all the words of its length that begin and end with 1.
        Conjecture 1.1 of Konieczny [Kon2021]_ says that every noncorrelated dilation-invariant
        sequence is saturated, so this sequence is a counterexample.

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
        Return a noncorrelated sequence whose invariant part is correlated.

        Every pattern sequence is the product of a periodic sequence and its *invariant part*, a
        pattern sequence `b` with `b(kn) = b(n)`. Conjecture 1.2 of Konieczny [Kon2021]_ says that,
        in base 2, the invariant part of a noncorrelated sequence is noncorrelated. So the two
        examples in base 2 are counterexamples.

        The examples are variants of the Rudin-Shapiro sequence, whose term at `n` is `(-1)^c`,
        where `c` counts the pairs of adjacent 1s in the binary expansion of `n`. The variants read
        the bits of `n` in a different order, along one or several paths that sometimes step back
        to a less significant bit. Then `c` counts the pairs of 1s that are adjacent on a path. See
        :ref:`zigzag` for the paths and the proofs.

        INPUT:

        - ``k`` -- the base: 2 (default), 4 or 8
        - ``length`` -- the length of the sequence. In base 2 it is 18 (default) or 16. The only
          length in base 4 is 3, and the only length in base 8 is 2.

        EXAMPLES::

            sage: from sage_patseq import pattern_sequences
            sage: a = pattern_sequences.CorrelatedInvariantPart(k=4)
            sage: b, p = a.invariant_decomposition()
            sage: a.is_noncorrelated(), b.correlations(5)
            (True, [1, 0, 1/2, 0, 0])

        In base 2, deciding noncorrelation takes several seconds, so we only compute the first
        correlations of the sequence and of its invariant part::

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
    """Return ``value`` as an ``int`` if it is among the ``choices``. Errors call it ``name``."""
    if (number := as_integer(value, name)) not in choices:
        raise ValueError(f"{name} must be {' or '.join(map(str, choices))}, but is {quote(number)}")
    return number


def _digit_sum(k: Any, order: Any, width: int) -> AutomaticSequence:
    """
    Return the sequence zeta^r(n), where zeta is the root of unity of the given order (default: k).

    Here r(n) is the sum, over all blocks of ``width`` adjacent digits of n in base k, of the
    product of the digits in the block.
    """
    k = as_base(k)
    q = k if order is None else as_integer(order, "the order", least=1)
    require("table_size", k**width * q, "the automaton")

    # A state consists of the sum so far modulo q, followed by the last width - 1 digits read.
    def step(state: tuple[int, ...], digit: int) -> tuple[int, ...]:
        return (state[0] + digit * prod(state[1:])) % q, *(digit, *state[1:])[:-1]

    roots = roots_of_unity(q)
    return AutomaticSequence(DFAO.build(k, (0,) * width, step, lambda state: roots[state[0]]))


class AutomaticSequenceCatalogue:
    r"""
    A catalogue of well-known automatic sequences. Type ``automatic_sequences.`` and press Tab to
    list them.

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
        Return the period-doubling sequence.

        It is the fixed point of `a \to ab`, `b \to aa`, with the values `a = 1` and `b = -1`.

        EXAMPLES::

            sage: from sage_patseq import automatic_sequences
            sage: automatic_sequences.PeriodDoubling()[:12]
            [1, -1, 1, 1, 1, -1, 1, -1, 1, -1, 1, 1]
        """
        return AutomaticSequence.from_morphism("a->ab, b->aa", {"a": 1, "b": -1})

    @staticmethod
    def Paperfolding() -> AutomaticSequence:
        r"""
        Return the regular paperfolding sequence.

        Its term at `n` is `(-1)^j`, where `j` is defined by `n + 1 = 2^v (2j + 1)`.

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
        Return the Baum-Sweet sequence.

        Its term at `n` is 1 if every maximal run of zeros in the binary expansion of `n` has even
        length, and 0 otherwise. The expansion of 0 is empty, so the first term is 1.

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
        Return the generalised Thue-Morse sequence `\zeta^{s(n)}`.

        Here `\zeta = e^{2 \pi i / q}`, and `s(n)` is the sum of the digits of `n` in base ``k``.

        INPUT:

        - ``k`` -- the base (default: 2)
        - ``order`` -- the order `q` of the root of unity (default: ``k``)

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
        Return the generalised Rudin-Shapiro sequence `\zeta^{r(n)}`.

        Here `\zeta = e^{2 \pi i / q}`, and `r(n)` is the sum of the products of all pairs of
        adjacent digits of `n` in base ``k``.

        INPUT:

        - ``k`` -- the base (default: 2)
        - ``order`` -- the order `q` of the root of unity (default: ``k``, which gives a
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
