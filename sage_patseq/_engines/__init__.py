"""
The three ways to compute with a sequence, and the choice between them.

A ``TableEngine`` holds a set of patterns, and works on its table of k^l residues. An
``AutomatonEngine`` holds a minimal automaton, and works on its states. A ``SubstitutionEngine``
holds a morphism, and works on its supertiles. An operation has one name in all the engines that
have it, and each engine keeps what it has found.

Every sequence has a substitution, every sequence in a base has an automaton, and only a pattern
sequence has a table. ``choice`` converts them into each other, and asks the cheapest.
"""
