"""
The masses of the pure point, singular continuous and absolutely continuous parts of a measure.

The method is described in ``recurrent.py``, and proved in ``docs/mathematics/masses.rst``.
"""

from typing import Any, NamedTuple

from sage.misc.latex import latex
from sage.rings.rational_field import QQ

from sage_patseq._numbers.cyclotomic import rational_if_possible
from sage_patseq._spectra.lebesgue import lebesgue_projection
from sage_patseq._spectra.recurrent import RecurrentPart


class SpectralMasses(NamedTuple):
    r"""
    The masses of the three parts of a spectral measure, as a named tuple.

    The fields are ``pure_point``, ``singular_continuous`` and ``absolutely_continuous``. Their sum
    is the total mass of the measure, which is the correlation at the shift 0.

    EXAMPLES::

        sage: from sage_patseq import AutomaticSequence
        sage: s = AutomaticSequence.from_morphism('0->01, 1->10', [0, 1])
        sage: masses = s.spectral_masses(); masses
        SpectralMasses(pure_point=1/4, singular_continuous=1/4, absolutely_continuous=0)
        sage: masses.pure_point, sum(masses), masses == (1/4, 1/4, 0)
        (1/4, 1/2, True)

    TESTS::

        sage: loads(dumps(masses)).singular_continuous
        1/4
    """

    pure_point: Any
    singular_continuous: Any
    absolutely_continuous: Any

    def _latex_(self) -> str:
        names = (name.replace("_", " ") for name in self._fields)
        return r",\quad ".join(rf"\text{{{name}: }} {latex(x)}" for name, x in zip(names, self))


# Pickles refer to the class by its public name, which does not depend on this module.
SpectralMasses.__module__ = "sage_patseq"


def masses(part: RecurrentPart) -> SpectralMasses:
    """
    Return the three masses of the spectral measure of the closed class ``part``.

    EXAMPLES:

    The Rudin-Shapiro sequence has the Lebesgue measure as its spectral measure::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._spectra.masses import masses
        sage: from sage_patseq._spectra.recurrent import recurrent_parts
        sage: masses(*recurrent_parts(PatternSequence('11')._dfao()))
        SpectralMasses(pure_point=0, singular_continuous=0, absolutely_continuous=1)
    """
    total, continuous = part.mass(part.identity()), part.mass(part.continuous())
    lebesgue = part.mass(lebesgue_projection(part)) if continuous else QQ.zero()
    return SpectralMasses(
        *map(rational_if_possible, (total - continuous, continuous - lebesgue, lebesgue))
    )
