/* The least that a direct start can cost: hand-reduced equations in a bare Dormand-Prince loop. */
#include <math.h>
#include <string.h>

enum { N = 5 };
typedef struct { double Rs, Rr, Ls, Lr, Lm, J, voltage, supply, frame, load, load_time; } motor;

static inline void rates(const motor *m, double load, double t, const double *x, double *f) {
    double k = 1 / (m->Ls * m->Lr - m->Lm * m->Lm), angle = (m->supply - m->frame) * t, slip = m->frame - x[4];
    double isd = k * (m->Lr * x[0] - m->Lm * x[2]), isq = k * (m->Lr * x[1] - m->Lm * x[3]);
    double ird = k * (m->Ls * x[2] - m->Lm * x[0]), irq = k * (m->Ls * x[3] - m->Lm * x[1]);
    double ud = m->frame ? 0 : m->voltage * sin(angle), uq = m->frame ? -m->voltage : -m->voltage * cos(angle);
    f[0] = ud - m->Rs * isd + m->frame * x[1];
    f[1] = uq - m->Rs * isq - m->frame * x[0];
    f[2] = -m->Rr * ird + slip * x[3];
    f[3] = -m->Rr * irq - slip * x[2];
    f[4] = (1.5 * (x[0] * isq - x[1] * isd) - load) / m->J;
}

static const double C[7] = {0, 0.2, 0.3, 0.8, 8.0 / 9, 1, 1};
static const double A[7][6] = {
    {0}, {0.2}, {3.0 / 40, 9.0 / 40}, {44.0 / 45, -56.0 / 15, 32.0 / 9},
    {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
    {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
    {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84}};
static const double E[7] = {71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40};

/* Steps end on the output times, of which the load's time is one. rows[time's number * N + state]. */
AC_API void start(const motor *given, double rtol, const double *times, int count, double *rows) {
    const motor copy = *given, *m = &copy;
    double x[N] = {0}, y[N], k[7][N], t = 0, wanted = 1e-5;
    for (int row = 0; row < count; row++) {
        double load = t >= m->load_time ? m->load : 0;
        rates(m, load, t, x, k[0]);
        while (t < times[row]) {
            double end = fmin(t + wanted, times[row]), h = end - t, error = 1e-10;
#pragma GCC unroll 7
            for (int stage = 1; stage < 7; stage++) {
                for (int i = 0; i < N; i++) {
                    double sum = 0;
                    for (int j = 0; j < stage; j++) sum += A[stage][j] * k[j][i];
                    y[i] = x[i] + h * sum;
                }
                rates(m, load, t + C[stage] * h, y, k[stage]);
            }
            for (int i = 0; i < N; i++) {
                double sum = 0;
                for (int j = 0; j < 7; j++) sum += E[j] * k[j][i];
                double ratio = fabs(h * sum) / (rtol * (1 + fabs(y[i])));
                if (ratio > error) error = ratio;
            }
            if (error > 1 || end < times[row]) wanted = h * fmax(0.2, fmin(5, 0.9 * pow(error, -0.2)));
            if (error > 1) continue;
            t = end;
            memcpy(x, y, sizeof x);
            memcpy(k[0], k[6], sizeof x);
        }
        memcpy(rows + row * N, x, sizeof x);
    }
}
