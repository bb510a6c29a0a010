"""
A spectral measure on an even grid of [0, 1), in floats, for its picture.

Terms less than k^j apart lie in one block of k^j terms, or in two neighbouring ones. So g_0 and
g_1, with the blocks below the states, give all those coefficients at once. The signed g_0 of the
continuous part leaves the atoms out exactly. They come from the mean block of each label.
"""

from typing import NamedTuple

import numpy as np

from sage_patseq._correlation.automaton.recurrence import PairRecurrence
from sage_patseq._limits import require
from sage_patseq._numbers.cyclotomic import approximations
from sage_patseq._spectra.recurrent import RecurrentPart

_LEAST_POINTS = 1024  # of a curve, which then looks smooth


class Samples(NamedTuple):
    """
    The masses of some atoms, and the density of the rest of the measure on an even grid.

    ``point_mass`` is the mass of all the atoms, if that is known and some atoms may be missing.
    The atoms lie on an even grid too, unless they have ``places``.
    """

    atoms: np.ndarray | None
    density: np.ndarray | None
    point_mass: float | None = None
    places: np.ndarray | None = None


def fourier_series(coefficients: np.ndarray, smoothed: bool) -> np.ndarray:
    """
    Return the sum of gamma(m) e(-mt) over all m, with Fejer's weights if ``smoothed``.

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
    Return a mean of N coefficients, which tends to the atom at 0 from above as N grows.

    It also counts the mass within about 1/N of 0.

    EXAMPLES::

        sage: from sage_patseq._spectra.sampling import mass_near_zero
        sage: import numpy as np
        sage: round(mass_near_zero(np.array([3.0r, 1.0r] * 50)), 6)
        2.0
    """
    return float(fourier_series(coefficients, smoothed=True)[0]) / len(coefficients)


def coefficients_of_atoms(places: np.ndarray, masses: np.ndarray, size: int) -> np.ndarray:
    """Return the first correlations of the measure that consists of some atoms."""
    turns, terms, sums = np.exp(2j * np.pi * places), masses.astype(complex), []
    for _ in range(size):
        sums.append(terms.sum())
        terms *= turns
    return np.array(sums)


def periodic_atoms(period: np.ndarray) -> np.ndarray:
    """Return the atoms of the sequence that repeats these terms."""
    return abs(np.fft.ifft(period)) ** 2


def blocks(part: RecurrentPart, length: int) -> np.ndarray:
    """Return the terms below each state, for the power of k that is nearest to ``length``."""
    k, depth = part.k, 1
    while k ** (2 * depth + 1) < length**2:
        depth += 1
    require("table_size", 2 * len(part.rows) * k**depth, "the picture of the measure")
    rows = states = np.array(part.rows, dtype=np.int32)
    for _ in range(depth - 1):
        states = rows[states].reshape(len(rows), -1)
    return approximations(part.values)[states]


def atoms(part: RecurrentPart, terms: np.ndarray) -> np.ndarray:
    """Return the atoms whose denominator divides the height times the length of the blocks."""
    period = np.zeros((part.height, terms.shape[1]), dtype=complex)
    frequencies, denominator = part.frequencies
    for block, frequency, phase, label in zip(terms, frequencies, part.phases, part.labels):
        if phase == 0:
            period[label] += frequency * part.height / denominator * block
    return periodic_atoms(period.ravel())


def continuous_part(part: RecurrentPart, terms: np.ndarray) -> np.ndarray:
    """Return the density of the continuous part, smoothed at the scale of the blocks."""
    size, length = terms.shape
    law, denominator = part.joint_law(part.continuous())
    root = PairRecurrence(part.rows, law, denominator=denominator).root
    transforms = np.fft.fft(terms, 2 * length)
    gamma = np.zeros(length, dtype=complex)
    for entries, lags in ((root.low, slice(length)), (root.high, slice(length, None))):
        weights = np.zeros((size, size))
        weights.flat[list(entries)] = [entry / root.scale for entry in entries.values()]
        partners = (weights @ transforms.view(float)).view(complex)
        gamma += np.fft.ifft(np.einsum("pt,pt->t", transforms.conj(), partners))[lags].conj()
    return fourier_series(gamma / length, smoothed=True)
