/* Recording rows of a run. */
#include "instance.h"

#define ROWS_PER_STEP 4

static double *append_row(ac_instance *s, double *rows, int *count) {
    double *row = rows + (size_t)(*count)++ * (size_t)s->layout->row_size;
    if (s->m.externals.count) ac_run(s, AC_PROGRAM_RECORDED);
    AC_COPY(row, s->v, s->layout->row_size);
    return row;
}

int ac_record_times(ac_instance *s, const double *times, int total, double *rows, int *count, int budget) {
    while (*count < total) {
        double time = times[*count];
        AC_TRY(ac_advance(s, time, &budget));
        append_row(s, rows, count)[0] = time;
    }
    return ac_advance(s, s->p.stop, &budget);
}

int ac_record_steps(ac_instance *s, double spacing, int capacity, double *rows, int *count, int budget) {
    ac_progress *p = &s->p;
    int most_per_step = (int)ceil(ac_min(p->max_step, p->stop - p->begin) / spacing) + ROWS_PER_STEP + 3;
    if (*count == 0) append_row(s, rows, count);
    for (;;) {
        if (capacity - *count < most_per_step) return AC_ROWS_FULL;
        if (p->open) {
            AC_TRY(ac_finish_step(s));
            if (p->event) append_row(s, rows, count);
        }
        if (ac_reached(p->step_end, p->stop)) return AC_OK;
        if (budget-- <= 0) return AC_PAUSED;
        AC_TRY(ac_take_step(s));
        /* A step that an event cuts short covers less of the motion, and gets fewer rows. */
        double length = p->step_end - p->step_begin, natural = p->event ? ac_max(p->step_size, p->next_step) : length;
        int parts = length > 0 ? (int)ceil(ac_max(length / spacing, ROWS_PER_STEP * (length / natural)) - 1e-6) : 0;
        for (int k = 1; k < parts; k++) {
            ac_present(s, p->step_begin + length * k / parts);
            append_row(s, rows, count);
        }
        ac_present(s, p->step_end);
        append_row(s, rows, count);
    }
}
