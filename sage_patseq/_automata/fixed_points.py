"""
The infinite words to which the iterates of a morphism tend.

A letter is *mortal* if some power of the morphism f erases it, and *growing* if its iterates get
arbitrarily long. An infinite fixed point grows from the letter a if f(a) = uav, where every letter
of u is mortal and some letter of v is not. Most often u is empty, and f is prolongable on a.
"""

from collections.abc import Iterator

from sage_patseq._automata.partitions import Transitions
from sage_patseq._automata.substitution import Substitution, immortal, joined
from sage_patseq._limits import require
from sage_patseq._progress import tracked


def _cycles(rows: Transitions) -> Iterator[tuple[list[int], bool]]:
    """
    Yield the cycles of the map from a letter to the first immortal letter of its image.

    With each cycle comes whether its letters grow, as they do if some image on the cycle has a
    second immortal letter.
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
    Return each letter from which an infinite fixed point of a power grows, with the least power.

    The second result is the set of the letters among them that begin their own fixed point.
    """
    periods, prolongable = dict[int, int](), set[int]()
    for cycle, grows in _cycles(rows):
        if grows:
            periods.update(dict.fromkeys(cycle, len(cycle)))
            if [rows[member][0] for member in cycle] == [*cycle[1:], cycle[0]]:
                prolongable.update(cycle)
    return dict(sorted(periods.items())), prolongable


def growing_letters(rows: Transitions) -> set[int]:
    """Return the growing letters, which stay immortal when the bounded cycles are erased."""
    # WordMorphism.growing_letters() would need a Sage word for each of perhaps a million images.
    bounded = {letter for cycle, grows in _cycles(rows) if not grows for letter in cycle}
    return immortal([() if letter in bounded else row for letter, row in enumerate(rows)])


def limit(substitution: Substitution) -> Substitution | None:
    """
    Return the limit of the iterates of the letter 0, as a substitution that is prolongable on 0.

    Each iterate is cut after its first growing letter. If these prefixes settle on a word x, then
    f(x) = xv, and the limit is x v f(v) ...; so x becomes a new letter. If they do not settle, the
    result is ``None``.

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
    # Within len(rows) steps the first growing letter is on its cycle. As many more steps bring the
    # letters before it to their cycles, and as many again erase the mortal letters left behind.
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
