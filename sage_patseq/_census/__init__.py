"""
Counting and listing noncorrelated pattern sequences.

The public classes are in census.py, crisp.py and multiples.py. The other modules do not import Sage
when they are loaded, so that the processes of a parallel census can run without it. Start reading
at worker.py, which outlines the method. The proofs are in docs/mathematics/census.rst.

Notation for the whole folder:

- The *length* of a sequence is the number of digits of its longest pattern. A census counts the
  sequences in base k of length at most l. We write K = k^l and L = K/k.
- The values are powers of zeta = e^(2 pi i/q), where q is called the *order*. Each pattern has a
  *weight* modulo q, and a(n) is zeta to the total weight of the occurrences of patterns in n.
- The *table* of a sequence a is h(r) = a(r)/a(r // k). It has the period K. The code stores each
  entry zeta^j of a table as its *exponent* j.
- The correlation gamma(m) is the mean of a(n) conj(a(n+m)). The *restricted correlation* g_m(s) is
  the same mean over the n that are congruent to s modulo L, so g_m is a vector with L entries.
- A sequence is *invariant*, or dilation-invariant, if a(kn) = a(n). Every pattern sequence is, in
  exactly one way, a product b p of an invariant sequence b and a sequence p of period L with
  p(0) = 1. We call b the *invariant part* and p the *periodic factor*.
- For each word u of l - 2 digits, form the k by k matrix whose entry (i, j) is h(r), where r is the
  integer with the digits i, then u, then j. An invariant sequence of length exactly l is
  *saturated* if all these matrices have orthogonal columns. For a shorter sequence, use its own
  length in place of l. Every saturated sequence is noncorrelated.
- A *candidate* is an invariant sequence of length at most l. Its *index* is the integer whose
  digits in base q are its weights.
- A *member* is a noncorrelated sequence that the census counts. A *family* consists of all the
  members with the same invariant part.
"""
