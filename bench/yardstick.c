// The baseline: the exact grid scan for Tables 1 and 2 in hand-vectorised C. It uses Philox4x32-10
// and Box-Muller, keeps one path in each lane, and updates every record at every step.
//
//   gcc -O3 -march=haswell yardstick.c -lm -lpthread    (AVX2; -march=native takes AVX-512 if present)
//   yardstick PATHS GRID THREADS [SEED]                 prints functional,gamma,alpha,value
#include <immintrin.h>
#include <math.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#ifdef __AVX512F__
#define LANES 16
#define SIMD(name) _mm512_##name
typedef __m512i raw;
#else
#define LANES 8
#define SIMD(name) _mm256_##name
typedef __m256i raw;
#endif

typedef float floats __attribute__((vector_size(4 * LANES)));
typedef uint32_t words __attribute__((vector_size(4 * LANES)));
typedef int32_t ints __attribute__((vector_size(4 * LANES)));
typedef uint64_t longs __attribute__((vector_size(4 * LANES)));

#define MAX SIMD(max_ps)
#define MIN SIMD(min_ps)

enum { FUNCTIONALS = 2, GAMMAS = 6, ALPHAS = 5, MAX_THREADS = 64 };
static const char *const functionals[FUNCTIONALS] = {"page-one-sided", "page"};
static const double gammas[GAMMAS] = {0, .15, .25, .35, .45, .49};
static const double alphas[ALPHAS] = {.01, .025, .05, .1, .25};

typedef struct {
  float weights[GAMMAS], inverse, remaining;
} Point;

static long paths, grid, threads, seed = 1;
static Point *points;
static float *values;

static inline void multiply_wide(words a, uint32_t factor, words *high, words *low) {
  raw factors = SIMD(set1_epi32)(factor);
  longs even = (longs)SIMD(mul_epu32)((raw)a, factors);
  longs odd = (longs)SIMD(mul_epu32)((raw)((longs)a >> 32), factors);
  *high = (words)((even >> 32) | (odd & 0xffffffff00000000ull));
  *low = (words)((even & 0xffffffffull) | (odd << 32));
}

static inline void philox(words x[4], uint32_t key0, uint32_t key1) {
#pragma GCC unroll 10
  for (int round = 0; round < 10; round++) {
    words high0, low0, high1, low1;
    multiply_wide(x[0], 0xD2511F53, &high0, &low0);
    multiply_wide(x[2], 0xCD9E8D57, &high1, &low1);
    x[0] = high1 ^ x[1] ^ key0, x[1] = low1, x[2] = high0 ^ x[3] ^ key1, x[3] = low0;
    key0 += 0x9E3779B9, key1 += 0xBB67AE85;
  }
}

static inline void box_muller(words a, words b, floats z[2]) {
  ints bits = (ints)(__builtin_convertvector((ints)(a >> 1), floats) + .5f) - 0x3f3504f3;
  floats mantissa = (floats)((bits & 0x7fffff) + 0x3f3504f3);
  floats s = (mantissa - 1) / (mantissa + 1), s2 = s * s;
  floats logarithm = (__builtin_convertvector(bits >> 23, floats) - 31) * .69314718f +
                     2 * s * (1 + s2 * (1.f / 3 + s2 * (.2f + s2 / 7)));
  floats radius = SIMD(sqrt_ps)(MAX(-2 * logarithm, (floats){0}));
  floats half = __builtin_convertvector((ints)(b << 1), floats) * (float)(M_PI / 4 / 2147483648.);
  floats h2 = half * half;
  floats sine = half * (1 + h2 * (-1.f / 6 + h2 * (1.f / 120 - h2 / 5040)));
  floats cosine = 1 + h2 * (-.5f + h2 * (1.f / 24 + h2 * (-1.f / 720 + h2 / 40320)));
  z[0] = radius * 2 * sine * cosine;
  z[1] = (floats)((words)(radius * (cosine * cosine - sine * sine)) ^ (b & 0x80000000));
}

static void *scan_paths(void *thread) {
  for (long first = (long)thread * LANES; first < paths; first += threads * LANES) {
    words path;
    for (int lane = 0; lane < LANES; lane++) path[lane] = first + lane;
    floats wiener = {0}, lowest = {0}, highest = {0}, records[FUNCTIONALS][GAMMAS] = {0};

    for (long step = 0; step < grid; step += 4) {
      words x[4] = {(words){0} + (uint32_t)(step / 4), path, {0}, {0}};
      floats z[4];
      philox(x, seed, 7);
      box_muller(x[0], x[1], z), box_muller(x[2], x[3], z + 2);
#pragma GCC unroll 4
      for (int draw = 0; draw < 4; draw++) {
        const Point *point = points + step + draw;
        wiener += z[draw];
        floats level = wiener * point->inverse;
        lowest = MIN(lowest, level), highest = MAX(highest, level);
        floats rise = wiener - point->remaining * lowest;
        floats distances[FUNCTIONALS] = {rise, MAX(rise, point->remaining * highest - wiener)};
#pragma GCC unroll 2
        for (int f = 0; f < FUNCTIONALS; f++)
#pragma GCC unroll 6
          for (int g = 0; g < GAMMAS; g++) records[f][g] = MAX(records[f][g], distances[f] * point->weights[g]);
      }
    }

    for (int f = 0; f < FUNCTIONALS; f++)
      for (int g = 0; g < GAMMAS; g++)
        for (int lane = 0; lane < LANES && first + lane < paths; lane++)
          values[(f * GAMMAS + g) * paths + first + lane] = records[f][g][lane];
  }
  return NULL;
}

static int ascending(const void *a, const void *b) {
  return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

int main(int argc, char **argv) {
  if (argc >= 4) paths = atol(argv[1]), grid = atol(argv[2]), threads = atol(argv[3]);
  if (argc == 5) seed = atol(argv[4]);
  if (paths < 1 || grid < 4 || grid % 4 || threads < 1 || threads > MAX_THREADS)
    return fputs("usage: yardstick PATHS GRID THREADS [SEED]; GRID a multiple of 4, THREADS at most 64\n", stderr), 2;

  values = malloc(sizeof *values * FUNCTIONALS * GAMMAS * paths);
  points = malloc(sizeof *points * grid);
  for (long k = 1; k <= grid; k++) {
    for (int g = 0; g < GAMMAS; g++) points[k - 1].weights[g] = pow((double)k / grid, -gammas[g]) / sqrt(grid);
    points[k - 1].inverse = k < grid ? 1. / (grid - k) : 0;
    points[k - 1].remaining = grid - k;
  }

  pthread_t workers[MAX_THREADS];
  for (long thread = 0; thread < threads; thread++) pthread_create(workers + thread, NULL, scan_paths, (void *)thread);
  for (long thread = 0; thread < threads; thread++) pthread_join(workers[thread], NULL);

  for (int f = 0; f < FUNCTIONALS; f++)
    for (int g = 0; g < GAMMAS; g++) {
      float *sorted = values + (f * GAMMAS + g) * paths;
      qsort(sorted, paths, sizeof *sorted, ascending);
      for (int a = 0; a < ALPHAS; a++)
        printf("%s,%g,%g,%.4f\n", functionals[f], gammas[g], alphas[a], sorted[(long)((1 - alphas[a]) * paths)]);
    }
}
