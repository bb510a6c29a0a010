"""
Noncorrelated sequences from right-closing cellular automata.

Let F be the rule of a cellular automaton, which maps each word of w digits to one digit, and let H
be a Hadamard matrix. A *window* is a block of consecutive digits of n that consists of a digit x, a
gap of g digits, and a word y of w digits. The *output* of the window is the digit F(y). The term
a(n) is the product of H[x, F(y)] over all windows.

Slide the rule over two strings of digits, starting at the most significant end. The rule is
*right-closing* if the first difference between the strings always causes a difference between their
outputs, at most d steps later. The least such d is the *delay*.

If the gap is at least the delay, then the sequence is noncorrelated. The idea of the proof is as
follows, and the full proof is in docs/mathematics/families.rst.

1. Compare the windows of n and of n + m at the same places, and take the most significant window
   whose two outputs differ. Call these outputs o and o'.
2. Let i be the highest place at which n and n + m differ. The word y of our window ends at most d
   places below i. As the gap is at least d, the digit x of our window lies at least w places above
   i. So no word y that contains x also contains a digit in which the two numbers differ.
3. Let x run through all digits, in both numbers alike. The difference of the numbers is still m.
   By step 2, our window is still the most significant window whose outputs differ.
4. The only factor of a(n) a(n+m) that then varies is H[x, o] H[x, o']. Its sum over x is the scalar
   product of two different columns of H, which is zero.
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
    Return the pattern sequence that is built from a cellular automaton and a Hadamard matrix.

    Let `F` be the rule of the cellular automaton, which maps `w` digits to one digit, and let `H`
    be the matrix. Pad the expansion of `n` with zeros on both sides. A *window* is a block of
    consecutive digits that consists of a digit `x`, a gap of `g` digits, and `w` digits
    `y_1 \ldots y_w`. The term `a(n)` is the product of the entries `H_{x, F(y_1, \ldots, y_w)}`
    over all windows. It satisfies `a(kn) = a(n)`.

    The sequence is noncorrelated if `F` is right-closing with the delay `d` (see
    :func:`closing_delay`) and `g \geq d`. In base 2 it is enough that `g \geq d - 1`. See
    :ref:`cellular` for the proof.

    INPUT:

    - ``rule`` -- the rule `F`, either as a function that takes `w` digits and returns a digit, or
      as its Wolfram number. The Wolfram number is the sum of `F(y) k^y` over all words `y`, where
      the exponent is the word `y` read as an integer in base `k`.
    - ``width`` -- the number `w \geq 1` of digits that the rule reads
    - ``gap`` -- the gap `g \geq 0`, or ``None`` (default) for the least gap that makes the sequence
      noncorrelated. With ``None`` the rule must be right-closing. With an explicit gap, any rule is
      accepted.
    - ``k`` -- the base: 2 (default) or a multiple of 4
    - ``hadamard`` -- the matrix `H`, or ``None`` (default) for Sage's Hadamard matrix of order
      ``k``, normalised so that its first row and column are all 1. If a window of zeros would
      contribute the factor `-1`, then `-H` is used instead of `H`.
    - ``reverse`` -- boolean (default: ``False``); whether to read each window backwards, so that
      `x` is its least significant digit

    ALGORITHM:

    To find the least gap, we decide noncorrelation exactly for `g = 0, 1, \ldots` in turn. The
    search ends at the latest at the gap `d`, or `d - 1` in base 2, which needs no test.

    EXAMPLES:

    A rule that is a permutation as a function of its last digit has the delay 0, and gives a
    saturated sequence (see :func:`saturated_sequence`)::

        sage: from sage_patseq import cellular_sequence
        sage: cellular_sequence(lambda y: y, 1)
        Pattern sequence {11} in base 2: 1, 1, 1, -1, 1, 1, -1, 1, ...
        sage: cellular_sequence(86, 3, gap=2).is_saturated()
        True

    Other rules can give noncorrelated sequences that are not saturated, and so refute Conjecture
    1.1 of Konieczny [Kon2021]_. The next rule flips each digit that has ``01`` on its left and
    ``0`` on its right::

        sage: flip = lambda a, b, c, d: (c + (1 - a)*b*(1 - d)) % 2
        sage: a = cellular_sequence(flip, 4)
        sage: a.length(), a.is_dilation_invariant(), a.is_noncorrelated(), a.is_saturated()
        (6, True, True, False)
        sage: [cellular_sequence(flip, 4, gap).is_noncorrelated() for gap in range(3)]
        [False, True, True]

    In base 4 there is a noncorrelated sequence of length 3 that is not saturated. Its rule reads
    each digit as two bits, and shifts the input by one bit::

        sage: a = cellular_sequence(lambda u, v: (2*u + v//2) % 4, 2, k=4, reverse=True)
        sage: a.length(), a.is_noncorrelated(), a.is_saturated()
        (3, True, False)

    Wolfram's rule 30 is a permutation as a function of its first digit, but is not right-closing.
    The error message, which says "closing" for short, shows two inputs with the same outputs::

        sage: cellular_sequence(30, 3)
        Traceback (most recent call last):
        ...
        ValueError: the rule is not closing: the inputs 0101(001) and 0110(010) have the same
        outputs, where the digits in brackets repeat for ever; choose a gap with gap= to build the
        sequence anyway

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
    matrices.check_existence(k)
    require_table(k, width + (gap or 0) + 1)
    if hadamard is None:
        # The matrix holds exponents of -1, so ^ multiplies entries. The second line normalises it.
        matrix = matrices.construct(k, 2)
        matrix = matrix ^ matrix[0] ^ matrix[:, :1] ^ matrix[0, 0]
    else:
        matrix = matrices.exponents_of(hadamard, k, 2, "the matrix")
    outputs = _outputs(rule, width, k)
    # We compute ``exponents`` so that H[x, F(y)] is (-1)^exponents[x, y]. Infinitely many windows
    # consist of zeros, so they must contribute the factor 1. If they would contribute -1, the ^
    # replaces H by -H.
    exponents = matrix[:, outputs] ^ matrix[0, outputs[0]]
    if gap is not None:
        return _with_gap(exponents, width, gap, reverse)
    delay = delay_or_collision(outputs, k, width)
    if isinstance(delay, Collision):
        u, v = (f"{spell(head, k)}({spell(cycle, k)})" for head, cycle in zip(*delay))
        raise ValueError(
            f"the rule is not closing: the inputs {u} and {v} have the same outputs, where the "
            "digits in brackets repeat for ever; choose a gap with gap= to build the sequence "
            "anyway"
        )
    enough = max(delay - 1, 0) if k == 2 else delay
    for smaller in range(enough):
        if (sequence := _with_gap(exponents, width, smaller, reverse)).is_noncorrelated():
            return sequence
    return _with_gap(exponents, width, enough, reverse)


@with_usage
def closing_delay(rule: Any, width: Any, k: Any = 2) -> Any:
    r"""
    Return the delay of a right-closing cellular automaton, or ``+Infinity`` for any other rule.

    Let `F` be the rule and `w` its width. The *outputs* of an input `v_1 v_2 v_3 \ldots` are the
    digits `F(v_1 \ldots v_w)`, `F(v_2 \ldots v_{w+1})`, and so on. The rule is *right-closing* with
    the delay `d` if the digits `v_1, \ldots, v_{w-1}` and the first `d + 1` outputs always
    determine the next digit `v_w`. This function returns the least such `d`.

    INPUT:

    - ``rule``, ``width`` -- as for :func:`cellular_sequence`
    - ``k`` -- the base, any integer `\geq 2` (default: 2)

    ALGORITHM:

    For `j = 1, 2, \ldots`, we compute the pairs of words of `w - 1` digits that can be continued so
    that their next `j` outputs agree. Each value of `j` takes `k^{2w}` steps.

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
    """Return the outputs of the rule on all words of ``width`` digits, in lexicographic order."""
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
    """
    Check that ``value``, the output of a rule on ``window``, is a digit, and return it as an
    ``int``.

    Booleans and integers modulo n are accepted as well as integers.
    """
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
    """
    Return the product over all windows of (-1)^exponents[x, y], as a pattern sequence.

    A window consists of a digit x, then ``gap`` digits, then a word y of ``width`` digits.
    """
    k, length = len(exponents), width + gap + 1
    require_table(k, length)
    table = np.tile(exponents, k**gap)
    if reverse:
        table = table.reshape((k,) * length).T
    # The array ``table`` lists the exponent of every possible window. Let c be the pattern sequence
    # with one pattern for each window, weighted by this exponent. Then c(n) is the product over the
    # windows that end at a digit of n, and omits the windows that extend into the zeros on the
    # right of n. The term c(k^t n), for large t, includes these windows too. So the sequence that
    # we want is the invariant part of c.
    return of_form(Form.from_exponents(k, 2, table.ravel()).invariant_part())
