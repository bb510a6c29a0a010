"""
Spectral measures of pattern sequences and automatic sequences: their types, masses, atoms, moments
and pictures.

The *spectral measure* of a sequence is the measure on the circle [0, 1) whose Fourier coefficients
are the correlations gamma(m). The modules of this folder share the following terms.

- The base is k, and e(x) stands for exp(2 pi i x).
- A *closed class* of an automaton is a strongly connected component that no transition leaves. Its
  states are *recurrent*.
- A closed class of period d splits into d *cyclic classes*, and every digit leads from one cyclic
  class to the next.
- The *block of level j* of a state is the word of k^j terms that the automaton outputs when it
  starts in that state and reads each word of j digits in turn.
- An argument called ``subject`` is a phrase that names the computation in a ``LimitError``.
- An argument called ``budget`` bounds the work, unless it is ``None``. Work beyond the budget
  raises ``OverBudget``, so that the caller can try another method.
"""

from sage_patseq._sage import start

start()
