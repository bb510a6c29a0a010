"""
Correlation coefficients, computed by a recurrence on the digits of the shift.

The correlation of two sequences a and b at the shift m is the mean gamma(m) of a(n) conj(b(n+m)).
The recurrence for it comes from section 3 of Konieczny [Kon2021]_, which the docstrings call "the
paper". It is implemented in two ways:

- The folder ``table`` is for pattern sequences. It splits the mean by the residue of n modulo a
  power of the base.
- The folder ``automaton`` is for all automatic sequences. It splits the mean by the pair of states
  that the automata reach at n and at n + m.

The modules outside these two folders hold what both implementations share. Start with
``recurrence.py``, and go on to ``table/recurrence.py`` or ``automaton/recurrence.py``. The proofs
are in ``docs/mathematics/correlation.rst`` and ``docs/mathematics/automatic.rst``.

The examples in these modules call internal functions, which expect Python integers. At the Sage
prompt, the Python integer 4 is written ``4r``. Many examples get a correlation function from the
call ``autocorrelation(False)``, where ``False`` asks for the ordinary and not the logarithmic mean.
"""
