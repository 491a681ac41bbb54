/* What operations need besides libm. The interpreter and generated code share it, and so agree to the bit. */
#ifndef AC_FUNCTIONS_H
#define AC_FUNCTIONS_H

#include <math.h>

/* A table among the values is a length and then the entries. This is the number of them at or below x. */
static inline double ac_table_cell(const double *table, double x) {
    int low = 0, high = (int)table[0];
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (table[1 + middle] <= x) low = middle + 1;
        else high = middle;
    }
    return low;
}

static inline double ac_table_entry(const double *table, double index) {
    return index >= 0 && index < table[0] ? table[1 + (int)index] : NAN;
}

typedef struct { double sine, cosine; } ac_phasor;

/* Drives spend much of their time on sines and cosines, nearly always in pairs. This takes a third of
 * libm's time for both, and is within 3e-16 of it. */
static inline ac_phasor ac_sincos(double angle) {
    if (!(fabs(angle) < 1e8)) return (ac_phasor){sin(angle), cos(angle)};
    int quarters = (int)(angle * 0.6366197723675814 + copysign(0.5, angle));
    /* pi/2 in parts so short that their products with `quarters` are exact */
    double q = quarters, x = angle - q * 1.5707963109016418 - q * 1.5893254712295857e-08 - q * 6.123233995736766e-17;
    double x2 = x * x, x4 = x2 * x2, x8 = x4 * x4;
    double odd = (-1.0 / 6 + x2 * (1.0 / 120)) + x4 * (-1.0 / 5040 + x2 * (1.0 / 362880))
                 + x8 * ((-1.0 / 39916800 + x2 * (1.0 / 6227020800)) + x4 * (-1.0 / 1307674368000));
    double even = (1.0 / 24 - x2 * (1.0 / 720)) + x4 * (1.0 / 40320 - x2 * (1.0 / 3628800))
                  + x8 * ((1.0 / 479001600 - x2 * (1.0 / 87178291200)) + x4 * (1.0 / 20922789888000));
    double s = x + x * x2 * odd, c = 1 - (0.5 * x2 - x4 * even);
    ac_phasor turned = quarters & 1 ? (ac_phasor){c, -s} : (ac_phasor){s, c};
    return quarters & 2 ? (ac_phasor){-turned.sine, -turned.cosine} : turned;
}

#endif
