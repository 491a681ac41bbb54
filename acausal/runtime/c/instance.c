/* Creating, configuring and freeing an instance. */
#include "instance.h"

static void read_model(ac_model *m, const int32_t *tables) {
    const int32_t *header = tables; /* an offset and a count for each section */
#define READ(name) m->name.at = (const void *)(tables + header[0]); m->name.count = header[1]; header += 2;
    AC_SECTIONS(READ)
#undef READ
    m->own_state_sets = m->state_sets.count / (1 + m->plans.count);
}

/* Returns the arena's size, and with an arena points the arrays into it. */
static size_t divide_arena(ac_instance *s) {
    size_t used = 0, n = (size_t)s->n;
#define TAKE(field, count) \
    if (s->arena) s->field = (void *)(s->arena + used); \
    used += (size_t)(count) * sizeof *s->field;
    TAKE(v, s->layout->slots)
    TAKE(x, n)
    TAKE(f, n)
    TAKE(x_begin, n)
    TAKE(dense, 4 * n)
    TAKE(peaks, n)
    TAKE(margins, s->layout->state_watches)
    TAKE(anchor, s->layout->row_size - s->layout->first_iterate)
    TAKE(ticks, s->m.samplers.count)
    TAKE(ramps, s->m.inputs.count)
    TAKE(watches, s->m.watches.count)
#undef TAKE
    return used;
}

static size_t scratch_size(const ac_instance *s) {
    size_t size = (size_t)s->layout->row_size + (size_t)s->m.restarts.count;
    for (int i = 0; i < s->m.calls.count; i++)
        size += (size_t)s->m.calls.at[i].inputs.count + (size_t)s->m.calls.at[i].outputs.count;
    for (int i = 0; i < s->m.own_state_sets; i++) {
        const ac_state_set *set = &s->m.state_sets.at[i];
        size += (size_t)(set->rows + 2) * (size_t)(set->dummies + set->candidates);
    }
    return size;
}

static void *zeroed(size_t count, size_t size) { return calloc(count + 1, size); }

ac_instance *ac_create(const int32_t *tables, const double *values, const ac_native *natives, int native_count) {
    ac_instance *s = calloc(1, sizeof *s);
    if (!s) return NULL;
    read_model(&s->m, tables);
    s->layout = s->m.layout.at;
    s->n = s->m.states.count;
    s->natives = natives;
    s->native_count = native_count;
    s->arena_size = divide_arena(s);
    s->arena = zeroed(s->arena_size, 1);
    s->work = zeroed(10 * (size_t)s->n, sizeof(double));
    s->scan = zeroed((2 * AC_SCAN_DEPTH + 6) * (size_t)s->layout->state_watches, sizeof(double));
    s->scratch = zeroed(scratch_size(s), sizeof(double));
    s->fault_row = zeroed((size_t)s->layout->row_size, sizeof(double));
    s->tables = zeroed((size_t)s->m.inputs.count, sizeof *s->tables);
    s->histories = zeroed((size_t)s->m.delays.count, sizeof *s->histories);
    s->loops = zeroed((size_t)s->m.loops.count, sizeof *s->loops);
    if (!s->arena || !s->work || !s->scan || !s->scratch || !s->fault_row || !s->tables || !s->histories || !s->loops) {
        ac_destroy(s);
        return NULL;
    }
    divide_arena(s);
    AC_COPY(s->v, values, s->layout->slots);
    ac_configure(s, AC_METHOD_AUTO, 1e-6, 0, INFINITY, INFINITY);
    return s;
}

void ac_destroy(ac_instance *s) {
    if (!s) return;
    for (int i = 0; s->loops && i < s->m.loops.count; i++) {
        free(s->loops[i].matrix);
        ac_lu_free(s->loops[i].lu);
    }
    for (int i = 0; s->histories && i < s->m.delays.count; i++) free(s->histories[i].pieces);
    ac_implicit_free(s);
    void *blocks[] = {s->arena, s->work, s->scan, s->scratch, s->fault_row, s->tables, s->histories, s->loops, s};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++) free(blocks[i]);
}

double *ac_values(ac_instance *s) { return s->v; }
double *ac_fault_row(ac_instance *s) { return s->fault_row; }
void ac_set_callback(ac_instance *s, ac_callback callback) { s->callback = callback; }

void ac_configure(ac_instance *s, int method, double rtol, double atol, double max_step, double stop) {
    s->p.method = method;
    s->p.rtol = rtol;
    s->p.atol = atol;
    s->p.max_step = max_step;
    s->p.stop = stop;
}

int ac_fault(ac_instance *s, int status, int index) {
    s->p.fault_index = index;
    AC_COPY(s->fault_row, s->v, s->layout->row_size);
    return status;
}

void ac_figures(const ac_instance *s, double *figures) {
    figures[AC_FIGURE_TIME] = s->p.step_end;
    figures[AC_FIGURE_FAULT_INDEX] = s->p.fault_index;
    figures[AC_FIGURE_STEPS] = s->p.steps;
    figures[AC_FIGURE_REJECTIONS] = s->p.rejections;
    figures[AC_FIGURE_EVALUATIONS] = s->p.evaluations;
    figures[AC_FIGURE_JACOBIANS] = s->p.jacobians;
    figures[AC_FIGURE_EVENTS] = s->p.events;
    figures[AC_FIGURE_METHOD_SWITCHES] = s->p.switches;
}
