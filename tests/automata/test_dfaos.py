"""The algorithms on automata, against the slow ones that follow the definitions."""

from itertools import product

import oracles
import pytest

from sage_patseq import AutomaticSequence, PatternSequence
from sage_patseq._automata.dfao import DFAO
from sage_patseq._automata.partitions import merging_length
from sage_patseq._patterns.forms import Form


def output(dfao, word, state=0):
    for digit in word:
        state = dfao.transitions[state][digit]
    return dfao.outputs[state]


def words(k, longest):
    return [word for length in range(longest + 1) for word in product(range(k), repeat=length)]


def random_dfao(rng, size):
    """Copies of a random automaton, wired at random, and then changed in one output."""
    k, core = rng.choice([2, 3]), rng.randint(1, size)
    rows = [[rng.randrange(core) for _ in range(k)] for _ in range(core)]
    outputs = [int(rng.random() < 0.3) for _ in range(core)] * (size // core)
    transitions = tuple(
        tuple(target + core * rng.randrange(size // core) for target in rows[state % core])
        for state in range(len(outputs))
    )
    outputs[rng.randrange(len(outputs))] ^= rng.randrange(2)
    return DFAO(k, transitions, tuple(outputs))


def moore(dfao):
    """Refine every block in every round, and number the blocks breadth first."""
    blocks = list(dfao.outputs)
    for _ in dfao.outputs:
        rows = [(b, *(blocks[t] for t in row)) for b, row in zip(blocks, dfao.transitions)]
        blocks = [rows.index(row) for row in rows]
    order = [blocks[0]]
    for block in order:
        order += dict.fromkeys(b for t in dfao.transitions[block] if (b := blocks[t]) not in order)
    rows = tuple(tuple(order.index(blocks[t]) for t in dfao.transitions[b]) for b in order)
    return DFAO(dfao.k, rows, tuple(dfao.outputs[block] for block in order))


def test_minimal_automata_are_those_of_moore(rng):
    for _ in range(300):
        dfao = random_dfao(rng, 30)
        assert dfao.minimal() == moore(dfao)


def test_the_witness_for_leading_zeros_is_a_shortest_one(rng):
    lengths = set()
    for _ in range(300):
        dfao = random_dfao(rng, 6)
        differing = (w for w in words(dfao.k, 5) if output(dfao, w) != output(dfao, (0, *w)))
        expected, witness = next(differing, None), dfao.zero_witness()
        assert witness == (None if expected is None else list(expected))
        lengths.add(None if witness is None else len(witness))
    assert lengths >= {None, 1, 2, 3}


def test_memory_is_the_length_that_merges_all_states(rng):
    found = set()
    for _ in range(300):
        dfao = random_dfao(rng, 5)
        if rng.random() < 0.5:  # it keeps the last three bits, or what the outputs need of them
            rows = tuple((2 * n % 8, (2 * n + 1) % 8) for n in range(8))
            dfao = DFAO(2, rows, tuple(rng.choices([0, 1], k=rng.choice([2, 4, 8])) * 4)[:8])
        dfao = dfao.minimal()
        states = range(len(dfao.outputs))
        itself = dfao.with_outputs(states)
        merging = (
            length
            for length in states
            if all(
                len({output(itself, word, state) for state in states}) == 1
                for word in product(range(dfao.k), repeat=length)
            )
        )
        assert merging_length(dfao.transitions) == next(merging, None)
        found.add(merging_length(dfao.transitions))
    assert found >= {None, 0, 1, 2, 3}


def test_reversal(rng):
    for _ in range(40):
        dfao = random_dfao(rng, 6).minimal()
        mirror = dfao.reversed()
        assert mirror == mirror.minimal()
        assert all(output(mirror, w[::-1]) == output(dfao, w) for w in words(dfao.k, 4))
    counter = DFAO(2, tuple((n, (n + 1) % 300) for n in range(300)), tuple(range(300)))
    assert counter.reversed() == counter


@pytest.mark.parametrize(("k", "order"), [(2, 2), (2, 3), (3, 4), (4, 6)])
def test_the_automaton_of_a_form_adds_the_weights(k, order, rng):
    for _ in range(6):
        weights = {rng.randrange(1, k ** rng.randint(1, 5)): rng.randrange(order) for _ in range(5)}
        dfao = DFAO.of_form(Form.weighted(k, order, weights))
        assert dfao == dfao.minimal()
        for n in range(0, 1200, 7):
            counts = (
                w * oracles.count([oracles.expansion(v, k)], n, k) for v, w in weights.items()
            )
            assert output(dfao, oracles.expansion(n, k)) == sum(counts) % order


def test_automata_that_take_a_round_for_each_state():
    size = 3000
    images = {n: [n, (n + 1) % (2 * size)] for n in range(2 * size)}
    s = AutomaticSequence.from_morphism(images, lambda n: int(n % size == 0))
    assert f"with {size} states" in repr(s)
    assert [s[2**n - 1] for n in (1, size - 1, size, size + 1)] == [0, 0, 1, 0]
    long = AutomaticSequence(PatternSequence("1" * 999 + "0"))
    assert [long[2 * (2**n - 1)] for n in (998, 999, 1000)] == [1, -1, -1]
