/* Finding the first state event of a step on its dense output. Margins here are less their thresholds. */
#include "instance.h"

#define MOST_SAMPLES 120
#define CAUTION 4 /* a parabola's true factor is 1/2 */

typedef struct {
    ac_instance *s;
    int count, samples;
    double time; /* of the crossing */
} search;

static void read_margins(search *q, double time, double *margins) {
    ac_instance *s = q->s;
    ac_present(s, time);
    int failed = ac_run(s, AC_PROGRAM_WATCHES);
    for (int i = 0; i < q->count; i++) margins[i] = failed ? NAN : ac_margin(s, i) - s->watches[i].threshold;
    q->samples++;
}

static int any_crossed(const search *q, const double *margins) {
    for (int i = 0; i < q->count; i++)
        if (margins[i] < 0) return 1;
    return 0;
}

static void note_peaks(search *q, const double *margins) {
    for (int i = 0; i < q->count; i++) q->s->watches[i].peak = ac_max(q->s->watches[i].peak, margins[i]);
}

/* Narrows a bracket by the Illinois rule, aiming at whichever watch seems to cross first. */
static void locate(search *q, double a, double b, const double *at_a, const double *at_b) {
    int n = q->count, side = 0;
    double *left = q->s->scan + (2 * AC_SCAN_DEPTH + 3) * n, *right = left + n, *middle = right + n;
    double left_weight = 1, right_weight = 1, width = b - a;
    double resolution = 2 * DBL_EPSILON * ac_max(ac_max(fabs(a), fabs(b)), 1e-3 * q->s->p.step_size);
    AC_COPY(left, at_a, n);
    AC_COPY(right, at_b, n);
    for (int i = 0; i < n; i++) { /* one that has left its band within this step crosses exactly, too */
        ac_watch_state *state = &q->s->watches[i];
        if (state->peak + state->threshold <= state->band || left[i] + state->threshold < 0) continue;
        left[i] += state->threshold;
        right[i] += state->threshold;
        state->threshold = 0;
    }
    for (int iteration = 1; b - a > 2 * resolution; iteration++) {
        double part = 1;
        for (int i = 0; i < n; i++)
            if (right[i] < 0)
                part = ac_min(part, left_weight * left[i] / (left_weight * left[i] - right_weight * right[i]));
        if (iteration % 4 == 0) {
            if (b - a > width / 4) part = 0.5;
            width = b - a;
        }
        double t = ac_min(ac_max(a + part * (b - a), a + resolution), b - resolution);
        read_margins(q, t, middle);
        if (any_crossed(q, middle)) {
            b = t;
            AC_COPY(right, middle, n);
            left_weight = side > 0 ? left_weight / 2 : 1;
            right_weight = side = 1;
        } else {
            a = t;
            AC_COPY(left, middle, n);
            note_peaks(q, middle);
            right_weight = side < 0 ? right_weight / 2 : 1;
            left_weight = 1;
            side = -1;
        }
    }
    for (int i = 0; i < n; i++) q->s->watches[i].crossed = right[i] < 0;
    q->time = b;
}

static double bend(const double *const m[4], int i) {
    return ac_max(fabs(m[0][i] - 2 * m[1][i] + m[2][i]), fabs(m[1][i] - 2 * m[2][i] + m[3][i]));
}

/* Whether a margin bends enough to dip below zero unseen, or to cross more than once, in this third. */
static int is_doubtful(const search *q, const double *const m[4], int third) {
    for (int i = 0; i < q->count; i++) {
        double sag = CAUTION * bend(m, i), from = m[third][i], rise = m[third + 1][i] - from;
        if (fabs(rise) < sag && 4 * sag * from < (sag - rise) * (sag - rise)) return 1;
    }
    return 0;
}

/* The integrator knows nothing of the margins, so their bends must keep its steps from outgrowing them. */
static void limit_next_step(search *q, const double *const m[4]) {
    ac_progress *p = &q->s->p;
    /* What a singular iterated loop leaves open depends on the trials before, so its bends are noise. */
    for (int i = 0; i < q->s->m.loops.count; i++)
        if (q->s->m.loops.at[i].iterated && q->s->loops[i].deficient) return;
    for (int i = 0; i < q->count; i++) {
        double size = ac_max(ac_max(fabs(m[0][i]), fabs(m[1][i])), ac_max(fabs(m[2][i]), fabs(m[3][i])));
        double curvature = bend(m, i);
        if (curvature > 0.02 * size && curvature > 1e3 * q->s->watches[i].band)
            p->next_step = ac_min(p->next_step, p->step_size * (curvature > 0.5 * size ? 0.8 : 2));
    }
}

static int scan(search *q, double a, double b, const double *at_a, const double *at_b, int depth) {
    double *inner = q->s->scan + (1 + 2 * depth) * q->count;
    const double t[4] = {a, a + (b - a) / 3, b - (b - a) / 3, b};
    const double *const m[4] = {at_a, inner, inner + q->count, at_b};
    read_margins(q, t[1], inner);
    read_margins(q, t[2], inner + q->count);
    if (depth == 0 && !q->s->p.event) limit_next_step(q, m);
    int may_divide = depth < AC_SCAN_DEPTH && b - a > 10 * ac_instant(b);
    for (int third = 0; third < 3; third++) {
        if (may_divide && q->samples < MOST_SAMPLES && is_doubtful(q, m, third)) {
            if (scan(q, t[third], t[third + 1], m[third], m[third + 1], depth + 1)) return 1;
        } else if (any_crossed(q, m[third + 1])) {
            locate(q, t[third], t[third + 1], m[third], m[third + 1]);
            return 1;
        }
        note_peaks(q, m[third + 1]);
    }
    return 0;
}

/* If a watch crosses in the last step, ends the step there and returns 1. */
int ac_find_crossing(ac_instance *s) {
    search q = {s, s->layout->state_watches, 0, 0};
    double *at_end = s->scan;
    read_margins(&q, s->p.step_end, at_end);
    if (scan(&q, s->p.step_begin, s->p.step_end, s->margins, at_end, 0)) {
        ac_present(s, q.time);
        AC_COPY(s->x, s->v + 1, s->n);
        s->p.step_end = q.time;
        /* A long implicit step smooths over the fast transient at its start, so a crossing there may be
         * false. The next steps are shortened until they resolve it. */
        double part = (q.time - s->p.step_begin) / s->p.step_size;
        if (s->p.implicit && part < 0.01)
            s->p.next_step = ac_min(s->p.next_step, ac_max(10 * part, 1e-3) * s->p.step_size);
        return 1;
    }
    for (int i = 0; i < q.count; i++) {
        ac_watch_state *state = &s->watches[i];
        double margin = at_end[i] + state->threshold;
        if (margin > state->band) state->threshold = 0;
        s->margins[i] = margin - state->threshold;
    }
    return 0;
}

/* Ends a run in which a watch crosses again and again without getting clear, or in which time stands still. */
int ac_check_chatter(ac_instance *s) {
    ac_progress *p = &s->p;
    double t = p->step_end, span = (isfinite(p->stop) ? p->stop : t + 1) - p->begin;
    int culprit = -1;
    for (int i = 0; i < s->layout->state_watches; i++) {
        ac_watch_state *state = &s->watches[i];
        if (!state->crossed) continue;
        culprit = i;
        if (state->peak > 1e3 * state->band || t - state->weak_since > 1e-2 * span) state->weak = 0;
        if (state->weak++ == 0) state->weak_since = t;
        if (state->weak > 1000) return ac_fault(s, AC_CHATTERING, i);
    }
    if (t - p->pile_time > 1e-7 * span) {
        p->pile_time = t;
        p->pile_events = 0;
    }
    return ++p->pile_events > 10000 ? ac_fault(s, AC_CHATTERING, culprit < 0 ? p->fault_index : culprit) : AC_OK;
}
