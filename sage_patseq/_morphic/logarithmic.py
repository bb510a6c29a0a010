"""
The logarithmic mean of a morphic sequence whose dominant components have different means.

Let ``root`` be the Perron root, and let d be the largest number of basic components on a path (see
the module ``dominant``). Put R_j = j^(d - 1) root^j. At the level j, the length of the supertile of
the start letter is roughly a constant times R_j.

Draw the sequence on the real line, and give each term the width 1/R_j. The supertile of a letter at
the level j is then an interval. As j tends to infinity, the length of this interval converges, and
we call the limit the *width* of the letter. The width is 0 for a letter whose supertiles grow more
slowly than R_j.

In the limit, almost every point x > 0 is covered by a rescaled supertile of a letter in some
dominant component. The means of the sequence over the supertiles of a dominant component converge
as the level rises, and their limit is the *mean of the component*. Let f(x) be the mean of the
component that covers x. Then f(root x) = f(x). For any c > 0, the logarithmic mean is the integral
of f(x)/x from c to root c, divided by log(root).

On an interval far from 0, expand 1/x in a power series. The integral over the interval becomes a
series in the *moments* of f, which are the integrals of x^r f(x) with x measured from the start of
the interval. The moments satisfy linear equations, since each supertile is the concatenation of its
pieces. See ``docs/mathematics/morphic.rst``.
"""

from collections.abc import Sequence
from itertools import count
from math import comb
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField

from sage_patseq._limits import require
from sage_patseq._morphic.dominant import Growth, Iteration
from sage_patseq._numbers.interrupts import iter_uninterrupted, uninterrupted
from sage_patseq._progress import tracked

# An interval is subdivided until its distance from 0 exceeds 2^4 times its width. Each further
# moment in the power series then gains 4 bits of accuracy.
_BITS_PER_MOMENT = 4


class _LimitShape:
    """
    The function f, which gives the local mean of the rescaled sequence, in ball arithmetic.

    The module docstring defines f. The "limit shape" is the graph of f, and has nothing to do with
    the shapes of letters in the module ``supertiles``.

    ``widths`` has the width of each letter whose width is not 0, and ``images`` is the morphism
    with all other letters deleted. ``means`` has the constant value of f on each letter of a
    dominant component. A letter of positive width outside the dominant components is called
    *mixed*.
    """

    def __init__(self, growth: Growth, widths: list[Any], means: Sequence[Any], balls: Any) -> None:
        self.balls, self.root = balls, balls(growth.root)
        self.widths = {a: abs(balls(width)) for a, width in enumerate(widths) if width}
        self.images = [[b for b in image if widths[b]] for image in growth.substitution.images]
        self.means = {a: balls(x) for part, x in zip(growth.dominant, means) for a in part}

    def moments(self, number: int) -> list[dict[int, Any]]:
        """
        Return, for each r < ``number``, a dictionary from the letters to their moments of order r.

        Write m_r(a) for the moment of order r on the interval of the letter a. In a dominant
        component, f is constant, and the moment is an elementary integral. For a mixed letter,
        stretch the interval by ``root``. It then consists of the intervals of the letters b of the
        image, each starting at some point p. The binomial theorem gives::

            root^(r + 1) m_r(a) = sum over b, and over s <= r, of binomial(r, s) p^(r - s) m_s(b).

        For each r in turn, this is a linear system for the moments m_r of the mixed letters.
        """
        mixed = [letter for letter in self.widths if letter not in self.means]
        counts = matrix(self.balls, [[self.images[a].count(b) for b in mixed] for a in mixed])
        moments: list[dict[int, Any]] = []
        for r in iter_uninterrupted(range(number), "moments"):
            known = {a: x * self.widths[a] ** (r + 1) / (r + 1) for a, x in self.means.items()}
            moments.append(known)
            sides = [[self._of_pieces(letter, moments)] for letter in mixed]
            solution = (self.root ** (r + 1) - counts).solve_right(matrix(self.balls, sides))
            known.update(zip(mixed, solution.list()))
        return moments

    def _of_pieces(self, letter: int, moments: list[dict[int, Any]]) -> Any:
        """
        Return the right side of the equation in :meth:`moments`, without the unknown terms.

        The equation is for the given letter, and for the last order r in ``moments``. Its unknown
        terms are the moments of order r of the mixed letters.
        """
        total, place, r = self.balls.zero(), self.balls.zero(), len(moments) - 1
        for child in self.images[letter]:
            for s, known in enumerate(moments):
                total += comb(r, s) * place ** (r - s) * known.get(child, 0)
            place += self.widths[child]
        return total

    def mean(self) -> Any:
        """Return the logarithmic mean of f."""
        number = self.balls.precision() // _BITS_PER_MOMENT
        moments, largest = self.moments(number), sum(map(abs, self.means.values()))
        total, pending = self.balls.zero(), [(self.images[0][1:], self.widths[0])]
        for word, place in tracked(pending, "supertiles"):
            for letter in word:
                ratio = self.widths[letter] / place
                if letter in self.means:
                    total += self.means[letter] * (1 + ratio).log()
                elif ratio * 2**_BITS_PER_MOMENT < 1:
                    series = sum(x[letter] / (-place) ** r for r, x in enumerate(moments)) / place
                    total += series.add_error(largest * ratio ** (number + 1))
                else:
                    pending.append((self.images[letter], place * self.root.real()))
                place += self.widths[letter]
        return total / self.root.log()


def logarithmic_mean(growth: Growth, means: Sequence[Any], prec: int) -> Any:
    """
    Return a ball of ``prec`` bits for the logarithmic mean.

    ``means`` has the mean of each dominant component, in the order of ``growth.dominant``.

    EXAMPLES:

    The numbers whose first digit in base 3 is 1 have the logarithmic density log(2)/log(3)::

        sage: from sage_patseq._automata.morphisms import fixed_point
        sage: from sage_patseq._morphic.dominant import growth_of
        sage: from sage_patseq._morphic.logarithmic import logarithmic_mean
        sage: growth = growth_of(fixed_point('0->012, 1->111, 2->222', None, None))
        sage: means = [QQ(letters == [1]) for letters in growth.dominant]
        sage: logarithmic_mean(growth, means, 53r).overlaps(RBF(2).log(3))
        True
    """
    images, words = growth.substitution
    widths = Iteration(images, list(map(len, words))).leading_direction(growth.root)
    mixed = sum(map(bool, widths)) - sum(map(len, growth.dominant))
    for doublings in count():
        bits = prec + 64 << doublings
        work = bits * (mixed**3 + bits * sum(len(x) for x, width in zip(images, widths) if width))
        require("algebra_steps", work * (1 + bits // 64), "the logarithmic mean", "steps")
        with uninterrupted():
            shape = _LimitShape(growth, widths, means, ComplexBallField(bits))
        if any(width.accuracy() < bits // 2 for width in shape.widths.values()):
            # Cancellation in the evaluation of a width has lost too many bits, so double the
            # precision.
            continue
        if (mean := shape.mean()).rad() < QQ(2) ** (-prec - 4):
            break
    is_real = all(x.imag().is_zero() for x in shape.means.values())
    return RealBallField(prec)(mean.real()) if is_real else ComplexBallField(prec)(mean)
