# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""
The search for noncorrelated crisp sequences, by backtracking and Gaussian elimination over GF(2).

Let a be a binary pattern sequence of length at most l with a(2n) = a(n), and let L = 2^(l-1). Write
a(r)/a(r // 2) = (-1)^x(r). The bit x(r) has the period 2L and is 0 for even r, and its values at
odd r are the *unknowns*. Put d(r) = x(r) + x(r + L) modulo 2. Let g_m(s) be the mean of a(n) a(n+m)
over the n congruent to s modulo L. The sequence is *crisp* if every g_m(s) is 0, 1 or -1, and
g_m = 0 for all large m.

The vectors g_m satisfy a recurrence. For bits i and j, and for 0 <= t < L/2, it says that

    g_(2m+j-i)(2t + i) = +-(g_m(t) + (-1)^(d(2t + i) + d(2t + 2m + j)) g_m(t + L/2)) / 2.

The following terms describe the parts of this recurrence. The proofs are in
docs/mathematics/crisp.rst.

- The *cell* (m, t), for 0 <= t < L/2, is the pair of entries g_m(t) and g_m(t + L/2). In a crisp
  sequence they are both zero or both nonzero. The cell is *alive* if they are nonzero.
- The *twist* of a living cell is 0 if its two entries are equal, and 1 if they are opposite. It is
  a linear function of the unknowns.
- The *children* of the cell (m, t) are the four entries g_(2m+j-i)(2t + i) that the recurrence
  computes from it. The cell is their *parent*. So a parent is always a cell, and a child is always
  a single entry.
- A child is nonzero exactly if its parent is alive and twist + d(2t + i) + d(2t + 2m + j) = 0. The
  child is *undecided* while the equations found so far do not determine this sum.
- The cells (m, t) and (m, t + L/4) are *mates*. For each i and j, the child of one mate and the
  child of the other mate lie L/2 apart in the same vector, and so form a cell.

All entries of g_0 are 1, so the recurrence shows that g_1(2t) is nonzero exactly if d(2t + 1) = 0.
In a crisp sequence, g_1(2t) and g_1(2t + L/2) are both zero or both nonzero, since they form a
cell. Hence d(2t + 1) = d(2t + 1 + L/2). This gives L/4 equations on the L unknowns, which leave
3L/4 of them free. As d is 0 at even arguments, the equations say that d has the period L/2.

The search keeps a system of affine equations on the unknowns, and a set of cells that must be
alive. It derives the consequences of both, then chooses an affine form on which an undecided child
depends, and tries both of its values. A branch ends with a contradiction, or when every child is
decided. In the second case, the solutions of the equations are an affine space of noncorrelated
crisp sequences. No branch is abandoned for any other reason, so the search is complete.
"""

from libc.stdint cimport uint64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy

MAX_LENGTH = 8

cdef enum:
    # The largest L. Since d has the period L/2, at most 3L/4 = 96 unknowns are free, and so an
    # affine form fits in 128 bits. The L/2 = 64 cells of one shift fit in a 64-bit mask.
    MAX_WIDTH = 128
    MAX_QUARTER = 32  # the largest L/4
    MAX_DEPTH = 98  # bounds the depth of the search, since each level eliminates an unknown
    # The number of shifts that a state can store. This bound is not an assumption: the search
    # raises an error if a branch needs a larger shift.
    MAX_SHIFT = 512
    MAX_CELLS = 32768  # MAX_SHIFT * MAX_WIDTH / 2
    # The field ``Cell.undecided`` is a bit mask of the work that is left for a cell. Its bit i + 2j
    # is set while the child with the bits i and j is undecided, and CHILDREN selects these four
    # bits. The bit MATE starts out set. The function ``settle`` clears it when it deduces from this
    # cell that the mate is alive, so that this deduction is made only once.
    CHILDREN = 15
    MATE = 16

# An affine form over GF(2), in 128 bits. Bit 0 is the constant term, and bit t + 1 is the
# coefficient of x(2t + 1).
cdef struct Affine:
    uint64_t low
    uint64_t high

# The living cell (shift, place).
cdef struct Cell:
    Affine twist
    int shift
    short place
    short undecided

# A node of the search. Every affine form in it is expressed in the unknowns that are still free.
cdef struct State:
    int width  # L
    int equations  # the number of independent equations that have been imposed
    int pending  # the number of entries of ``cells`` that are in use
    int branches  # how many of the two values of ``choice`` have been tried
    Affine choice  # the form on which this node branches
    Affine[MAX_WIDTH] bits  # entry t is x(2t + 1)
    # Entry t is d(2t + 1), for the L/4 odd arguments in one period of d. The name "tops" recalls
    # that d(r) compares x at the two values of the top bit of r modulo 2L.
    Affine[MAX_QUARTER] tops
    uint64_t[MAX_SHIFT] alive  # bit t of entry m is set if the cell (m, t) is known to be alive
    Cell[MAX_CELLS] cells  # the living cells that may still have an undecided child

# A form on which the search could branch, with a score for choosing among such forms.
cdef struct Candidate:
    Affine form
    uint64_t score


cdef inline Affine plus(Affine f, Affine g) noexcept:
    return Affine(f.low ^ g.low, f.high ^ g.high)


cdef inline bint is_constant(Affine f) noexcept:
    return (f.low >> 1 | f.high) == 0


cdef inline bint is_one(Affine f) noexcept:
    return f.low == 1 and f.high == 0


cdef inline uint64_t highest_bit(uint64_t word) noexcept:
    while word & (word - 1):
        word &= word - 1
    return word


cdef inline void substitute(Affine *f, Affine pivot, Affine zero) noexcept:
    """Eliminate the unknown ``pivot`` from the form ``f``, using the equation ``zero`` = 0."""
    cdef uint64_t mask = -<uint64_t>((f.low & pivot.low | f.high & pivot.high) != 0)
    f.low ^= zero.low & mask
    f.high ^= zero.high & mask


cdef bint impose(State *state, Affine zero) noexcept:
    """
    Impose the equation ``zero`` = 0, and return whether it is consistent with the earlier ones.

    The equation is solved for its highest unknown, which is then eliminated from the whole state.
    """
    if is_constant(zero):
        return zero.low == 0
    cdef Affine pivot = Affine(0 if zero.high else highest_bit(zero.low), highest_bit(zero.high))
    cdef int i
    for i in range(state.width):
        substitute(&state.bits[i], pivot, zero)
    for i in range(state.width // 4):
        substitute(&state.tops[i], pivot, zero)
    for i in range(state.pending):
        substitute(&state.cells[i].twist, pivot, zero)
    state.equations += 1
    return True


cdef inline Affine bit(State *state, int r) noexcept:
    """Return x(r)."""
    return state.bits[r >> 1 & state.width - 1] if r & 1 else Affine(0, 0)


cdef inline Affine top(State *state, int r) noexcept:
    """Return d(r) = x(r) + x(r + L)."""
    return state.tops[r >> 1 & state.width // 4 - 1] if r & 1 else Affine(0, 0)


cdef Affine twist(State *state, int shift, int place) noexcept:
    """
    Return the twist of the living cell (shift, place), as an affine form.

    A nonzero entry g_m(s) is (-1)^(x(s) + x(s+m)) times the first entry of its parent cell. We
    follow the parents back to g_0 = 1 to find the sign of each of the two entries of the cell.
    """
    cdef Affine total = Affine(0, 0)
    cdef int other = place + state.width // 2, m, s
    for s in (place, other):
        m = shift
        while m:
            total = plus(total, plus(bit(state, s), bit(state, s + m)))
            m, s = (m + (s & 1)) >> 1, s >> 1
    return total


cdef int give_life(State *state, int shift, int place) except -1:
    """
    Mark the cell (shift, place) as alive, and return ``False`` if this leads to a contradiction.

    The parents of its two entries must then be alive too, and must make those entries nonzero. If
    its mate is also alive, the two cells must have the same twist.
    """
    # A state has no room for a living cell at such a large shift. Dropping the branch could lose
    # sequences, so we raise an error instead. This does not happen at any length up to MAX_LENGTH.
    if shift >= MAX_SHIFT:
        raise OverflowError(f"the search is incomplete: a branch lives until the shift {shift}")
    if shift == 0 or state.alive[shift] >> place & 1:
        return True
    # Since a(Ln) = a(n), the entry g_(Lm)(0) equals the correlation gamma(m), which must be zero.
    if place == 0 and shift % state.width == 0:
        return False
    state.alive[shift] |= <uint64_t>1 << place
    cdef int quarter = state.width // 4, parent = (shift + (place & 1)) >> 1, mate = place ^ quarter
    cdef Affine turn = plus(top(state, place), top(state, place + shift))
    if not (
        impose(state, plus(turn, twist(state, parent, place >> 1)))
        and give_life(state, parent, place >> 1)
        and give_life(state, parent, (place >> 1) + quarter)
    ):
        return False
    cdef Cell *cell = &state.cells[state.pending]
    cell[0] = Cell(twist(state, shift, place), shift, place, CHILDREN | MATE)
    state.pending += 1
    if state.alive[shift] >> mate & 1:
        return impose(state, plus(cell.twist, twist(state, shift, mate)))
    return True


cdef int settle(State *state, Cell *cell) except -1:
    """
    Decide each child of ``cell`` that the equations determine. Return ``False`` on a contradiction.

    The cell that contains a nonzero child is marked as alive. If ``cell`` has a nonzero child
    whatever its twist is, then its mate is marked as alive too.
    """
    cdef int shift = cell.shift, place = cell.place, child, i, j
    cdef Affine first = top(state, 2 * place + 1), second = top(state, 2 * (place + shift) + 1)
    cdef Affine condition
    if cell.undecided & MATE and (is_one(first) or is_one(second)):  # some child must be nonzero
        cell.undecided ^= MATE
        if not give_life(state, shift, place ^ state.width // 4):
            return False
    for child in range(4):
        if cell.undecided >> child & 1:
            i, j = child & 1, child >> 1
            condition = plus(cell.twist, top(state, 2 * place + i))
            condition = plus(condition, top(state, 2 * (place + shift) + j))
            if is_constant(condition):
                cell.undecided ^= 1 << child
                if condition.low == 0 and not give_life(
                    state, 2 * shift + j - i, (2 * place + i) & (state.width // 2 - 1)
                ):
                    return False
    return True


cdef int propagate(State *state) except -1:
    """Call ``settle`` on all cells until no equation is added. Return whether all is consistent."""
    cdef int equations = -1, i, kept
    while equations != state.equations:
        equations, i, kept = state.equations, 0, 0
        while i < state.pending:
            if not settle(state, &state.cells[i]):
                return False
            i += 1
        for i in range(state.pending):
            if state.cells[i].undecided & CHILDREN:
                state.cells[kept] = state.cells[i]
                kept += 1
        state.pending = kept
    return True


cdef Affine choose(State *state, Candidate *candidates) noexcept:
    """
    Return the affine form on which to branch next.

    The children of a cell depend on three forms: its twist and two values of d. Each cell adds a
    weight to the score of each of these forms that is not constant, and the highest score wins. The
    weight is larger if the cell has a large shift, or if its other forms are already constant.
    """
    cdef Affine[3] forms
    cdef Cell *cell
    cdef int count = 0, best = 0, i, j, place, weight
    for i in range(state.pending):
        cell = &state.cells[i]
        forms[0] = top(state, 2 * cell.place + 1)
        forms[1] = top(state, 2 * (cell.place + cell.shift) + 1)
        forms[2] = cell.twist
        weight = 64 * cell.shift + 1
        weight <<= is_constant(forms[0]) + is_constant(forms[1]) + is_constant(forms[2])
        for j in range(3):
            if is_constant(forms[j]):
                continue
            candidates[count] = Candidate(forms[j], 0)
            place = 0
            while not is_constant(plus(candidates[place].form, forms[j])):
                place += 1
            count += place == count
            candidates[place].score += weight
            if candidates[place].score > candidates[best].score:
                best = place
    return candidates[best].form


cdef tuple solutions(State *state):
    """
    Return the affine space of the solutions, as a tuple of its origin and then its generators.

    Each of them is an integer whose bit t is x(2t + 1).
    """
    cdef uint64_t[2] column
    cdef uint64_t word
    cdef int unknown, t
    columns = []
    for unknown in range(state.width * 3 // 4 + 1):
        column[0] = column[1] = 0
        for t in range(state.width):
            word = state.bits[t].high if unknown >> 6 else state.bits[t].low
            column[t >> 6] |= (word >> (unknown & 63) & 1) << (t & 63)
        if unknown == 0 or column[0] or column[1]:
            columns.append(int(column[1]) << 64 | int(column[0]))
    return tuple(columns)


cdef class Search:
    """
    The depth-first search for the noncorrelated crisp sequences of length at most ``length``.

    The caller runs it a few steps at a time with ``advance``, and can handle Ctrl-C in between.
    """

    cdef State *states
    cdef Candidate *candidates
    cdef int depth

    def __cinit__(self, int length):
        if not 3 <= length <= MAX_LENGTH:
            raise ValueError(f"the search needs a length from 3 to {MAX_LENGTH}, not {length}")
        self.states = <State *>calloc(MAX_DEPTH, sizeof(State))
        self.candidates = <Candidate *>calloc(MAX_CELLS + MAX_WIDTH, sizeof(Candidate))
        if self.states == NULL or self.candidates == NULL:
            raise MemoryError
        cdef State *root = self.states
        cdef int width = 1 << (length - 1), half = width // 2, quarter = width // 4, t
        root.width, root.pending = width, quarter
        for t in range(half + quarter):
            if t < 63:
                root.bits[t].low = <uint64_t>2 << t
            else:
                root.bits[t].high = <uint64_t>1 << (t - 63)
        for t in range(quarter):
            # The first 3L/4 unknowns are free. The other unknowns follow from them, because d has
            # the period L/2.
            root.tops[t] = plus(root.bits[t], root.bits[t + half])
            root.bits[t + half + quarter] = plus(root.bits[t + quarter], root.tops[t])
            # Every cell of g_0 is alive, with the twist 0. Three of its four children have the
            # shift 0 or -1, and do not matter. The fourth has i = 0 and j = 1, and lies in g_1. So
            # only this child is marked as undecided, with the mask 2^(i + 2j) = 4.
            root.cells[t] = Cell(Affine(0, 0), 0, t, 4)
        root.choice = root.tops[0]

    def __dealloc__(self):
        free(self.states)
        free(self.candidates)

    @property
    def finished(self):
        """Whether every branch has been followed to its end."""
        return self.depth < 0

    def advance(self, int steps):
        """Try at most ``steps`` more branches, and return the list of the affine spaces found."""
        cdef State *state
        cdef State *branch
        spaces = []
        while steps > 0 and self.depth >= 0:
            state = &self.states[self.depth]
            if state.branches == 2:
                self.depth -= 1
                continue
            steps -= 1
            branch = state + 1
            memcpy(branch, state, <char *>&state.cells[state.pending] - <char *>state)
            impose(branch, plus(state.choice, Affine(state.branches, 0)))
            state.branches += 1
            if not propagate(branch):
                continue
            if branch.pending:
                branch.choice, branch.branches = choose(branch, self.candidates), 0
                self.depth += 1
            else:
                spaces.append(solutions(branch))
        return spaces
