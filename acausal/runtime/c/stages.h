/* The stages of the explicit pair. A small model's generated code has a copy of them with its rates
 * written in, which keeps the whole step in registers and gives the same bits. */
#ifndef AC_STAGES_H
#define AC_STAGES_H

/* In: t, h, x and k[0]. Out: the rates from k[2] on, the sixth stage's point y, and x_new. */
typedef struct {
    double t, h;
    const double *x;
    double *k[7], *y, *x_new;
} ac_stages;

/* STAGE(part of the step, point, rates, value of state i). The newest rate is added last, as all waits for it. */
#define AC_STAGES(STAGE) \
    STAGE(0.2, y, k2, x[i] + h * 0.2 * k1[i]) \
    STAGE(0.3, y, k3, x[i] + h * (3.0 / 40) * k1[i] + h * (9.0 / 40) * k2[i]) \
    STAGE(0.8, y, k4, x[i] + h * (44.0 / 45 * k1[i] - 56.0 / 15 * k2[i]) + h * (32.0 / 9) * k3[i]) \
    STAGE(8.0 / 9, y, k5, x[i] + h * (19372.0 / 6561 * k1[i] - 25360.0 / 2187 * k2[i] + 64448.0 / 6561 * k3[i]) \
                              - h * (212.0 / 729) * k4[i]) \
    STAGE(1, y, k6, x[i] + h * (9017.0 / 3168 * k1[i] - 355.0 / 33 * k2[i] + 46732.0 / 5247 * k3[i] \
                                + 49.0 / 176 * k4[i]) - h * (5103.0 / 18656) * k5[i]) \
    STAGE(1, x_new, k7, x[i] + h * (35.0 / 384 * k1[i] + 500.0 / 1113 * k3[i] + 125.0 / 192 * k4[i] \
                                    - 2187.0 / 6784 * k5[i]) + h * (11.0 / 84) * k6[i])

/* The body of a generated program. It has the stages as `job`, AC_STATES, and inline_rates(v, t, x, rates). */
#define AC_INLINE_STAGE(part, point, rates, value) \
    for (int i = 0; i < AC_STATES; i++) point[i] = (value); \
    inline_rates(v, t + (part) * h, point, rates);
#define AC_INLINE_STAGES \
    const double t = job->t, h = job->h, *const x = job->x, *const k1 = job->k[0]; \
    double k2[AC_STATES], k3[AC_STATES], k4[AC_STATES], k5[AC_STATES], k6[AC_STATES], k7[AC_STATES]; \
    double y[AC_STATES], x_new[AC_STATES], sum = 0; \
    AC_STAGES(AC_INLINE_STAGE) \
    for (int i = 0; i < AC_STATES; i++) { \
        job->k[2][i] = k3[i], job->k[3][i] = k4[i], job->k[4][i] = k5[i], job->k[5][i] = k6[i], job->k[6][i] = k7[i]; \
        job->y[i] = y[i], job->x_new[i] = x_new[i]; \
        sum += (k2[i] + k7[i]) + x_new[i]; \
    } \
    return !(sum - sum == 0);

#endif
