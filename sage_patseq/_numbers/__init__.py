"""
Arithmetic that the rest of the package builds on: digits, exact algebraic numbers, and exact linear
algebra.

These conventions hold throughout this folder.

- The notation e(x) stands for exp(2 pi i x).
- A *ball* is an interval or a rectangle of Sage's ball arithmetic, which is proved to contain the
  exact value.
- An argument called ``subject`` is a phrase such as "the spectral measure". It names the
  computation in the error that is raised if a size limit is exceeded.
- The size limit ``closure_size`` measures memory in machine words of 64 bits.
"""
