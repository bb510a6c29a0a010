"""The catalogue ``morphic_sequences`` of well-known morphic sequences."""

from typing import Any

from sage_patseq._checks import as_integer
from sage_patseq._limits import require
from sage_patseq._sequences.classes.morphic import MorphicSequence
from sage_patseq._usage import with_usage

_SIGNS = {"a": 1, "b": -1}


class MorphicSequenceCatalogue:
    r"""
    A catalogue of well-known morphic sequences. Type ``morphic_sequences.`` and press Tab to list
    them.

    A sequence over two letters is given with the values 1 and -1, as in
    :data:`automatic_sequences`. If ``f`` is such a sequence, then ``(1 - f)/2`` is the same
    sequence with the values 0 and 1. Use the method ``map`` to assign any other values.

    EXAMPLES::

        sage: from sage_patseq import morphic_sequences
        sage: f = morphic_sequences.Fibonacci()
        sage: ((1 - f) / 2)[:1000] == list(words.FibonacciWord()[:1000])
        True
    """

    def __repr__(self) -> str:
        return "Catalogue of morphic sequences"

    @staticmethod
    def Fibonacci() -> MorphicSequence:
        r"""
        Return the Fibonacci word.

        It is the fixed point of `a \to ab`, `b \to a`, with the values `a = 1` and `b = -1`.

        EXAMPLES::

            sage: from sage_patseq import morphic_sequences
            sage: morphic_sequences.Fibonacci().correlation(1)
            2*sqrt5 - 5
        """
        return MorphicSequence("a->ab, b->a", _SIGNS)

    @staticmethod
    def Tribonacci() -> MorphicSequence:
        r"""
        Return the Tribonacci word.

        It is the fixed point of `0 \to 01`, `1 \to 02`, `2 \to 0`, and takes the values 0, 1 and 2.

        EXAMPLES::

            sage: from sage_patseq import morphic_sequences
            sage: f = morphic_sequences.Tribonacci(); f[:13]
            [0, 1, 0, 2, 0, 1, 0, 0, 1, 0, 2, 0, 1]
            sage: f.map([1, 0, 0]).correlation(1).minpoly()
            x^3 + 5*x^2 + 11*x - 1
        """
        return MorphicSequence("0->01, 1->02, 2->0")

    @staticmethod
    def FibonacciThueMorse() -> MorphicSequence:
        r"""
        Return the Fibonacci analogue of the Thue-Morse sequence.

        Its term at `n` is `(-1)^c`, where `c` is the number of 1s in the Zeckendorf expansion of
        `n`.

        EXAMPLES::

            sage: from sage_patseq import morphic_sequences
            sage: morphic_sequences.FibonacciThueMorse()[:12]
            [1, -1, -1, -1, 1, -1, 1, 1, -1, 1, 1, 1]
        """
        return MorphicSequence.from_patterns("1")

    @staticmethod
    def FibonacciRudinShapiro() -> MorphicSequence:
        r"""
        Return the Fibonacci analogue of the Rudin-Shapiro sequence.

        Its term at `n` is `(-1)^c`, where `c` is the number of occurrences of 101 in the Zeckendorf
        expansion of `n`.

        EXAMPLES::

            sage: from sage_patseq import morphic_sequences
            sage: morphic_sequences.FibonacciRudinShapiro()[:13]
            [1, 1, 1, 1, -1, 1, 1, -1, 1, 1, 1, -1, 1]
        """
        return MorphicSequence.from_patterns("101")

    @staticmethod
    @with_usage
    def MetallicMean(p: Any = 2) -> MorphicSequence:
        r"""
        Return the fixed point of `a \to a^p b`, `b \to a`, with the values `a = 1` and `b = -1`.

        For `p = 1` this is the Fibonacci word. For `p = 2`, the default, it is the Pell word, which
        is also called the silver mean word.

        EXAMPLES::

            sage: from sage_patseq import morphic_sequences
            sage: morphic_sequences.MetallicMean(p=2).mean()
            sqrt2 - 1
        """
        times = as_integer(p, "p", least=1)
        require("table_size", times, "the morphism", "letters")
        return MorphicSequence({"a": "a" * times + "b", "b": "a"}, _SIGNS)

    @staticmethod
    def Chacon() -> MorphicSequence:
        r"""
        Return Chacon's word.

        It is the fixed point of `a \to aaba`, `b \to b`, with the values `a = 1` and `b = -1`.

        EXAMPLES::

            sage: from sage_patseq import morphic_sequences
            sage: morphic_sequences.Chacon().correlations(4)
            [1, -1/3, 1/9, 1/9]
        """
        return MorphicSequence("a->aaba, b->b", _SIGNS)


morphic_sequences = MorphicSequenceCatalogue()
