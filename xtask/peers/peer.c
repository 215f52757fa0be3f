/* The C peer: loops across paths that GCC vectorises with libmvec, and OpenMP over batches. */

#include <math.h>
#include <omp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LANES = 128, BINS = 200, LONGEST = 4096, REPEATS = 3, WATCH_SECONDS = 4 };
static const double ALPHA = 0.33, S1 = 0.36, S2 = 0.43, MU = 0.38, GAMMA = 20.66, BETA = 0.58, A = 1.42, SIGMA = 0.19;
static const double ETA = 2 / (0.36 + 0.43), MARGIN = 1e-9;

typedef struct {
    _Alignas(64) double k[LANES], s[LANES], p[LANES];
} Paths;

static void reset(Paths *paths) {
    for (int i = 0; i < LANES; i++) paths->k[i] = paths->s[i] = paths->p[i] = 1;
}

/* One library call to a loop: no vector register survives a call, so a fused loop would spill. */
static inline void advance(Paths *restrict paths, const double *restrict shocks) {
    _Alignas(64) double decay[LANES], output[LANES];
    for (int i = 0; i < LANES; i++) decay[i] = exp(-GAMMA * (paths->k[i] - 1));
    for (int i = 0; i < LANES; i++) output[i] = ALPHA * log(paths->k[i]);
    __asm__ volatile("" : : "r"(output) : "memory"); /* keeps exp(a log k) from becoming the slower pow */
    for (int i = 0; i < LANES; i++) output[i] = exp(output[i]);
    for (int i = 0; i < LANES; i++) {
        double p = paths->p[i], target = ETA * (S1 + (S2 - S1) / (1 + decay[i]));
        paths->p[i] = p = fmin(fmax(p + A * (target - p) + SIGMA * sqrt(p * (ETA - p)) * shocks[i], MARGIN), ETA - MARGIN);
        paths->s[i] += BETA * (p - paths->s[i]);
        paths->k[i] += MU * (paths->s[i] * output[i] - paths->k[i]);
    }
}

/* Box-Muller on one xoshiro256+ for each lane. */
static inline void draw(uint64_t state[4][LANES], double *restrict normals) {
    _Alignas(64) double uniform[LANES], radius[LANES / 2];
    for (int i = 0; i < LANES; i++) {
        uint64_t a = state[0][i], b = state[1][i], c = state[2][i] ^ a, d = state[3][i] ^ b;
        uint64_t bits = (a + state[3][i]) >> 12 | 0x3ff0000000000000;
        memcpy(&uniform[i], &bits, sizeof bits);
        state[0][i] = a ^ d, state[1][i] = b ^ c, state[2][i] = c ^ b << 17, state[3][i] = d << 45 | d >> 19;
    }
    for (int i = 0; i < LANES / 2; i++) radius[i] = sqrt(-2 * log(2 - uniform[i]));
    for (int i = 0; i < LANES / 2; i++) normals[i] = radius[i] * cos(2 * M_PI * uniform[LANES / 2 + i]);
    for (int i = 0; i < LANES / 2; i++) normals[LANES / 2 + i] = radius[i] * sin(2 * M_PI * uniform[LANES / 2 + i]);
}

static int time_steps(const char *file, int count, int passes) {
    FILE *input = fopen(file, "rb");
    if (!input || fseek(input, 0, SEEK_END)) return 1;
    int rows = ftell(input) / sizeof(double) / count, batches = count / LANES;
    double (*shocks)[rows][LANES] = aligned_alloc(64, sizeof(double) * rows * count), best = 1e300, sum = 0, squares = 0;
    rewind(input);
    for (int row = 0; row < rows; row++)
        for (int batch = 0; batch < batches; batch++)
            if (fread(shocks[batch][row], sizeof(double), LANES, input) != LANES) return 1;

    Paths paths[batches];
    double until = omp_get_wtime() + WATCH_SECONDS;
    for (int repeat = 0; repeat < REPEATS || omp_get_wtime() < until; repeat++) {
        for (int batch = 0; batch < batches; batch++) reset(&paths[batch]);
        double start = omp_get_wtime();
        for (int pass = 0; pass < passes; pass++)
            for (int batch = 0; batch < batches; batch++)
                for (int row = 0; row < rows; row++) advance(&paths[batch], shocks[batch][row]);
        best = fmin(best, omp_get_wtime() - start);
    }
    for (int i = 0; i < count; i++) {
        double k = paths[i / LANES].k[i % LANES];
        sum += k, squares += k * k;
    }
    printf("{\"seconds\": %g, \"statistics\": [%.12g, %.12g]}\n", best, sum / count, sqrt((squares - sum * sum / count) / (count - 1)));
    return 0;
}

static int time_job(int count, long steps, int threads) {
    static long histogram[BINS], spells[2 * LONGEST];
    double sum = 0, squares = 0, start = omp_get_wtime();
#pragma omp parallel for num_threads(threads) schedule(dynamic) reduction(+ : sum, squares, histogram, spells)
    for (int batch = 0; batch < count / LANES; batch++) {
        _Alignas(64) uint64_t state[4][LANES];
        _Alignas(64) double shocks[LANES];
        _Alignas(64) long upper[LANES] = {0}, since[LANES] = {0}, switched[LANES], bin[LANES];
        for (int i = 0; i < 4 * LANES; i++) {
            uint64_t z = (batch * 4 * LANES + i + 1) * 0x9e3779b97f4a7c15;
            z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9, z = (z ^ z >> 27) * 0x94d049bb133111eb;
            state[i / LANES][i % LANES] = z ^ z >> 31;
        }
        Paths paths;
        reset(&paths);
        for (long now = 0; now < steps; now++) {
            draw(state, shocks);
            advance(&paths, shocks);
            for (int i = 0; i < LANES; i++) {
                double k = paths.k[i];
                sum += k, squares += k * k;
                bin[i] = (int)fmin(100 * k, BINS - 1);
                switched[i] = (upper[i] & (k < 0.95)) | (~upper[i] & (k > 1.05));
            }
            /* Listing the switches without a branch avoids a misprediction for each. */
            int list[LANES], listed = 0;
            for (int i = 0; i < LANES; i++) histogram[bin[i]]++, list[listed] = i, listed += switched[i];
            while (listed--) {
                int i = list[listed];
                spells[upper[i] * LONGEST + (now - since[i] < LONGEST ? now - since[i] : LONGEST - 1)]++;
                upper[i] ^= 1, since[i] = now;
            }
        }
    }
    double seconds = omp_get_wtime() - start, n = (double)count * steps, in_band = 0, length[2] = {0}, finished[2] = {0};
    for (int i = 95; i < 105; i++) in_band += histogram[i];
    for (int i = 0; i < 2 * LONGEST; i++) length[i / LONGEST] += spells[i] * (i % LONGEST), finished[i / LONGEST] += spells[i];
    printf("{\"seconds\": %g, \"statistics\": [%g, %g, %g, %g, %g]}\n", seconds, sum / n, sqrt(squares / n - sum * sum / n / n),
           in_band / n, length[0] / finished[0], length[1] / finished[1]);
    return 0;
}

int main(int count, char **arguments) {
    if (count != 5) return 2;
    if (!strcmp(arguments[1], "step")) return time_steps(arguments[2], atoi(arguments[3]), atoi(arguments[4]));
    return time_job(atoi(arguments[2]), atol(arguments[3]), atoi(arguments[4]));
}
