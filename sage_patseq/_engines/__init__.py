"""
The three internal descriptions of a sequence, and the choice between them.

An *engine* is one description of a sequence, together with the algorithms that work on it:

- A ``TableEngine`` holds the patterns of a pattern sequence. It works on the *table* of the
  sequence, which lists a(n)/a(n // k) for the k^l residues of n. Here k is the base, and l is the
  length of the longest pattern.
- An ``AutomatonEngine`` holds the minimal automaton of an automatic sequence, and works on its
  states.
- A ``SubstitutionEngine`` holds the morphism of a morphic sequence. It works on the *supertiles*,
  which are the blocks of terms that one letter produces when the morphism is applied j times.

Every pattern sequence is automatic, and every automatic sequence is morphic. So a sequence can have
up to three engines. An operation has the same name in all the engines that implement it, and each
engine caches its own results.

The module ``choice.py`` converts one engine into another, and sends each computation to the engine
that is estimated to be cheapest.
"""
