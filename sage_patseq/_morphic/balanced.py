"""
Reading two substitutions side by side, by the balanced pair algorithm.

Pass to levels and powers at which the supertiles of the two start letters are equally long. A pair
of words, one in each alphabet, is *balanced* if their supertiles have equal lengths at every level.
The images of such a pair are cut into the shortest balanced pairs. If the start letters lead to
finitely many pairs, then these are the letters of one substitution that gives both sequences.
"""

from itertools import islice, takewhile

from sage_patseq._automata.substitution import Substitution, joined

_LONGEST = 2**128  # supertile of the start letter that is compared
_MOST_LEVELS = 2**10
_MOST_LETTERS = 2**18  # in all the pairs, before the search is given up


def _first_lengths(substitution: Substitution) -> dict[int, int]:
    """Return the level at which the supertile of the start letter has each length."""
    lengths = (lengths[0] for lengths in islice(substitution.lengths(), _MOST_LEVELS))
    return {size: level for level, size in enumerate(takewhile(_LONGEST.__gt__, lengths))}


def _aligned(first: Substitution, second: Substitution) -> list[Substitution]:
    """Return the two at the lowest levels and powers where those lengths keep agreeing, if any."""
    levels = _first_lengths(first), _first_lengths(second)
    common = [[side[size] for side in levels] for size in levels[0] if size in levels[1]]
    if len(common) < 2:
        return []
    steps = [high - low for low, high in zip(*common[-2:])]
    lowest = common.pop()
    while common and common[-1] == [level - step for level, step in zip(lowest, steps)]:
        lowest = common.pop()
    sides = zip((first, second), lowest, steps)
    return [side.raised(level).power(step).minimal() for side, level, step in sides]


def _weights(substitution: Substitution, depth: int) -> list[int]:
    """Return for each letter one integer that stands for its lengths at the first levels."""
    levels = islice(substitution.lengths(), depth)
    return [sum(x << 64 * j for j, x in enumerate(lengths)) for lengths in zip(*levels)]


def _pairs(first: Substitution, second: Substitution) -> Substitution | None:
    # The weights only guide the cuts. What proves the pairs balanced is that the two words of each
    # are equally long, and that the image of each pair is made of pairs.
    depth = min(len(first.images) + len(second.images), _MOST_LEVELS)
    ours, theirs = _weights(first, depth), _weights(second, depth)
    pairs: list[tuple[tuple[int, ...], tuple[int, ...]]] = [((0,), (0,))]
    numbers, images, words, size = {pairs[0]: 0}, [], [], 0
    for left, right in pairs:
        values = joined(first.words, left), joined(second.words, right)
        left, right = joined(first.images, left), joined(second.images, right)
        size += len(left) + len(right)
        if len(values[0]) != len(values[1]) or size > _MOST_LETTERS:
            return None
        ends, total = {}, 0
        for place, letter in enumerate(right, 1):
            ends[total := total + theirs[letter]] = place
        cuts, total = [(0, 0)], 0
        for place, letter in enumerate(left[:-1], 1):
            if (total := total + ours[letter]) in ends:
                cuts.append((place, ends[total]))
        image = []
        for (i, j), (k, m) in zip(cuts, [*cuts[1:], (len(left), len(right))]):
            image.append(numbers.setdefault(pair := (left[i:k], right[j:m]), len(pairs)))
            if image[-1] == len(pairs):
                pairs.append(pair)
        images.append(tuple(image))
        words.append(tuple(zip(*values)))
    return Substitution(tuple(images), tuple(words)) if images[0][0] == 0 else None


def balanced_pairs(first: Substitution, second: Substitution) -> Substitution | None:
    """
    Return a substitution for the pairs of the terms of two others, if the algorithm finds one.

    EXAMPLES::

        sage: from sage_patseq._automata.morphisms import fixed_point
        sage: from sage_patseq._morphic.balanced import balanced_pairs
        sage: texts = '0->01, 1->0', '0->01001, 1->010', '0->01, 1->00'
        sage: f, cube, other = (fixed_point(text, None, None) for text in texts)
        sage: balanced_pairs(f, cube).values(), balanced_pairs(f, other)
        ([(0, 0), (1, 1)], None)
    """
    if (pairs := first.paired(second)) is not None:  # the two are cut in the same places
        return pairs
    aligned = _aligned(first, second)
    return _pairs(*aligned) if aligned else None
