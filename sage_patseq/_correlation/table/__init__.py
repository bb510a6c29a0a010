"""
Correlations of pattern sequences, computed from their tables.

All the modules of this folder use the following notation. The base is k, and the longest pattern
has l digits. Put K = k^l and L = k^(l-1). The terms a(n) are powers of zeta = exp(2 pi i/q), where
q is the *order*. The *table* of the sequence is the function h(n) = a(n)/a(n // k), which has the
period K. It is stored as the array of the K exponents of zeta.

The functions in this folder receive a pattern sequence as a ``Form``, which is the list of its
patterns and their weights; see ``_patterns/forms.py``. The method ``Form.exponents`` builds the
table.

Start with ``recurrence.py``, which does not depend on Sage. The proofs are in
``docs/mathematics/correlation.rst`` and ``docs/mathematics/points.rst``.
"""
