/* Radau IIA of order 5, after Hairer and Wanner, section IV.8.
 *
 * The stage system splits into a real and a complex one; the latter is solved as a real one of twice
 * the size. Unknowns of iterated loops stay in the matrices as extra rows and columns, which keeps them sparse.
 */
#include "instance.h"

#define ROOT6 2.449489742783178
#define MOST_ITERATIONS 7

static const double NODES[3] = {(4 - ROOT6) / 10, (4 + ROOT6) / 10, 1};
static const double GAMMA = 3.637834252744496, ALPHA = 2.681082873627752, BETA = 3.050430199247411;
static const double ESTIMATE[3] = {(-13 - 7 * ROOT6) / 3, (-13 + 7 * ROOT6) / 3, -1.0 / 3};
/* The eigenvectors of the inverse coefficient matrix, and their inverse. */
static const double TO_STAGES[3][3] = {{0.09443876248897524, -0.1412552950209542, -0.03002919410514742},
                                       {0.2502131229653333, 0.2041293522937999, 0.3829421127572619},
                                       {1, 1, 0}};
static const double FROM_STAGES[3][3] = {{4.178718591551905, 0.3276828207610624, 0.5233764454994495},
                                         {-4.178718591551905, -0.3276828207610624, 0.4766235545005505},
                                         {-0.5028726349457868, 2.571926949855605, -0.5960392048282249}};
/* From the stages to the coefficients of the polynomial through them. */
static const double TO_POWERS[3][3] = {{(13 + 7 * ROOT6) / 3, (13 - 7 * ROOT6) / 3, 1.0 / 3},
                                       {(-23 - 22 * ROOT6) / 3, (-23 + 22 * ROOT6) / 3, -8.0 / 3},
                                       {(10 + 15 * ROOT6) / 3, (10 - 15 * ROOT6) / 3, 10.0 / 3}};

typedef struct ac_radau {
    ac_lu *real, *pair;
    int32_t *pair_starts;
    double *jacobian, *matrix, *z, *f, *real_side, *pair_side, *weights;
    double factored_step;
    int has_jacobian, fresh, can_extrapolate, leaps;
} ac_radau;

void ac_implicit_free(ac_instance *s) {
    ac_radau *r = s->radau;
    if (!r) return;
    ac_lu_free(r->real);
    ac_lu_free(r->pair);
    free(r->pair_starts);
    free(r->jacobian);
    free(r);
    s->radau = NULL;
}

void ac_implicit_reset(ac_instance *s) {
    if (s->radau) s->radau->has_jacobian = s->radau->can_extrapolate = 0;
}

static int create(ac_instance *s) {
    const ac_pattern *pattern = &s->layout->jacobian;
    const int32_t *starts = ac_list(s, pattern->starts), *rows = ac_list(s, pattern->rows);
    size_t size = (size_t)pattern->size, n = (size_t)s->n, entries = (size_t)starts[size],
           pair_entries = 2 * (entries + n);
    ac_radau *r = s->radau = calloc(1, sizeof *r);
    if (!r) return AC_OUT_OF_MEMORY;
    r->pair_starts = calloc(4 * size + 1 + pair_entries, sizeof(int32_t));
    r->jacobian = calloc(entries + pair_entries + 7 * n + 3 * size + 1, sizeof(double));
    if (!r->pair_starts || !r->jacobian) return AC_OUT_OF_MEMORY;
    r->matrix = r->jacobian + entries;
    r->z = r->matrix + pair_entries;
    r->f = r->z + 3 * n;
    r->weights = r->f + 3 * n;
    r->real_side = r->weights + n;
    r->pair_side = r->real_side + size;

    int32_t *order = r->pair_starts + 2 * size + 1, *pair_rows = order + 2 * size, used = 0;
    for (int column = 0; column < 2 * pattern->size; column++) {
        int j = column / 2, part = column % 2;
        order[column] = 2 * ac_list(s, pattern->order)[j] + part;
        for (int e = starts[j]; e < starts[j + 1]; e++) pair_rows[used++] = 2 * rows[e] + part;
        if (j < s->n) pair_rows[used++] = 2 * j + 1 - part;
        r->pair_starts[column + 1] = used;
    }
    r->real = ac_lu_create(pattern->size, starts, rows, ac_list(s, pattern->order));
    r->pair = ac_lu_create(2 * pattern->size, r->pair_starts, pair_rows, order);
    return r->real && r->pair ? AC_OK : AC_OUT_OF_MEMORY;
}

static int update_jacobian(ac_instance *s, ac_radau *r) {
    const ac_pattern *pattern = &s->layout->jacobian;
    ac_set_time(s, s->p.step_end);
    AC_COPY(s->v + 1, s->x, s->n);
    AC_TRY(ac_run(s, AC_PROGRAM_JACOBIAN));
    for (int e = ac_list(s, pattern->starts)[pattern->size]; e--;) {
        double entry = s->v[ac_list(s, pattern->slots)[e]];
        r->jacobian[e] = isfinite(entry) ? entry : 0; /* as of a root at zero; the iteration copes without */
    }
    s->p.jacobians++;
    r->has_jacobian = r->fresh = 1;
    r->factored_step = 0;
    return AC_OK;
}

static int factor(ac_instance *s, ac_radau *r, double h) {
    const ac_pattern *pattern = &s->layout->jacobian;
    const int32_t *starts = ac_list(s, pattern->starts), *rows = ac_list(s, pattern->rows);
    for (int j = 0; j < pattern->size; j++)
        for (int e = starts[j]; e < starts[j + 1]; e++)
            r->matrix[e] = (rows[e] == j && j < s->n ? GAMMA / h : 0) - r->jacobian[e];
    if (ac_lu_factor(r->real, r->matrix) < 0) return AC_OUT_OF_MEMORY;
    double *entry = r->matrix;
    for (int column = 0; column < 2 * pattern->size; column++) {
        int j = column / 2;
        for (int e = starts[j]; e < starts[j + 1]; e++)
            *entry++ = (rows[e] == j && j < s->n ? ALPHA / h : 0) - r->jacobian[e];
        if (j < s->n) *entry++ = column % 2 ? -BETA / h : BETA / h;
    }
    if (ac_lu_factor(r->pair, r->matrix) < 0) return AC_OUT_OF_MEMORY;
    r->factored_step = h;
    return AC_OK;
}

static double mix(const double weights[3], const double *stages, int n, int i) {
    return weights[0] * stages[i] + weights[1] * stages[n + i] + weights[2] * stages[2 * n + i];
}

static void predict(ac_instance *s, ac_radau *r, double h) {
    for (int k = 0; k < 3; k++) {
        double ahead = r->can_extrapolate ? 1 + NODES[k] * h / s->p.step_size : 1;
        for (int i = 0; i < s->n; i++) {
            const double *c = s->dense + 4 * i;
            r->z[k * s->n + i] = ahead == 1 ? 0 : ahead * (c[0] + ahead * (c[1] + ahead * c[2])) - (c[0] + c[1] + c[2]);
        }
    }
}

/* One simplified Newton iteration on the stages. `change` is its size in tolerances. */
static int correct(ac_instance *s, ac_radau *r, double h, double *y, double *change) {
    int n = s->n, size = s->layout->jacobian.size;
    for (int k = 0; k < 3; k++) {
        for (int i = 0; i < n; i++) y[i] = s->x[i] + r->z[k * n + i];
        AC_TRY(ac_rates(s, s->p.step_end + NODES[k] * h, y, r->f + k * n));
    }
    for (int i = 0; i < n; i++) {
        double w[3];
        for (int k = 0; k < 3; k++) w[k] = mix(FROM_STAGES[k], r->z, n, i) / h;
        r->real_side[i] = mix(FROM_STAGES[0], r->f, n, i) - GAMMA * w[0];
        r->pair_side[2 * i] = mix(FROM_STAGES[1], r->f, n, i) - (ALPHA * w[1] - BETA * w[2]);
        r->pair_side[2 * i + 1] = mix(FROM_STAGES[2], r->f, n, i) - (BETA * w[1] + ALPHA * w[2]);
    }
    for (int i = n; i < size; i++) r->real_side[i] = r->pair_side[2 * i] = r->pair_side[2 * i + 1] = 0;
    ac_lu_solve(r->real, r->real_side);
    ac_lu_solve(r->pair, r->pair_side);
    *change = 0;
    for (int i = 0; i < n; i++) {
        double w[3] = {r->real_side[i], r->pair_side[2 * i], r->pair_side[2 * i + 1]};
        for (int k = 0; k < 3; k++) {
            double step = mix(TO_STAGES[k], w, 1, 0);
            r->z[k * n + i] += step;
            *change = isfinite(step) ? ac_max(*change, fabs(step) * r->weights[i]) : INFINITY;
        }
    }
    return AC_OK;
}

/* Sets `rate` to the contraction per iteration, or to infinity if there is no convergence. */
static int solve_stages(ac_instance *s, ac_radau *r, double h, double *y, double *rate) {
    double tolerance = ac_max(ac_min(0.01, 10 * sqrt(s->p.rtol)), 10 * DBL_EPSILON / s->p.rtol), last = 0, change;
    if (fabs(h - r->factored_step) > 1e-6 * h) AC_TRY(factor(s, r, h));
    predict(s, r, h);
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++, last = change) {
        AC_TRY(correct(s, r, h, y, &change));
        *rate = iteration ? change / last : 0;
        if (change <= 0.1 * tolerance) return AC_OK;
        if (!(*rate < 1) || !isfinite(change)) break;
        if (iteration && change * *rate / (1 - *rate) <= tolerance) return AC_OK;
    }
    *rate = INFINITY;
    return AC_OK;
}

static double estimate_error(ac_instance *s, ac_radau *r, double h, const double *rates, const double *x_new) {
    for (int i = 0; i < s->layout->jacobian.size; i++)
        r->real_side[i] = i < s->n ? rates[i] + mix(ESTIMATE, r->z, s->n, i) / h : 0;
    ac_lu_solve(r->real, r->real_side);
    return ac_error_norm(s, r->real_side, x_new);
}

/* A stiff state is right at the step's end however long the step, so the polynomial between is checked too:
 * its defect, passed through the matrix, is how far it has strayed. */
static int check_interpolation(ac_instance *s, ac_radau *r, double h, const double *x_new, double *error) {
    static const double PART = 0.86; /* where the polynomial is worst */
    int n = s->n;
    double *y = r->f, *slope = y + n;
    for (int i = 0; i < n; i++) {
        double a = mix(TO_POWERS[0], r->z, n, i), b = mix(TO_POWERS[1], r->z, n, i), c = mix(TO_POWERS[2], r->z, n, i);
        y[i] = s->x[i] + PART * (a + PART * (b + PART * c));
        slope[i] = (a + PART * (2 * b + 3 * PART * c)) / h;
    }
    AC_TRY(ac_rates(s, s->p.step_end + PART * h, y, r->real_side));
    for (int i = 0; i < s->layout->jacobian.size; i++) r->real_side[i] = i < n ? r->real_side[i] - slope[i] : 0;
    ac_lu_solve(r->real, r->real_side);
    *error = ac_max(*error, ac_error_norm(s, r->real_side, x_new));
    return AC_OK;
}

int ac_implicit_step(ac_instance *s, double h, int retry, double *x_new, double *f_new, double *error) {
    if (!s->radau && create(s)) {
        ac_implicit_free(s);
        return AC_OUT_OF_MEMORY;
    }
    ac_radau *r = s->radau;
    int n = s->n;
    double rate;
    for (int i = 0; i < n; i++) r->weights[i] = 1 / ac_tolerance(s, i, fabs(s->x[i]));
    if (!r->has_jacobian || (retry && !r->fresh)) AC_TRY(update_jacobian(s, r));
    AC_TRY(solve_stages(s, r, h, x_new, &rate));
    if (isinf(rate) && !r->fresh) {
        AC_TRY(update_jacobian(s, r));
        AC_TRY(solve_stages(s, r, h, x_new, &rate));
    }
    if (isinf(rate)) {
        *error = 16; /* about halves the step */
        return AC_OK;
    }
    for (int i = 0; i < n; i++) x_new[i] = s->x[i] + r->z[2 * n + i];
    *error = estimate_error(s, r, h, s->f, x_new);
    if (*error > 1 && (retry || !r->can_extrapolate)) {
        /* A second pass through the matrix removes the part of the estimate that is due to stiffness. */
        for (int i = 0; i < n; i++) r->f[i] = s->x[i] + r->real_side[i];
        AC_TRY(ac_rates(s, s->p.step_end, r->f, f_new));
        *error = estimate_error(s, r, h, f_new, x_new);
    }
    if (*error <= 1) AC_TRY(check_interpolation(s, r, h, x_new, error));
    /* A transient too fast for the resolution of the time is stepped over; a blow-up does not end so soon. */
    if (h > 100 * ac_instant(s->p.step_end)) r->leaps = 0;
    else if (*error > 1 && isfinite(*error) && r->leaps++ < 30) *error = 0.1;
    if (!(*error <= 1)) return AC_OK;

    AC_TRY(ac_rates(s, s->p.step_end + h, x_new, f_new));
    for (int i = 0; i < n; i++) {
        for (int k = 0; k < 3; k++) s->dense[4 * i + k] = mix(TO_POWERS[k], r->z, n, i);
        s->dense[4 * i + 3] = 0;
    }
    r->can_extrapolate = 1;
    r->fresh = 0;
    r->has_jacobian = rate < 0.01;
    return AC_OK;
}
