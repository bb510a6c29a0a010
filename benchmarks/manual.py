"""The cases that docs/performance.rst shows: the name of each case, and the title of its row."""

TITLES = {
    "verdict, random, binary length 20": "verdict on a random set of patterns of length 20",
    "verdict, noncorrelated, length 6": "verdict on a noncorrelated sequence of length 6",
    "three points: verdict, late failure, base 3, length 4": (
        "verdict at three points, base 3 and length 4"
    ),
    "gamma(10^1000), length 8": "gamma(10^1000) at length 8",
    "first 10^6 coefficients, length 4": "the first 10^6 correlations at length 4",
    "minimal representation, length 4": "minimal linear representation at length 4",
    "minimal representation, length 6": "minimal linear representation at length 6",
    "reading 50000 states, random": "reading an automaton of 50000 states",
    "random automaton, 1000 states: verdict": "verdict on an automaton of 1000 states",
    "random automaton, 2000 states: gamma(10^18)": "gamma(10^18) for 2000 states",
    "random automaton, 20 states: minimal representation": (
        "minimal linear representation for 20 states"
    ),
    "guessing 600 small automata from 80 terms": "guessing an automaton from 80 terms",
    "guessing 600 small automata from 1000 terms": "guessing an automaton from 1000 terms",
    "morphic: at 10^100, Fibonacci": "three values at 10^100 for the Fibonacci word",
    "morphic: at 10^100, Pisot, 30 letters": "the same for a Pisot morphism of 30 letters",
    "morphic: gamma(1000) of Fibonacci": "gamma(1000) of the Fibonacci word",
    "morphic: 10^5 coefficients of Fibonacci": "the first 10^5 correlations of the Fibonacci word",
    "morphic: gamma(10^12) of a->abbb, b->a": "gamma(10^12) of a->abbb, b->a, which is not Pisot",
    "morphic: gamma(1), random, 200 letters": "gamma(1) of a random morphism of 200 letters",
    "words: factor complexity to 10^6": "the factor complexity up to length 10^6",
    "words: the factors of length 200 of Fibonacci": (
        "the factors of length 200 of the Fibonacci word"
    ),
    "words: frequencies of the factors of length 1000": (
        "the frequencies of all factors of length 1000"
    ),
    "words: a frequency at four places below 10^18": (
        "the frequency of given values at four offsets up to 10^18"
    ),
    "words: gamma(1) of subsequence(10, 3)": "gamma(1) of the subsequence at 10n + 3",
    "words: mean, gamma(1), gamma(7) and frequencies of 1000 small morphisms": (
        "five averages of each of 1000 small morphisms (total time)"
    ),
    "words: equality of small morphisms that share 200 terms": (
        "comparing small morphisms that agree on 200 terms (total time)"
    ),
    "diffraction: eigenvalues, the median of the examples of eigenmorphic": (
        "the dynamical eigenvalues of 13 published examples (median time)"
    ),
    "diffraction: eigenvalues, random morphisms of 12 letters": (
        "the dynamical eigenvalues of a random morphism of 12 letters"
    ),
    "diffraction: an atom to 53 bits": "one atom to 53 bits",
    "diffraction: an atom to 1000 bits": "one atom to 1000 bits",
    "diffraction: the 100 largest atoms of Tribonacci": (
        "the 100 largest atoms of the Tribonacci word"
    ),
    "diffraction: the masses of six sequences of Pisot type": (
        "the spectral masses of a sequence of Pisot type"
    ),
    "diffraction: what is decided for 300 primitive morphisms": (
        "the spectral types of 300 primitive morphisms (total time)"
    ),
    "masses, random with a sign, 2000 states": "the spectral masses of an automaton of 2000 states",
    "correlation dimension, length 5": "the correlation dimension at length 5",
    "sums to 10^100, random automaton of 50 states": (
        "a correlation sum of 10^100 terms, for 50 states"
    ),
    "densities of the differences for 2^20 shifts": (
        "the densities of Cusick's conjecture for 2^20 shifts"
    ),
    "Gelfond exponent, length 3": "the Gelfond exponent at length 3",
    "Gowers exponent, d = 4, Rudin-Shapiro": "the exponent of the norm U^4 of Rudin-Shapiro",
    "census, binary length 5": "the census of values 1 and -1 up to length 5",
    "census, binary length 6": "the census of values 1 and -1 up to length 6",
    "census, base 2, order 4, length 5": "the census of fourth roots of unity up to length 5",
}
