/* Event iteration. The inner iteration makes the watches agree with their operands while every pre()
 * stands still. The outer one then moves each pre() on, until nothing changes. */
#include "instance.h"

#define MOST_ROUNDS 1000
#define MOST_TRIES 2000

int ac_iterate_watches(ac_instance *s) {
    for (int pass = 0; pass < 200 + 40 * s->m.watches.count; pass++) {
        int status = ac_run(s, AC_PROGRAM_EVENT), culprit = s->p.fault_index;
        int changed = ac_update_state_watches(s, pass);
        if (ac_update_time_watches(s) || changed) continue;
        s->p.fault_index = culprit;
        return status;
    }
    return ac_fault(s, AC_NO_CONSISTENT_MODE, s->p.fault_index);
}

/* Flips `more` further watches from `first` on, in every way, until the modes settle without contradiction. */
static int try_flips(ac_instance *s, double *held, int first, int more, int *tries) {
    int count = s->layout->state_watches;
    if (!more) {
        for (int i = 0; i < count; i++) s->v[s->m.watches.at[i].held] = held[i];
        --*tries;
        return !ac_iterate_watches(s) && !ac_check_defects(s);
    }
    for (int i = first; i < count && *tries > 0; i++) {
        if (s->m.watches.at[i].kind != AC_WATCH_POSITIVE) continue;
        held[i] = !held[i];
        int found = try_flips(s, held, i + 1, more - 1, tries);
        held[i] = !held[i];
        if (found) return 1;
    }
    return 0;
}

/* A contradictory mode, such as ideal diodes shorting their source, has no solution that would show which
 * watches are wrong. So the modes nearby are searched. Returns whether a better one was found. */
static int leave_contradiction(ac_instance *s) {
    int tries = MOST_TRIES;
    double *held = s->scan;
    for (int i = 0; i < s->layout->state_watches; i++) held[i] = s->v[s->m.watches.at[i].held];
    for (int flips = 1; flips <= 4; flips++)
        if (try_flips(s, held, 0, flips, &tries)) return 1;
    try_flips(s, held, 0, 0, &tries);
    return 0;
}

/* Each call runs once, on inputs that have settled, and what follows from it settles before the next. */
static int make_calls(ac_instance *s, int *changed) {
    for (int i = 0; i < s->m.calls.count; i++) {
        const ac_call *call = &s->m.calls.at[i];
        if (!s->v[call->trigger]) continue;
        const int32_t *inputs = ac_list(s, call->inputs.list), *outputs = ac_list(s, call->outputs.list);
        double *arguments = s->scratch, *results = arguments + call->inputs.count;
        for (int k = 0; k < call->inputs.count; k++) arguments[k] = s->v[inputs[k]];
        if (!s->callback || s->callback(i, s->v[0], arguments, results)) return ac_fault(s, AC_CALL_FAILED, i);
        for (int k = 0; k < call->outputs.count; k++) s->v[outputs[k]] = results[k];
        *changed = 1;
        AC_TRY(ac_iterate_watches(s));
    }
    return AC_OK;
}

/* Of two restarts of one state, the first wins. */
static void restart_states(ac_instance *s, int *changed, int *restarted) {
    const ac_restart *restarts = s->m.restarts.at;
    for (int i = 0; i < s->m.restarts.count; i++) s->scratch[i] = s->v[restarts[i].value];
    for (int i = s->m.restarts.count; i--;) {
        if (!s->v[restarts[i].trigger]) continue;
        s->v[restarts[i].state] = s->scratch[i];
        *changed = 1;
        *restarted |= !restarts[i].passive;
    }
}

/* Returns 1 + the number of a discrete memory that has changed, or else 0. */
static int update_memories(ac_instance *s) {
    int changed = 0;
    for (int i = s->m.memories.count; i--;) {
        const ac_memory *memory = &s->m.memories.at[i];
        double old = s->v[memory->target], now = s->v[memory->source];
        if (memory->kind != AC_MEMORY_CONTINUOUS && now != old && !(isnan(now) && isnan(old))) changed = 1 + i;
        s->v[memory->target] = now;
    }
    return changed;
}

static int clear_ticks(ac_instance *s) {
    int ticked = 0;
    for (int i = 0; i < s->m.samplers.count; i++) {
        ticked |= s->v[s->m.samplers.at[i].tick] != 0;
        s->v[s->m.samplers.at[i].tick] = 0;
    }
    return ticked;
}

static double tick_time(const ac_instance *s, int sampler) {
    return s->v[s->m.samplers.at[sampler].offset] + s->ticks[sampler] * s->v[s->m.samplers.at[sampler].period];
}

void ac_plan_next_event(ac_instance *s) {
    double next = ac_min(ac_next_watch_time(s), ac_min(ac_next_input_time(s), ac_next_jump_time(s)));
    for (int i = 0; i < s->m.samplers.count; i++) next = ac_min(next, tick_time(s, i));
    s->p.next_time = next;
}

/* Iterates from the values as they stand to a consistent state, and makes that the integrator's own. */
int ac_iterate_event(ac_instance *s) {
    int restarted = 0;
    for (int round = 0;; round++) {
        int status = ac_iterate_watches(s), changed = 0;
        if (status == AC_NO_CONSISTENT_MODE || status == AC_OUT_OF_MEMORY) return status;
        if (!status) AC_TRY(make_calls(s, &changed));
        restart_states(s, &changed, &restarted);
        int moved = update_memories(s);
        changed |= clear_ticks(s) || moved;
        if (changed || (!status && ac_check_defects(s) && leave_contradiction(s))) {
            if (round == MOST_ROUNDS) return ac_fault(s, AC_ENDLESS_EVENT, moved - 1);
            continue;
        }
        if (status) return status;
        break;
    }
    AC_TRY(ac_arm_watches(s, restarted));
    ac_plan_next_event(s);
    AC_COPY(s->x, s->v + 1, s->n);
    s->p.rates_known = 0;
    ac_implicit_reset(s);
    return AC_OK;
}

int ac_settle(ac_instance *s) {
    s->v[s->layout->started] = 0;
    int status = ac_iterate_event(s);
    s->v[s->layout->started] = 1;
    ac_run(s, AC_PROGRAM_RECORDED);
    return status;
}

/* The values hold the time and the states just before the event. */
int ac_handle_event(ac_instance *s) {
    s->p.events++;
    AC_TRY(ac_check_chatter(s));
    ac_run(s, AC_PROGRAM_BEFORE_EVENT);
    for (int i = 0; i < s->m.memories.count; i++) {
        const ac_memory *memory = &s->m.memories.at[i];
        if (memory->kind == AC_MEMORY_CONTINUOUS) s->v[memory->target] = s->v[memory->source];
    }
    for (int i = 0; i < s->layout->state_watches; i++) {
        if (!s->watches[i].crossed) continue;
        ac_run(s, AC_PROGRAM_WATCHES);
        ac_flip_crossed(s);
        break;
    }
    for (int i = 0; i < s->m.samplers.count; i++) {
        if (!ac_reached(s->v[0], tick_time(s, i))) continue;
        s->v[s->m.samplers.at[i].tick] = 1;
        s->ticks[i]++;
    }
    ac_update_inputs(s);
    ac_reveal_jumps(s);
    ac_update_time_watches(s);
    AC_TRY(ac_iterate_event(s));
    return ac_check_values(s);
}
