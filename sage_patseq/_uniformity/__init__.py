"""
Measures of how evenly a sequence is distributed.

These are the law of the differences of pattern counts, the growth of partial sums and of
exponential sums, and the Gowers norms. The mathematics is in ``docs/mathematics/uniformity.rst``.
Throughout, k is the base, and e(x) stands for exp(2 pi i x).
"""
