"""
The mathematics of morphic sequences: their supertiles, limits, factors and transductions.

A *substitution* is a morphism together with a word of values for each letter. It is *minimal* if,
like a minimal automaton, it has no letter that is unused or equivalent to another.

Most substitutions in this folder are *labelled*: their values are the integers 0, 1, ..., which the
caller turns into numbers at the end. A *text* is a string with the character ``chr(label)`` for
each term, since Python slices, hashes and searches strings far faster than tuples.
"""
