# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""
The compiled inner loop of the Fourier transform in transform.py, which should be read first.

The transform evaluates a sum of characters modulo a prime, at indices written in base q. This
module handles the middle digits of the indices. A *point* is an integer whose digits in base q are
a choice of values for all the middle digits.

The terms of the sum are the leaves of a tree (see ``transform.Tree``). Each node has a *row* of
residues, which holds the sum of the terms below that node. The row has one entry, or *lane*, for
each value of the low digits of the index. The arithmetic of rows is in rows.pxi.

The rows are computed from the leaves towards the root, which is level 0. The rows of level j come
from the rows of level j + 1 by substituting digit j of the point. So the highest digit is
substituted first, and digit 0 last. The row of the root then holds the values of the whole sum.

We visit the points in increasing order, and recompute only the levels that depend on a digit which
has changed.
"""

import numpy as np

from libc.stdint cimport int32_t, uint16_t, uint32_t, uintptr_t
from libc.string cimport memset

cdef extern from *:
    """
    /* Compile the main loop for several x86-64 instruction sets. The loader then chooses the
       version with the widest vectors that the processor supports. */
    #include <stddef.h>
    #include <stdint.h>
    #if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
    #if __GNUC__ >= 12
    __attribute__((target_clones("arch=x86-64-v4", "avx2", "default"), flatten))
    #else
    __attribute__((target_clones("avx2", "default"), flatten))
    #endif
    static Py_ssize_t patseq_scan(void *, const int32_t *, Py_ssize_t, uint32_t *);
    #endif
    """

include "rows.pxi"

cdef enum:
    MAX_DEPTH = 32

ROW_LENGTH = LANES

# The inputs and the working memory of one call of ``zeros``.
cdef struct Work:
    Modulus modulus
    uint32_t order
    const uint16_t *powers  # entry e is the residue of 2^16 zeta^e, for Montgomery's method
    # The depth of a transform.Tree, and its three arrays.
    Py_ssize_t depth
    const int32_t *levels
    const int32_t *children
    const int32_t *labels
    # Each term is a product of three factors:
    # - its entry of ``coefficients``, into which the high digits have been substituted;
    # - a character of the middle digits, which is given by the path to the term in the tree;
    # - a character of the low digits, whose values are the row of ``characters`` that the label
    #   of the term selects.
    const uint16_t *coefficients
    const Lanes *characters
    Lanes *rows  # a row for each node that is not a term, followed by a row of zeros


# Each of the next two functions visits all the children of a level in a single loop, and advances
# to the next parent when needed. If there were an inner loop for each parent, GCC would merge its
# iterations in pairs, and would then fail to vectorise the operations on the lanes.

cdef inline void add_up_terms(const Work *work) noexcept nogil:
    """Compute the rows of the deepest level of nodes, whose children are the terms."""
    cdef Py_ssize_t node = work.levels[work.depth] - 1, first_term = work.levels[work.depth + 1]
    cdef Py_ssize_t child
    cdef uint16_t keep, coefficient
    for child in range(first_term, work.children[first_term]):
        keep = ALL if child < work.children[node + 1] else 0
        node += keep == 0
        coefficient = work.coefficients[child - first_term]
        add_multiple(
            work.rows[node], keep, work.characters[work.labels[child]], coefficient, work.modulus
        )


cdef inline void substitute(const Work *work, Py_ssize_t level, uint32_t digit) noexcept nogil:
    """Set each row of ``level`` to the sum over its children of zeta^(label * digit) * child."""
    cdef Py_ssize_t node = work.levels[level] - 1, child
    cdef Modulus modulus = work.modulus
    cdef uint32_t exponent
    cdef uint16_t keep
    for child in range(work.levels[level + 1], work.levels[level + 2]):
        keep = ALL if child < work.children[node + 1] else 0
        node += keep == 0
        exponent = <uint32_t>work.labels[child] * digit % work.order
        if exponent == 0:
            add(work.rows[node], keep, work.rows[child], modulus.prime)
        elif 2 * exponent == work.order:
            subtract(work.rows[node], keep, work.rows[child], modulus.prime)
        else:
            add_multiple(work.rows[node], keep, work.rows[child], work.powers[exponent], modulus)


cdef inline void substitute_sign(const Work *work, Py_ssize_t level, uint32_t digit) noexcept nogil:
    """A faster version of ``substitute`` for q = 2, where a node has at most two children."""
    cdef Py_ssize_t node, even, odd, missing = work.levels[work.depth + 1]
    cdef uint16_t prime = work.modulus.prime
    for node in range(work.levels[level], work.levels[level + 1]):
        even, odd = work.children[node], work.children[node + 1] - 1
        even = missing if work.labels[even] else even
        odd = odd if work.labels[odd] else missing
        if digit:
            put_difference(work.rows[node], work.rows[even], work.rows[odd], prime)
        else:
            put_sum(work.rows[node], work.rows[even], work.rows[odd], prime)


cdef Py_ssize_t scan "patseq_scan"(
    void *context, const int32_t *points, Py_ssize_t count, uint32_t *found
) noexcept nogil:
    """
    Evaluate the sum at ``count`` increasing ``points``, and return the number of zeros.

    Each zero is appended to the array ``found``, as ``point * LANES + lane``.
    """
    cdef Work *work = <Work *>context
    # The current rows of level j are valid for the sizes[j] = q^j consecutive points that start at
    # firsts[j], because all these points have the same digits from position j upwards.
    cdef int32_t[MAX_DEPTH] sizes, firsts
    cdef Py_ssize_t level, i, lane, zeros = 0
    cdef uint32_t digit
    for level in range(work.depth + 1):
        sizes[level] = sizes[level - 1] * work.order if level else 1
        firsts[level] = 0 if level == work.depth else -sizes[level]
    add_up_terms(work)
    for i in range(count):
        level = 0
        while points[i] - firsts[level] >= sizes[level]:
            level += 1
        while level:
            level -= 1
            digit = <uint32_t>(points[i] - firsts[level + 1]) // <uint32_t>sizes[level]
            firsts[level] = firsts[level + 1] + digit * sizes[level]
            if work.order == 2:
                substitute_sign(work, level, digit)
            else:
                substitute(work, level, digit)
        if has_zero(work.rows[0]):
            for lane in range(LANES):
                found[zeros] = points[i] * LANES + lane
                zeros += work.rows[0][lane] == 0
    return zeros


def zeros(
    field, tree, const uint16_t[::1] coefficients, const uint16_t[:, ::1] characters,
    const int32_t[::1] points
):
    """
    Return the zeros of a sum of characters at the given increasing ``points``.

    The terms of the sum are the leaves of ``tree``. Term t is ``coefficients[t]`` times the row of
    ``characters`` that its label selects, and the arithmetic is modulo the prime of ``field``. Each
    zero is returned as ``point * ROW_LENGTH + lane``.
    """
    cdef const int32_t[::1] levels = tree.levels, children = tree.children, labels = tree.labels
    cdef const uint16_t[::1] powers = (field.powers * 2**16 % field.prime).astype(np.uint16)
    cdef Work work
    work.order, work.depth = field.order, len(levels) - 2
    if not points[len(points) - 1] < field.order**work.depth <= 2**31 // LANES:
        raise ValueError("the points do not fit the tree")
    cdef Py_ssize_t nodes = levels[work.depth + 1], count
    cdef uint16_t[:, ::1] memory = np.empty((nodes + 2, LANES), dtype=np.uint16)
    cdef uint32_t[::1] found = np.empty(len(points) * LANES, dtype=np.uint32)
    work.modulus = Modulus(field.prime, pow(field.prime, -1, 2**16))
    work.powers, work.coefficients = &powers[0], &coefficients[0]
    work.levels, work.children, work.labels = &levels[0], &children[0], &labels[0]
    work.characters = <const Lanes *>&characters[0, 0]
    work.rows = <Lanes *>((<uintptr_t>&memory[0, 0] + 63) // 64 * 64)  # aligned to a cache line
    memset(work.rows[nodes], 0, sizeof(Lanes))
    with nogil:
        count = scan(&work, &points[0], points.shape[0], &found[0])
    return np.array(found[:count])
