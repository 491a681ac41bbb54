/* Model Exchange: the host integrates and locates crossings, and the runtime deals with the events. */
#include "fmu.h"

/* Root finders overlook an indicator that starts at zero, and multiply two values to compare their signs. */
#define LEAST_INDICATOR 1e-100

static int check_vector(fmu *f, int modes, const void *vector, size_t count, int of_watches) {
    FMU_ALLOW(f, FMU_ONLY_EXCHANGE | modes);
    int size = of_watches ? f->s->layout->state_watches : f->s->n;
    if (count != (size_t)size) return fmu_error(f, "It takes %d numbers, not %lu.", size, (unsigned long)count);
    FMU_NEED(f, vector || !count);
    return fmu_bring_up_to_date(f);
}

/* The watch's margin to its threshold. Its sign alternates from cell to cell, so events leave it continuous. */
double fmu_indicator(fmu *f, int watch) {
    ac_instance *s = f->s;
    const ac_watch *w = &s->m.watches.at[watch];
    double kept = s->v[w->operand];
    s->v[w->operand] = fmu_slot(f, w->operand);
    double margin = ac_margin(s, watch) - s->watches[watch].threshold;
    s->v[w->operand] = kept;
    if (!f->host.cosimulation) s->watches[watch].peak = ac_max(s->watches[watch].peak, margin);
    margin = margin < 0 ? ac_min(margin, -LEAST_INDICATOR) : ac_max(LEAST_INDICATOR, ac_min(margin, 1e100));
    return fmod(s->v[w->held], 2) != 0 ? margin : -margin;
}

int fmu_set_time(fmu *f, double time) {
    /* Hosts written for FMI 1 give the start time this way. */
    FMU_ALLOW(f, FMU_ONLY_EXCHANGE | FMU_UNSTARTED | FMU_EVENT | FMU_CONTINUOUS);
    if (!isfinite(time)) return fmu_error(f, "The time is not finite.");
    if (f->run.mode & FMU_UNSTARTED) {
        f->run.begin = time;
        f->run.solved = 0;
    } else {
        ac_set_time(f->s, time);
        f->current = 0;
    }
    return FMU_OK;
}

int fmu_set_states(fmu *f, const double *x, size_t count) {
    AC_TRY(check_vector(f, FMU_EVENT | FMU_CONTINUOUS, x, count, 0));
    for (size_t i = 0; i < count; i++) f->s->v[1 + i] = x[i];
    f->current = 0;
    return FMU_OK;
}

int fmu_get_states(fmu *f, double *x, size_t count) {
    AC_TRY(check_vector(f, FMU_READABLE, x, count, 0));
    for (size_t i = 0; i < count; i++) x[i] = f->s->v[1 + i];
    return FMU_OK;
}

int fmu_get_rates(fmu *f, double *rates, size_t count) {
    AC_TRY(check_vector(f, FMU_READABLE, rates, count, 0));
    int failure = ac_rates(f->s, f->s->v[0], f->s->v + 1, rates);
    return failure ? fmu_explain(f, FMU_DISCARD, failure) : FMU_OK;
}

int fmu_get_nominals(fmu *f, double *nominals, size_t count) {
    AC_TRY(check_vector(f, FMU_READABLE, nominals, count, 0));
    for (size_t i = 0; i < count; i++) {
        int slot = f->s->m.states.at[i].nominal;
        nominals[i] = slot >= 0 && f->s->v[slot] != 0 ? fabs(f->s->v[slot]) : 1;
    }
    return FMU_OK;
}

int fmu_get_indicators(fmu *f, double *indicators, size_t count) {
    AC_TRY(check_vector(f, FMU_READABLE, indicators, count, 1));
    AC_TRY(fmu_query_values(f, FMU_MARGINS));
    for (size_t i = 0; i < count; i++) indicators[i] = fmu_indicator(f, (int)i);
    return FMU_OK;
}

/* Keeps the point from which the host's next step will be recorded. */
static int mark_step_begin(ac_instance *s) {
    for (int i = 0; i < s->m.inputs.count; i++) s->ramps[i] = (ac_ramp){s->v[0], s->v[s->m.inputs.at[i].value]};
    AC_COPY(s->x_begin, s->v + 1, s->n);
    return ac_rates(s, s->v[0], s->x_begin, s->f);
}

/* Records the delayed signals along the host's step, with cubics for the states and lines for the inputs. */
static int record_host_step(fmu *f) {
    ac_instance *s = f->s;
    double h = s->p.step_size = s->p.step_end - s->p.step_begin, *rates = f->work;
    AC_TRY(ac_rates(s, s->p.step_end, s->x, rates));
    for (int i = 0; i < s->n; i++) {
        double *c = s->dense + 4 * i, rise = s->x[i] - s->x_begin[i];
        c[0] = h * s->f[i];
        c[1] = 3 * rise - 2 * c[0] - h * rates[i];
        c[2] = rise - c[0] - c[1];
        c[3] = 0;
    }
    AC_COPY(f->work, s->v, s->layout->row_size);
    for (int i = 0; i < s->m.inputs.count; i++)
        s->v[s->m.inputs.at[i].rate] = (s->v[s->m.inputs.at[i].value] - s->ramps[i].value) / h;
    s->p.ramping = 1;
    int failure = ac_record_delays(s);
    s->p.ramping = 0;
    AC_COPY(s->v, f->work, s->layout->row_size);
    return failure ? failure : mark_step_begin(s);
}

static int accept_host_step(fmu *f) {
    ac_instance *s = f->s;
    AC_COPY(s->x, s->v + 1, s->n);
    f->current = 0;
    if (!(s->v[0] > s->p.step_end)) return AC_OK;
    s->p.step_begin = s->p.step_end;
    s->p.step_end = s->v[0];
    return s->m.delays.count ? record_host_step(f) : AC_OK;
}

/* Marks the watches that have crossed, and returns whether there are any. */
static int mark_crossings(ac_instance *s) {
    int any = 0;
    if (ac_run(s, AC_PROGRAM_WATCHES)) return 0;
    for (int i = 0; i < s->layout->state_watches; i++) {
        ac_watch_state *state = &s->watches[i];
        double margin = ac_margin(s, i);
        if (margin > state->band) state->threshold = 0;
        state->peak = ac_max(state->peak, margin);
        any |= state->crossed = margin < state->threshold;
    }
    return any;
}

static int wants_other_states(fmu *f) {
    ac_instance *s = f->s;
    if (!s->m.own_state_sets || ac_run(s, AC_PROGRAM_STATE_SETS)) return 0;
    AC_COPY(f->work, s->v, s->layout->row_size);
    int changed = ac_choose_states(s, 0, 0);
    AC_COPY(s->v, f->work, s->layout->row_size);
    return changed;
}

int fmu_complete_step(fmu *f, int *needs_event) {
    FMU_ALLOW(f, FMU_ONLY_EXCHANGE | FMU_CONTINUOUS);
    FMU_NEED(f, needs_event);
    AC_TRY(fmu_outcome(f, accept_host_step(f)));
    *needs_event = mark_crossings(f->s) || wants_other_states(f);
    if (*needs_event || ac_reached(f->s->v[0] + fmu_slack(f->s->v[0]), f->s->p.next_time)) return FMU_OK;
    return fmu_outcome(f, ac_check_values(f->s));
}

int fmu_enter_event(fmu *f) {
    AC_TRY(fmu_change_mode(f, FMU_ONLY_EXCHANGE | FMU_CONTINUOUS | FMU_EVENT, FMU_EVENT));
    return fmu_outcome(f, accept_host_step(f));
}

/* A time event that the host has missed by rounding is dealt with at its own time, and one overrun late. */
static int handle_events(ac_instance *s) {
    double reach = s->v[0] + fmu_slack(s->v[0]);
    s->p.next_time = ac_min(s->p.next_time, ac_next_jump_time(s));
    do {
        if (s->p.next_time <= reach && s->p.next_time > s->v[0]) ac_set_time(s, s->p.step_end = s->p.next_time);
        mark_crossings(s);
        AC_TRY(ac_handle_event(s));
    } while (s->p.next_time <= reach);
    if (s->m.own_state_sets) {
        AC_TRY(ac_run(s, AC_PROGRAM_STATE_SETS));
        if (ac_choose_states(s, 0, 0)) AC_TRY(ac_iterate_event(s));
    }
    return s->m.delays.count ? mark_step_begin(s) : AC_OK;
}

int fmu_update(fmu *f, fmu_event_info *info) {
    FMU_ALLOW(f, FMU_ONLY_EXCHANGE | FMU_EVENT);
    FMU_NEED(f, info);
    ac_instance *s = f->s;
    AC_COPY(f->work, s->v + 1, s->n);
    f->current = 0;
    AC_TRY(fmu_outcome(f, handle_events(s)));
    info->states_changed = memcmp(f->work, s->v + 1, (size_t)s->n * sizeof(double)) != 0;
    info->time = s->p.next_time;
    /* The host's steps must not outrun what has been recorded of a delayed signal. */
    for (int i = 0; i < s->m.delays.count; i++)
        info->time = ac_min(info->time, s->v[0] + s->v[s->m.delays.at[i].duration]);
    info->time_defined = isfinite(info->time) != 0;
    if (!info->time_defined) info->time = DBL_MAX;
    return FMU_OK;
}
