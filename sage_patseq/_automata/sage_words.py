"""Recovering the morphism that defines one of Sage's infinite words, if the word stores it."""

from typing import Any

from sage.combinat.words.abstract_word import Word_class

from sage_patseq._checks import quote
from sage_patseq._limits import require
from sage_patseq._private import fixed_point_data, thue_morse_data


def is_word(value: Any) -> bool:
    """Return whether ``value`` is a finite or infinite word of Sage."""
    return isinstance(value, Word_class)


def definition(word: Any) -> tuple[Any, Any, dict[Any, Any]]:
    """
    Return the morphism that defines ``word``, the first letter of the fixed point, and a coding.

    The coding is a dictionary that sends each letter of the morphism to a letter of the word.

    This works for the fixed points of a ``WordMorphism`` and for the Thue-Morse words. Most other
    words store only an iterator or a function. They raise ``ValueError``, since finitely many terms
    cannot prove that a word is the fixed point of a morphism.

    EXAMPLES::

        sage: from sage_patseq._automata.sage_words import definition
        sage: definition(words.ThueMorseWord('ab', base=3))
        ({0: [0, 1, 0], 1: [1, 0, 1]}, 0, {0: 'a', 1: 'b'})
    """
    if found := fixed_point_data(word):
        return found
    if digit_sums := thue_morse_data(word):
        alphabet, k = digit_sums
        size = len(alphabet)
        require("table_size", size * k, "the morphism", "letters")
        images = {a: [(a + digit) % size for digit in range(k)] for a in range(size)}
        return images, 0, dict(enumerate(alphabet))
    raise ValueError(
        f"{quote(word)} is not stored as an infinite fixed point of a morphism. Pass the morphism "
        "itself, take an entry of the catalogues such as morphic_sequences.Fibonacci(), or let "
        "AutomaticSequence.guess look for an automaton. To apply a morphism to a sequence, use "
        "the method image of the sequence"
    )
