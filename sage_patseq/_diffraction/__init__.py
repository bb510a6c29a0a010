"""
The diffraction of a morphic sequence: its eigenvalues, its Bragg peaks and its spectral type.

``diffraction`` answers the questions, and is the place to start reading. It cuts the sequence into
return words (``towers``), and finds the recurrence that their lengths satisfy (``lengths``). The
recurrence gives the eigenvalues (``subfield``, ``eigenvalues`` and ``group``). At an eigenvalue,
the means over the return words give the Fourier coefficient (``fourier`` and ``peaks``).

For a substitution of Pisot type, pairs of supertiles have finitely many relative positions
(``pisot``). Their frequencies give the masses of the parts of the spectrum (``joinings`` and
``masses``), and decide noncorrelation (``closure``).
"""
