"""
The balanced pair algorithm, which finds one substitution that generates two given sequences.

Take a word in the letters of the first substitution and a word in the letters of the second. The
pair is *balanced* if, at every level, the supertiles of the two words have the same total length.

First the two substitutions are aligned, so that their start letters form a balanced pair. For this,
each morphism may be replaced by a power, and the words of its letters by the supertiles of a higher
level. Then the two morphisms are applied to the pair, and the result is split into the shortest
possible balanced pairs. The same is done with every pair that appears. If only finitely many pairs
appear, they are the letters of a substitution that generates both sequences.

See ``docs/mathematics/words.rst``.
"""

from itertools import islice, takewhile

from sage_patseq._automata.substitution import Substitution, joined

_LONGEST = 2**128  # the alignment compares only supertiles that are shorter than this
_MOST_LEVELS = 2**10  # the largest number of levels whose lengths are compared
# The search gives up when the total length of the images of all the pairs exceeds this number.
_MOST_LETTERS = 2**18


def _first_lengths(substitution: Substitution) -> dict[int, int]:
    """Return a dictionary from the lengths of the start letter's supertiles to their levels."""
    lengths = (lengths[0] for lengths in islice(substitution.lengths(), _MOST_LEVELS))
    return {size: level for level, size in enumerate(takewhile(_LONGEST.__gt__, lengths))}


def _aligned(first: Substitution, second: Substitution) -> list[Substitution]:
    """
    Rewrite two substitutions so that their start letters have supertiles of equal lengths.

    For example, the start letter of the Fibonacci morphism has supertiles of the lengths 1, 2, 3,
    5, 8, 13, 21, .... For the cube of this morphism, the lengths are 1, 5, 21, .... The common
    lengths occur at every third level of the first substitution, and at every level of the second.
    So the first morphism is replaced by its cube, and the second is kept.

    In general, the code takes three steps.

    1. Find the lengths that the supertiles of the two start letters have in common. If there are
       fewer than two, return an empty list.
    2. In each substitution, take the two levels that have the two largest common lengths. Their
       difference is the *spacing* of that substitution.
    3. From the largest common length, go down by one spacing in each substitution, for as long as
       this leads to the next smaller common length.

    Return the two rewritten substitutions. In each, the level that step 3 reaches becomes the level
    0, and the morphism is raised to the power of the spacing.
    """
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
    """
    Return an integer weight for each letter, which encodes its lengths at the first ``depth``
    levels.

    The weight is the sum, over these levels j, of 2^(64 j) times the length of the supertile of
    level j. So the two words of a balanced pair have the same total weight.
    """
    levels = islice(substitution.lengths(), depth)
    return [sum(x << 64 * j for j, x in enumerate(lengths)) for lengths in zip(*levels)]


def _pairs(first: Substitution, second: Substitution) -> Substitution | None:
    """Run the algorithm on two aligned substitutions. Return ``None`` if it fails or gives up."""
    # The weights only suggest where to split, and the result does not rely on them. The pairs are
    # proved balanced by induction on the level: the two sides of each pair are checked to have
    # equally many values, and the image of each pair is a concatenation of pairs.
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
    Return a substitution whose value at n is the pair of the values of two sequences at n.

    Return ``None`` if the balanced pair algorithm finds no such substitution.

    EXAMPLES::

        sage: from sage_patseq._automata.morphisms import fixed_point
        sage: from sage_patseq._morphic.balanced import balanced_pairs
        sage: texts = '0->01, 1->0', '0->01001, 1->010', '0->01, 1->00'
        sage: f, cube, other = (fixed_point(text, None, None) for text in texts)
        sage: balanced_pairs(f, cube).values(), balanced_pairs(f, other)
        ([(0, 0), (1, 1)], None)
    """
    # If the supertiles of the two substitutions have the same boundaries, pairs of letters suffice.
    if (pairs := first.paired(second)) is not None:
        return pairs
    aligned = _aligned(first, second)
    return _pairs(*aligned) if aligned else None
