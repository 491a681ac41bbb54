/* The main loop. A step stays open until something beyond it is asked for, so that output times and an
 * FMU's communication points are interpolated and have no effect on the solution. */
#include "instance.h"

static int check_continuous(ac_instance *s) {
    if (s->m.fragile.count) AC_TRY(ac_run(s, AC_PROGRAM_FRAGILE));
    for (int i = 0; i < s->m.fragile.count; i++)
        if (!isfinite(s->v[s->m.fragile.at[i]])) return ac_fault(s, AC_NOT_FINITE, -1);
    return ac_check_defects(s);
}

/* What must hold after an event. */
int ac_check_values(ac_instance *s) {
    for (int i = 0; i < s->m.requirements.count; i++)
        if (!s->v[s->m.requirements.at[i]]) return ac_fault(s, AC_REQUIREMENT_FAILED, i);
    double zero = 0;
    for (int i = 1; i <= s->n; i++) zero += 0 * s->v[i];
    for (int i = 0; i < s->m.memories.count; i++)
        if (s->m.memories.at[i].kind == AC_MEMORY_VARIABLE && isnan(s->v[s->m.memories.at[i].source])) zero = NAN;
    return zero == 0 ? check_continuous(s) : ac_fault(s, AC_NOT_FINITE, -1);
}

static void end_step_at(ac_instance *s, double time) {
    ac_present(s, time);
    AC_COPY(s->x, s->v + 1, s->n);
    s->p.step_end = time;
}

/* Ends the step where a check begins to fail. */
static void foresee_failure(ac_instance *s, int status) {
    double good = s->p.step_begin, bad = s->p.step_end;
    for (int i = 0; i < 40; i++) {
        double middle = (good + bad) / 2;
        ac_present(s, middle);
        int failure = check_continuous(s);
        if (failure) bad = middle, status = failure;
        else good = middle;
    }
    for (int i = 0; i < s->layout->state_watches; i++) s->watches[i].crossed = 0;
    s->p.event = status == AC_SINGULAR; /* another mode may do */
    s->p.doom = s->p.event ? AC_OK : status;
    end_step_at(s, s->p.event ? bad : good);
}

int ac_take_step(ac_instance *s) {
    AC_TRY(ac_integrate(s));
    s->p.open = 1;
    s->p.event = ac_reached(s->p.step_end, s->p.next_time);
    if (s->layout->state_watches && ac_find_crossing(s)) s->p.event = 1;
    if (s->m.fragile.count || s->m.defects.count) {
        ac_present(s, s->p.step_end);
        int status = check_continuous(s);
        if (status) foresee_failure(s, status);
    }
    return AC_OK;
}

/* External code, such as an FMU, is told of each accepted step, just after it has seen the step's end. */
static int announce_step(ac_instance *s) {
    AC_TRY(ac_rates(s, s->p.step_end, s->x, s->work));
    int failed = !s->callback || s->callback(s->m.calls.count, s->p.step_end, s->work, s->work);
    return failed ? ac_fault(s, AC_CALL_FAILED, 0) : AC_OK;
}

int ac_finish_step(ac_instance *s) {
    ac_progress *p = &s->p;
    if (p->doom) return p->doom;
    p->open = 0;
    if (s->m.delays.count) {
        AC_TRY(ac_record_delays(s));
        p->next_time = ac_min(p->next_time, ac_next_jump_time(s));
        p->event |= ac_reached(p->step_end, p->next_time);
    }
    ac_present(s, p->step_end);
    if (s->m.externals.count && p->step_end > p->step_begin) AC_TRY(announce_step(s));
    if (p->event) AC_TRY(ac_handle_event(s));
    if (s->m.own_state_sets) {
        AC_TRY(ac_run(s, AC_PROGRAM_STATE_SETS));
        if (ac_choose_states(s, 0, 0)) AC_TRY(ac_iterate_event(s));
    }
    return AC_OK;
}

int ac_advance(ac_instance *s, double time, int *budget) {
    ac_progress *p = &s->p;
    while (ac_reached(time, p->step_end)) {
        if (p->open) AC_TRY(ac_finish_step(s));
        if (ac_reached(p->step_end, ac_min(time, p->stop))) {
            ac_present(s, p->step_end);
            return AC_OK;
        }
        if (budget && (*budget)-- <= 0) return AC_PAUSED;
        AC_TRY(ac_take_step(s));
    }
    ac_present(s, time);
    return AC_OK;
}

void ac_interrupt(ac_instance *s) {
    ac_progress *p = &s->p;
    if (!p->open) {
        p->step_begin = p->step_end;
    } else if (s->v[0] < p->step_end) {
        end_step_at(s, s->v[0]);
        for (int i = 0; i < s->layout->state_watches; i++) s->watches[i].crossed = 0;
        p->doom = AC_OK;
    }
    if (ac_record_delays(s)) p->doom = AC_OUT_OF_MEMORY;
    p->step_begin = p->step_end;
    ac_present(s, p->step_end);
    p->open = p->event = 1;
}
