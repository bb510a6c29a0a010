# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""
The inner loop of transform.py: substituting digits in a tree of partial sums, depth first.

Each node of the tree has a row of residues, and rows.pxi has the arithmetic of the rows. The rows
of a level are computed from the rows of the next level, for one value of one digit. A *point* is a
choice of all those digits: digit j of the point, in base q, is substituted to give level j. Level 0
is the root, whose row then holds the values of the whole sum.
"""

import numpy as np

from libc.stdint cimport int32_t, uint16_t, uint32_t, uintptr_t
from libc.string cimport memset

cdef extern from *:
    """
    /* One binary for every x86-64: the loader picks the widest clone that the processor runs. */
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

cdef struct Work:
    Modulus modulus
    uint32_t order
    const uint16_t *powers  # of the root of unity, each times 2^16
    # The depth of a transform.Tree, and its three arrays.
    Py_ssize_t depth
    const int32_t *levels
    const int32_t *children
    const int32_t *labels
    # The coefficient of each term, and the rows that the labels of the terms refer to.
    const uint16_t *coefficients
    const Lanes *characters
    Lanes *rows  # one for each node that is not a term, and then a row of zeros


# The next two functions run through all children of a level in one loop. With a loop for each
# parent, GCC would merge its iterations in pairs, and then fail to vectorise the lanes.

cdef inline void add_up_terms(const Work *work) noexcept nogil:
    """Write the rows of the deepest level, whose children are the terms."""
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
    """Write the rows of a level: each is the sum of its children times zeta^(label * digit)."""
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
    """Do as ``substitute`` does, at order 2, where a node has at most two children."""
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
    """Write the places of the zeros at some increasing points, and return their number."""
    cdef Work *work = <Work *>context
    # The rows of level j are right for the sizes[j] = q^j points from firsts[j] on.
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
    Return ``point * ROW_LENGTH + lane`` wherever a sum is zero, at some increasing points.

    A term of the sum is its coefficient times the row of ``characters`` that its label names.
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
    work.rows = <Lanes *>((<uintptr_t>&memory[0, 0] + 63) // 64 * 64)  # on a cache line
    memset(work.rows[nodes], 0, sizeof(Lanes))
    with nogil:
        count = scan(&work, &points[0], points.shape[0], &found[0])
    return np.array(found[:count])
