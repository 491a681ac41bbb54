/* The explicit pair of Dormand and Prince, order 5(4), with its dense output of order 4. */
#include "instance.h"
#include "stages.h"

int ac_explicit_step(ac_instance *s, double h, double *x_new, double *f_new, double *error, double *stiffness) {
    int n = s->n;
    double t = s->p.step_end, *v = s->v + 1;
    const double *x = s->x, *k1 = s->f;
    double *k2 = s->work + 2 * n, *k3 = k2 + n, *k4 = k3 + n, *k5 = k4 + n, *k6 = k5 + n, *k7 = f_new, *y = k6 + n;

    /* The inline copy reads no inputs that vary, and leaves it to the general one to explain a failure. */
    ac_stages job = {t, h, x, {s->f, k2, k3, k4, k5, k6, k7}, y, x_new};
    ac_native inlined = s->native_count > AC_PROGRAM_STAGES && !s->p.ramping ? s->natives[AC_PROGRAM_STAGES] : NULL;
    if (inlined && !inlined(s->v, &job, NULL)) {
        s->p.evaluations += 6;
    } else {
#define STAGE(part, point, rates, value) \
    for (int i = 0; i < n; i++) v[i] = point[i] = (value); \
    AC_TRY(ac_rates_in_place(s, t + (part) * h, rates));
        AC_STAGES(STAGE)
#undef STAGE
    }

    double *estimate = k2;
    for (int i = 0; i < n; i++)
        estimate[i] = h * (71.0 / 57600 * k1[i] - 71.0 / 16695 * k3[i] + 71.0 / 1920 * k4[i]
                           - 17253.0 / 339200 * k5[i] + 22.0 / 525 * k6[i] - 1.0 / 40 * k7[i]);
    *error = ac_error_norm(s, estimate, x_new);
    if (!(*error <= 1)) return AC_OK;

    /* The last two stages share their time, so their difference measures the largest eigenvalue. */
    double rate_change = 0, state_change = 0;
    for (int i = 0; i < n; i++) {
        double rise = x_new[i] - x[i], first = h * k1[i] - rise, second = rise - h * k7[i] - first;
        double third = h * (-12715105075.0 / 11282082432 * k1[i] + 87487479700.0 / 32700410799 * k3[i]
                            - 10690763975.0 / 1880347072 * k4[i] + 701980252875.0 / 199316789632 * k5[i]
                            - 1453857185.0 / 822651844 * k6[i] + 69997945.0 / 29380423 * k7[i]);
        double *c = s->dense + 4 * i;
        c[0] = h * k1[i];
        c[1] = second + third - first;
        c[2] = -second - 2 * third;
        c[3] = third;
        rate_change += (k7[i] - k6[i]) * (k7[i] - k6[i]);
        state_change += (x_new[i] - y[i]) * (x_new[i] - y[i]);
    }
    *stiffness = state_change > 0 ? h * sqrt(rate_change / state_change) : 0;
    return AC_OK;
}
