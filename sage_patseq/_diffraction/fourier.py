"""
Fourier coefficients at an eigenvalue t, as certified balls.

The sum of a(n) e(-nt) over a supertile is the sum of those over its pieces, each turned by the
phase of the place where the piece starts. At an eigenvalue these phases tend to 1 exponentially
fast. So from some level on, the mean over a supertile is nearly a convex combination of the means
one level lower. The Fourier coefficient is the common limit of the means.
"""

from collections.abc import Callable, Sequence
from functools import cache, reduce
from itertools import accumulate, chain, count, repeat
from typing import Any

from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer import Integer
from sage.rings.real_arb import RBF

from sage_patseq._checks import quote
from sage_patseq._diffraction.eigenvalues import Eigenvalues
from sage_patseq._diffraction.lengths import length_bits
from sage_patseq._diffraction.towers import Step, Tower
from sage_patseq._limits import require
from sage_patseq._numbers.enclosures import ExactNumber
from sage_patseq._numbers.interrupts import iter_uninterrupted, uninterrupted
from sage_patseq._progress import tracked

_GUARD_BITS = 14  # that the first attempt has beyond the precision that is asked for
_ROUNDING_BITS = 24  # that the balls have beyond the accuracy of an attempt
_CHECKED = 8  # the means are compared at every so many levels

#: From a place n to e(-nt), as a ball or as an array of floats for many t.
Phase = Callable[[int], Any]


def nested_sums(step: Step, turns: Sequence[Any], sums: Sequence[Any]) -> list[Any]:
    """
    Return the sums over the supertiles one step higher, by Horner's rule.

    ``turns`` has the phase of the length of each piece. The numbers may be balls or arrays.
    """
    upper = []
    for image in step.images:
        total = sums[image[-1]] if image else 0 * sums[0]
        for letter in image[-2::-1]:
            total = sums[letter] + turns[letter] * total
        upper.append(total)
    return upper


def _upper_sums(step: Step, lengths: list[int], sums: list[Any], phase: Phase) -> list[Any]:
    """
    Return the sums over the supertiles one step higher, as balls.

    A complex ball is a rectangle, which grows whenever it is turned by more than a small angle.
    Horner's rule turns a sum many times. So until the angles are small, each piece is turned once.
    """
    phase, longest = cache(phase), max(map(len, step.images))
    turns = list(map(phase, lengths))
    if longest <= 2 or longest * max(abs(turn.imag().mid()) for turn in turns) < 1 / 8:
        return nested_sums(step, turns, sums)
    upper = []
    for image in step.images:
        places = accumulate(map(lengths.__getitem__, image), initial=0)
        upper.append(sum((phase(n) * sums[x] for x, n in zip(image, places)), 0 * sums[0]))
    return upper


def fixed_point(t: Any, bits: int) -> Any:
    """Return an integer that differs from t 2^bits by less than 2, for a real algebraic t."""
    number = ExactNumber(t)
    for doublings in count(1):
        ball = number.ball(64 * (bits // 64 + 1) + (32 << doublings)).real() << bits
        if ball.rad() < 1:
            break
    return ball.mid().floor()


def _most_pieces(tower: Tower) -> int:
    """Return the most pieces that a supertile has, plus the pieces that one level skips."""
    counts, skipped = [1] * tower.size, 0
    for step in tower.loop:
        skipped += sum(map(counts.__getitem__, step.skipped))
        counts = step.summed(counts)
    return skipped + max(counts)


def _phases(t: Any, balls: Any, place_bits: int) -> Phase:
    """Return the function that encloses e(-nt), for the n of at most ``place_bits`` bits."""
    bits = int(balls.precision())
    scaled, mask = fixed_point(t, bits + place_bits), Integer(2**bits - 1)
    unit = balls(-2) >> bits
    error = balls(balls.base_ring().zero().add_error(RBF(8) >> bits))

    def phase(place: int) -> Any:
        # The integer is within 3 of 2^bits times the product of t and the place, modulo 2^bits.
        return (balls((scaled * place >> place_bits) & mask) * unit + error).exppii()

    return phase


def _common_limit(
    tower: Tower, letters: Sequence[int], lengths: list[Any], sums: list[Any], error: Any
) -> Any:
    """Return a ball around the means of some letters, at a level where they are close together."""
    entries = sum(len(row) for step in tower.loop for row in step.counts)
    for rounds in tracked(count(1), "averaging"):
        with uninterrupted():
            means = [sums[letter] / lengths[letter] for letter in letters if lengths[letter] > 0]
            hull = reduce(lambda x, y: x.union(y), means)
            if hull.diameter() <= 8 * max(error.upper(), *(x.diameter() for x in means)):
                break
        work = rounds * _CHECKED * entries
        require("fourier_steps", work, "averaging over the supertiles", "steps or more")
        for _ in iter_uninterrupted(range(_CHECKED)):
            lengths, sums = tower.above(lengths), tower.above(sums)
    return hull


def _enclosure(
    eigenvalues: Eigenvalues, letters: Sequence[int], values: Sequence[Any], t: Any, bits: int
) -> tuple[Any, Any]:
    """Return a ball that holds the coefficient, and the largest modulus of a value."""
    tower, error = eigenvalues.tower, RBF.one() >> bits
    # Together, the later phases differ from 1 by at most 2 pi times the number of pieces times the
    # sum of the errors t L_j - r(T) L_j.
    settled = eigenvalues.lengths.settling_level(
        t, eigenvalues.polynomial(t), error / 7 / _most_pieces(tower)
    )
    levels = max(settled, eigenvalues.first_level(t) or 0)
    place_bits = (
        length_bits(tower, levels) + (tower.offset + levels * _most_pieces(tower)).bit_length()
    )
    work = levels * tower.entries * int(1 + (bits / 512) ** 1.5 + (place_bits / 4096) ** 1.5)
    require("fourier_steps", work, f"the Fourier coefficient at {quote(t)}", "steps")
    balls = ComplexBallField(bits + bits // 8 + _ROUNDING_BITS)
    phase, lengths, start = _phases(t, balls, place_bits), [1] * len(values), tower.offset
    sums = [balls(ExactNumber(value).ball(2 * bits)) for value in values]
    size = RBF(max(abs(x).upper() for x in sums).exact_rational())
    for step in iter_uninterrupted(tower.base):
        sums, lengths = _upper_sums(step, lengths, sums, phase), step.summed(lengths)
    for step in iter_uninterrupted(chain(*repeat(tower.loop, levels)), "levels"):
        start += sum(map(lengths.__getitem__, step.skipped))
        sums, lengths = _upper_sums(step, lengths, sums, phase), step.summed(lengths)
    limit = _common_limit(tower, letters, list(map(balls.base_ring(), lengths)), sums, size * error)
    return (phase(start) * limit).add_error(size * error), size


def fourier_coefficient(
    eigenvalues: Eigenvalues, letters: Sequence[int], values: Sequence[Any], t: Any, prec: int
) -> Any:
    """
    Return the mean of a(n) e(-nt) at an eigenvalue t, where a label stands for one of ``values``.

    Almost all of the sequence must lie in supertiles of ``letters``, on which the loop is
    primitive. The ball has ``prec`` correct bits, unless it holds 0. In that case its radius is
    less than 2^-prec times the largest value.

    EXAMPLES::

        sage: from sage_patseq._automata.morphisms import fixed_point
        sage: from sage_patseq._diffraction.eigenvalues import Eigenvalues
        sage: from sage_patseq._diffraction.fourier import fourier_coefficient
        sage: from sage_patseq._diffraction.towers import tower_of
        sage: fibonacci = Eigenvalues(tower_of(fixed_point('0->01, 1->0', None, None).labelled()))
        sage: t = (fibonacci.field.gen() - 1) / 2
        sage: fourier_coefficient(fibonacci, [0r, 1r], [1, -1], t, 30r).mid().n(digits=7)
        0.5321063 - 0.2625403*I
    """
    for attempt in count():
        bits = prec + _GUARD_BITS * 3**attempt
        ball, size = _enclosure(eigenvalues, letters, values, t, bits)
        is_tiny = ball.contains_zero() and ball.diameter() <= (size >> prec).upper()
        if is_tiny or ball.accuracy() >= prec:
            break
    return ball
