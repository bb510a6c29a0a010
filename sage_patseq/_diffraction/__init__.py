"""
The diffraction of a morphic sequence: its eigenvalues, its Bragg peaks and its spectral type.

Throughout this folder, e(x) means exp(2 pi i x). A real number t is an *eigenvalue* of a sequence
if e(t) is an eigenvalue of the shift on its orbit closure. The *Fourier coefficient* at t is the
mean of a(n) e(-nt). An *atom*, or Bragg peak, is the mass that the spectral measure gives to one
point. Substitutions, supertiles and labels are defined in the folder ``_morphic``.

Start reading at the module ``diffraction``, which is the interface to the rest of the package. The
other modules carry out these steps:

1. ``settling`` replaces the sequence by a uniformly recurrent sequence with the same correlations.
2. ``towers`` decomposes that sequence into return words, level by level.
3. ``lengths`` finds the linear recurrence that the lengths of the return words satisfy.
4. ``subfield``, ``eigenvalues`` and ``group`` derive the eigenvalues from the recurrence. For
   automatic sequences, ``automatic`` has a quicker method.
5. ``fourier`` computes the Fourier coefficient at an eigenvalue. ``peaks`` and ``largest`` search
   for the largest atoms.

More can be computed if the substitution is of *Pisot type*, which the module ``pisot`` defines. Lay
the sequence beside a shifted copy of itself, and consider the pairs of supertiles, one from each
copy, that overlap. For Pisot type, these pairs fall into finitely many kinds. The frequencies of
the kinds give the masses of the pure point and continuous parts of the spectrum (``joinings`` and
``masses``). They also decide whether the sequence is *noncorrelated*, which means that its
correlation gamma(m) is 0 at every shift m >= 1 (``closure``). The module ``perron`` has the linear
algebra for this.

The proofs are in ``docs/mathematics/diffraction.rst``.
"""
