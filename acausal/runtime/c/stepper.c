/* Taking one step within the tolerance, and choosing its size and its method. */
#include "instance.h"

#define STALL_WINDOW 200000

/* Without a nominal value, a state is measured against the largest it has been, up to 1. */
double ac_tolerance(const ac_instance *s, int state, double size) {
    int nominal = s->m.states.at[state].nominal;
    if (s->p.atol > 0) return s->p.rtol * size + s->p.atol;
    if (nominal >= 0) return s->p.rtol * (size + fabs(s->v[nominal]));
    return s->p.rtol * (size + ac_min(1, ac_max(s->peaks[state], 1e-3))) + 1e-14;
}

double ac_error_norm(ac_instance *s, const double *error, const double *x_new) {
    double worst = 0;
    int culprit = 0;
    for (int i = 0; i < s->n; i++) {
        double ratio = fabs(error[i]) / ac_tolerance(s, i, ac_max(fabs(s->x[i]), fabs(x_new[i])));
        ratio += x_new[i] - x_new[i];
        if (isnan(ratio)) ratio = INFINITY;
        culprit = ratio > worst ? i : culprit;
        worst = ac_max(worst, ratio);
    }
    s->p.fault_index = culprit;
    return worst;
}

/* Puts the time and the states of a point of the last step among the values. */
void ac_present(ac_instance *s, double time) {
    ac_set_time(s, time);
    if (time == s->p.step_end) {
        AC_COPY(s->v + 1, s->x, s->n);
        return;
    }
    double part = (time - s->p.step_begin) / s->p.step_size;
    for (int i = 0; i < s->n; i++) {
        const double *c = s->dense + 4 * i;
        s->v[1 + i] = s->x_begin[i] + part * (c[0] + part * (c[1] + part * (c[2] + part * c[3])));
    }
}

/* error^(-1/order) within 5 %, from a double's bits, which are nearly its logarithm. Each step waits for this. */
static double step_factor(double error, int order) {
    const int64_t one = 0x3FF0000000000000, bias = 0x0000B00000000000;
    int64_t bits;
    memcpy(&bits, &error, sizeof bits);
    bits = one - bias - (order == 4 ? (bits - one + bias) / 4 : (bits - one + bias) / 5);
    memcpy(&error, &bits, sizeof error);
    return error;
}

static double first_step(const ac_instance *s) {
    double h = 1e-4 * ac_min(1, ac_min(s->p.max_step, s->p.stop - s->p.begin));
    for (int i = 0; i < s->n; i++)
        h = ac_min(h, 0.01 * ac_tolerance(s, i, fabs(s->x[i])) / (s->p.rtol * fabs(s->f[i]) + DBL_MIN));
    return h;
}

static void switch_method(ac_instance *s) {
    s->p.implicit = !s->p.implicit;
    s->p.stiff_steps = s->p.calm_steps = s->p.implicit_steps = 0;
    s->p.longest_step = 0;
    s->p.switches++;
    ac_implicit_reset(s);
}

/* The size of the Jacobian's largest eigenvalue, by power iteration on differences of the rates. */
static double spectral_radius(ac_instance *s) {
    int n = s->n;
    double *direction = s->work, *y = direction + n, *rates = y + n, product = 1;
    for (int i = 0; i < n; i++) direction[i] = (i % 2 ? 1 : -1) * (0.6 + 0.06 * (i % 7));
    for (int iteration = 0; iteration < 6; iteration++) {
        double largest = 0, size = 1e-7 / s->p.rtol;
        for (int i = 0; i < n; i++) y[i] = s->x[i] + size * direction[i] * ac_tolerance(s, i, fabs(s->x[i]));
        if (ac_rates(s, s->p.step_end, y, rates)) return INFINITY;
        for (int i = 0; i < n; i++) {
            direction[i] = (rates[i] - s->f[i]) / (size * ac_tolerance(s, i, fabs(s->x[i])));
            largest = ac_max(largest, fabs(direction[i]));
        }
        if (largest == 0) return 0;
        for (int i = 0; i < n; i++) direction[i] /= largest;
        if (iteration >= 2) product *= largest;
    }
    return sqrt(sqrt(product));
}

/* Each return to the explicit method makes leaving it slower, so that the two do not alternate,
 * unless its steps are far shorter than the implicit ones have been. */
static void reconsider_method(ac_instance *s, double h, double stiffness) {
    ac_progress *p = &s->p;
    if (!p->implicit) {
        if (stiffness > 1.5) {
            p->calm_steps = 0;
            if (++p->stiff_steps <= (10 * h < p->implicit_reach ? 15 : p->patience)) return;
            /* The stages' estimate depends on the states' scales, so it is checked first. */
            if (h * spectral_radius(s) > 1) switch_method(s);
            else if (p->patience < 1000) p->patience *= 2;
            p->stiff_steps = 0;
        } else if (++p->calm_steps > 6) {
            p->stiff_steps = p->calm_steps = 0;
        }
        return;
    }
    p->longest_step = ac_max(p->longest_step, h);
    if (++p->implicit_steps < 20) return;
    p->implicit_reach = ac_max(p->longest_step, 0.5 * p->implicit_reach);
    if (p->implicit_reach * spectral_radius(s) < 3) {
        switch_method(s);
        if (p->patience < 1000) p->patience *= 2;
    }
    p->implicit_steps = 0;
    p->longest_step = 0;
}

static int check_stall(ac_instance *s) {
    ac_progress *p = &s->p;
    if (++p->stall_steps < STALL_WINDOW) return AC_OK;
    double span = (isfinite(p->stop) ? p->stop : p->step_end) - p->begin;
    int stalled = p->step_end - p->stall_time < 1e-4 * span;
    p->stall_steps = 0;
    p->stall_time = p->step_end;
    return stalled ? ac_fault(s, AC_STALLED, p->fault_index) : AC_OK;
}

static void accept(ac_instance *s, double h, double end, const double *x_new, const double *f_new) {
    for (int i = 0; i < s->n; i++) {
        s->x_begin[i] = s->x[i];
        s->x[i] = x_new[i];
        s->f[i] = f_new[i];
        s->peaks[i] = ac_max(s->peaks[i], fabs(x_new[i]));
    }
    s->p.step_begin = s->p.step_end;
    s->p.step_size = h;
    s->p.step_end = end;
    s->p.steps++;
}

static double longest_step(const ac_instance *s) {
    double h = s->p.max_step;
    for (int i = 0; i < s->m.delays.count; i++) h = ac_min(h, s->v[s->m.delays.at[i].duration]);
    return h;
}

/* Steps from step_end, but not beyond the next time event or the stop. */
int ac_integrate(ac_instance *s) {
    ac_progress *p = &s->p;
    double t = p->step_end, limit = ac_min(p->next_time, p->stop), *x_new = s->work, *f_new = s->work + s->n;
    int iterates = s->layout->row_size - s->layout->first_iterate, trouble = AC_OK, culprit = 0;
    if (!p->rates_known) AC_TRY(ac_rates(s, t, s->x, s->f));
    p->rates_known = 1;
    if (p->next_step == 0) p->next_step = first_step(s);
    double least = ac_max(ac_instant(t), 1e-100), wanted = ac_min(ac_max(p->next_step, 4 * least), longest_step(s));
    double first = ac_min(wanted, limit - t);
    AC_COPY(s->anchor, s->v + s->layout->first_iterate, iterates);

    for (int retry = 0;; retry = 1) {
        int cut = t + 1.0001 * wanted >= limit;
        double end = cut ? limit : t + wanted, h = end - t, error = 0, stiffness = 0;
        int status = p->implicit ? ac_implicit_step(s, h, retry, x_new, f_new, &error)
                                 : ac_explicit_step(s, h, x_new, f_new, &error, &stiffness);
        if (status == AC_OUT_OF_MEMORY) return status;
        double factor = status ? 0.25 : error < 1e-5 ? 8 : 0.9 * step_factor(error, p->implicit ? 4 : 5);
        if (!status && error <= 1) {
            accept(s, h, end, x_new, f_new);
            factor = ac_min(factor, retry ? 1 : 8);
            if (p->implicit && factor > 1 && factor < 1.2) factor = 1; /* keeps the factorisation */
            p->next_step = cut && factor >= 1 ? ac_max(wanted, h * factor) : h * factor;
            if (p->method == AC_METHOD_AUTO && s->n) reconsider_method(s, h, stiffness);
            return cut ? AC_OK : check_stall(s);
        }
        p->rejections++;
        if (status) trouble = status, culprit = p->fault_index;
        AC_COPY(s->v + s->layout->first_iterate, s->anchor, iterates);
        wanted = h * ac_max(factor, 0.1);
        if (p->method == AC_METHOD_AUTO && !p->implicit && s->n && wanted < ac_max(least, 0.005 * first)) {
            /* An event may have made the model far stiffer at once, as when a diode blocks. */
            if (wanted < least || first * spectral_radius(s) > 1000) {
                switch_method(s);
                p->implicit_reach = ac_max(p->implicit_reach, first);
                wanted = ac_max(wanted, ac_min(1000 * least, longest_step(s)));
            }
            first = 0;
        }
        if (wanted >= least) continue;
        if (trouble) {
            p->fault_index = culprit;
            return trouble;
        }
        ac_present(s, t);
        return ac_fault(s, AC_STEP_COLLAPSED, p->fault_index);
    }
}
