# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""
The compiled inner loop of walk.py, which applies the recurrence of recurrence.py depth first.

The vectors g_m are stored as 16-bit numerators over one denominator that never changes. So each
step of the recurrence divides its sums by the base k. If a division leaves a remainder, the walk
ends without a decision. The caller chooses the denominator so that no sum overflows 16 bits.

A vector has one entry for each of the L residue classes, and the code calls this number `classes`.
An entry is a cyclotomic number with `degree` coordinates. The entries are grouped into blocks of
equal size, and a block whose entries are all zero is neither read nor written.
"""

from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t
from libc.stdlib cimport calloc, free, malloc
from libc.string cimport memcpy, memset

cdef extern from *:
    """
    /* Compile the step both with and without AVX2, so that one binary runs on every x86-64
       processor. The loader picks the AVX2 version if the processor supports it. */
    #include <stdint.h>
    #if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
    __attribute__((target_clones("avx2", "default"), flatten))
    static void patseq_step(void *, const void *, const void *, int64_t, Py_ssize_t, void *);
    #endif
    """
    ctypedef int16_t *Row "int16_t *__restrict"
    ctypedef const int16_t *Exponents "const int16_t *__restrict"

cdef enum:
    MAX_DEPTH = 64  # enough for the digits of a shift, since shifts are less than 2^62

# One vector g_m.
cdef struct Vector:
    int16_t *entries  # coordinate j of the entry s is at the index j * classes + s
    uint8_t *live  # for each block, whether it may have a nonzero entry
    bint nonzero  # whether some block is live
    bint correlated  # whether the entries have a nonzero sum, which means that gamma(m) != 0

# One node on the path from the root of the tree of shifts to the current shift.
cdef struct Frame:
    int64_t shift
    Py_ssize_t digit  # the last digit of the next child to visit
    Vector *low  # g_shift
    Vector *high  # g_{shift+1}
    Vector[2] children  # storage for the two vectors of the child that is being visited

# The data and the scratch space that all steps share.
cdef struct Shared:
    Py_ssize_t k, order, degree, classes, block  # `block` is the number of entries in a block
    const int16_t *table  # two periods of the table of exponents, so that no index wraps around
    const int16_t *powers  # the coordinates of zeta^j, for 0 <= j < 2 * order
    int16_t *lifted  # scratch space for the output of `spread`
    int16_t *zeros  # a block of zeros, which is read in place of a block that is not live
    int64_t *totals  # the coordinates of the sum of the entries of the vector being computed
    int64_t work  # about the number of entries computed so far
    bint inexact  # whether some division by k has left a remainder


cdef inline void spread(
    Row out, Row low, Row high, Py_ssize_t count, Py_ssize_t k, Py_ssize_t cut
) noexcept nogil:
    """Set ``out[k*i + d]`` to ``low[i]`` for the digits d < ``cut``, and else to ``high[i]``."""
    cdef Py_ssize_t parent, digit
    for parent in range(count):
        for digit in range(k):
            out[k * parent + digit] = low[parent] if digit < cut else high[parent]


cdef inline void add_signed(
    Row out, Row values, Exponents ours, Exponents theirs, Py_ssize_t count
) noexcept nogil:
    """Add ``values[i]`` to ``out[i]``, negated if the bits ``ours[i]`` and ``theirs[i]`` differ."""
    cdef Py_ssize_t i
    cdef int16_t negative
    for i in range(count):
        negative = ours[i] ^ theirs[i]
        out[i] += (values[i] ^ -negative) + negative


cdef inline void add_rotated(
    Shared *shared, int16_t *out, Row values, Exponents ours, Exponents theirs, Py_ssize_t power
) noexcept nogil:
    """Add ``values[i]`` times zeta^(power + ours[i] - theirs[i]) to the entry i of a block."""
    cdef Py_ssize_t i, j, turn
    for i in range(shared.block):
        if values[i]:
            turn = ours[i] - theirs[i]
            turn += power + (shared.order if turn < 0 else 0)
            for j in range(shared.degree):
                out[j * shared.classes + i] += values[i] * shared.powers[turn * shared.degree + j]


cdef inline bint divide(Shared *shared, Row out, int16_t k, int64_t *total) noexcept nogil:
    """Divide a block by k, add its entries to ``total``, and return whether any is nonzero."""
    cdef Py_ssize_t i, count = shared.block
    cdef int16_t quotient, rest = 0, seen = 0
    # This sum fits into 32 bits: a block has fewer than 256 k entries, each less than 2^15 / k.
    cdef int32_t added = 0
    for i in range(count):
        quotient = out[i] >> 1 if k == 2 else out[i] // k
        rest |= <int16_t>(out[i] - k * quotient)
        seen |= quotient
        added += quotient
        out[i] = quotient
    total[0] += added
    shared.inexact |= rest != 0
    return seen != 0


cdef void step "patseq_step"(
    void *context, const void *first, const void *second, int64_t shift, Py_ssize_t offset,
    void *target
) noexcept nogil:
    """
    Compute g_{km + offset} into ``target``, where m is ``shift``.

    The vectors ``first`` and ``second`` are g_m and g_{m+1}. The ``context`` is a ``Shared``.
    """
    cdef Shared *shared = <Shared *>context
    cdef const Vector *low = <const Vector *>(second if offset == shared.k else first)
    cdef const Vector *high = <const Vector *>(first if offset == 0 else second)
    cdef Vector *out = <Vector *>target
    cdef Py_ssize_t k = shared.k, classes = shared.classes, block = shared.block
    cdef Py_ssize_t blocks = classes // block, turn = (k * shift + offset) % (k * classes)
    cdef Py_ssize_t index, lift, j, r, parent, source = 0, part = 0, stride = blocks // k
    cdef Py_ssize_t parents = block // k
    cdef int16_t *sums
    cdef int16_t *lower
    cdef int16_t *upper
    cdef bint started
    memset(out.live, 0, blocks)
    memset(shared.totals, 0, shared.degree * sizeof(int64_t))
    out.nonzero = out.correlated = False
    shared.work += blocks + k
    if not (low.nonzero or high.nonzero):
        return
    for index in range(blocks):
        sums, started = out.entries + index * block, False
        for lift in range(k):
            parent = source + lift * stride
            if not (low.live[parent] | high.live[parent]):
                continue
            if not started:
                for j in range(shared.degree):
                    memset(sums + j * classes, 0, block * sizeof(int16_t))
                started = True
            r = index * block + lift * classes
            shared.work += block * shared.degree * shared.degree
            for j in range(shared.degree):
                parent = j * classes + (index + lift * blocks) * parents
                lower = low.entries + parent if low.live[source + lift * stride] else shared.zeros
                upper = high.entries + parent if high.live[source + lift * stride] else shared.zeros
                if block == 1:
                    shared.lifted[0] = lower[0] if lift + offset < k else upper[0]
                elif k == 2:
                    spread(shared.lifted, lower, upper, parents, 2, 1)
                else:
                    spread(shared.lifted, lower, upper, parents, k, k - offset)
                if shared.order == 2:
                    add_signed(sums, shared.lifted, shared.table + r, shared.table + r + turn, block)
                else:
                    add_rotated(
                        shared, sums, shared.lifted, shared.table + r, shared.table + r + turn, j
                    )
        if started:
            for j in range(shared.degree):
                if k == 2:
                    out.live[index] |= divide(shared, sums + j * classes, 2, shared.totals + j)
                else:
                    out.live[index] |= divide(shared, sums + j * classes, k, shared.totals + j)
            out.nonzero |= out.live[index]
        part += 1
        # The block `index` of the result reads the blocks index // k + lift * stride of the parent
        # vectors. To avoid a division, `source` tracks index // k, and `part` tracks index mod k.
        if part == k:
            source, part = source + 1, 0
    for j in range(shared.degree):
        out.correlated |= shared.totals[j] != 0


cdef class Walker:
    """
    A depth-first walk over the tree of shifts, which can be paused and resumed.

    The arguments ``table`` and ``powers`` are as in ``Shared``, and ``root`` holds the numerators
    of g_0 and g_1. Only the shifts that are multiples of ``watched`` are tested for gamma != 0.

    Call ``start``, and then call ``run`` until it returns false. Three attributes hold the result:

    - ``witness`` is a correlated shift, or 0 if none was found. If ``watched`` is 1, the walk goes
      on among the smaller shifts after finding one, and so ends with the least correlated shift.
    - ``reach`` is the largest visited shift m for which g_m is not zero.
    - ``cut_short`` is true if a child of a nonzero pair was left out for being beyond ``stop``.
    """

    cdef Shared shared
    cdef Frame[MAX_DEPTH] frames
    cdef Vector[2] root
    cdef Py_ssize_t depth, allocated
    cdef int64_t stop, watched
    cdef object arrays
    cdef readonly int64_t witness, reach
    cdef readonly bint cut_short

    def __cinit__(
        self, Py_ssize_t k, const int16_t[::1] table, const int16_t[:, ::1] powers,
        const int16_t[:, ::1] root, int64_t watched
    ):
        cdef Shared *shared = &self.shared
        cdef Py_ssize_t i
        self.arrays, self.watched, self.depth = (table, powers), watched, -1
        shared.k, shared.order, shared.degree = k, powers.shape[0] // 2, powers.shape[1]
        shared.classes, shared.block = table.shape[0] // (2 * k), 1
        if root.shape[0] != 2 or root.shape[1] != shared.degree * shared.classes:
            raise ValueError("the root does not fit the table")
        while shared.block < min(shared.classes, 256):
            shared.block *= k
        shared.table, shared.powers = &table[0], &powers[0, 0]
        shared.lifted = <int16_t *>malloc(shared.block * sizeof(int16_t))
        shared.zeros = <int16_t *>calloc(shared.block, sizeof(int16_t))
        shared.totals = <int64_t *>malloc(shared.degree * sizeof(int64_t))
        if not (shared.lifted and shared.zeros and shared.totals):
            raise MemoryError
        for i in range(2):
            self.allocate(&self.root[i])
            memcpy(self.root[i].entries, &root[i, 0], root.shape[1] * sizeof(int16_t))
            memset(self.root[i].live, 1, shared.classes // shared.block)
            self.root[i].nonzero = True

    cdef int allocate(self, Vector *vector) except -1:
        vector.entries = <int16_t *>malloc(self.shared.degree * self.shared.classes * sizeof(int16_t))
        vector.live = <uint8_t *>malloc(self.shared.classes // self.shared.block)
        if not (vector.entries and vector.live):
            raise MemoryError
        return 0

    def __dealloc__(self):
        cdef Py_ssize_t depth, i
        for i in range(2):
            free(self.root[i].entries)
            free(self.root[i].live)
            for depth in range(MAX_DEPTH):
                free(self.frames[depth].children[i].entries)
                free(self.frames[depth].children[i].live)
        free(self.shared.lifted)
        free(self.shared.zeros)
        free(self.shared.totals)

    @property
    def work(self):
        """The approximate number of entries that have been computed."""
        return self.shared.work

    @property
    def held(self):
        """The number of 16-bit integers that have been allocated for the vectors along the path."""
        return 2 * self.allocated * self.shared.degree * self.shared.classes

    @property
    def inexact(self):
        """Whether a division by k has left a remainder, which makes the results invalid."""
        return self.shared.inexact

    def start(self, int64_t stop):
        """Start a walk from the root, over the shifts less than ``stop``."""
        if not 0 < stop < 2**62 // self.shared.k:
            raise OverflowError(f"cannot walk to the shift {stop}")
        self.stop, self.depth, self.cut_short = stop, 0, False
        self.frames[0].shift, self.frames[0].digit = 0, 1
        self.frames[0].low, self.frames[0].high = &self.root[0], &self.root[1]

    def run(self, int64_t work):
        """Compute about ``work`` more entries, and return whether the walk is still unfinished."""
        cdef Shared *shared = &self.shared
        cdef Frame *frame
        cdef Vector *low
        cdef Vector *high
        cdef int64_t shift
        work += shared.work
        while self.depth >= 0 and shared.work < work and not shared.inexact:
            frame = &self.frames[self.depth]
            shift = shared.k * frame.shift + frame.digit
            if frame.digit == shared.k or shift >= self.stop:
                self.cut_short |= frame.digit < shared.k
                self.depth -= 1
                continue
            if self.depth == self.allocated:
                self.allocate(&frame.children[0])
                self.allocate(&frame.children[1])
                self.allocated += 1
            low, high = &frame.children[frame.digit % 2], &frame.children[1 - frame.digit % 2]
            # The first vector of a child is the second vector of the previous child. So it has to
            # be computed only for the first child of a node.
            if frame.digit == 0 or shift == 1:
                step(shared, frame.low, frame.high, frame.shift, frame.digit, low)
            frame.digit += 1
            if low.correlated and shift % self.watched == 0:
                self.witness = shift
                self.stop = shift if self.watched == 1 else 0
                continue
            step(shared, frame.low, frame.high, frame.shift, frame.digit, high)
            if low.nonzero:
                self.reach = max(self.reach, shift)
            if low.nonzero or high.nonzero:
                self.depth += 1
                frame += 1
                frame.shift, frame.digit, frame.low, frame.high = shift, 0, low, high
        return self.depth >= 0 and not shared.inexact
