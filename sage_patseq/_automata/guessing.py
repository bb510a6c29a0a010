"""
Guessing an automaton from terms, and saying how good the evidence is.

From few terms, ``smallest`` lists all the small automata that fit, so that rivals are seen. From
many, ``nerode`` builds one from the first half. A function is then asked far beyond those terms.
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

_SAMPLES = (2**14, 2**16, 2**18)  # how many terms to ask of a function, until a guess passes
_LEAST_CHECKS = 16  # terms that a guess must predict
_MOST_BITS = 2**14  # terms times values or digits, up to which all the small automata are listed

_SMALL_BASES = range(2, 11)  # in which to look for a fit when the given base fails
# A first look at such a base lists small automata for a few terms, or builds one from many.
_FEW_TERMS, _MANY_TERMS, _SMALL_BUDGET = 2**8, 2**14, 2**13

_FARTHEST = 2**40  # a function that uses floats inside is still right there
_MOST_PAIRS, _RANDOM_WORDS = 128, 48  # of the two kinds of far indices, for each length
_FAR_SECONDS = 3  # a function such as binomial(2n, n) cannot be followed far


def guess(terms: Any, k: int, coding: Any, length: Any, offset: Any = 0) -> tuple[DFAO, str]:
    """
    Return an automaton for the terms, and a sentence on the evidence.

    EXAMPLES::

        sage: from sage_patseq._automata.guessing import guess
        sage: guess([n % 3 == 0 for n in range(64)], 2r, None, None)
        (DFAO(k=2, transitions=((0, 1), (2, 0), (1, 2)), outputs=(1, 0, 0)),
         'it was found from 14 terms, and checked on the next 50; no other automaton of at most 3
         states gives the former')
    """
    if length is not None:
        length = as_integer(length, "length", least=0)
    offset, far_failure = as_integer(offset, "the offset", least=0), ""
    is_function = callable(terms) and not isinstance(terms, Iterable)
    function = terms if is_function and length is None else None  # to be asked far out
    for indices, letters in _samples(terms, length, offset):
        if len(letters) < (least := _least_terms(k)):
            raise ValueError(
                f"{len(letters)} terms are too few to guess from and to check on; "
                f"base {quote(k)} takes at least {quote(least)}"
            )
        require("list_length", indices[-1] + 1, "the list of the terms")
        places, values = _values(letters, coding)
        data = np.full(indices[-1] + 1, UNKNOWN, dtype=np.int32)
        data[indices] = places
        dfao, remark = _fitted(data, indices, k)
        if dfao is None:
            continue
        dfao, supplied = _supplied(dfao.with_outputs([values[x] for x in dfao.outputs]), data)
        if function is None:
            return dfao, remark + supplied
        far = _far_terms(function, k, len(data))
        if (n := _first_miss(dfao, far, coding)) is None:
            return dfao, f"{remark}; {_far_remark(far)}{supplied}"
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
    """Return how many terms it takes to guess from and to check on."""
    return 2 * max(_LEAST_CHECKS, 2 * k)


def _fits_in_other_bases(
    data: np.ndarray, indices: list[int], k: int
) -> Iterator[tuple[int, DFAO]]:
    """Yield the small bases but ``k`` in which a guess succeeds, each with its automaton."""
    few, many = indices[:_FEW_TERMS], indices[:_MANY_TERMS]
    for base in _SMALL_BASES:
        if base == k or len(indices) < _least_terms(base):
            continue
        with suppress(LimitError):  # a base that is refused is not named, and nothing is claimed
            is_promising = _fitted(data[: few[-1] + 1], few, base, _SMALL_BUDGET)[0] or (
                nerode.search(data[: many[-1] + 1], many[len(many) // 2], base)
            )
            if is_promising and (dfao := _fitted(data, indices, base)[0]) is not None:
                yield base, dfao


def _fitted(
    data: np.ndarray, indices: list[int], k: int, budget: int = BUDGET
) -> tuple[DFAO | None, str]:
    """Return an automaton that gives the labels, and the evidence; or else ``None``, and why."""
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
            others = f"no other automaton of at most {size} gives the former"
            if start := smallest.missing_at_start(data):
                others += f" and differs at some n >= {start}"
            return best.dfao, f"{evidence(used)}; {others}"
    if (dfao := nerode.search(data, indices[used], k)) is not None:
        return dfao, evidence(used)
    found = f"that was found from the first {used} terms"
    return None, f"no automaton in base {k} {found} gives the next {total - used}"


def _called(function: Callable[[Any], Any], offset: int) -> Iterator[Any]:
    for n in count(offset):
        try:
            term = function(Integer(n))
        except Exception as error:
            advice = f"; if it starts later, pass offset={n + 1}" * (n == offset)
            cause = f"{type(error).__name__}: {error}"
            raise ValueError(f"the function fails at n = {n}, with {cause}{advice}") from error
        yield term


def _samples(terms: Any, length: int | None, offset: int) -> Iterator[tuple[list[int], list[Any]]]:
    """Yield increasing indices and their terms, more of them each time if there are more."""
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
    """Yield indices of each length: one digit and a run of another, and random runs of digits."""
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
    """Return terms at ever larger indices, until the function fails there or has grown slow."""
    terms, deadline = {}, process_time() + _FAR_SECONDS
    with suppress(Exception):  # it may read a list, or overflow; the warning says how far it went
        for n in _far_indices(k, start):
            terms[n] = function(Integer(n))
            if process_time() > deadline:
                break
    return terms


def _first_miss(dfao: DFAO, terms: dict[int, Any], coding: Any) -> int | None:
    if not terms:
        return None
    places, values = _values(list(terms.values()), coding)
    theirs, ours = list(map(fingerprint, values)), dfao.mapped(fingerprint)
    misses = (n for n, i in zip(terms, places) if ours.outputs[ours.state_at(n)] != theirs[i])
    return next(misses, None)


def _far_remark(terms: dict[int, Any]) -> str:
    if not terms:
        return "the function fails beyond those"
    return f"it also gives {len(terms)} scattered terms up to n = {max(terms)}"


def _values(letters: list[Any], coding: Any) -> tuple[np.ndarray, list[Any]]:
    """Return a label for each term, and the exact value of each label."""
    try:
        places = labels(letters)
    except TypeError as error:
        raise TypeError(f"each term must be a number or a letter, not an {error}") from None
    distinct = list(dict(zip(places, letters)).values())
    values = common_values(coded(distinct, coding, "the coding", "term"))
    merged = labels(values)
    return np.array(merged)[places], list(dict(zip(merged, values)).values())


def _supplied(dfao: DFAO, data: np.ndarray) -> tuple[DFAO, str]:
    """Return the guess with a(0) chosen if it was not given, and a remark on the missing terms."""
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
    """Return the sequence with an a(0) that gives the fewest states, and whether only one does."""
    # With a value of its own, the first state is reached by n = 0 alone. Another value can only
    # merge it with a state that stays where it is on the digit 0, and otherwise moves alike.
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
