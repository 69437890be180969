// The Itakura-Saito SADA sweep in C, for the compiler to vectorise: single precision, 16 generators side by side, and
// the same short polynomials as our kernel. Arguments (but for the style) and output are those of is_sweep.py.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { LANES = 16 };
static uint32_t state[4][LANES];
static int F, N, K, width;
static float *X, *W, *H, *rest, *noise, *ratios, *sums;

// xoshiro128+, as uniforms on (0, 1].
static void fill_uniform(float *restrict into, int count) {
  for (int at = 0; at < count; at += LANES) {
#pragma omp simd
    for (int i = 0; i < LANES; i++) {
      uint32_t a = state[0][i], b = state[1][i], c = state[2][i] ^ a, d = state[3][i], e = d ^ b;
      into[at + i] = (int32_t)((a + d) >> 1 | 1) * 0x1p-31f;
      state[0][i] = a ^ e;
      state[1][i] = b ^ c;
      state[2][i] = c ^ b << 9;
      state[3][i] = e << 11 | e >> 21;
    }
  }
}

// Marsaglia and Tsang, with polar normals.
static float draw_gamma(double shape) {
  double d = shape - 1.0 / 3, c = 1 / sqrt(9 * d);
  for (;;) {
    double x = 2 * drand48() - 1, y = 2 * drand48() - 1, r = x * x + y * y;
    if (r >= 1 || r == 0) continue;
    double z = x * sqrt(-2 * log(r) / r), v = 1 + c * z, cube = v * v * v, u = drand48();
    if (v > 0 && (u < 1 - 0.0331 * z * z * z * z || log(u) < z * z / 2 + d * (1 - cube + log(cube)))) return d * cube;
  }
}

static inline float short_log(float x) {
  union { float real; int32_t bits; } m = {x};
  int32_t offset = m.bits - 0x3f3504f3;
  m.bits = (offset & 0x7fffff) + 0x3f3504f3;
  float s = (m.real - 1) / (m.real + 1), z = s * s;
  return (offset >> 23) * 0.69314718f + s * (2.0000002f + z * (0.66652229f + z * 0.4129619f));
}

// 2 cos θ for a uniform θ, from a uniform u.
static inline float doubled_cosine(float u) {
  float t = 2 * u - 1, z = t * t;
  return t * (3.141582f + z * (-1.2917853f + z * (0.15886794f - z * 8.6657634e-3f)));
}

static void add_scaled(float *restrict to, float weight, const float *restrict from) {
  for (int n = 0; n < width; n++) to[n] += weight * from[n];
}

static void update_row(int f, int k) {
  int last = (k + K - 1) % K;
  float *row = rest + f * width, *x = X + f * width, *h = H + k * width, *last_h = H + last * width;
  float w = W[f * K + k], last_w = W[f * K + last], sum = 0;
  if (k == 0) {
    for (int n = 0; n < width; n++) row[n] = 0;
    for (int j = 0; j < last; j++) add_scaled(row, W[f * K + j], H + j * width);
  }
  fill_uniform(noise, 2 * width);
  float *q = ratios, *radii = noise, *angles = noise + width;
  int columns = N, padded = width;
#pragma omp simd reduction(+ : sum)
  for (int n = 0; n < padded; n++) {
    float total = row[n] + last_w * last_h[n], own = w * h[n], inverse = 1 / total, gain = own * inverse;
    float m = gain * x[n] * inverse, s = (gain - 1) * short_log(radii[n]);
    row[n] = total - own;
    q[n] = (m + s + sqrtf(fabsf(m * s) + 1e-30f) * doubled_cosine(angles[n])) * (n < columns);
    sum += q[n];
  }
  W[f * K + k] = (1 + w * sum) / draw_gamma(1 + N);
  add_scaled(sums, w / W[f * K + k], q);
}

static void sweep(void) {
  for (int k = 0; k < K; k++) {
    for (int n = 0; n < width; n++) sums[n] = 0;
    for (int f = 0; f < F; f++) update_row(f, k);
    for (int n = 0; n < N; n++) H[k * width + n] = (1 + H[k * width + n] * sums[n]) / draw_gamma(1 + F);
  }
}

static float *floats(int count) { return aligned_alloc(64, (count + 15) / 16 * 64); }

static float *read_matrix(FILE *file, int rows, int columns, int stride) {
  float *matrix = floats(rows * stride);
  for (int at = 0; at < rows * stride; at++) {
    double value = 1;
    if (at % stride < columns && fread(&value, 8, 1, file) != 1) exit(1);
    matrix[at] = value;
  }
  return matrix;
}

static int ascending(const void *a, const void *b) { return (*(double *)a > *(double *)b) - (*(double *)a < *(double *)b); }

int main(int argc, char **argv) {
  FILE *file = argc == 6 ? fopen(argv[1], "rb") : NULL;
  if (!file) return 2;
  F = atoi(argv[2]), N = atoi(argv[3]), K = atoi(argv[4]), width = (N + LANES - 1) / LANES * LANES;
  X = read_matrix(file, F, N, width), W = read_matrix(file, F, K, K), H = read_matrix(file, K, N, width);
  rest = floats(F * width), noise = floats(2 * width), ratios = floats(width), sums = floats(width);
  srand48(1);
  for (int at = 0; at < 4 * LANES; at++) state[at / LANES][at % LANES] = mrand48();
  int sweeps = atoi(argv[5]);
  double seconds[sweeps], divergence = 0;
  for (int at = 0; at < sweeps; at++) {
    clock_t before = clock();
    sweep();
    seconds[at] = (double)(clock() - before) / CLOCKS_PER_SEC;
  }
  for (int cell = 0; cell < F * N; cell++) {
    double mean = 0;
    for (int k = 0; k < K; k++) mean += W[cell / N * K + k] * H[k * width + cell % N];
    double ratio = X[cell / N * width + cell % N] / mean;
    divergence += ratio - log(ratio) - 1;
  }
  qsort(seconds, sweeps, sizeof(double), ascending);
  printf("%g %g\n", seconds[sweeps / 2], divergence / F / N);
}
