/* Finding the first instant: the states from a plan, in turn with the modes, until the two agree. */
#include "instance.h"

#define MOST_START_ROUNDS 200

int ac_apply_parameters(ac_instance *s) {
    int status = ac_run(s, AC_PROGRAM_PARAMETERS);
    for (int i = 0; i < s->m.parameter_checks.count; i++)
        if (!s->v[s->m.parameter_checks.at[i]]) return ac_fault(s, AC_BAD_PARAMETER, i);
    return status;
}

static void copy_pairs(ac_instance *s, ac_span pairs) {
    const int32_t *pair = ac_list(s, pairs.list);
    for (int i = 0; i < pairs.count; i += 2) s->v[pair[i]] = s->v[pair[i + 1]];
}

/* Settles the modes, and lets each pre() and delay of an expression start at that expression's value. */
static int settle_start(ac_instance *s) {
    int status = ac_iterate_watches(s);
    for (int i = 0; i < s->m.memories.count; i++) {
        const ac_memory *memory = &s->m.memories.at[i];
        if (memory->kind != AC_MEMORY_VARIABLE) s->v[memory->target] = s->v[memory->source];
    }
    for (int i = 0; i < s->m.delays.count; i++) s->v[s->m.delays.at[i].output] = s->v[s->m.delays.at[i].start];
    return status;
}

static int agree(double a, double b, double tolerance) { return !(fabs(a - b) > tolerance * (fabs(a) + fabs(b))); }

static int check_conditions(ac_instance *s, const ac_plan *plan) {
    const int32_t *pair = ac_list(s, plan->defects.list);
    for (int i = 0; i < plan->defects.count; i += 2)
        if (s->v[pair[i]] > 0) return ac_fault(s, AC_SINGULAR, pair[i + 1]);
    pair = ac_list(s, plan->surplus.list);
    for (int i = 0; i < plan->surplus.count; i += 2) {
        double left = s->v[pair[i]], right = s->v[pair[i + 1]];
        if (!agree(left, right, 1e-6) && fabs(left - right) > 1e-9) return ac_fault(s, AC_START_CONFLICT, i / 2);
    }
    return AC_OK;
}

static int solve_start(ac_instance *s, const ac_plan *plan) {
    int first = s->layout->first_discrete, count = s->layout->first_iterate - first;
    ac_run(s, plan->seed_program);
    copy_pairs(s, plan->seeds);
    s->p.literal = 1;
    settle_start(s);
    for (int round = 0; round < MOST_START_ROUNDS; round++) {
        s->p.literal = round < 2; /* ties within rounding would otherwise flip for ever */
        int status = ac_run(s, plan->program);
        if (!status) status = check_conditions(s, plan);
        int culprit = s->p.fault_index, settled = 1;
        ac_choose_states(s, plan->first_state_set, 1);
        AC_COPY(s->scratch, s->v + first, count);
        copy_pairs(s, plan->results);
        int mode_status = settle_start(s);
        for (int i = 0; i < count; i++) settled &= agree(s->scratch[i], s->v[first + i], 1e-13);
        if (!settled) continue;
        if (!status) return mode_status == AC_NO_CONSISTENT_MODE ? mode_status : AC_OK;
        ac_run(s, plan->program); /* restores the values that explain the failure */
        return ac_fault(s, status, culprit);
    }
    return ac_fault(s, AC_NO_CONSISTENT_MODE, s->p.fault_index);
}

static void reset_progress(ac_instance *s, double time) {
    ac_progress old = s->p;
    s->p = (ac_progress){.begin = time, .step_begin = time, .step_end = time, .stall_time = time, .pile_time = time};
    ac_configure(s, old.method, old.rtol, old.atol, old.max_step, old.stop);
    s->p.implicit = old.method == AC_METHOD_IMPLICIT && s->n;
    s->p.patience = 15;
    s->p.step_size = 1;
    memset(s->watches, 0, (size_t)s->m.watches.count * sizeof *s->watches);
    for (int i = 0; i < s->m.delays.count; i++)
        s->histories[i].first = s->histories[i].visible = s->histories[i].count = 0;
}

static void start_clocks(ac_instance *s, double time, int skip_present) {
    s->v[0] = time;
    for (int i = 0; i < s->m.inputs.count; i++) {
        s->v[s->m.inputs.at[i].value] = s->v[s->m.inputs.at[i].first_value];
        s->v[s->m.inputs.at[i].rate] = 0;
        s->tables[i].next = 0;
    }
    ac_update_inputs(s);
    for (int i = 0; i < s->m.samplers.count; i++) {
        const ac_sampler *sampler = &s->m.samplers.at[i];
        double slack = skip_present ? ac_instant(time) : -ac_instant(time);
        double periods = (time + slack - s->v[sampler->offset]) / s->v[sampler->period];
        s->ticks[i] = ac_max(0, skip_present ? floor(periods) + 1 : ceil(periods));
        s->v[sampler->tick] = 0;
    }
}

int ac_start(ac_instance *s, double time, int plan) {
    reset_progress(s, time);
    AC_TRY(ac_apply_parameters(s));
    start_clocks(s, time, plan == AC_RESUME_AFTER_EVENT);
    s->p.starting = plan != AC_RESUME_AFTER_EVENT;
    s->v[s->layout->started] = 0;
    if (plan >= 0) AC_TRY(solve_start(s, &s->m.plans.at[plan]));
    s->p.literal = 0;
    AC_TRY(ac_start_delays(s));
    AC_TRY(ac_settle(s));
    s->p.starting = 0;
    for (int i = 0; i < s->n; i++) s->peaks[i] = fabs(s->x[i]);
    s->p.open = s->p.event = ac_reached(time, s->p.next_time);
    if (s->p.event) return AC_OK; /* what is sampled first may well be needed for the checks */
    AC_TRY(ac_rates(s, time, s->x, s->f));
    s->p.rates_known = 1;
    return ac_check_values(s);
}
