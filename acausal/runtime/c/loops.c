/* Algebraic loops: inverses for the small linear ones, and damped Newton for the others. */
#include "instance.h"

#define LARGEST_DENSE 24
#define NEWTON_VECTORS 5

static int entry_count(const ac_instance *s, const ac_loop *loop) {
    return loop->iterated ? ac_list(s, loop->jacobian.starts)[loop->size] : loop->size * loop->size;
}

static int allocate(ac_instance *s, const ac_loop *loop, ac_loop_state *state) {
    size_t n = (size_t)loop->size, entries = (size_t)entry_count(s, loop);
    size_t work = NEWTON_VECTORS * n;
    if (loop->size <= LARGEST_DENSE) {
        work += 2 * n * n + ac_invert_work(loop->size);
    } else if (!state->lu) {
        const ac_pattern *pattern = &loop->jacobian;
        state->lu = ac_lu_create(loop->size, ac_list(s, pattern->starts), ac_list(s, pattern->rows),
                                 ac_list(s, pattern->order));
        if (!state->lu) return AC_OUT_OF_MEMORY;
    }
    state->matrix = calloc(entries + work, sizeof(double));
    if (!state->matrix) return AC_OUT_OF_MEMORY;
    state->work = state->matrix + entries;
    return AC_OK;
}

/* Copies the matrix from its slots, and returns whether it needs factorising. */
static int gather_matrix(const ac_instance *s, const ac_loop *loop, ac_loop_state *state) {
    const int32_t *slots = ac_list(s, loop->iterated ? loop->jacobian.slots : loop->matrix);
    int changed = !state->factorised;
    for (int e = entry_count(s, loop); e--;) {
        double entry = s->v[slots[e]];
        if (loop->iterated && !isfinite(entry)) entry = 0;
        changed |= entry != state->matrix[e];
        state->matrix[e] = entry;
    }
    state->factorised = 1;
    return changed;
}

static double *dense_inverse(const ac_loop *loop, const ac_loop_state *state) {
    return state->work + NEWTON_VECTORS * loop->size;
}

static int factor_jacobian(ac_instance *s, const ac_loop *loop, ac_loop_state *state) {
    ac_run(s, loop->jacobian_program);
    if (!gather_matrix(s, loop, state)) return AC_OK;
    if (state->lu) {
        state->deficient = ac_lu_factor(state->lu, state->matrix);
        state->factorised = state->deficient >= 0;
        return state->factorised ? AC_OK : AC_OUT_OF_MEMORY;
    }
    int n = loop->size;
    const int32_t *starts = ac_list(s, loop->jacobian.starts), *rows = ac_list(s, loop->jacobian.rows);
    double *inverse = dense_inverse(loop, state), *dense = inverse + n * n;
    memset(dense, 0, (size_t)(n * n) * sizeof(double));
    for (int j = 0; j < n; j++)
        for (int e = starts[j]; e < starts[j + 1]; e++) dense[rows[e] * n + j] = state->matrix[e];
    state->deficient = ac_invert(n, dense, inverse, dense + n * n);
    return AC_OK;
}

/* Newton's correction from the residuals as they stand. Returns its size relative to `scales`. */
static double correction(ac_instance *s, const ac_loop *loop, ac_loop_state *state, const double *scales,
                         double *step) {
    int n = loop->size;
    const int32_t *residuals = ac_list(s, loop->residuals);
    if (state->lu) {
        for (int i = 0; i < n; i++) step[i] = -s->v[residuals[i]];
        ac_lu_solve(state->lu, step);
    } else {
        const double *inverse = dense_inverse(loop, state);
        for (int i = 0; i < n; i++) {
            step[i] = 0;
            for (int j = 0; j < n; j++) step[i] -= inverse[i * n + j] * s->v[residuals[j]];
        }
    }
    double sum = 0;
    for (int i = 0; i < n; i++) sum += step[i] * step[i] / (scales[i] * scales[i]);
    return sqrt(sum / n);
}

static int residuals_vanish(ac_instance *s, const ac_loop *loop) {
    ac_run(s, loop->residual_program);
    for (int i = 0; i < loop->size; i++)
        if (!(fabs(s->v[ac_list(s, loop->residuals)[i]]) <= (loop->switched ? 1e-6 : 1e-12))) return 0;
    return 1;
}

/* A step is damped until the next correction is smaller (Deuflhard), a test that no scaling affects. */
static int newton(ac_instance *s, const ac_loop *loop, ac_loop_state *state) {
    int n = loop->size;
    double *z = s->v + loop->results, *from = state->work + n, *step = from + n, *next = step + n, *scales = next + n;
    ac_run(s, loop->residual_program);
    for (int iteration = 0; iteration < 200; iteration++) {
        AC_TRY(factor_jacobian(s, loop, state));
        for (int i = 0; i < n; i++) scales[i] = fabs(z[i]) + 1e-4 * fabs(s->v[ac_list(s, loop->nominals)[i]]);
        double size = correction(s, loop, state, scales, step), damping = 1, remaining;
        if (!isfinite(size)) return AC_LOOP_FAILED;
        AC_COPY(from, z, n);
        for (;; damping /= 2) {
            for (int i = 0; i < n; i++) z[i] = from[i] + damping * step[i];
            ac_run(s, loop->residual_program);
            remaining = correction(s, loop, state, scales, next);
            if (remaining <= (1 - damping / 4) * size || (size < 1e-7 && remaining < 1e-7)) break;
            if (loop->linear && isfinite(remaining)) break;
            if (damping < 1e-15) return AC_LOOP_FAILED;
        }
        int at_rounding = size < 1e-7 && remaining > size / 2;
        if (damping == 1 && (loop->linear || remaining < 1e-11 || at_rounding)) {
            for (int i = 0; i < n; i++) z[i] += next[i];
            return !state->deficient || residuals_vanish(s, loop) ? AC_OK : loop->linear ? AC_SINGULAR : AC_LOOP_FAILED;
        }
    }
    return AC_LOOP_FAILED;
}

/* A guess can sit where the Jacobian is singular or undefined, as zero often does, so others are tried. */
static int iterate(ac_instance *s, const ac_loop *loop, ac_loop_state *state) {
    static const double shifts[] = {1e-3, 1, -1, 30, -30};
    int n = loop->size;
    double *z = s->v + loop->results, *guess = state->work;
    AC_COPY(guess, z, n);
    int status = newton(s, loop, state);
    for (int k = 0; status == AC_LOOP_FAILED && !loop->linear && k < (s->p.starting ? 5 : 1); k++) {
        for (int i = 0; i < n; i++)
            z[i] = guess[i] + shifts[k] * (1 + 0.37 * i / n) * fabs(s->v[ac_list(s, loop->nominals)[i]]);
        status = newton(s, loop, state);
    }
    if (loop->linear && !loop->switched && state->deficient) status = AC_SINGULAR;
    /* A switched system's nearest solution shows which way its modes must go. */
    if (status && !(loop->switched && state->deficient)) AC_COPY(z, guess, n);
    return status;
}

static int evaluate_external(ac_instance *s, const ac_external *external) {
    double *results = s->v + external->results + 1, *arguments = results + (int)results[-1];
    for (int k = 0; k < external->inputs.count; k++) arguments[k] = s->v[ac_list(s, external->inputs.list)[k]];
    int failed = !s->callback || s->callback(-1 - external->function, s->v[0], arguments, results);
    return failed ? ac_fault(s, AC_CALL_FAILED, -1 - external->function) : AC_OK;
}

int ac_solve_loop(void *instance, int index) {
    ac_instance *s = instance;
    if (index < 0) return evaluate_external(s, &s->m.externals.at[-1 - index]);
    const ac_loop *loop = &s->m.loops.at[index];
    ac_loop_state *state = &s->loops[index];
    if (!state->matrix) AC_TRY(allocate(s, loop, state));
    int status;
    if (loop->iterated) {
        status = iterate(s, loop, state);
    } else {
        if (gather_matrix(s, loop, state))
            state->deficient = ac_invert(loop->size, state->matrix, s->v + loop->results, state->work);
        status = state->deficient && !loop->switched ? AC_SINGULAR : AC_OK;
    }
    return status ? ac_fault(s, status, index) : AC_OK;
}

/* A mode may leave a loop undetermined, as two stuck brakes do, but it may not make it contradictory. */
int ac_check_defects(ac_instance *s) {
    int evaluated = 0;
    for (int i = 0; i < s->m.defects.count; i++) {
        const ac_defect *defect = &s->m.defects.at[i];
        if (!s->loops[defect->loop].deficient) continue;
        if (!evaluated++) AC_TRY(ac_run(s, AC_PROGRAM_DEFECTS));
        if (s->v[defect->slot] > 0) return ac_fault(s, AC_SINGULAR, defect->loop);
    }
    return AC_OK;
}
