"""
The Fourier coefficient of a morphic sequence at an eigenvalue t, as a certified ball.

The *phase* of an integer n is e(-nt). Consider the sum of a(n) e(-nt) over a supertile, with n
counted from the start of the supertile. It is obtained from the same sums over the pieces: multiply
the sum over each piece by the phase of the position where the piece starts, and add.

At an eigenvalue, these phases tend to 1 exponentially fast as the level rises. So from some level
on, the mean over a supertile is nearly a convex combination of the means over its pieces. The means
over all supertiles therefore converge to a common limit. The Fourier coefficient is this limit,
times the limiting phase of the position where the first supertile starts.

The error bounds are derived in ``docs/mathematics/diffraction.rst``. For Fourier coefficients as
products of matrices, see also Baake and Grimm [BG2019]_.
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

# The number of bits by which the first attempt exceeds the requested precision.
_GUARD_BITS = 14
# The number of extra bits of working precision in each attempt, to absorb rounding errors.
_ROUNDING_BITS = 24
# The number of levels between two tests of whether the means have converged.
_CHECKED = 8

#: A function that sends an integer n to its phase e(-nt). The result is a ball, or an array of
#: floats with one entry for each of many values of t.
Phase = Callable[[int], Any]


def nested_sums(step: Step, turns: Sequence[Any], sums: Sequence[Any]) -> list[Any]:
    """
    Return the sums of a(n) e(-nt) over the upper letters of a step, by Horner's rule.

    For each lower letter b, ``sums[b]`` is its sum, and ``turns[b]`` is the phase of its length.
    The numbers may be balls or NumPy arrays.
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
    Return balls for the sums of a(n) e(-nt) over the upper letters of a step.

    ``lengths`` and ``sums`` belong to the lower letters. A complex ball in Sage is a rectangle, so
    multiplying it by a phase that is not close to 1 enlarges it. Horner's rule multiplies each
    partial sum by many phases in turn, and is therefore used only if the images are short or the
    phases are close to 1. Otherwise each piece is multiplied once, by the phase of its position.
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


def scaled_integer(t: Any, bits: int) -> Any:
    """Return an integer that differs from t 2^bits by less than 2, for a real algebraic t."""
    number = ExactNumber(t)
    for doublings in count(1):
        ball = number.ball(64 * (bits // 64 + 1) + (32 << doublings)).real() << bits
        if ball.rad() < 1:
            break
    return ball.mid().floor()


def _most_pieces(tower: Tower) -> int:
    """
    Return a bound R on the number of phases that multiply a term from one level to the next.

    A term is multiplied by the phase of the length of each piece that comes before its own piece.
    It is also multiplied by the phase of the length of each supertile that one pass through the
    loop skips at the start of the sequence. So R is the largest number of pieces of a supertile,
    plus the number of skipped supertiles. The error bound in :func:`_enclosure` is proportional to
    R.
    """
    counts, skipped = [1] * tower.size, 0
    for step in tower.loop:
        skipped += sum(map(counts.__getitem__, step.skipped))
        counts = step.summed(counts)
    return skipped + max(counts)


def _phases(t: Any, balls: Any, place_bits: int) -> Phase:
    """Return a function that gives a ball for e(-nt), for any n of at most ``place_bits`` bits."""
    bits = int(balls.precision())
    scaled, mask = scaled_integer(t, bits + place_bits), Integer(2**bits - 1)
    unit = balls(-2) >> bits
    error = balls(balls.base_ring().zero().add_error(RBF(8) >> bits))

    def phase(place: int) -> Any:
        # Modulo 2^bits, the masked integer differs from 2^bits * t * place by at most 3.
        return (balls((scaled * place >> place_bits) & mask) * unit + error).exppii()

    return phase


def _common_limit(
    tower: Tower, letters: Sequence[int], lengths: list[Any], sums: list[Any], error: Any
) -> Any:
    """
    Return a ball that contains the common limit of the means over the supertiles of ``letters``.

    ``lengths`` and ``sums`` belong to a level above which all phases are treated as 1. Each higher
    mean is then a convex combination of lower means, so a ball around all the means of one level
    contains the limit. The level is raised until this ball is about as small as ``error``, or as
    the rounding errors allow.
    """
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
    """
    Make one attempt at the Fourier coefficient, aiming at an accuracy of ``bits`` bits.

    Return a ball that contains the coefficient, and an upper bound on the moduli of the values.
    """
    tower, error = eigenvalues.tower, RBF.one() >> bits
    # Treating all phases above a level J as 1 causes an error of at most 2 pi R F times the sum of
    # |t L_j - r(T) L_j| over j >= J, in the notation of the module ``eigenvalues``. Here R is
    # ``_most_pieces(tower)``, and F bounds the moduli of the values. Choose J so that the sum is at
    # most ``error``/(7 R). Since 2 pi < 7, the total error is then at most F times ``error``.
    accurate_level = eigenvalues.lengths.level_for_error(
        t, eigenvalues.polynomial(t), error / 7 / _most_pieces(tower)
    )
    levels = max(accurate_level, eigenvalues.first_level(t) or 0)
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
    Return a ball that contains the mean of a(n) e(-nt), for an eigenvalue t.

    The label u has the value ``values[u]``. Almost all terms of the sequence must lie in supertiles
    of ``letters``, and the loop of the tower must be primitive on these letters.

    If the ball does not contain 0, it has ``prec`` correct bits. If it contains 0, its radius is
    less than 2^-prec times the largest modulus of a value.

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
