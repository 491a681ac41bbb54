/* Watches. Each divides the line into cells, and holds the number of the cell that its operand is in. */
#include "instance.h"

#define RELATIVE_BAND 1e-11
#define PASSES_IN_UNISON 12

static void cell_bounds(const ac_instance *s, const ac_watch *w, double *lower, double *upper) {
    double held = s->v[w->held];
    if (w->kind == AC_WATCH_POSITIVE) {
        *lower = held ? 0 : -INFINITY;
        *upper = held ? INFINITY : 0;
    } else if (w->kind == AC_WATCH_FLOOR) {
        *lower = held;
        *upper = held + 1;
    } else {
        const double *table = s->v + w->table;
        *lower = held > 0 ? ac_table_entry(table, held - 1) : -INFINITY;
        *upper = held < table[0] ? ac_table_entry(table, held) : INFINITY;
    }
}

static double cell_of(const ac_instance *s, const ac_watch *w, double operand) {
    if (!isfinite(operand) && (isnan(operand) || w->kind == AC_WATCH_FLOOR)) return s->v[w->held];
    if (w->kind == AC_WATCH_POSITIVE) return operand > 0;
    return w->kind == AC_WATCH_FLOOR ? floor(operand) : ac_table_cell(s->v + w->table, operand);
}

/* How far the operand is inside its cell. On a bound that belongs to the next cell it is -DBL_MIN. */
double ac_margin(const ac_instance *s, int watch) {
    const ac_watch *w = &s->m.watches.at[watch];
    double operand = s->v[w->operand], lower, upper;
    if (w->kind == AC_WATCH_POSITIVE) return s->v[w->held] ? operand - DBL_MIN : -operand;
    cell_bounds(s, w, &lower, &upper);
    return ac_min(operand - lower, upper - operand - DBL_MIN);
}

void ac_flip_crossed(ac_instance *s) {
    for (int i = 0; i < s->layout->state_watches; i++) {
        const ac_watch *w = &s->m.watches.at[i];
        if (s->watches[i].crossed) s->v[w->held] = cell_of(s, w, s->v[w->operand]);
    }
}

/* When a watch whose operand is linear in time entered its cell, and when it will leave. */
static double stay(const ac_instance *s, const ac_watch *w, double *entered) {
    double slope = s->v[w->slope], intercept = s->v[w->intercept], lower, upper;
    cell_bounds(s, w, &lower, &upper);
    *entered = ((slope > 0 ? lower : upper) - intercept) / slope;
    return slope == 0 ? INFINITY : ((slope > 0 ? upper : lower) - intercept) / slope;
}

/* Returns whether any changed. The times decide, because the operand's rounding may disagree with them. */
int ac_update_time_watches(ac_instance *s) {
    int changed = 0;
    for (int i = s->layout->state_watches; i < s->m.watches.count; i++) {
        const ac_watch *w = &s->m.watches.at[i];
        double t = s->v[0], slope = s->v[w->slope], held = s->v[w->held], entered;
        double cell = cell_of(s, w, slope * t + s->v[w->intercept]);
        if (!s->p.starting && slope != 0) {
            if (ac_reached(t, stay(s, w, &entered))) cell = slope > 0 ? ac_max(cell, held + 1) : ac_min(cell, held - 1);
            else if (ac_reached(t, entered)) cell = held;
        }
        if (cell == held) continue;
        s->v[w->held] = cell;
        s->p.fault_index = i;
        changed = 1;
    }
    return changed;
}

double ac_next_watch_time(const ac_instance *s) {
    double next = INFINITY, entered;
    for (int i = s->layout->state_watches; i < s->m.watches.count; i++)
        next = ac_min(next, stay(s, &s->m.watches.at[i], &entered));
    return next;
}

static double band_of(const ac_instance *s, int watch) {
    return RELATIVE_BAND * (1 + ac_max(0, fabs(s->v[s->m.watches.at[watch].scale])));
}

/* A watch that keeps flipping may be following rounding, so it is forgiven more each time. */
static int is_violated(const ac_instance *s, int watch) {
    static const double forgiven[] = {1, 1, 1e2, 1e3, 1e4};
    int flips = s->watches[watch].flips;
    double margin = ac_margin(s, watch);
    if (!(margin < 0)) return 0;
    if (flips == 0 && (s->p.literal || margin == -DBL_MIN)) return 1;
    return margin < -band_of(s, watch) * forgiven[flips < 4 ? flips : 4];
}

static void flip(ac_instance *s, int watch) {
    const ac_watch *w = &s->m.watches.at[watch];
    s->v[w->held] = cell_of(s, w, s->v[w->operand]);
    s->watches[watch].flips++;
    s->p.fault_index = watch;
}

/* Flips the watches that disagree with their operands, and returns whether there were any.
 * All flip together at first. If that cycles, one flips at a time: in turns, the last, which is Murty's
 * rule and ends for passive networks, and the one that has flipped least, which breaks other cycles.
 * A watch that reads another comes after it, and so is put right before it. */
int ac_update_state_watches(ac_instance *s, int pass) {
    int count = s->layout->state_watches, chosen = -1, fairly = pass / (20 + 4 * count) % 2;
    int in_unison = pass < PASSES_IN_UNISON && s->p.pile_events < 10; /* it can also cycle across events */
    for (int i = 0; i < count; i++) {
        if (pass == 0) s->watches[i].flips = s->watches[i].crossed;
        if (!is_violated(s, i)) continue;
        if (in_unison) flip(s, i);
        if (chosen < 0 || !fairly || s->watches[i].flips <= s->watches[chosen].flips) chosen = i;
    }
    if (chosen >= 0 && !in_unison) flip(s, chosen);
    return chosen >= 0;
}

/* A watch that is clear of its bound crosses exactly there. One that sits on it must first leave the
 * band, unless it restarts states: a bouncing ball must not slip through its floor. Once such a
 * watch no longer gets out of the band between restarts, its events are piling up. */
int ac_arm_watches(ac_instance *s, int restarted) {
    for (int i = 0; i < s->layout->state_watches; i++) {
        ac_watch_state *state = &s->watches[i];
        double margin = ac_margin(s, i);
        if (restarted && state->crossed) {
            if (state->restarts && state->peak < state->band) return ac_fault(s, AC_CHATTERING, i);
            state->restarts = 1;
        }
        state->band = band_of(s, i);
        state->threshold = margin > state->band ? 0 : ac_min(0, margin) - (state->restarts ? 0 : state->band);
        state->peak = ac_max(state->crossed ? 0 : state->peak, margin);
        state->crossed = 0;
        s->margins[i] = margin - state->threshold;
    }
    return AC_OK;
}
