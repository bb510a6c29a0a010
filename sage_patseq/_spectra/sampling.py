"""
Floating-point samples of a spectral measure on an evenly spaced grid in [0, 1), for pictures.

For an automatic sequence, the samples come from the blocks of one level j. The *block* of a state
is the word of k^j terms that the automaton outputs from that state, on all the words of j digits.
The sequence is a concatenation of such blocks, and two terms at a distance m < k^j lie in one block
or in two neighbouring blocks.

Let g_m(p, q) be the frequency of the n for which n leads to the state p and n + m leads to the
state q. Then g_0(p, p) is the frequency of the block of p, and g_1(p, q) is the frequency with
which the block of p is followed by the block of q. So all the correlations gamma(m) with m < k^j
follow from the blocks, g_0 and g_1.

The module ``recurrent.py`` splits g_0 into a sum of signed distributions on pairs of states, one
for the pure point part of the measure and one for the continuous part. To sample the continuous
part alone, we use the distribution for the continuous part in place of g_0, and compute g_1 from
it. This removes the atoms exactly.

The atoms are computed separately, within one cyclic class. Let h be Dekking's height. Each state
has a *label*, which is a residue modulo h (see ``height.py``). If the block of p is followed by the
block of q, then the label of q is the label of p plus 1. For each label, average the blocks of the
states with this label, weighted by the frequencies of the states. The h mean blocks together form
one period of a periodic sequence. The atoms of this periodic sequence are the atoms that are drawn.
"""

from typing import NamedTuple

import numpy as np

from sage_patseq._correlation.automaton.recurrence import PairRecurrence
from sage_patseq._limits import require
from sage_patseq._numbers.cyclotomic import approximations
from sage_patseq._spectra.recurrent import RecurrentPart

# The least number of points on a curve, which is enough for the curve to look smooth.
_LEAST_POINTS = 1024


class Samples(NamedTuple):
    """
    The data for the picture of a measure.

    - ``atoms`` lists the masses of some atoms, or is ``None`` if no atoms are drawn.
    - ``density`` lists the density of the rest of the measure at evenly spaced points of [0, 1), or
      is ``None`` if no such part is drawn.
    - ``point_mass`` is the total mass of all the atoms, including any that are missing from
      ``atoms``. It is ``None`` if the total is unknown, and may be ``None`` if no atom is missing.
    - ``places`` lists the positions of the atoms. If it is ``None``, the atoms lie at evenly spaced
      points of [0, 1).
    """

    atoms: np.ndarray | None
    density: np.ndarray | None
    point_mass: float | None = None
    places: np.ndarray | None = None


def fourier_series(coefficients: np.ndarray, smoothed: bool) -> np.ndarray:
    """
    Return the sum of gamma(m) e(-mt) over |m| < N, at evenly spaced points t of [0, 1).

    The array ``coefficients`` lists gamma(0), ..., gamma(N - 1), and gamma(-m) is the conjugate of
    gamma(m). If ``smoothed`` is true, each term is multiplied by Fejer's weight 1 - |m|/N.

    EXAMPLES::

        sage: from sage_patseq._spectra.sampling import fourier_series
        sage: import numpy as np
        sage: fourier_series(np.array([1.0r, 0.5r]), False)[::256].round(9).tolist()
        [2.0, 1.0, 0.0, 1.0]
    """
    if smoothed:
        coefficients = coefficients * (1 - np.arange(len(coefficients)) / len(coefficients))
    sums = np.fft.fft(coefficients, max(_LEAST_POINTS, (2 if smoothed else 16) * len(coefficients)))
    return 2 * sums.real - coefficients[0].real


def mass_near_zero(coefficients: np.ndarray) -> float:
    """
    Estimate the atom at 0 from the N correlations in ``coefficients``, by their Fejer mean.

    The estimate also counts the mass within about 1/N of 0. So it is an upper bound, which tends to
    the atom as N grows.

    EXAMPLES::

        sage: from sage_patseq._spectra.sampling import mass_near_zero
        sage: import numpy as np
        sage: round(mass_near_zero(np.array([3.0r, 1.0r] * 50)), 6)
        2.0
    """
    return float(fourier_series(coefficients, smoothed=True)[0]) / len(coefficients)


def coefficients_of_atoms(places: np.ndarray, masses: np.ndarray, size: int) -> np.ndarray:
    """Return gamma(m) for m < ``size``, for the measure with these ``masses`` at ``places``."""
    turns, terms, sums = np.exp(2j * np.pi * places), masses.astype(complex), []
    for _ in range(size):
        sums.append(terms.sum())
        terms *= turns
    return np.array(sums)


def periodic_atoms(period: np.ndarray) -> np.ndarray:
    """Return the atoms at the points i/P of the sequence that repeats the P terms of ``period``."""
    return abs(np.fft.ifft(period)) ** 2


def blocks(part: RecurrentPart, length: int) -> np.ndarray:
    """
    Return the blocks of all the states of ``part``, as the rows of an array of complex floats.

    The length of the blocks is the positive power of k that is nearest to ``length`` on a
    logarithmic scale.
    """
    k, depth = part.k, 1
    while k ** (2 * depth + 1) < length**2:
        depth += 1
    require("table_size", 2 * len(part.rows) * k**depth, "the picture of the measure")
    rows = states = np.array(part.rows, dtype=np.int32)
    for _ in range(depth - 1):
        states = rows[states].reshape(len(rows), -1)
    return approximations(part.values)[states]


def atoms(part: RecurrentPart, terms: np.ndarray) -> np.ndarray:
    """
    Return the atoms at the points i/P, where P is the height times the length of the blocks.

    The array ``terms`` is the result of :func:`blocks`.
    """
    period = np.zeros((part.height, terms.shape[1]), dtype=complex)
    frequencies, denominator = part.frequencies
    for block, frequency, cyclic_class, label in zip(
        terms, frequencies, part.cyclic_class_of, part.labels
    ):
        if cyclic_class == 0:
            period[label] += frequency * part.height / denominator * block
    return periodic_atoms(period.ravel())


def continuous_part(part: RecurrentPart, terms: np.ndarray) -> np.ndarray:
    """
    Return the density of the continuous part, smoothed by Fejer's kernel.

    The array ``terms`` is the result of :func:`blocks`, and the length of the blocks is the order
    of the kernel.
    """
    size, length = terms.shape
    law, denominator = part.joint_law(part.continuous())
    root = PairRecurrence(part.rows, law, denominator=denominator).root
    transforms = np.fft.fft(terms, 2 * length)
    gamma = np.zeros(length, dtype=complex)
    # The vector g_0 accounts for two terms in one block, and g_1 for terms in neighbouring blocks.
    for entries, lags in ((root.low, slice(length)), (root.high, slice(length, None))):
        weights = np.zeros((size, size))
        weights.flat[list(entries)] = [entry / root.scale for entry in entries.values()]
        partners = (weights @ transforms.view(float)).view(complex)
        gamma += np.fft.ifft(np.einsum("pt,pt->t", transforms.conj(), partners))[lags].conj()
    return fourier_series(gamma / length, smoothed=True)
