"""
Guessing an automaton from the terms of a sequence, and reporting how good the evidence is.

There are two methods. If the terms are few, the module ``smallest`` lists all the small automata
that agree with them, and so it can detect that the terms leave the answer in doubt. If the terms
are many, the module ``nerode`` builds an automaton from the first half and checks it on the second
half. If the terms come from a function and the user gives no ``length``, the guess is also checked
at scattered *far indices*, which start after the terms that were used and reach about 2^40.

Both methods work on an array ``data``. Its entry at n is an integer *label* that identifies the
value of the term at n, or ``UNKNOWN`` if that term is not given. The list ``indices`` holds the n
at which a term is given.
"""

import os
import random
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Mapping, Set, Sized
from contextlib import suppress
from itertools import count, islice
from time import process_time
from typing import Any

import numpy as np
from sage.rings.integer import Integer

from sage_patseq._automata import b_files, nerode, smallest
from sage_patseq._automata.codings import coded
from sage_patseq._automata.dfao import DFAO
from sage_patseq._automata.partitions import labels
from sage_patseq._automata.smallest import BUDGET, UNKNOWN
from sage_patseq._checks import as_integer, quote
from sage_patseq._limits import LimitError, OverBudget, require
from sage_patseq._numbers.digits import digits, from_digits
from sage_patseq._numbers.values import common_values, fingerprint
from sage_patseq._progress import tracked

# The numbers of terms that are taken from a function or an infinite word, in successive attempts.
_SAMPLES = (2**14, 2**16, 2**18)
# The least number of terms that must be available for checking a guess. The input must be at least
# twice as long, since the other half is used for finding the guess.
_LEAST_CHECKS = 16
# The module ``smallest`` stores the terms as bit sets, with one bit for each index and value, and
# its search also grows with the base. So it is used only if the length of ``data``, multiplied by
# the larger of the base and the number of values, is at most this bound.
_MOST_BITS = 2**14

# If the given base fails, these bases are tried, so that the error can suggest one.
_SMALL_BASES = range(2, 11)
# Each of these bases first gets a cheap trial: a guess from _FEW_TERMS terms within _SMALL_BUDGET
# steps, or failing that, the method of ``nerode`` on _MANY_TERMS terms.
_FEW_TERMS, _MANY_TERMS, _SMALL_BUDGET = 2**8, 2**14, 2**13

# The far indices have at most as many digits as this number. It is small enough that a function
# which computes with floats still gives correct terms.
_FARTHEST = 2**40
# For each number of digits, the far indices include at most _MOST_PAIRS words of the form abb...b,
# and _RANDOM_WORDS random words.
_MOST_PAIRS, _RANDOM_WORDS = 128, 48
# The time allowed for the far indices. A function such as binomial(2n, n) soon becomes too slow.
_FAR_SECONDS = 3


def guess(terms: Any, k: int, coding: Any, length: Any, offset: Any = 0) -> tuple[DFAO, str]:
    """
    Return a DFAO in base ``k`` for the terms, and a sentence that describes the evidence.

    The arguments are those of ``AutomaticSequence.guess``. If no automaton is found, raise a
    ``ValueError`` that says why.

    EXAMPLES::

        sage: from sage_patseq._automata.guessing import guess
        sage: guess([n % 3 == 0 for n in range(64)], 2r, None, None)
        (DFAO(k=2, transitions=((0, 1), (2, 0), (1, 2)), outputs=(1, 0, 0)),
         'it was found from 14 terms, and checked on the next 50; no other automaton of at most 3
         states gives the first 14 terms')
    """
    if length is not None:
        length = as_integer(length, "length", least=0)
    offset, far_failure = as_integer(offset, "the offset", least=0), ""
    is_function = callable(terms) and not isinstance(terms, Iterable)
    function = terms if is_function and length is None else None  # for the far indices
    for indices, letters in _samples(terms, length, offset):
        if len(letters) < (least := _least_terms(k)):
            raise ValueError(
                f"{len(letters)} terms are too few to make a guess and to check it; "
                f"base {quote(k)} needs at least {quote(least)}"
            )
        require("list_length", indices[-1] + 1, "the list of the terms")
        places, values = _values(letters, coding)
        data = np.full(indices[-1] + 1, UNKNOWN, dtype=np.int32)
        data[indices] = places
        dfao, remark = _fitted(data, indices, k)
        if dfao is None:
            continue
        dfao = dfao.with_outputs([values[x] for x in dfao.outputs])
        dfao, gaps_remark = _with_missing_terms(dfao, data)
        if function is None:
            return dfao, remark + gaps_remark
        far = _far_terms(function, k, len(data))
        if (n := _first_miss(dfao, far, coding)) is None:
            return dfao, f"{remark}; {_far_remark(far)}{gaps_remark}"
        far_failure = f"the automaton that gives the first {len(letters)} terms is wrong at n = {n}"
    failure = (
        f"{far_failure or remark}: the terms are too few, or the sequence is not {k}-automatic"
    )
    for base, dfao in _fits_in_other_bases(data, indices, k):
        far = {} if function is None else _far_terms(function, base, len(data))
        dfao = dfao.with_outputs([values[place] for place in dfao.outputs])
        if _first_miss(dfao, far, coding) is None:
            raise ValueError(f"{failure}; the terms do fit base {base}, so pass k={base}")
    raise ValueError(failure)


def _least_terms(k: int) -> int:
    """Return the least number of terms that is accepted for a guess in base ``k``."""
    return 2 * max(_LEAST_CHECKS, 2 * k)


def _fits_in_other_bases(
    data: np.ndarray, indices: list[int], k: int
) -> Iterator[tuple[int, DFAO]]:
    """Yield a pair (base, DFAO) for each small base other than ``k`` in which a guess succeeds."""
    few, many = indices[:_FEW_TERMS], indices[:_MANY_TERMS]
    for base in _SMALL_BASES:
        if base == k or len(indices) < _least_terms(base):
            continue
        # A base that exceeds a size limit is skipped. This is safe, since the result is only a
        # hint.
        with suppress(LimitError):
            is_promising = _fitted(data[: few[-1] + 1], few, base, _SMALL_BUDGET)[0] or (
                nerode.search(data[: many[-1] + 1], many[len(many) // 2], base)
            )
            if is_promising and (dfao := _fitted(data, indices, base)[0]) is not None:
                yield base, dfao


def _fitted(
    data: np.ndarray, indices: list[int], k: int, budget: int = BUDGET
) -> tuple[DFAO | None, str]:
    """
    Return a DFAO that outputs the labels in ``data``, and a sentence on the evidence.

    If none is found, return ``None`` and a sentence that gives the reason.
    """
    total, used = len(indices), len(indices) // 2

    def evidence(used: int) -> str:
        return f"it was found from {used} terms, and checked on the next {total - used}"

    if len(data) * max(k, 1 + int(data.max())) <= _MOST_BITS:
        with suppress(OverBudget):
            best = smallest.best_fit(data, k, budget)
            size = f"{best.size} state{'s' * (best.size > 1)}"
            if best.dfao is None:
                fits = f"the {total} terms fit an automaton of {size} in base {k}"
                return None, f"{fits}, but also too many others that are about as small"
            used = bisect_left(indices, best.needed)
            others = f"no other automaton of at most {size} gives the first {used} terms"
            if start := smallest.missing_at_start(data):
                others += f" and differs at some n >= {start}"
            return best.dfao, f"{evidence(used)}; {others}"
    if (dfao := nerode.search(data, indices[used], k)) is not None:
        return dfao, evidence(used)
    checked = f"that also gives the next {total - used}"
    return None, f"the first {used} terms led to no automaton in base {k} {checked}"


def _called(function: Callable[[Any], Any], offset: int) -> Iterator[Any]:
    """Yield ``function(n)`` for n = offset, offset + 1, ...; an error names the n that failed."""
    for n in count(offset):
        try:
            term = function(Integer(n))
        except Exception as error:
            advice = f"; if it starts later, pass offset={n + 1}" * (n == offset)
            cause = f"{type(error).__name__}: {error}"
            raise ValueError(f"the function fails at n = {n}, with {cause}{advice}") from error
        yield term


def _samples(terms: Any, length: int | None, offset: int) -> Iterator[tuple[list[int], list[Any]]]:
    """
    Yield the samples to guess from, each as a list of increasing indices and a list of terms.

    A finite input, or a given ``length``, makes one sample. A function or an iterable of unknown
    length makes up to three samples of growing size.
    """
    if isinstance(terms, os.PathLike):
        terms = b_files.read(terms)
    elif isinstance(terms, str):
        terms = b_files.pasted(terms) or terms
    if isinstance(terms, Mapping):
        known = {as_integer(n, "each index"): term for n, term in terms.items()}
        indices = sorted(n for n in known if n >= offset and (length is None or n < length))
        yield indices, [known[n] for n in indices]
        return
    if isinstance(terms, str | bytes | Set) or not (isinstance(terms, Iterable) or callable(terms)):
        raise TypeError(
            "the terms must be a list, a function, text such as '0, 1, 1, 0', a word such as "
            f"Word('0110') or a b-file as Path(name), not {quote(terms)}"
        )
    stream = iter(terms) if isinstance(terms, Iterable) else _called(terms, offset)
    sizes: Iterable[int] = _SAMPLES
    if length is not None:
        sizes = [max(length - offset, 0)]
    elif isinstance(terms, Sized) and getattr(terms, "is_finite", lambda: True)():
        sizes = [len(terms)]
    letters: list[Any] = []
    for size in sizes:
        require("list_length", offset + size, "the list of the terms")
        letters += tracked(islice(stream, size - len(letters)), "terms", size - len(letters))
        yield list(range(offset, offset + len(letters))), letters
        if len(letters) < size:
            return


def _far_indices(k: int, start: int) -> Iterator[int]:
    """
    Yield increasing indices n >= ``start`` at which to check a guess, the same on every call.

    For each number of digits there are two kinds. In the first kind, the leading digit is followed
    by repetitions of a single digit. The second kind is random, and often has long runs of equal
    digits.
    """
    rng = random.Random(0)
    for size in range(len(digits(start, k)), len(digits(_FARTHEST, k)) + 1):
        pairs = (divmod(x, k) for x in rng.sample(range(k, k * k), min(k * k - k, _MOST_PAIRS)))
        words = [[first] + [other] * (size - 1) for first, other in pairs]
        for _ in range(_RANDOM_WORDS):
            word, change = [rng.randrange(1, k)], rng.choice([1, 0.5, 0.2])
            while len(word) < size:
                word.append(rng.randrange(k) if rng.random() < change else word[-1])
            words.append(word)
        yield from sorted({n for word in words if (n := from_digits(word, k)) >= start})


def _far_terms(function: Callable[[Any], Any], k: int, start: int) -> dict[int, Any]:
    """Return the terms at the far indices, up to the first error or until the time is used up."""
    terms, deadline = {}, process_time() + _FAR_SECONDS
    # The function may run past the end of a list, or overflow. That is not an error in the guess,
    # and the sentence on the evidence reports the largest index that was checked.
    with suppress(Exception):
        for n in _far_indices(k, start):
            terms[n] = function(Integer(n))
            if process_time() > deadline:
                break
    return terms


def _first_miss(dfao: DFAO, terms: dict[int, Any], coding: Any) -> int | None:
    """Return the first index in ``terms`` at which the DFAO gives another value, or ``None``."""
    if not terms:
        return None
    places, values = _values(list(terms.values()), coding)
    theirs, ours = list(map(fingerprint, values)), dfao.mapped(fingerprint)
    misses = (n for n, i in zip(terms, places) if ours.outputs[ours.state_at(n)] != theirs[i])
    return next(misses, None)


def _far_remark(terms: dict[int, Any]) -> str:
    """Return the part of the sentence on the evidence that concerns the far indices."""
    if not terms:
        return "the function fails beyond those"
    return f"it also gives {len(terms)} scattered terms up to n = {max(terms)}"


def _values(letters: list[Any], coding: Any) -> tuple[np.ndarray, list[Any]]:
    """
    Apply the coding to the terms, and return the label of each term and the value of each label.
    """
    try:
        places = labels(letters)
    except TypeError as error:
        raise TypeError(f"each term must be a number or a letter, not an {error}") from None
    distinct = list(dict(zip(places, letters)).values())
    values = common_values(coded(distinct, coding, "the coding", "term"))
    merged = labels(values)
    return np.array(merged)[places], list(dict(zip(merged, values)).values())


def _with_missing_terms(dfao: DFAO, data: np.ndarray) -> tuple[DFAO, str]:
    """
    Return the guess, and a remark on the terms that were not given.

    If the term a(0) was not given, it is chosen so that the automaton has the fewest states.
    """
    gaps = np.flatnonzero(data == UNKNOWN).tolist()
    if not gaps:
        return dfao, ""
    listed = ", ".join(map(str, gaps[:4])) + (", ..." if len(gaps) > 4 else "")
    remark = f"; no term was given at n = {listed}, so nothing checks the value there"
    if gaps[0]:
        return dfao, remark
    dfao, is_unique = _with_best_first_term(dfao)
    if is_unique:
        reason = "was chosen since it gives the fewest states"
    else:
        reason = "is arbitrary, since another value gives as few states"
    return dfao, f"{remark}; a(0) = {quote(dfao.outputs[0])} {reason}"


def _with_best_first_term(dfao: DFAO) -> tuple[DFAO, bool]:
    """
    Change the term a(0) to a value that minimises the number of states.

    Return the resulting DFAO, and whether that value is the only best choice.
    """
    # Build the automaton ``apart``, in which a(0) is a placeholder that differs from all values, so
    # that only n = 0 reaches the initial state. Replacing the placeholder by a value saves a state
    # only if the initial state then merges with another state q. Such a q must have a loop on the
    # digit 0, and the same transitions as the initial state on the other digits.
    rows = [[target + 1 for target in row] for row in dfao.transitions]
    values, outputs = dfao.values(), labels(dfao.outputs)
    apart = DFAO(dfao.k, [[0, *rows[0][1:]], *rows], (UNKNOWN, *outputs)).minimal()
    onward = apart.transitions[0][1:]
    best = [
        apart.outputs[q] for q, row in enumerate(apart.transitions) if q and row == (q, *onward)
    ]
    first = best[0] if best and outputs[0] not in best else outputs[0]
    chosen = apart.with_outputs([values[label] for label in (first, *apart.outputs[1:])])
    return chosen.minimal(), len(best) == 1
