# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""
Counting the distinct factors of a set of texts, with the suffix automaton of Blumer and others.

Each state of the automaton represents the factors that end at the same set of positions in the
texts. The *length* of a state is the length of its longest factor, and its other factors are
suffixes of the longest. The *link* of a state is the state of the longest suffix that it does not
represent itself. So a state represents exactly one factor of each length n with
length(link) < n <= length(state), and counting these ranges counts the factors.
"""

import numpy as np

from libc.stdint cimport int32_t, int64_t

cdef enum:
    NONE = -1

# The transitions of a state form a linked list, in which ``further`` is the index of the next edge.
# Most states have just one transition, so the first edge is stored inside the state.
cdef packed struct Edge:
    int32_t label, target, further

cdef packed struct State:
    int32_t length, link
    Edge edge


cdef class SuffixAutomaton:
    """
    The suffix automaton of a set of texts, which is built label by label.

    The total length of the texts may be at most ``room``, and ``room`` must be less than 2^29.

    EXAMPLES:

    The word 0100 has two factors of length 1, three of length 2 and two of length 3::

        sage: import numpy as np
        sage: from sage_patseq._morphic.suffix_automaton import SuffixAutomaton
        sage: automaton = SuffixAutomaton(4r)
        sage: automaton.extend(np.array([0r, 1r, 0r, 0r], dtype=np.int32))
        sage: automaton.counts(4r).tolist()
        [1, 2, 3, 2]
    """

    cdef object memory
    cdef State* states
    cdef Edge* edges
    cdef int32_t state_count, edge_count, last
    cdef Py_ssize_t room

    def __init__(self, Py_ssize_t room):
        if not 0 <= room < 2**29:
            raise ValueError(f"a suffix automaton cannot hold {room} labels")
        # The arrays are sized for the worst case. This wastes little, since the operating system
        # allocates only the pages that are actually written.
        cdef int32_t[::1] states = np.empty(5 * (2 * room + 1), dtype=np.int32)
        cdef int32_t[::1] edges = np.empty(3 * (3 * room + 1), dtype=np.int32)
        self.memory, self.room = (states, edges), room
        self.states, self.edges = <State*> &states[0], <Edge*> &edges[0]
        self.last = self.new_state(0, NONE)

    cdef inline int32_t new_state(self, int32_t length, int32_t link) noexcept:
        cdef State* state = self.states + self.state_count
        state.length, state.link, state.edge.label, state.edge.further = length, link, NONE, NONE
        self.state_count += 1
        return self.state_count - 1

    cdef inline Edge* find(self, int32_t state, int32_t label) noexcept:
        cdef Edge* edge = &self.states[state].edge
        while edge.label != label:
            if edge.further == NONE:
                return NULL
            edge = self.edges + edge.further
        return edge

    cdef inline void connect(self, int32_t state, int32_t label, int32_t target) noexcept:
        cdef Edge* first = &self.states[state].edge
        if first.label != NONE:
            self.edges[self.edge_count] = first[0]
            first.further = self.edge_count
            self.edge_count += 1
        first.label, first.target = label, target

    cdef int32_t split(self, int32_t state, int32_t label) noexcept:
        """
        Return the state whose longest factor is w followed by ``label``.

        Here w is the longest factor of ``state``, which must have a transition on ``label``. If the
        target of that transition also represents longer factors, it is first split into two states.
        """
        cdef int32_t target = self.find(state, label).target, clone
        cdef Edge* edge = &self.states[target].edge
        if self.states[target].length == self.states[state].length + 1:
            return target
        clone = self.new_state(self.states[state].length + 1, self.states[target].link)
        while edge != NULL and edge.label != NONE:
            self.connect(clone, edge.label, edge.target)
            edge = NULL if edge.further == NONE else self.edges + edge.further
        self.states[target].link = clone
        while state != NONE:
            edge = self.find(state, label)
            if edge.target != target:
                break
            edge.target, state = clone, self.states[state].link
        return clone

    def start_text(self):
        """Let the next labels begin a new text."""
        self.last = 0

    def extend(self, const int32_t[::1] labels):
        """Append some labels, none of them negative, to the current text."""
        cdef int32_t label, state, fresh
        cdef Py_ssize_t place
        if labels.shape[0] > self.room:
            raise ValueError("the texts are longer than the room that was made for them")
        self.room -= labels.shape[0]
        for place in range(labels.shape[0]):
            label, state = labels[place], self.last
            if self.find(state, label) != NULL:
                self.last = self.split(state, label)
                continue
            self.last = fresh = self.new_state(self.states[state].length + 1, 0)
            while state != NONE and self.find(state, label) == NULL:
                self.connect(state, label, fresh)
                state = self.states[state].link
            if state != NONE:
                state = self.split(state, label)
                self.states[fresh].link = state

    def counts(self, Py_ssize_t stop):
        """Return the number of distinct factors of each length below ``stop``."""
        cdef int64_t[::1] changes = np.zeros(stop + 2, dtype=np.int64)
        cdef Py_ssize_t state, shortest, longest
        changes[0], changes[1] = 1, -1
        for state in range(1, self.state_count):
            shortest = self.states[self.states[state].link].length + 1
            longest = self.states[state].length
            if shortest < stop:
                changes[shortest] += 1
                changes[min(longest + 1, stop)] -= 1
        return np.cumsum(changes)[:stop]
