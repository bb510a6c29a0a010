"""
Replacing a morphic sequence by a uniformly recurrent sequence with the same correlations.

A sequence that is not uniformly recurrent may still consist, apart from a set of density 0, of
longer and longer factors of one uniformly recurrent sequence. We then say that it *settles* into
that sequence. The two sequences have the same frequencies of factors, and hence the same
correlations and the same spectral measure.

Three cases are recognised.

1. A tail of the sequence is uniformly recurrent. The sequence is then used as it is.
2. One label has the density 1. The sequence then settles into a constant sequence.
3. The morphism has a single final component (see ``_morphic/dominant.py``), so that almost all the
   terms lie in supertiles of the letters of this component. The code builds a sequence out of these
   supertiles alone, and uses it if it turns out to be uniformly recurrent.

See ``docs/mathematics/diffraction.rst``.
"""

from typing import NamedTuple

from sage_patseq._automata.substitution import Substitution
from sage_patseq._diffraction.towers import Tower, tower_of
from sage_patseq._morphic.averages import Averages
from sage_patseq._morphic.polynomial import PolynomialSupertiles


class Settled(NamedTuple):
    """
    The sequence that a given sequence settles into: its ``substitution`` and its ``tower``.

    If ``is_same`` is true, this is the given sequence itself. Otherwise the given sequence contains
    long factors of it, but possibly at other positions. The Fourier coefficients of the two
    sequences may then differ, although their atoms are equal.
    """

    substitution: Substitution
    tower: Tower
    is_same: bool


def final_component(averages: Averages) -> tuple[Substitution, list[int]] | None:
    """
    Return a power of the substitution, and the letters of its only final component.

    Return ``None`` if there are several final components, or if the growth is polynomial.
    """
    if isinstance(averages.supertiles, PolynomialSupertiles) or len(averages.growth.final) > 1:
        return None
    return averages.growth.substitution, averages.growth.final[0]


def _sequence_of_component(substitution: Substitution, component: list[int]) -> Substitution:
    """Return a substitution whose factors all occur in the supertiles of a primitive component."""
    members, power = set(component), substitution
    while True:
        # Look for a letter a and a power f of the morphism with f(a) = u a v, where v contains a
        # letter of the component. Each prefix of a v f(v) f^2(v) ... then occurs in an iterated
        # image of a. An extra start letter s, with the image s v and the word of a, generates this
        # sequence.
        for letter in component:
            image = power.images[letter]
            rest = image[image.index(letter) + 1 :] if letter in image else ()
            if members.intersection(rest):
                start = len(power.images)
                images, words = (*power.images, (start, *rest)), (*power.words, power.words[letter])
                return Substitution(images, words).below(start).minimal()
        # Pass to the next power of the morphism. The method ``raised`` composes the words of a
        # substitution with its morphism, so the images of the current power are passed as words.
        power = power._replace(
            images=Substitution(substitution.images, power.images).raised(1).words
        )


def settled(averages: Averages) -> Settled | None:
    """
    Return the uniformly recurrent sequence that a sequence settles into, or ``None`` if none is
    found.

    EXAMPLES:

    The first 3^j terms of this sequence contain only 2^j zeros, so it settles into 111...::

        sage: from sage_patseq._automata.morphisms import fixed_point
        sage: from sage_patseq._diffraction.settling import settled
        sage: from sage_patseq._morphic.averages import Averages
        sage: found = settled(Averages(fixed_point('0->010, 1->111', None, None).labelled()))
        sage: found.tower.spelled().words, found.is_same
        (((1,),), False)
    """
    if tower := tower_of(averages.substitution):
        return Settled(averages.substitution, tower, True)
    (text, *others) = {text for table in averages.of_factors(1) for text in table}
    if not others:
        return Settled(Substitution([(0, 0)], [(ord(text),)]), Tower.of_constant(ord(text)), False)
    point = (final := final_component(averages)) and _sequence_of_component(*final)
    return Settled(point, tower, False) if point and (tower := tower_of(point)) else None
