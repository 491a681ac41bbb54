/* Inverses of small dense matrices. */
#include "dense.h"

#include <math.h>

#define NEGLIGIBLE 1e-14

static void swap_rows(int n, double *matrix, int a, int b) {
    for (int j = 0; j < n; j++) {
        double kept = matrix[a * n + j];
        matrix[a * n + j] = matrix[b * n + j];
        matrix[b * n + j] = kept;
    }
}

/* Gauss-Jordan with row pivoting. An entry that cancels down to rounding counts as zero, which judges
 * the rank whatever the scales of rows and columns. */
static int eliminate(int n, double *a, double *inverse) {
    for (int k = 0; k < n; k++) {
        int best = k;
        for (int i = k + 1; i < n; i++)
            if (fabs(a[i * n + k]) > fabs(a[best * n + k])) best = i;
        if (a[best * n + k] == 0) return 1;
        if (best != k) {
            swap_rows(n, a, k, best);
            swap_rows(n, inverse, k, best);
        }
        double reciprocal = 1 / a[k * n + k];
        for (int j = k + 1; j < n; j++) a[k * n + j] *= reciprocal;
        for (int j = 0; j < n; j++) inverse[k * n + j] *= reciprocal;
        for (int i = 0; i < n; i++) {
            double factor = a[i * n + k];
            if (i == k || factor == 0) continue;
            for (int j = k + 1; j < n; j++) {
                double old = a[i * n + j], reduced = old - factor * a[k * n + j];
                a[i * n + j] = fabs(reduced) <= NEGLIGIBLE * fabs(old) ? 0 : reduced;
            }
            for (int j = 0; j < n; j++) inverse[i * n + j] -= factor * inverse[k * n + j];
        }
    }
    return 0;
}

static void rotate_columns(int n, double *matrix, int p, int q, double cosine, double sine) {
    for (int i = 0; i < n; i++) {
        double a = matrix[i * n + p], b = matrix[i * n + q];
        matrix[i * n + p] = cosine * a - sine * b;
        matrix[i * n + q] = sine * a + cosine * b;
    }
}

static double column_product(int n, const double *matrix, int p, int q) {
    double sum = 0;
    for (int i = 0; i < n; i++) sum += matrix[i * n + p] * matrix[i * n + q];
    return sum;
}

/* One-sided Jacobi: rotates the columns of `a` until they are orthogonal, and collects the rotations. */
static void orthogonalise(int n, double *a, double *rotation) {
    for (int i = 0; i < n * n; i++) rotation[i] = i % (n + 1) == 0;
    for (int sweep = 0, rotated = 1; rotated && sweep < 40; sweep++) {
        rotated = 0;
        for (int p = 0; p < n; p++) {
            for (int q = p + 1; q < n; q++) {
                double pp = column_product(n, a, p, p), qq = column_product(n, a, q, q);
                double pq = column_product(n, a, p, q);
                if (!(fabs(pq) > 1e-15 * sqrt(pp * qq)) || pp < 1e-40 || qq < 1e-40) continue;
                double ratio = (qq - pp) / (2 * pq);
                double tangent = copysign(1, ratio) / (fabs(ratio) + hypot(1, ratio));
                double cosine = 1 / hypot(1, tangent);
                rotate_columns(n, a, p, q, cosine, cosine * tangent);
                rotate_columns(n, rotation, p, q, cosine, cosine * tangent);
                rotated = 1;
            }
        }
    }
}

static void scale_rows(int n, const double *matrix, double *scaled, double *scales) {
    for (int i = 0; i < n; i++) {
        double largest = 0;
        for (int j = 0; j < n; j++)
            if (fabs(matrix[i * n + j]) > largest) largest = fabs(matrix[i * n + j]);
        scales[i] = largest > 0 ? 1 / largest : 1;
        for (int j = 0; j < n; j++) scaled[i * n + j] = matrix[i * n + j] * scales[i];
    }
}

int ac_invert(int n, const double *matrix, double *inverse, double *work) {
    double *a = work, *rotation = a + n * n, *scales = rotation + n * n;
    scale_rows(n, matrix, a, scales);
    for (int i = 0; i < n * n; i++) inverse[i] = 0;
    for (int i = 0; i < n; i++) inverse[i * n + i] = scales[i];
    if (!eliminate(n, a, inverse)) return 0;

    scale_rows(n, matrix, a, scales);
    orthogonalise(n, a, rotation);
    for (int i = 0; i < n * n; i++) inverse[i] = 0;
    for (int k = 0; k < n; k++) {
        double square = column_product(n, a, k, k);
        if (square < 100 * NEGLIGIBLE * NEGLIGIBLE) continue;
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++) inverse[i * n + j] += rotation[i * n + k] * a[j * n + k] * scales[j] / square;
    }
    return 1;
}
