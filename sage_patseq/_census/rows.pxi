# Modular arithmetic on arrays, for sieve.pyx.
#
# A *row* is an array of LANES unsigned 16-bit integers, and each of its entries is called a *lane*.
# The loops over the lanes are simple enough for a C compiler to turn them into vector instructions.
#
# Each lane holds a residue modulo a prime below 2^15. Residues are always kept smaller than the
# prime, so the sum of two residues fits in 16 bits.

cdef extern from *:
    ctypedef uint16_t *Row "uint16_t *__restrict"
    ctypedef const uint16_t *Source "const uint16_t *__restrict"

cdef enum:
    LANES = 128
    ALL = 0xFFFF  # the mask of all bits of a lane

ctypedef uint16_t[LANES] Lanes

cdef struct Modulus:
    uint16_t prime
    uint16_t inverse  # the inverse of the prime modulo 2^16


cdef inline uint16_t plus(uint16_t x, uint16_t y, uint16_t prime) noexcept nogil:
    cdef uint16_t total = x + y, less = total - prime
    return less if less < total else total


cdef inline uint16_t minus(uint16_t x, uint16_t y, uint16_t prime) noexcept nogil:
    cdef uint16_t difference = x - y, more = difference + prime
    return more if more < difference else difference


cdef inline uint16_t high_half(uint16_t x, uint16_t y) noexcept nogil:
    return <uint16_t>(<uint32_t>x * <uint32_t>y >> 16)


cdef inline uint16_t low_half(uint16_t x, uint16_t y) noexcept nogil:
    return <uint16_t>(<uint32_t>x * <uint32_t>y)


cdef inline void put_sum(Row out, Source x, Source y, uint16_t prime) noexcept nogil:
    cdef Py_ssize_t lane
    for lane in range(LANES):
        out[lane] = plus(x[lane], y[lane], prime)


cdef inline void put_difference(Row out, Source x, Source y, uint16_t prime) noexcept nogil:
    cdef Py_ssize_t lane
    for lane in range(LANES):
        out[lane] = minus(x[lane], y[lane], prime)


# The next three functions add to ``out`` if ``keep`` is ALL, and overwrite ``out`` if it is 0.

cdef inline void add(Row out, uint16_t keep, Source x, uint16_t prime) noexcept nogil:
    cdef Py_ssize_t lane
    for lane in range(LANES):
        out[lane] = plus(out[lane] & keep, x[lane], prime)


cdef inline void subtract(Row out, uint16_t keep, Source x, uint16_t prime) noexcept nogil:
    cdef Py_ssize_t lane
    for lane in range(LANES):
        out[lane] = minus(out[lane] & keep, x[lane], prime)


cdef inline void add_multiple(
    Row out, uint16_t keep, Source x, uint16_t factor, Modulus modulus
) noexcept nogil:
    """
    Add x * factor / 2^16 modulo the prime to each lane, using Montgomery's multiplication.

    Choose the c < 2^16 for which c * prime has the same low 16 bits as x * factor. Then the
    difference x * factor - c * prime is divisible by 2^16, and the quotient is the residue that we
    want. This quotient is the difference of the high 16 bits of the two products. Both high halves
    are smaller than the prime, so one modular subtraction gives the reduced result.
    """
    cdef Py_ssize_t lane
    cdef uint16_t prime = modulus.prime, ratio = low_half(factor, modulus.inverse), multiple, term
    for lane in range(LANES):
        multiple = high_half(low_half(x[lane], ratio), prime)
        term = minus(high_half(x[lane], factor), multiple, prime)
        out[lane] = plus(out[lane] & keep, term, prime)


cdef inline bint has_zero(Source x) noexcept nogil:
    cdef Py_ssize_t lane
    cdef uint16_t seen = 0
    for lane in range(LANES):
        seen |= x[lane] == 0
    return seen
