"""
The mathematics of morphic sequences: their supertiles, averages, factors and transductions.

The modules of this folder share the following terms.

- A morphic sequence is given by a morphism sigma on the letters 0, 1, ..., and a map tau from
  letters to words of values. The sequence is tau applied to the fixed point of sigma that begins
  with the *start letter* 0.
- The code stores sigma and tau together, and calls this pair a *substitution*. The term *morphism*
  always means sigma alone.
- The morphism sigma sends each letter a to a word of letters, called the *image* of a. The code
  stores it as ``images[a]``. An image may be empty.
- The word of values tau(a) is called the *word of the letter* a. The code stores it as
  ``words[a]``, and it may be empty too. If tau is a coding, the word of each letter is a single
  value.
- The *supertile* of the letter a at the *level* j is the word tau(sigma^j(a)). Its *pieces* are the
  supertiles of level j - 1 of the letters of sigma(a).
- A substitution is *minimal* if, like a minimal automaton, it has no letter that is unused or
  equivalent to another letter.
- A substitution is *labelled* if its values are the integers 0, 1, ..., which are then called
  *labels*. Most substitutions in this folder are labelled, and the caller replaces the labels by
  the true values at the end.
- A *text* is a word of labels that is stored as a string, with the character ``chr(label)`` for
  each term. Python slices, hashes and searches strings far faster than tuples.

Start reading at ``supertiles``, which computes lengths and terms, and then at ``averages``. The
proofs are in ``docs/mathematics/morphic.rst`` and ``docs/mathematics/words.rst``.
"""
