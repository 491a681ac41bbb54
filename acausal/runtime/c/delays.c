/* Dead times. A signal's past is kept as cubic pieces, and each of its jumps returns as a time event. */
#include "instance.h"

#define DEEPEST_SPLIT 8

static double piece_value(const ac_piece *piece, double time) {
    const double *y = piece->values;
    double u = 3 * ac_min(1, ac_max(0, (time - piece->begin) / (piece->end - piece->begin)));
    double first = y[1] - y[0], second = y[2] - 2 * y[1] + y[0], third = y[3] - 3 * y[2] + 3 * y[1] - y[0];
    return y[0] + u * (first + (u - 1) / 2 * (second + (u - 2) / 3 * third));
}

static int append_piece(ac_history *history, ac_piece piece) {
    if (history->count == history->capacity && history->first > history->count / 2) {
        history->count -= history->first;
        history->visible -= history->first;
        memmove(history->pieces, history->pieces + history->first, (size_t)history->count * sizeof piece);
        history->first = 0;
    } else if (history->count == history->capacity) {
        if (history->capacity > 100000000) return AC_OUT_OF_MEMORY;
        ac_piece *grown = realloc(history->pieces, (size_t)(2 * history->capacity + 16) * sizeof piece);
        if (!grown) return AC_OUT_OF_MEMORY;
        history->pieces = grown;
        history->capacity = 2 * history->capacity + 16;
    }
    if (history->visible == history->count && !piece.jumps) history->visible++;
    history->pieces[history->count++] = piece;
    return AC_OK;
}

/* Before the start, each signal had the value that its delay's output has now. */
int ac_start_delays(ac_instance *s) {
    for (int i = 0; i < s->m.delays.count; i++) {
        double t = s->v[0], y = s->v[s->m.delays.at[i].output];
        AC_TRY(append_piece(&s->histories[i], (ac_piece){t - s->v[s->m.delays.at[i].duration], t, {y, y, y, y}, 0}));
    }
    return AC_OK;
}

static double signal_at(ac_instance *s, int delay, double time) {
    ac_present(s, time);
    ac_run(s, AC_PROGRAM_DELAYS);
    return s->v[s->m.delays.at[delay].signal];
}

static int record_piece(ac_instance *s, int delay, double begin, double end, int depth) {
    ac_history *history = &s->histories[delay];
    ac_piece piece = {begin, end, {0}, 0};
    for (int k = 0; k < 4; k++) piece.values[k] = signal_at(s, delay, k == 3 ? end : begin + k * (end - begin) / 3);
    double probe = begin + 0.14 * (end - begin), middle = (begin + end) / 2, truth = signal_at(s, delay, probe);
    double tolerance = s->p.rtol * (fabs(truth) + 1e-3);
    if (depth < DEEPEST_SPLIT && fabs(piece_value(&piece, probe) - truth) > tolerance && begin < middle
        && middle < end) {
        AC_TRY(record_piece(s, delay, begin, middle, depth + 1));
        return record_piece(s, delay, middle, end, depth + 1);
    }
    piece.jumps =
        begin == s->p.begin || fabs(piece.values[0] - history->pieces[history->count - 1].values[3]) > tolerance;
    return append_piece(history, piece);
}

int ac_record_delays(ac_instance *s) {
    for (int i = 0; i < s->m.delays.count && s->p.step_end > s->p.step_begin; i++) {
        ac_history *history = &s->histories[i];
        double oldest = s->p.step_begin - s->v[s->m.delays.at[i].duration];
        while (history->first + 1 < history->visible && history->pieces[history->first].end < oldest) history->first++;
        AC_TRY(record_piece(s, i, s->p.step_begin, s->p.step_end, 0));
    }
    return AC_OK;
}

void ac_read_delays(ac_instance *s, double time) {
    for (int i = 0; i < s->m.delays.count; i++) {
        const ac_history *history = &s->histories[i];
        if (!history->count) continue;
        double past = time - s->v[s->m.delays.at[i].duration];
        int low = history->first, high = history->visible - 1;
        while (low < high) {
            int middle = high - (high - low) / 2;
            if (ac_reached(time, history->pieces[middle].begin + s->v[s->m.delays.at[i].duration])) low = middle;
            else high = middle - 1;
        }
        s->v[s->m.delays.at[i].output] = piece_value(&history->pieces[low], past);
    }
}

static double jump_time(const ac_instance *s, int delay) {
    const ac_history *history = &s->histories[delay];
    if (history->visible == history->count) return INFINITY;
    return history->pieces[history->visible].begin + s->v[s->m.delays.at[delay].duration];
}

void ac_reveal_jumps(ac_instance *s) {
    for (int i = 0; i < s->m.delays.count; i++) {
        ac_history *history = &s->histories[i];
        while (history->visible < history->count
               && (!history->pieces[history->visible].jumps || ac_reached(s->v[0], jump_time(s, i))))
            history->visible++;
    }
    ac_read_delays(s, s->v[0]);
}

double ac_next_jump_time(const ac_instance *s) {
    double next = INFINITY;
    for (int i = 0; i < s->m.delays.count; i++) next = ac_min(next, jump_time(s, i));
    return next;
}
