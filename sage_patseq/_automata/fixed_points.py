"""
The infinite fixed points of a morphism, and the limits of its iterates.

A letter a is *mortal* if some power of the morphism f erases it, and *immortal* otherwise. It is
*growing* if its iterates f^j(a) become arbitrarily long.

An infinite fixed point *grows from* the letter a if f(a) = uav, where every letter of u is mortal
and some letter of v is immortal. In the usual case u is empty. Then f is called *prolongable* on a,
and the fixed point begins with a.

In this module, a morphism is given as ``rows``, where ``rows[a]`` is the image of the letter a.
"""

from collections.abc import Iterator

from sage_patseq._automata.partitions import Transitions
from sage_patseq._automata.substitution import Substitution, immortal, joined
from sage_patseq._limits import require
from sage_patseq._progress import tracked


def _cycles(rows: Transitions) -> Iterator[tuple[list[int], bool]]:
    """
    Yield the cycles of the map that sends a letter a to the first immortal letter of f(a).

    This map is defined on the immortal letters. Each cycle is yielded with a boolean that says
    whether its letters are growing. They are growing exactly if some letter of the cycle has at
    least two immortal letters in its image.
    """
    lasting = immortal(rows)
    kept = [[child for child in row if child in lasting] for row in rows]
    seen: set[int] = set()
    for letter in sorted(lasting):
        path = []
        while letter not in seen:
            seen.add(letter)
            path.append(letter)
            letter = kept[letter][0]
        if letter in path:
            cycle = path[path.index(letter) :]
            yield cycle, any(len(kept[member]) > 1 for member in cycle)


def seeds(rows: Transitions) -> tuple[dict[int, int], set[int]]:
    """
    Find the letters from which an infinite fixed point of some power of the morphism grows.

    The first result is a dictionary that sends each such letter to the least exponent that works.
    The second result is the set of those letters on which that power is prolongable.
    """
    periods, prolongable = dict[int, int](), set[int]()
    for cycle, grows in _cycles(rows):
        if grows:
            periods.update(dict.fromkeys(cycle, len(cycle)))
            if [rows[member][0] for member in cycle] == [*cycle[1:], cycle[0]]:
                prolongable.update(cycle)
    return dict(sorted(periods.items())), prolongable


def growing_letters(rows: Transitions) -> set[int]:
    """
    Return the set of the growing letters.

    Erase the letters of every cycle from :func:`_cycles` that does not grow. The growing letters
    are exactly the letters that are still immortal afterwards.
    """
    # We do not call Sage's WordMorphism.growing_letters(), because it would need a Sage word for
    # each image, and there may be a million images.
    bounded = {letter for cycle, grows in _cycles(rows) if not grows for letter in cycle}
    return immortal([() if letter in bounded else row for letter, row in enumerate(rows)])


def limit(substitution: Substitution) -> Substitution | None:
    """
    Return the limit of the iterates f^j(0), as a substitution that is prolongable on 0.

    Cut each iterate just after its first growing letter, and keep the prefix. If the letter 0 is
    not growing, or if these prefixes are not eventually constant, return ``None``.

    Otherwise the prefixes are eventually equal to one word x, and f(x) = xv for some word v. The
    limit is then the product of the words x, v, f(v), f^2(v), and so on. In the result, the letter
    0 stands for the whole word x.

    EXAMPLES::

        sage: from sage_patseq._automata.fixed_points import limit
        sage: from sage_patseq._automata.substitution import Substitution
        sage: limit(Substitution(((2r, 0r, 1r), (0r,), ()), ('a', 'b', 'c'))).words[0]
        ('c', 'a')
    """
    rows, words = substitution
    growing, prefix = growing_letters(rows), (0,)
    if 0 not in growing:
        return None
    # With n letters, 3n steps are enough. Within the first n steps, the first growing letter of the
    # iterates starts to repeat periodically. Within the next n steps, the immortal letters in front
    # of it start to repeat too. The last n steps erase the mortal letters that were produced on the
    # way.
    for _ in tracked(range(3 * len(rows) + 1), "iterates"):
        require("table_size", sum(len(rows[a]) for a in prefix), "an iterate", "letters or more")
        image = joined(rows, prefix)
        size = 1 + next(place for place, letter in enumerate(image) if letter in growing)
        if image[:size] == prefix:
            break
        prefix = image[:size]
    else:
        return None
    if size == 1:
        return substitution.below(prefix[0])
    new = len(rows)
    return Substitution([*rows, (new, *image[size:])], [*words, joined(words, prefix)]).below(new)
