"""The noncorrelated sequences whose invariant part is correlated."""

import subprocess
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from oracles import expansion

from sage_patseq import LimitError, limits, pattern_sequences

example = pattern_sequences.CorrelatedInvariantPart


def edges_18(n, t):
    """The graph on t places, by rewiring the edges at each 0 1 x 1 y 0, from the top."""
    edges = {(i, i + 6) for i in range(-6, t)}  # each from its tail to its head
    for low in reversed(range(t - 5)):
        if n >> low & 0b110101 == 0b010100:
            x, y = low + 3, low + 1
            into, out = {head: tail for tail, head in edges}, dict(edges)
            edges -= {(into[x], x), (into[y], y), (x, out[x]), (y, out[y])}
            edges |= {(into[y], x), (x, y), (y, out[x]), (into[x], out[y])}
    return [(tail, head) for tail, head in edges if tail >= 0]


def edges_16(n, t):
    """The same for 1 * 1 0 0 x y * 0, where no two markers touch one edge."""
    edges = {(i, i + 7) for i in range(-7, t)}
    for y in range(2, t - 6):
        if n >> y - 2 & 0b101110001 == 0b101000000:
            edges ^= {(y - 7, y), (y + 1, y + 8), (y + 1, y), (y - 7, y + 8)}
    return [(tail, head) for tail, head in edges if tail >= 0]


EDGES = {18: edges_18, 16: edges_16}
MARKERS = {18: "01*1*0", 16: "1*100***0"}
binary = pytest.mark.parametrize("length", EDGES)


def sign(length, n, t=None):
    return (-1) ** sum(n >> i & n >> j & 1 for i, j in EDGES[length](n, t or n.bit_length() + 1))


def crowded(length, rng):
    """An integer with many markers, at every distance from each other and from the ends."""
    word, start = rng.choices("01", k=70), 0
    for _ in range(5):
        for i, letter in enumerate(MARKERS[length], start := start + rng.randint(4, 10)):
            word[i] = word[i] if letter == "*" else letter
    return int("".join(word[rng.randrange(30) : start + rng.randint(4, 12)]) or "0", 2)


@binary
def test_the_binary_examples_follow_their_rules(length, rng):
    a = example(2, length)
    assert a.length() == length
    assert a[:1024] == [sign(length, n) for n in range(1024)]
    assert all(a[n] == sign(length, n) for n in (crowded(length, rng) for _ in range(1000)))


def test_the_default_has_length_18():
    assert example() == example(2, 18)
    assert len(example().patterns()) == 322


@pytest.mark.parametrize("length, m, end", [(18, 2, 0b0101), (16, 1, 0b101000)])
def test_the_invariant_part_lets_markers_hang_over_the_end(length, m, end, rng):
    b, _ = example(2, length).invariant_decomposition()
    assert all(b[n] == sign(length, n << 18) for n in (crowded(length, rng) for _ in range(300)))
    assert all(b[n] == b[n + m] for n in range(end, 9000, 64))
    assert b.first_correlated_shift() == m
    assert 32 * b.correlation(m) == m


@binary
def test_the_sums_have_the_norm_that_the_proof_needs(length):
    """
    Check Step 1 of the proof: the vector V(z) has the norm 1 on the unit circle.

    Fourteen places are the fewest that hold two markers of length 16 at the distance 5, which is
    the exceptional case in Step 6.
    """
    t = 14
    rows = np.zeros((128, 2**t))  # the coefficients of 2^(t/2) V(z), with a row for each s(n)
    for n in range(2**t):
        edges = EDGES[length](n, t)
        leaving = sum((n >> i & 1) << j - t for i, j in edges if j >= t)
        rows[leaving, n] = (-1) ** sum(n >> i & n >> j & 1 for i, j in edges)
    # The coefficients of the squared norm are integers, so rounding recovers them exactly.
    squared_norm = sum(abs(np.fft.rfft(row, 2 ** (t + 1))) ** 2 for row in rows)
    assert np.fft.irfft(squared_norm).round().tolist() == [2**t] + [0] * (2 ** (t + 1) - 1)


@pytest.mark.long
@binary
def test_the_binary_examples_are_noncorrelated(length):
    verdict, proof = example(2, length).is_noncorrelated(certificate=True)
    assert verdict and proof.verify()


SEARCH = Path(__file__).with_name("rewirings.c")

ONE_MARKER = f"""
#define main whole_search
#include "{SEARCH}"
#undef main
int main(void) {{
    D = 7, X = 1, fixed = 5;
    memcpy(place, (int[]){{-2, 2, 3, 4, 6}}, 5 * sizeof(int));
    digit[3] = digit[4] = 1;
    try_marker();
}}
"""


def run_c(source, length, folder, *arguments):
    subprocess.run(["cc", "-O3", f"-DLENGTH={length}", "-o", folder / "run", source], check=True)
    return subprocess.check_output([folder / "run", *arguments], text=True).splitlines()


@pytest.mark.long
def test_the_search_knows_the_example_of_length_16(tmp_path):
    (source := tmp_path / "one.c").write_text(ONE_MARKER)
    found = run_c(source, 16, tmp_path)
    assert len(found) == 4
    assert "span 7, x at 1, forms 1221, digits -2:0 2:0 3:0 4:1 6:1" in found
    assert run_c(source, 15, tmp_path) == []


@pytest.mark.long
def test_no_rewiring_of_this_kind_is_shorter(tmp_path):
    assert run_c(SEARCH, 15, tmp_path, "4", "8") == ["3253680"]


def in_base_four(d):
    joined = sum(u // 2 * (v + w) for u, v, w in zip(d, d[1:], [*d[2:], 0]))
    return joined, (d[-1] // 2) * (d[-2] // 2)


def in_base_eight(d):
    joined = sum(u // 4 * (v // 2 + v) + u // 2 * v for u, v in pairwise(d))
    return joined, (d[-1] // 4) * (d[-1] // 2)


@pytest.mark.parametrize("k, length, formula", [(4, 3, in_base_four), (8, 2, in_base_eight)])
def test_the_larger_bases(k, length, formula):
    a = example(k)
    b, p = a.invariant_decomposition()
    exponents = [formula([0, 0, *expansion(n, k)]) for n in range(2048)]
    assert b[:2048] == [(-1) ** e for e, _ in exponents]
    assert p[:2048] == [(-1) ** e for _, e in exponents]
    assert a.length() == length
    assert a.is_noncorrelated()
    assert b.is_noncorrelated(certificate=True) == (False, k // 2)
    assert 2 * b.correlation(k // 2) == 1


def test_what_is_refused():
    with pytest.raises(ValueError, match="must be 2 or 4 or 8, but is 16"):
        example(16)
    with pytest.raises(TypeError, match="must be an integer, not '2'"):
        example("2")
    with pytest.raises(ValueError, match="in base 4 must be 3, but is 18"):
        example(4, 18)
    with limits(table_size=1000), pytest.raises(LimitError, match="length 18"):
        example()
