"""
Automata with output and substitutions, and the ways in which a user can give them.

The two data structures are ``dfao.DFAO`` and ``substitution.Substitution``. The other modules have
three jobs:

- Algorithms on the data structures: ``partitions``, ``rotations``, ``criterion``, ``periods``,
  ``progressions`` and ``fixed_points``.
- Reading input. Morphisms and codings are read by ``notation``, ``rules``, ``letters``,
  ``codings``, ``blocks``, ``block_rules`` and ``morphisms``. Objects of Sage and files of the
  theorem prover Walnut are read by ``sage_words``, ``state_machines``, ``transducers``, ``walnut``,
  ``numerations`` and ``custom_bases``.
- Guessing an automaton from terms: ``guessing``, ``smallest``, ``nerode`` and ``b_files``.
"""
