"""
The masses of the parts of the spectral measure, for a substitution of Pisot type.

Let H be the space L^2 of the orbit closure of the sequence, and let U be the shift operator on H.
We regard the sequence as a vector of H, namely the function that gives the term at the position 0.
The mass of a part of the spectral measure is then the squared norm of a projection of this vector.

For a word w of letters, let L_j(w) be the total length of its supertiles at the level j. The Cesàro
means over j of the operators U^(L_j(w)) converge weakly to an operator Q_w.

Each joining C (see ``joinings``) lays two copies of the sequence side by side. It defines an
operator Q_C on H, which takes a function of one copy to its conditional expectation given the other
copy. For the diagonal joining, Q_C is the identity. The product Q_w Q_C is a linear combination of
the operators of finitely many joinings. So multiplication by Q_w is described by a finite matrix,
and the projections on the eigenspaces of Q_w can be computed exactly.

Two facts then give the masses.

- Suppose that w occurs followed by its own first letter; we call such a word a *return word*. Then
  the vectors that Q_w fixes are exactly the vectors with pure point spectrum.
- For every w, the kernel of Q_w contains all the vectors with absolutely continuous spectrum. So
  any continuous mass outside the kernel of some Q_w is singular.

The mass that lies in the kernels of all the operators that are tried stays undecided. The proofs
are in ``docs/mathematics/diffraction.rst``.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import combinations_with_replacement, count, islice
from typing import Any

from sage_patseq._diffraction import perron
from sage_patseq._diffraction.joinings import Joinings, Mixture
from sage_patseq._diffraction.pisot import Offset, Pisot
from sage_patseq._numbers.interrupts import iter_uninterrupted
from sage_patseq._progress import tracked

# To show that mass is singular, the code first tries Q_w for one return word w, and then for a few
# other words.
_MOST_LETTERS = 3  # the largest length of these other words
_MOST_WORDS = 8  # the largest number of these other words

#: A function that takes a frequency for each pair of labels, and returns the mean of x conj(y),
#: where x and y are the values of the two labels.
Pairing = Callable[[dict[tuple[int, ...], Any]], Any]


class PisotMasses:
    """
    The pure point mass of a sequence, and the mass that cannot be shown to be singular.

    Both masses come from projections on eigenspaces of the operators Q_w. Such a projection is a
    linear combination of the operators Q_C of the joinings, and its coefficients are stored as a
    ``Mixture``. The module docstring defines both kinds of operators.

    EXAMPLES:

    With the values 0 and 1, the Thue-Morse sequence has the total mass 1/2. Its pure point mass is
    1/4, and the rest is shown to be singular::

        sage: from sage_patseq import MorphicSequence
        sage: masses = MorphicSequence('0->01, 1->10')._given.diffraction._pisot_masses
        sage: masses.pure_point, masses.undecided
        (1/4, 0)
    """

    def __init__(self, pisot: Pisot, pairing: Pairing) -> None:
        self._pisot, self._pairing = pisot, pairing
        self._joinings = Joinings(pisot, max(len(pisot.return_word), _MOST_LETTERS))
        self._first = self._joinings.frame.length_of(pisot.return_word)
        self._diagonal = {0: pisot.field.one()}

    def _projected(self, mixture: Mixture, shift: Offset, eigenvalue: int) -> Mixture:
        """
        Compose the operator ``mixture`` with the projection on one eigenspace of Q_w.

        The word w is given by its length, which is the offset ``shift``.
        """
        field, numbers, rows = self._pisot.field, list(mixture), []
        for number in tracked(numbers, "joinings"):
            rows.append(self._joinings.shifted(number, shift))
            numbers += [target for target in rows[-1] if target not in numbers]
        action = [[row.get(target, field.zero()) for target in numbers] for row in rows]
        start = [mixture.get(number, field.zero()) for number in numbers]
        result = perron.eigenpart(action, start, eigenvalue)
        return {number: weight for number, weight in zip(numbers, result) if weight}

    def _mass(self, mixture: Mixture) -> Any:
        """Return the squared norm of the image of the sequence under the projection ``mixture``."""
        total: dict[tuple[int, ...], Any] = defaultdict(self._pisot.field.zero)
        for number, weight in tracked(mixture.items(), "joinings", len(mixture)):
            for labels, frequency in iter_uninterrupted(self._joinings.law(number).items()):
                total[labels] += weight * frequency
        return self._pairing(total)

    @cached_property
    def pure_point(self) -> Any:
        """The sum of all the atoms."""
        return self._mass(self._projected(self._diagonal, self._first, 1))

    def _shifts(self) -> Iterator[Offset]:
        """Yield the lengths L_j(w) of the words to try, as offsets. The return word comes first."""
        frame, letters = self._joinings.frame, dict(zip(self._joinings.frame.lengths, count()))
        yield self._first
        shortest = [letters[length] for length in sorted(letters)[:_MOST_WORDS]]
        sizes = range(1, _MOST_LETTERS + 1)
        words = (x for size in sizes for x in combinations_with_replacement(shortest, size))
        seen = {self._first}
        for shift in sorted(set(map(frame.length_of, words))):
            # A word and its image under the morphism have the same operator, so only one is tried.
            is_new = shift not in seen and frame.lowered(shift) not in seen
            seen |= {shift, frame.lowered(shift)}
            if is_new:
                yield shift

    @cached_property
    def undecided(self) -> Any:
        """
        The mass that lies in the kernels of all the operators Q_w that are tried.

        It includes all the absolutely continuous mass, and may include some singular continuous
        mass.
        """
        mixture = self._diagonal
        for shift in islice(self._shifts(), 1 + _MOST_WORDS):
            mixture = self._projected(mixture, shift, 0)
            if not (mass := self._mass(mixture)):
                break
        return mass
