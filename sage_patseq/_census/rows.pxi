# The arithmetic of the sieve, on rows of 16-bit lanes, in loops that a compiler vectorises.
#
# Each lane holds a residue modulo a prime below 2^15. Residues are kept reduced, so the sum of two
# residues fits a lane.

cdef extern from *:
    ctypedef uint16_t *Row "uint16_t *__restrict"
    ctypedef const uint16_t *Source "const uint16_t *__restrict"

cdef enum:
    LANES = 128
    ALL = 0xFFFF  # the mask of all bits of a lane

ctypedef uint16_t[LANES] Lanes

cdef struct Modulus:
    uint16_t prime
    uint16_t inverse  # of the prime, modulo 2^16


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
    Add x times ``factor`` / 2^16, by Montgomery's method.

    Taking off the multiple of the prime that has the same low half as the product leaves 2^16 times
    the difference of two high halves, each of which is less than the prime.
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
