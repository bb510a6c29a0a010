# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""
The vector g_1 of recurrence.py, computed in O(K) steps for tables of size K = kL.

The entry g_1(s) is the mean of a(n) conj(b(n+1)) over n = s (mod L). Let s be any residue but the
last residue L - 1. Let v be the number of carries that occur when 1 is added to s, which is the
number of times that the largest digit is repeated at the end of s. If v is 0, the recurrence
expresses g_1(s) by entries of g_0. Otherwise it expresses g_1(s) by entries of g_1 at residues with
only v - 1 carries. So the entries are computed in order of increasing v.

It follows that the denominator of g_1(s) divides k^(v+1), and hence divides L. Since the entries
are means of roots of unity, their numerators over L are far less than 2^63.
"""

from libc.stdint cimport int32_t, int64_t


def fill(
    Py_ssize_t k, const int32_t[::1] exponents, const int64_t[:, ::1] powers, int64_t[:, :, ::1] pair
):
    """
    Write L g_1 into ``pair[1]``, which must be zero on entry, given L g_0 as ``pair[0]``.

    Let h and h' be the two tables, and let zeta be a root of unity of order q. Then
    h(r) conj(h'(r+1)) is zeta to the power ``exponents[r]``, which lies between -q and q. Column j
    of ``powers`` holds the coordinates of zeta^j.

    The last entry g_1(L - 1) is an exception, because it is one of the k terms in its own equation.
    In its place, this function writes L times the sum of the other k - 1 terms. The caller then
    solves the equation.
    """
    cdef Py_ssize_t degree = pair.shape[1], classes = pair.shape[2], order = powers.shape[1]
    cdef Py_ssize_t stride = 1, step = classes // k, s, digit, lift, parent, turn, half, i, j
    if exponents.shape[0] != k * classes or powers.shape[0] != degree or pair.shape[0] != 2:
        raise ValueError("the vectors do not fit the table")
    while stride <= classes:
        s, digit, half = stride - 1, 0, stride > 1
        while s < classes:
            if digit < k - 1:
                parent = s // k
                for lift in range(k - (stride == classes)):
                    turn = exponents[s + lift * classes]
                    turn += order if turn < 0 else 0
                    for j in range(degree):
                        if pair[half, j, parent]:
                            for i in range(degree):
                                pair[1, i, s] += pair[half, j, parent] * powers[i, turn]
                        turn = turn + 1 if turn + 1 < order else 0
                    parent += step
                if stride < classes:
                    for i in range(degree):
                        pair[1, i, s] = pair[1, i, s] >> 1 if k == 2 else pair[1, i, s] // k
            s, digit = s + stride, digit + 1 if digit < k - 1 else 0
        stride *= k
