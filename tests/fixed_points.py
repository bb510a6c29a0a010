"""Seeded morphisms, and their fixed points by the definition."""

from sage.combinat.words.morphism import WordMorphism

from sage_patseq import MorphicSequence


def prefix(images, words, size, start=0):
    """The first terms, by the definition: the fixed point is read while it is written."""
    letters, terms = list(images[start]), []
    for place, letter in enumerate(letters):
        letters += images[letter] if place and len(letters) <= 41 * size else []
        terms += words[letter]
        if len(terms) >= size or place > 40 * size:
            break
    return terms[:size]


def made(images, words, start=0):
    return MorphicSequence(images, start=start).image(dict(enumerate(words)))


def any_morphism(rng, size, lengths):
    images = {a: rng.choices(range(size), k=rng.choice(lengths)) for a in range(size)}
    images[0] = [0, *rng.choices(range(size), k=rng.randint(1, 2))]
    return images


def primitive_morphism(rng, size):
    while True:
        images = any_morphism(rng, size, [1, 1, 2, 3])
        if (f := WordMorphism(images)).is_endomorphism() and f.is_primitive():
            return images


def is_infinite(images, words):
    """Whether the word has no end: a value comes after the first supertile of each low level."""
    letters, size = set(images[0][1:]), len(images)
    for level in range(size + 12):  # no cycle of sets of at most 5 letters is longer than 12
        if level >= size and any(words[a] for a in letters):
            return True
        letters = {b for a in letters for b in images[a]}
    return False


def seeded_sequences(rng, count, values=(0, 1), erasing_words=True):
    """Yield morphisms of 2 to 4 letters, erasing ones included, their words and their sequences."""
    while count:
        images = any_morphism(rng, rng.randint(2, 4), [0, 1, 1, 1, 2, 2, 3])
        lengths = [0, 1, 1, 1, 2] if erasing_words else [1]
        words = [rng.choices(values, k=rng.choice(lengths)) for _ in images]
        if is_infinite(images, words):
            count -= 1
            yield images, words, made(images, words)
