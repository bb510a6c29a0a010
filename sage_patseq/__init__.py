r"""
Pattern sequences, automatic sequences and their correlations, exactly.

A finite set `A` of words over the digits of base `k` defines the *pattern sequence*
`a(n) = (-1)^{\#(A, n)}`, where `\#(A, n)` counts the occurrences of those words in the
expansion of `n`. Its correlation coefficient `\gamma(m)` is the mean of `a(n) a(n+m)`::

    sage: from sage_patseq import PatternSequence, census, saturated_sequence
    sage: thue_morse = PatternSequence('1'); thue_morse
    Pattern sequence {1} in base 2: 1, -1, -1, 1, -1, 1, 1, -1, ...
    sage: thue_morse.correlations(6)
    [1, -1/3, -1/3, 1/3, -1/3, 0]

The sequence is *noncorrelated* if `\gamma(m) = 0` for all `m \geq 1`. That is decidable::

    sage: thue_morse.is_noncorrelated(certificate=True)
    (False, 1)
    sage: PatternSequence('11').is_noncorrelated()
    True
    sage: saturated_sequence(k=12, length=2).is_noncorrelated()
    True

and the noncorrelated sequences of a given length can be counted::

    sage: census(4).cardinality()
    2272

REFERENCES:

J. Konieczny, *Algorithmic classification of noncorrelated binary pattern sequences*,
J. Number Theory 223 (2021), arXiv:1905.03283. It is "the paper" throughout.
"""

from __future__ import annotations

import os
import sys

# Nothing else is imported here, so that the command can catch Ctrl-C from its first moment.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

__version__ = "1.3.0"

# Names are loaded on first use, so that census workers can import the package without Sage.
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

# A pickled class, function or exception is stored as its module and name. These modules of
# earlier releases held public names, which are now found through the package itself.
_FORMER_HOMES = """
    _maths _maths.frequencies _objects _objects.automatic _objects.catalogues _objects.census
    _objects.certificate _objects.group _objects.pattern_sequence _objects.saturated
    _correlation.certificate _sequences.automatic _sequences.certificate _sequences.description
    _sequences.differences _sequences.group _sequences.morphic _sequences.pattern_sequence
    _sequences.weighted
"""


def _gives_way() -> bool:
    """In a source folder that is not built, load the installed package in place of this one."""
    if not os.path.exists(os.path.join(os.path.dirname(__path__[0]), "pyproject.toml")):
        return False
    from sage_patseq._source_folder import give_way_to_installed_copy

    return give_way_to_installed_copy()


if not _gives_way():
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
