r"""
Exact correlations and spectra of pattern sequences, automatic sequences and substitutions.

The *correlation* `\gamma(m)` of a sequence `a` is the mean of `a(n) \overline{a(n+m)}` over all
`n`. The sequence is *noncorrelated* if `\gamma(m) = 0` for all `m \geq 1`. Its *spectral measure*,
or diffraction, is the measure whose Fourier coefficients are the `\gamma(m)`. This package computes
all of these exactly, for three kinds of sequence.

**Pattern sequences.** Let `A` be a finite set of words of digits, and let `\#(A, n)` count the
occurrences of these words in the expansion of `n`. The pattern sequence of `A` is
`a(n) = (-1)^{\#(A, n)}`. The package decides whether such a sequence is noncorrelated, constructs
noncorrelated sequences, and counts all of them up to a given length of the words::

    sage: from sage_patseq import *
    sage: thue_morse = PatternSequence('1'); thue_morse
    Pattern sequence {1} in base 2: 1, -1, -1, 1, -1, 1, 1, -1, ...
    sage: thue_morse.correlations(6)
    [1, -1/3, -1/3, 1/3, -1/3, 0]
    sage: PatternSequence('11').is_noncorrelated()
    True
    sage: census(4).cardinality()
    2272

**Automatic sequences.** These are the sequences that a finite automaton computes from the digits of
`n`. They can be given by an automaton, by a substitution of constant length or by a file of the
theorem prover Walnut, or they can be guessed from their first terms. The package splits their
spectral measure into its pure point, singular continuous and absolutely continuous parts. It also
computes their exponential sums, moments and Gowers norms::

    sage: automatic_sequences.Paperfolding().spectral_type()
    'pure point'
    sage: (thue_morse + PatternSequence('11')).spectral_type()
    'singular continuous + absolutely continuous'

**Morphic sequences.** These are the fixed points of arbitrary substitutions, and their images. The
package finds their correlations, their dynamical eigenvalues and their Bragg peaks, and often their
spectral type::

    sage: fibonacci = MorphicSequence('a->ab, b->a', {'a': 1, 'b': -1})
    sage: fibonacci.correlation(1)
    2*sqrt5 - 5
    sage: fibonacci.eigenvalues()
    Z + Z*(sqrt5 + 1)/2

Every sequence is also an infinite word. The package lists its factors and their frequencies,
applies shifts, block codes and transducers to it, and decides whether it is eventually periodic::

    sage: fibonacci.factor_complexity(6)
    [1, 2, 3, 4, 5, 6]

The package implements and extends Konieczny's *Algorithmic classification of noncorrelated binary
pattern sequences* [Kon2021]_, which the documentation calls "the paper".
"""

from __future__ import annotations

import os
import sys

# Nothing else is imported here, so that the command ``sage-patseq`` starts quickly and can catch
# Ctrl-C from its first moment.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

__version__ = "1.3.0"

# The module that defines each public name. A name is imported on its first use, so that the workers
# of a census can import the package without Sage.
_HOMES = {
    "Atoms": "_sequences.results.atoms",
    "AutomaticSequence": "_sequences.classes.automatic",
    "Census": "_census.census",
    "CrispCensus": "_census.crisp",
    "Description": "_sequences.results.description",
    "DifferenceDistribution": "_sequences.results.differences",
    "EigenvalueGroup": "_sequences.results.eigenvalues",
    "LimitError": "_limits",
    "MorphicSequence": "_sequences.classes.morphic",
    "NegatedPatternSequence": "_sequences.classes.pattern_sequence",
    "NoLimitError": "_correlation.errors",
    "NoncorrelatedMultiples": "_census.multiples",
    "NoncorrelationCertificate": "_sequences.results.certificate",
    "PatternSequence": "_sequences.classes.pattern_sequence",
    "PatternSequences": "_sequences.classes.group",
    "SpectralMasses": "_spectra.masses",
    "UndecidedError": "_correlation.errors",
    "WeightedPatternSequence": "_sequences.classes.weighted",
    "as_answer": "_numbers.answers",
    "automatic_sequences": "_families.catalogues",
    "cellular_sequence": "_families.cellular",
    "census": "_census.census",
    "closing_delay": "_families.cellular",
    "crisp_census": "_census.crisp",
    "difference_densities": "_sequences.results.differences",
    "difference_distribution": "_sequences.results.differences",
    "from_data": "_storage",
    "limits": "_limits",
    "morphic_sequences": "_families.morphic",
    "pattern_count": "_sequences.classes.pattern_sequence",
    "pattern_sequences": "_families.catalogues",
    "saturated_sequence": "_families.saturated",
}

__all__ = list(_HOMES)

# A pickle stores a class, a function or an exception as the name of its module and its own name. In
# earlier releases, the modules listed here defined public names. Each of them is made an alias of
# the package itself, so that old pickles still find those names.
_FORMER_HOMES = """
    _maths _maths.frequencies _objects _objects.automatic _objects.catalogues _objects.census
    _objects.certificate _objects.group _objects.pattern_sequence _objects.saturated
    _correlation.certificate _sequences.automatic _sequences.certificate _sequences.description
    _sequences.differences _sequences.group _sequences.morphic _sequences.pattern_sequence
    _sequences.weighted
"""


def _defers_to_installed_copy() -> bool:
    """
    If this folder is source code that is not compiled, or whose compiled modules are out of date,
    load the installed package in its place.

    Return whether the installed package was loaded.
    """
    if not os.path.exists(os.path.join(os.path.dirname(__path__[0]), "pyproject.toml")):
        return False
    from sage_patseq._source_folder import give_way_to_installed_copy

    return give_way_to_installed_copy()


if not _defers_to_installed_copy():
    for _home in _FORMER_HOMES.split():
        sys.modules[f"{__name__}.{_home}"] = sys.modules[__name__]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from importlib import import_module

    if _HOMES[name] != "_limits":
        import_module(f"{__name__}._sage").start()
    globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
