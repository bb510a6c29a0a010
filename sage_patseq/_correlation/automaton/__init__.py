"""
Correlations of automatic sequences, computed from the frequencies of pairs of states.

Start with ``recurrence.py``, which has the recurrence for these frequencies. The module
``correlation.py`` turns the frequencies into correlations. The proofs are in
``docs/mathematics/automatic.rst``.
"""
