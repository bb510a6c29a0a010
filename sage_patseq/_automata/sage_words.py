"""Sage's infinite words, of which some know the morphism that makes them."""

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
    Return the morphism of a word, its first letter, and the letter that stands for each letter.

    Most words hold only an iterator or a function. No number of their terms would prove a morphism.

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
        f"{quote(word)} does not know a morphism of which it is an infinite fixed point. Pass the "
        "morphism, take an entry of the catalogues such as morphic_sequences.Fibonacci(), or let "
        "AutomaticSequence.guess look for an automaton; a sequence has the method image for its "
        "image under a morphism"
    )
