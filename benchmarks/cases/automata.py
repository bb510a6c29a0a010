"""Making automatic sequences: reading, minimising, values and guesses."""

import pickle
import random
import tempfile
import warnings
from pathlib import Path

from harness import case, duration, timed

import sage_patseq as sp


def counter(size):
    """Count the 1s modulo ``size``: refinement finds one state a round."""
    return {n: [n, (n + 1) % size] for n in range(size)}, lambda n: int(n == 0)


def shuffled(size):
    """A random automaton that reaches all its states."""
    rng = random.Random(0)
    images = {n: rng.sample([rng.randrange(size), (n + 1) % size], 2) for n in range(size)}
    images[0] = [0, 1]
    return images, rng.choices([1, -1], k=size)


def every_format(make, size):
    images, coding = make(size)
    text = " ".join(f"[{n}]->[{first}][{second}]" for n, (first, second) in images.items())
    times = {}
    times["dictionary"], s = timed(lambda: sp.AutomaticSequence.from_morphism(images, coding))
    times["text"], _ = timed(lambda: sp.AutomaticSequence.from_morphism(text, coding))
    data = pickle.dumps(s)
    times["pickle"], _ = timed(lambda: pickle.loads(data))
    with tempfile.TemporaryDirectory() as folder:
        s.to_walnut(path := Path(folder, "W.txt"))
        times["Walnut file"], _ = timed(lambda: sp.AutomaticSequence.from_walnut(path))
    return max(times.values()), "; ".join(f"{x}: {duration(t)}" for x, t in times.items())


for name, make in (("counting the 1s", counter), ("random", shuffled)):
    case(f"reading 5000 states, {name}", "linear", make, 5000)(every_format)
    case(f"reading 50000 states, {name}", "5 s", make, 50000)(every_format)


@case("automaton of a pattern of 10000 digits", "linear", 10000)
@case("automaton of a pattern of 1000 digits", "1 s", 1000)
def long_pattern(length):
    a = sp.PatternSequence("1" * (length - 1) + "0")
    return timed(lambda: sp.AutomaticSequence(a))[0], ""


@case("values of degree 100 and 1008", "1 s")
def values():
    from sage.rings.qqbar import QQbar

    numbers = [QQbar.zeta(101), QQbar.zeta(1009), QQbar(1009).sqrt()]
    make = sp.AutomaticSequence.from_morphism
    runs = [timed(lambda x=x: make("0->01, 1->10", [1, x]))[0] for x in numbers]
    return max(runs), f"slowest of {len(runs)}"


@case("guessing 201 states from 10^6 terms", "")
def guessing():
    terms = [int(n % 201 == 0) for n in range(10**6)]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return timed(lambda: sp.AutomaticSequence.guess(terms))[0], ""
