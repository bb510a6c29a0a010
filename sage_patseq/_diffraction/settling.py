"""The uniformly recurrent sequence that has the same correlations as a given morphic sequence."""

from typing import NamedTuple

from sage_patseq._automata.substitution import Substitution
from sage_patseq._diffraction.towers import Tower, tower_of
from sage_patseq._morphic.averages import Averages
from sage_patseq._morphic.polynomial import PolynomialSupertiles


class Settled(NamedTuple):
    """
    A ``substitution`` for a sequence with the same frequencies, and its ``tower`` of return words.

    If ``is_same``, the sequence is the given one. Otherwise the given sequence only consists of
    ever longer factors of this one, and their places need not agree.
    """

    substitution: Substitution
    tower: Tower
    is_same: bool


def final_component(averages: Averages) -> tuple[Substitution, list[int]] | None:
    """Return a power of the substitution and its final basic component, if there is just one."""
    if isinstance(averages.supertiles, PolynomialSupertiles) or len(averages.growth.final) > 1:
        return None
    return averages.growth.substitution, averages.growth.final[0]


def _point(substitution: Substitution, component: list[int]) -> Substitution:
    """Return a sequence whose factors all occur in the supertiles of a primitive component."""
    members, power = set(component), substitution
    while True:
        # If the image of a is u a v, then a v is followed by the images of v, level after level.
        for letter in component:
            image = power.images[letter]
            rest = image[image.index(letter) + 1 :] if letter in image else ()
            if members.intersection(rest):
                start = len(power.images)
                images, words = (*power.images, (start, *rest)), (*power.words, power.words[letter])
                return Substitution(images, words).below(start).minimal()
        power = power._replace(
            images=Substitution(substitution.images, power.images).raised(1).words
        )


def settled(averages: Averages) -> Settled | None:
    """
    Return the uniformly recurrent sequence that a sequence settles into, if there is one.

    EXAMPLES:

    The first 3^j terms hold only 2^j zeros, and so the zeros have the density 0::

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
    point = (final := final_component(averages)) and _point(*final)
    return Settled(point, tower, False) if point and (tower := tower_of(point)) else None
