"""
Noncorrelated sequences from closing cellular automata.

A window x, (gap), y slides over the expansion and gives the factor H[x, F(y)], for a rule F and a
Hadamard matrix H. If F is closing, n and n + m soon have different outputs, and the sum over the
digit x of that window is a product of two columns of H. See docs/mathematics/families.rst.
"""

import operator
from itertools import product
from typing import Any

import numpy as np
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer

from sage_patseq._checks import as_base, as_integer, quote
from sage_patseq._families import hadamard as matrices
from sage_patseq._families.closing import Collision, delay_or_collision
from sage_patseq._limits import require_power, require_table
from sage_patseq._numbers.digits import digits, spell
from sage_patseq._patterns.forms import Form
from sage_patseq._progress import tracked
from sage_patseq._sequences.classes.pattern_sequence import PatternSequence
from sage_patseq._sequences.wrapping import of_form
from sage_patseq._usage import with_usage


@with_usage
def cellular_sequence(
    rule: Any, width: Any, gap: Any = None, k: Any = 2, hadamard: Any = None, reverse: bool = False
) -> PatternSequence:
    r"""
    Return the dilation-invariant sequence of a cellular automaton and a Hadamard matrix.

    Pad the expansion of `n` with zeros on both sides. Wherever it reads `x`, then `g` digits, then
    `y_1 \ldots y_w`, take the factor `H_{x, F(y_1, \ldots, y_w)}`. The product is noncorrelated if
    the gap `g` is at least the :func:`closing_delay` of `F`, or in base 2 one less; see
    :ref:`cellular`.

    INPUT:

    - ``rule`` -- `F`: a function that takes `w` digits and returns one, or its Wolfram number, the
      sum of `F(y) k^y` with `y_1 \ldots y_w` read in base `k`
    - ``width`` -- `w \geq 1`
    - ``gap`` -- `g \geq 0`, or ``None`` (default) for the least that makes the sequence
      noncorrelated. Only then must the rule be closing.
    - ``k`` -- the base: 2 (default) or a multiple of 4
    - ``hadamard`` -- `H`, or ``None`` (default) for Sage's matrix of order ``k``, normalised.
      If a window of zeros would give `-1`, then `-H` is used.
    - ``reverse`` -- boolean (default: ``False``); whether to read the window backwards, so that
      `x` is its least significant digit

    ALGORITHM:

    For the default gap, each gap that the theorem does not cover gets its exact verdict in turn.

    EXAMPLES:

    A rule that permutes its last digit gives a saturated sequence::

        sage: from sage_patseq import cellular_sequence
        sage: cellular_sequence(lambda y: y, 1)
        Pattern sequence {11} in base 2: 1, 1, 1, -1, 1, 1, -1, 1, ...
        sage: cellular_sequence(86, 3, gap=2).is_saturated()
        True

    Others refute Conjecture 1.1 of the paper. This one flips each digit that stands between
    ``01`` and ``0``::

        sage: flip = lambda a, b, c, d: (c + (1 - a)*b*(1 - d)) % 2
        sage: a = cellular_sequence(flip, 4)
        sage: a.length(), a.is_dilation_invariant(), a.is_noncorrelated(), a.is_saturated()
        (6, True, True, False)
        sage: [cellular_sequence(flip, 4, gap).is_noncorrelated() for gap in range(3)]
        [False, True, True]

    In base 4, a shift by half a digit does the same at length 3::

        sage: a = cellular_sequence(lambda u, v: (2*u + v//2) % 4, 2, k=4, reverse=True)
        sage: a.length(), a.is_noncorrelated(), a.is_saturated()
        (3, True, False)

    Wolfram's rule 30 permutes its first digit, which does not make it closing::

        sage: cellular_sequence(30, 3)
        Traceback (most recent call last):
        ...
        ValueError: the rule is not closing: the inputs 0101(001) and 0110(010), whose brackets
        repeat for ever, have the same outputs; pass gap= to build its sequence all the same

    TESTS::

        sage: cellular_sequence(lambda a, b: a + b, 2)
        Traceback (most recent call last):
        ...
        ValueError: the rule must give a digit from 0 to 1, but gives 2 at (1, 1)
        sage: cellular_sequence(256, 3)
        Traceback (most recent call last):
        ...
        ValueError: a Wolfram number of width 3 in base 2 must be below 2^8, but is 256
    """
    k, width = as_base(k), as_integer(width, "the width", least=1)
    if gap is not None:
        gap = as_integer(gap, "the gap", least=0)
    matrices.check_order(k)
    require_table(k, width + (gap or 0) + 1)
    if hadamard is None:
        matrix = matrices.found(k, 2)
        matrix = matrix ^ matrix[0] ^ matrix[:, :1] ^ matrix[0, 0]
    else:
        matrix = matrices.exponents_of(hadamard, k, 2, "the matrix")
    outputs = _outputs(rule, width, k)
    exponents = matrix[:, outputs] ^ matrix[0, outputs[0]]
    if gap is not None:
        return _with_gap(exponents, width, gap, reverse)
    delay = delay_or_collision(outputs, k, width)
    if isinstance(delay, Collision):
        u, v = (f"{spell(head, k)}({spell(cycle, k)})" for head, cycle in zip(*delay))
        raise ValueError(
            f"the rule is not closing: the inputs {u} and {v}, whose brackets repeat for ever, "
            "have the same outputs; pass gap= to build its sequence all the same"
        )
    enough = max(delay - 1, 0) if k == 2 else delay
    for smaller in range(enough):
        if (sequence := _with_gap(exponents, width, smaller, reverse)).is_noncorrelated():
            return sequence
    return _with_gap(exponents, width, enough, reverse)


@with_usage
def closing_delay(rule: Any, width: Any, k: Any = 2) -> Any:
    r"""
    Return the delay with which a cellular automaton is closing, or ``+Infinity`` if it is not.

    This is the least `d` such that two inputs which agree to the left of some place, and differ
    there, have different outputs in one of the first `d + 1` windows that reach that place. In
    symbolic dynamics such a rule is called *right-closing*.

    INPUT:

    - ``rule``, ``width`` -- as for :func:`cellular_sequence`
    - ``k`` -- the base, any integer `\geq 2` (default: 2)

    ALGORITHM:

    Keep the pairs of words of `w - 1` digits after which the outputs can agree for `1, 2, \ldots`
    more windows. Each round takes `k^{2w}` steps.

    EXAMPLES::

        sage: from sage_patseq import closing_delay
        sage: closing_delay(lambda a, b, c: (a*b + c) % 3, 3, k=3)
        0
        sage: closing_delay(lambda a, b, c, d: (c + (1 - a)*b*(1 - d)) % 2, 4)
        2
        sage: closing_delay(30, 3)
        +Infinity
        sage: {n: d for n in range(256) if 0 < (d := closing_delay(n, 3)) < Infinity}
        {15: 2, 51: 1, 60: 1, 195: 1, 204: 1, 240: 2}
    """
    k, width = as_base(k), as_integer(width, "the width", least=1)
    delay = delay_or_collision(_outputs(rule, width, k), k, width)
    return Infinity if isinstance(delay, Collision) else Integer(delay)


def _outputs(rule: Any, width: int, k: int) -> np.ndarray:
    """Return the digit that the rule gives for each window, in order."""
    size = require_power("table_size", k, width, f"a rule of width {quote(width)} in base {k}")
    if callable(rule):
        windows = tracked(product(range(k), repeat=width), "rule", size)
        return np.fromiter((_digit(rule(*y), y, k) for y in windows), np.int64, size)
    number = as_integer(rule, "a rule that is not a function", least=0)
    outputs = digits(number, k, size)
    if len(outputs) > size:
        raise ValueError(
            f"a Wolfram number of width {width} in base {k} must be below {k}^{size}, "
            f"but is {quote(number)}"
        )
    return np.array(outputs[::-1])


def _digit(value: Any, window: tuple[int, ...], k: int) -> int:
    """Return an output as an integer; a truth value or a residue will do."""
    try:
        digit = int(value) if isinstance(value, np.bool_) else operator.index(value)
    except TypeError:
        digit = None
    if digit is None or not 0 <= digit < k:
        raise (TypeError if digit is None else ValueError)(
            f"the rule must give a digit from 0 to {k - 1}, but gives {quote(value)} at {window}"
        )
    return digit


def _with_gap(exponents: np.ndarray, width: int, gap: int, reverse: bool) -> PatternSequence:
    """Return the sequence in which a window x, (gap), y has the exponent ``exponents[x, y]``."""
    k, length = len(exponents), width + gap + 1
    require_table(k, length)
    table = np.tile(exponents, k**gap)
    if reverse:
        table = table.reshape((k,) * length).T
    # As a sign table this leaves out the windows that hang over the right end, a periodic factor.
    return of_form(Form.from_exponents(k, 2, table.ravel()).invariant_part())
