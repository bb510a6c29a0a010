/* Search the rewirings of docs/mathematics/zigzag.rst for binary sequences of length LENGTH.
 *
 * Joins have a span D between the two arguments. A marker has y at the place 0, x at X < D, and at
 * most D - 2 fixed digits, each within LENGTH places of both y - D and x + D. They must keep the y
 * of one marker off the x of another. A basis of the two arriving bits gives the one that x sees
 * and the one that passes; a basis of y and the passing bit gives the two that leave.
 *
 * With L = 2^(LENGTH - 1), gamma(Lm) != 0 rules out the product with any factor of period L. Each
 * rewiring that is not too long and has no such m below BOUND is printed, then the number tried.
 */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { K = 1 << LENGTH, L = K / 2, DEPTH = 11, BOUND = 1 << DEPTH, PLACES = 48, SAMPLES = 64 };
enum { ONE = 3 << 28 };
typedef uint64_t Bits; /* one digit of each of 64 integers */

static int D, X, fixed, place[8], digit[8], seen, passing, from_x, from_y;
static long tried;
static Bits samples[SAMPLES][PLACES];
static int32_t h[2 * K], g[3 * DEPTH + 2][L], spare[2][L], rounded; /* g at the scale ONE */

static Bits combine(int form, Bits a, Bits b) { return (form & 1 ? a : 0) ^ (form & 2 ? b : 0); }

static Bits odd_joins(const Bits *d, int size) {
    Bits arriving[PLACES + 16] = {0}, odd = 0;
    memcpy(arriving + D, d, size * sizeof *d);
    for (int y = 0, x = X; y < size; y++, x++) {
        Bits marked = ~0ull, u = arriving[x], v = arriving[y], through = combine(passing, u, v);
        for (int j = 0; j < fixed; j++) {
            int i = y + place[j];
            marked &= i < 0 ? 0 : (i < size ? d[i] : 0) ^ (digit[j] - 1ull);
        }
        arriving[x] ^= marked & (u ^ combine(seen, u, v) ^ d[y]);
        arriving[x + D] ^= marked & (arriving[x + D] ^ combine(from_x, d[y], through));
        arriving[y + D] ^= marked & (arriving[y + D] ^ combine(from_y, d[y], through));
        odd ^= v & ~marked & d[y];
    }
    return odd;
}

static Bits quotient(const Bits *d, int size) {
    return odd_joins(d, size) ^ odd_joins(d + 1, size - 1);
}

static Bits random_bits(void) {
    static Bits state = 1;
    state ^= state << 13, state ^= state >> 7;
    return state ^= state << 17;
}

/* Random integers, with markers planted at the distances at which they share a join. */
static void plant(void) {
    for (int s = 0; s < SAMPLES; s++) {
        Bits *d = samples[s], planted[PLACES];
        for (int i = 0; i < PLACES; i++) d[i] = random_bits();
        for (int y = 0, step = D + (s % 3 - 1) * X; y < PLACES - LENGTH; y++) {
            planted[y] = random_bits() & random_bits() & random_bits() & random_bits();
            if (y >= step) planted[y] |= planted[y - step];
            for (int j = 0; j < fixed; j++) {
                int i = y + place[j];
                if (i >= 0) d[i] = digit[j] ? d[i] | planted[y] : d[i] & ~planted[y];
            }
        }
    }
}

static int too_long(void) {
    for (int s = 0; s < SAMPLES; s++)
        if (quotient(samples[s], PLACES) != quotient(samples[s], LENGTH)) return 1;
    return 0;
}

/* Get g_m from g_{m/2} and the next, and return whether it is not zero. */
static int advance(const int32_t *low, const int32_t *high, long m, int32_t *restrict out) {
    const int32_t *turned = h + m % K, *carried = m & 1 ? high : low;
    int32_t any = 0;
    for (int r = 0; r < L / 2; r++)
        for (int s = 2 * r, last = 0; last < 2; s++, last++) {
            const int32_t *from = (last ? carried : low) + r;
            int32_t sum = h[s] * turned[s] * from[0] + h[s + L] * turned[s + L] * from[L / 2];
            any |= sum, out[s] = sum >> 1;
        }
    rounded |= any & 1;
    return any != 0;
}

static int correlated_at_multiple(const int32_t *vector, long m) {
    int64_t total = 0;
    for (int t = 1; t < LENGTH; vector = spare[t++ % 2])
        if (!advance(vector, vector, m << t, spare[t % 2])) return 0;
    for (int s = 0; s < L; s++) total += vector[s];
    return total != 0;
}

static int correlated_below(const int32_t *low, const int32_t *high, long m, int depth) {
    if (!depth) return correlated_at_multiple(low, m);
    int32_t *a = g[3 * depth - 1], *b = g[3 * depth], *c = g[3 * depth + 1];
    int even = advance(low, low, 2 * m, a), odd = advance(low, high, 2 * m + 1, b);
    if ((even || odd) && correlated_below(a, b, 2 * m, depth - 1)) return 1;
    int next = advance(high, high, 2 * m + 2, c);
    return (odd || next) && correlated_below(b, c, 2 * m + 1, depth - 1);
}

static int correlated(void) {
    for (int r = 0; r < K; r += 64) {
        Bits d[LENGTH];
        for (int i = 0; i < LENGTH; i++)
            d[i] = i < 6 ? ~(~0ull / ((1ull << (1 << i)) + 1)) : -(Bits)(r >> i & 1);
        Bits odd = quotient(d, LENGTH);
        for (int j = 0; j < 64; j++) h[r + j] = h[K + r + j] = odd >> j & 1 ? -1 : 1;
    }
    int32_t *one = g[0], *two = g[1]; /* g_1, by the trailing 1s of s */
    for (int run = 1; run < L; run *= 2)
        for (int s = run - 1; s < L; s += 2 * run)
            one[s] = (h[s] * h[s + 1] * (run == 1 ? ONE : one[s / 2]) +
                      h[s + L] * h[s + L + 1] * (run == 1 ? ONE : one[(s + L) / 2])) / 2;
    one[L - 1] = h[L - 1] * h[L] * one[L / 2 - 1] / (2 - h[K - 1]);
    rounded = 0;
    advance(one, one, 2, two);
    for (int depth = 0; depth < DEPTH; depth++)
        if (correlated_below(one, two, 1, depth)) return !rounded;
    return 0;
}

static void try_marker(void) {
    int apart = 0;
    for (int i = 0; i < fixed; i++)
        for (int j = 0; j < i; j++) apart |= place[i] - place[j] == X && digit[i] != digit[j];
    if (!apart) return;
    plant();
    for (int forms = 0; forms < 81; forms++) {
        seen = forms % 3 + 1, passing = forms / 3 % 3 + 1;
        from_x = forms / 9 % 3 + 1, from_y = forms / 27 + 1;
        if (seen == passing || from_x == from_y) continue;
        tried++;
        if (too_long() || correlated()) continue;
        printf("span %d, x at %d, forms %d%d%d%d, digits", D, X, seen, passing, from_x, from_y);
        for (int j = 0; j < fixed; j++) printf(" %d:%d", place[j], digit[j]);
        puts("");
    }
}

static void try_markers_from(int lowest) {
    try_marker();
    for (int i = lowest; i < LENGTH - D && fixed < D - 2; i++)
        for (int d = 0; d < 2 && i != 0 && i != X; d++) {
            place[fixed] = i, digit[fixed++] = d;
            try_markers_from(i + 1);
            fixed--;
        }
}

int main(int count, char **arguments) {
    for (D = atoi(arguments[1]); D <= atoi(arguments[count - 1]); D++)
        for (X = 1; X < D; X++) try_markers_from(X + D - LENGTH + 1);
    printf("%ld\n", tried);
}
