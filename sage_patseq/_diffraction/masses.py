"""
The masses of the parts of the spectral measure, for a substitution of Pisot type.

Let U be the shift operator, and L_j(w) the length of the supertiles of a word w. The means over j
of the powers of U by L_j(w) tend weakly to an operator Q_w, which acts on the joinings by a finite
matrix. If w occurs followed by its own first letter, then Q_w fixes exactly the vectors with pure
point spectrum. For any w, the operator Q_w kills the vectors with absolutely continuous spectrum.
So whatever continuous mass survives some Q_w is singular.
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

_MOST_LETTERS = 3  # in a word whose operator is tried, beside the return word
_MOST_WORDS = 8

#: From the frequencies of the pairs of labels to the mean of a(n) conj(b(n)).
Pairing = Callable[[dict[tuple[int, ...], Any]], Any]


class PisotMasses:
    """
    The projections of a sequence on eigenspaces of the operators Q_w, as mixtures of joinings.

    EXAMPLES:

    The Thue-Morse word in 0 and 1 has the mass 1/2, of which 1/4 is pure point::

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
        """Return the projection of a mixture on one eigenspace of the operator of a shift."""
        field, numbers, rows = self._pisot.field, list(mixture), []
        for number in tracked(numbers, "joinings"):
            rows.append(self._joinings.shifted(number, shift))
            numbers += [target for target in rows[-1] if target not in numbers]
        action = [[row.get(target, field.zero()) for target in numbers] for row in rows]
        start = [mixture.get(number, field.zero()) for number in numbers]
        result = perron.eigenpart(action, start, eigenvalue)
        return {number: weight for number, weight in zip(numbers, result) if weight}

    def _mass(self, mixture: Mixture) -> Any:
        """Return the mass of the projection that a mixture stands for."""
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
        """Yield the length of the return word, and then those of other short words."""
        frame, letters = self._joinings.frame, dict(zip(self._joinings.frame.lengths, count()))
        yield self._first
        shortest = [letters[length] for length in sorted(letters)[:_MOST_WORDS]]
        sizes = range(1, _MOST_LETTERS + 1)
        words = (x for size in sizes for x in combinations_with_replacement(shortest, size))
        seen = {self._first}
        for shift in sorted(set(map(frame.length_of, words))):
            # The supertiles of a word and of its image give one operator.
            is_new = shift not in seen and frame.lowered(shift) not in seen
            seen |= {shift, frame.lowered(shift)}
            if is_new:
                yield shift

    @cached_property
    def undecided(self) -> Any:
        """The mass that all the operators kill. It includes the absolutely continuous mass."""
        mixture = self._diagonal
        for shift in islice(self._shifts(), 1 + _MOST_WORDS):
            mixture = self._projected(mixture, shift, 0)
            if not (mass := self._mass(mixture)):
                break
        return mass
