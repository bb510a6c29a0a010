"""
The eigenvalues, atoms and spectral masses of one morphic sequence.

The class :class:`Diffraction` chooses the method for each of these quantities, and caches the
intermediate results. The methods themselves are in the other modules of this folder, and their
proofs are in ``docs/mathematics/diffraction.rst``.

Most methods need a uniformly recurrent sequence. They work on the *settled* sequence, which is
uniformly recurrent from some term on, and has the same correlations as the given sequence (see
``settling``).
"""

from contextlib import suppress
from functools import cached_property
from typing import Any

from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField

from sage_patseq._automata.substitution import Substitution, reached
from sage_patseq._checks import quote
from sage_patseq._correlation.errors import UndecidedError
from sage_patseq._diffraction.closure import correlated_shift
from sage_patseq._diffraction.eigenvalues import Eigenvalues
from sage_patseq._diffraction.fourier import fourier_coefficient
from sage_patseq._diffraction.group import Group, in_field
from sage_patseq._diffraction.largest import Proposals
from sage_patseq._diffraction.lengths import Lengths
from sage_patseq._diffraction.masses import PisotMasses
from sage_patseq._diffraction.peaks import proposed_atoms
from sage_patseq._diffraction.pisot import Pisot
from sage_patseq._diffraction.settling import Settled, final_component, settled
from sage_patseq._diffraction.towers import Tower, tower_of
from sage_patseq._limits import LimitError
from sage_patseq._morphic.averages import Averages
from sage_patseq._morphic.correlation import MorphicCorrelation
from sage_patseq._morphic.rewriting import with_places
from sage_patseq._numbers import fields
from sage_patseq._numbers.decimals import decimal, floats
from sage_patseq._numbers.enclosures import ExactNumber
from sage_patseq._numbers.interrupts import iter_uninterrupted
from sage_patseq._spectra.masses import SpectralMasses

# If the given morphism is of Pisot type and has at most this number of letters, the masses are
# computed from it directly, without looking for a smaller morphism among the return words.
_FEW_LETTERS = 4
# The largest number of characters with which an error message prints a mass exactly.
_LONGEST_SHOWN = 40


def _shown(mass: Any) -> str:
    """
    Format a mass for an error message.

    The exact form is used if it is short, and is either rational or written with a square root. Any
    other mass is printed as a decimal.
    """
    text = str(mass)
    is_plain = len(text) <= _LONGEST_SHOWN and (mass.is_rational() or "sqrt" in text)
    return text if is_plain else f"about {decimal(mass)}"


def _eigenvalue(eigenvalues: Eigenvalues, t: ExactNumber) -> Any:
    """Return t as an element of ``eigenvalues.field``, or ``None`` if t is not an eigenvalue."""
    element = in_field(t, eigenvalues.field)
    return None if element is None or eigenvalues.first_level(element) is None else element


class Diffraction:
    """
    The spectral measure of a morphic sequence.

    ``averages`` has the labelled substitution of the sequence, and the label u has the value
    ``values[u]``. The argument ``gamma`` is the autocorrelation of the sequence.

    EXAMPLES::

        sage: from sage_patseq import morphic_sequences
        sage: diffraction = morphic_sequences.Fibonacci()._given.diffraction
        sage: diffraction.group.generators, diffraction.pure_point_mass
        ([1, 1/2*sqrt5 + 1/2], 1)
    """

    def __init__(self, averages: Averages, values: list[Any], gamma: MorphicCorrelation) -> None:
        self._averages, self._values, self._gamma = averages, values, gamma
        self._is_real, self._atoms = fields.is_real(values[0].parent()), dict[Any, Any]()

    @cached_property
    def _settled_or_none(self) -> Settled | None:
        return settled(self._averages)

    @property
    def _settled(self) -> Settled:
        """The settled sequence. If none is found, an ``UndecidedError`` is raised."""
        if self._settled_or_none is None:
            raise UndecidedError(
                "the diffraction is not decided, since this sequence is not uniformly recurrent, "
                "and no uniformly recurrent sequence with the same correlations was found; "
                "correlations() and plot_spectrum() are available"
            )
        return self._settled_or_none

    @cached_property
    def _eigenvalues(self) -> Eigenvalues:
        return Eigenvalues(self._settled.tower)

    @cached_property
    def group(self) -> Group:
        """The group of the eigenvalues."""
        return self._eigenvalues.group()

    def _settled_coefficient(self, t: ExactNumber, prec: int) -> Any:
        """Return a ball that contains the Fourier coefficient at t of the settled sequence."""
        if (element := _eigenvalue(self._eigenvalues, t)) is None:
            return ComplexBallField(prec).zero()
        letters = range(self._settled.tower.size)
        return fourier_coefficient(self._eigenvalues, letters, self._values, element, prec)

    def fourier_coefficient(self, t: ExactNumber, prec: int) -> Any:
        """Return a ball that contains the mean of a(n) e(-nt)."""
        is_integer = t.element.parent() is QQ and t.element.is_integer()
        if self._settled.is_same or is_integer or _eigenvalue(self._eigenvalues, t) is None:
            return self._settled_coefficient(t, prec)
        # In the remaining case, t is an eigenvalue but not an integer, and the sequence is not the
        # settled sequence. It only consists of long factors of the settled sequence. The sum over a
        # factor that starts at the position n is multiplied by e(-nt), so the coefficient depends
        # on where the factors start. The tower of the settled sequence does not record this.
        #
        # The supertiles of the given morphism do record the positions. They can replace the tower
        # if t times their lengths tends to 0 modulo 1 as the level rises.
        if (final := self._closed_component) is not None:
            as_written = Eigenvalues(Tower.of_fixed_point(final[0]))
            if (element := _eigenvalue(as_written, t)) is not None:
                return fourier_coefficient(as_written, final[1], self._values, element, prec)
        raise UndecidedError(
            f"the Fourier coefficient at {quote(t.value)} is not decided, since this sequence is "
            "not uniformly recurrent, and the averages of a(n) e(-nt) over different parts of it "
            "may have different complex arguments; atom(t) is available"
        )

    def atom(self, t: ExactNumber, prec: int) -> Any:
        """Return a ball that contains the mass of the spectral measure at the point t."""
        if (element := in_field(t, self._eigenvalues.field)) is None:
            return RealBallField(prec).zero()
        element -= element.floor()
        # A real sequence has equal atoms at t and 1 - t, so the two share one entry of the cache.
        if self._is_real:
            element = min(element, 1 - element)
        if (element, prec) not in self._atoms:
            ball = self._settled_coefficient(ExactNumber(-element), prec + 2)
            self._atoms[element, prec] = ball.real() ** 2 + ball.imag() ** 2
        return self._atoms[element, prec]

    def proposed_atoms(self, wanted: int) -> Proposals:
        """Return about ``wanted`` candidates for the largest atoms, with floating-point masses."""
        values = floats(self._values)
        return proposed_atoms(self._eigenvalues, self.group.finite_order(), values, wanted)

    @cached_property
    def _closed_component(self) -> tuple[Substitution, list[int]] | None:
        """
        A power of the substitution, and the letters of its final component.

        A final component is a set of letters whose supertiles contain almost all the terms; the
        exact definition is in ``_morphic/dominant.py``. The result is ``None`` unless there is
        exactly one final component, and the images of its letters contain no letters from outside
        it.
        """
        final = final_component(self._averages)
        is_closed = final and len(reached(final[0].images, final[1])) == len(final[1])
        return final if is_closed else None

    def _as_pisot(self, substitution: Substitution) -> Pisot | None:
        """
        Return a primitive substitution as a :class:`Pisot`, or ``None`` if it is not of Pisot type.
        """
        while not all(substitution.words):
            substitution = substitution.raised(1)
        lengths = Lengths(Tower.of_substitution(substitution))
        return (
            Pisot(substitution, lengths, self._averages.parts[0].field)
            if lengths.is_pisot()
            else None
        )

    def _shortest_loop(self) -> Tower:
        """
        Return a tower of return words whose supertiles have few pieces.

        The tower depends on the label that each derivation uses. The default tower derives on a
        frequent label, and a second tower derives on the lowest suitable label. The result is the
        tower in which one pass through the loop gives fewer pieces. Overlaps are split into the
        pieces of their supertiles, so fewer pieces mean less work.
        """
        tower = self._settled.tower
        # If the second tower exceeds a size limit, the first is used.
        with suppress(LimitError):
            if other := tower_of(self._settled.substitution, on_first_label=True):
                return min(tower, other, key=lambda x: x.pieces)
        return tower

    @cached_property
    def pisot(self) -> Pisot | None:
        """
        A primitive substitution of Pisot type with the same factor frequencies, or ``None``.

        There are two candidates. The first is the given morphism, restricted to its final
        component. The second is the morphism that leads from one level of the tower of return words
        to the next. If both are of Pisot type, the candidate with fewer letters is taken, except
        that a given morphism with at most ``_FEW_LETTERS`` letters is always taken.
        """
        given = None
        if (final := self._closed_component) is not None:
            # If the given morphism exceeds a size limit, the tower may still be small enough.
            with suppress(LimitError):
                given = self._as_pisot(final[0].below(final[1][0]))
        if given and len(given.substitution.images) <= _FEW_LETTERS:
            return given
        try:
            tower = self._settled.tower
            is_smaller = not given or tower.size < len(given.substitution.images)
            if is_smaller and tower.size > 1 and self._eigenvalues.lengths.is_pisot():
                return self._as_pisot(self._shortest_loop().spelled().below(0)) or given
        except LimitError:
            if not given:
                raise
        return given

    def _mean_product(self, law: dict[tuple[int, ...], Any]) -> Any:
        """
        Return the mean of x conj(y), where x and y are the values of a random pair of labels.

        ``law`` is the probability distribution of the pair: it maps each pair of labels to the
        frequency with which this pair occurs.
        """
        (values, conjugates), total = self._gamma.factors, self._total.parent().zero()
        x, theta = self._averages.generators(values[0].parent())
        for (first, second), weight in iter_uninterrupted(law.items()):
            total += fields.image_of(values[first] * conjugates[second], x) * fields.image_of(
                weight, theta
            )
        return total

    @cached_property
    def _total(self) -> Any:
        """The total mass of the spectral measure, which is gamma(0)."""
        return self._gamma.value_at(0)

    @cached_property
    def _pisot_masses(self) -> PisotMasses | None:
        return PisotMasses(self.pisot, self._mean_product) if self.pisot else None

    def _mass_on_residues(self, order: int) -> Any:
        """
        Return the sum of the atoms at the multiples of 1/``order``.

        By Parseval's formula, this is the average, over the residue classes modulo ``order``, of
        the squared modulus of the mean of the sequence on the class.
        """
        marked = with_places(self._settled.substitution, 0, order).minimal()
        averages, field = Averages(marked.labelled()), self._averages.parts[0].field
        image, values = fields.composite(field, averages.parts[0].field)[1], marked.values()
        classes: list[list[tuple[int, Any]]] = [[] for _ in range(order)]
        for text, frequency in averages.of_factors(1)[0].items():
            label, residue = values[ord(text)]
            classes[residue].append((label, fields.image_of(frequency, image)))
        law: dict[tuple[int, ...], Any] = {}
        for members in iter_uninterrupted(classes):
            for first, x in members:
                for second, y in members:
                    law[first, second] = law.get((first, second), 0) + order * x * y
        return self._mean_product(law)

    @cached_property
    def pure_point_mass(self) -> Any:
        """The sum of all the atoms."""
        if not self._total:
            return self._total
        if self._pisot_masses:
            return self._pisot_masses.pure_point
        if self._settled.tower.size == 1:  # the settled sequence is eventually periodic
            return self._total
        if order := self.group.finite_order():
            return self._mass_on_residues(order)
        raise UndecidedError(
            "the pure point mass is not decided, since this sequence is not of Pisot type and has "
            "infinitely many eigenvalues modulo 1; eigenvalues(), atom(t) and atoms() are available"
        )

    def point_mass_bound(self) -> Any:
        """Return the pure point mass if it can be computed, and otherwise the total mass."""
        with suppress(UndecidedError, LimitError):
            return self.pure_point_mass
        return self._total

    @cached_property
    def masses(self) -> SpectralMasses:
        """The masses of the pure point, singular continuous and absolutely continuous parts."""
        point = self.pure_point_mass
        continuous, zero = self._total - point, 0 * point
        if not continuous:
            return SpectralMasses(point, zero, zero)
        known = f"the pure point mass is {_shown(point)}"
        if not self._pisot_masses:
            raise UndecidedError(
                "the singular continuous and absolutely continuous masses are not decided, since "
                f"this sequence is not of Pisot type; {known}, and the continuous mass is "
                f"{_shown(continuous)}"
            )
        if not (rest := self._pisot_masses.undecided):
            return SpectralMasses(point, continuous, zero)
        # The spectral measure of a noncorrelated sequence is a multiple of Lebesgue measure.
        if rest == self._total and self.correlated_shift() is None:
            return SpectralMasses(zero, zero, rest)
        raise UndecidedError(
            f"it is not decided whether a continuous mass of {_shown(rest)} is singular or "
            f"absolutely continuous; {known}, and a further mass of {_shown(continuous - rest)} is "
            "singular continuous"
        )

    def correlated_shift(self) -> int | None:
        """
        Return some m >= 1 with gamma(m) != 0, or ``None`` if the sequence is noncorrelated.

        The caller must have checked that gamma(0) is not 0.
        """
        if self.pisot:
            return correlated_shift(self.pisot, self._gamma.value_at)
        if self._settled.tower.size == 1:
            return self._settled.tower.first_lengths[0]  # the period
        raise UndecidedError(
            "noncorrelation is not decided, since this sequence is not of Pisot type"
        )
