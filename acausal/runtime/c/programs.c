/* Running a model's programs, as generated code or instruction by instruction. */
#include "instance.h"

/* A failed loop does not end the program, because an event may yet repair it from the values that follow. */
int ac_run(ac_instance *s, int program) {
    double *v = s->v;
    if (program < s->native_count && s->natives[program]) return s->natives[program](v, s, ac_solve_loop);
    const ac_instruction *at = s->m.instructions.at + s->m.programs.at[program].first;
    const ac_instruction *end = at + s->m.programs.at[program].count;
    int status = AC_OK;
    for (; at < end; at++) {
        switch (at->op) {
#define A v[at->a]
#define B v[at->b]
#define C v[at->c]
#define OPERATION(code, expression) case code: v[at->target] = (expression); break;
            AC_OPERATIONS(OPERATION)
#undef OPERATION
#undef A
#undef B
#undef C
        default: {
            int failure = ac_solve_loop(s, at->a);
            if (failure) status = failure;
        }
        }
    }
    return status;
}

void ac_set_time(ac_instance *s, double time) {
    s->v[0] = time;
    for (int i = 0; s->p.ramping && i < s->m.inputs.count; i++) {
        const ac_input *input = &s->m.inputs.at[i];
        if (s->v[input->rate] != 0)
            s->v[input->value] = s->ramps[i].value + s->v[input->rate] * (time - s->ramps[i].time);
    }
    if (s->m.delays.count) ac_read_delays(s, time);
}

int ac_rates(ac_instance *s, double time, const double *x, double *rates) {
    for (int i = 0; i < s->n; i++) s->v[1 + i] = x[i];
    return ac_rates_in_place(s, time, rates);
}

int ac_blame_rate(ac_instance *s, const double *rates) {
    for (int i = 0; i < s->n; i++)
        if (!isfinite(rates[i])) return ac_fault(s, AC_NOT_FINITE, i);
    return AC_OK;
}

void ac_evaluate(ac_instance *s, int program, const double *rows, int count, const int32_t *slots, int slot_count,
                 double *results) {
    for (size_t row = 0; row < (size_t)count; row++) {
        AC_COPY(s->v, rows + row * (size_t)s->layout->row_size, s->layout->row_size);
        int failed = ac_run(s, program);
        for (size_t k = 0; k < (size_t)slot_count; k++)
            results[k * (size_t)count + row] = failed ? NAN : s->v[slots[k]];
    }
}
