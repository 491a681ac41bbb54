/* An instance from its creation, through its start, to its end. */
#include "fmu.h"

/* The runtime judges chatter and stalling against the run's length, which a far-off stop does not tell. */
#define LONGEST_REAL_SPAN 1e5

static int allocate_instance(fmu *f, const char *name) {
    const fmu_model *m = f->model;
    ac_instance *s = f->s = ac_create(m->tables, m->values, m->natives, m->native_count);
    if (!s) return 0;
    size_t row = (size_t)s->layout->row_size, border = (size_t)m->corner.size;
    size_t work = row + 4 * (size_t)s->m.inputs.count + (size_t)m->rows + (size_t)m->columns + 2 * border;
    f->name = calloc(strlen(name) + 1, 1);
    f->given = calloc((size_t)m->variable_count + (size_t)s->m.inputs.count, sizeof(double));
    f->iterates = calloc(row, sizeof(double));
    f->work = calloc(work + (size_t)m->entry_count + border, sizeof(double));
    f->checkpoint = calloc(fmu_checkpoint_size(f), 1);
    if (f->name) strcpy(f->name, name);
    return f->name && f->given && f->iterates && f->work && f->checkpoint;
}

/* A `refusal` is the caller's reason to fail. */
fmu *fmu_create(fmu_host host, const char *name, const char *token, const char *refusal) {
    fmu early = {.host = host, .name = (char *)(name ? name : ""), .function = "Instantiation"}, *f = NULL;
    if (!name || !*name) refusal = "The instance needs a name.";
    if (!token || strcmp(token, fmu_the_model.token)) refusal = "The model description belongs to another binary.";
    if (!refusal && (f = calloc(1, sizeof *f))) {
        f->host = host;
        f->model = &fmu_the_model;
        if (allocate_instance(f, name) && fmu_reset(f) == FMU_OK) return f;
    }
    fmu_free(f);
    fmu_error(&early, "%s", refusal ? refusal : "There is not enough memory.");
    return NULL;
}

void fmu_free(fmu *f) {
    if (!f) return;
    ac_destroy(f->s);
    ac_lu_free(f->corner);
    void *blocks[] = {f->name, f->given, f->iterates, f->work, f->checkpoint, f};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++) free(blocks[i]);
}

/* Leaves no trace of an earlier start or run. */
static void load_given_values(fmu *f) {
    ac_instance *s = f->s;
    memset(s->arena, 0, s->arena_size);
    AC_COPY(s->v, f->model->values, s->layout->slots);
    for (int i = 0; i < f->model->variable_count; i++)
        if (!isnan(f->given[i])) s->v[f->model->variables[i].setter] = f->given[i];
    fmu_drop_caches(f);
}

int fmu_reset(fmu *f) {
    if (!f) return FMU_ERROR;
    f->run = (fmu_run){.mode = FMU_INSTANTIATED, .stop = INFINITY, .rtol = f->model->rtol};
    for (int i = 0; i < f->model->variable_count + f->s->m.inputs.count; i++)
        f->given[i] = i < f->model->variable_count ? NAN : 0;
    load_given_values(f);
    return FMU_OK;
}

int fmu_set_experiment(fmu *f, int has_rtol, double rtol, double begin, int has_stop, double stop) {
    FMU_ALLOW(f, FMU_INSTANTIATED);
    if (has_rtol && !(rtol > 0 && rtol < 1)) return fmu_error(f, "The tolerance %g is not between 0 and 1.", rtol);
    if (!isfinite(begin)) return fmu_error(f, "The start time is not finite.");
    if (has_stop && !(stop >= begin)) return fmu_error(f, "The stop time %g is before the start time %g.", stop, begin);
    f->run.rtol = has_rtol ? ac_max(rtol, 1e-14) : f->model->rtol;
    f->run.begin = f->run.time = begin;
    f->run.stop = has_stop ? stop : INFINITY;
    return FMU_OK;
}

int fmu_change_mode(fmu *f, int from, int to) {
    FMU_ALLOW(f, from);
    f->run.mode = to;
    return FMU_OK;
}

/* The runtime takes an input's first rate from a table, so each input with one is lent a line. */
static int start_with_rates(fmu *f) {
    ac_instance *s = f->s;
    const double *rates = f->given + f->model->variable_count;
    AC_TRY(ac_apply_parameters(s));
    for (int i = 0; i < s->m.inputs.count; i++) {
        double *line = f->work + 4 * i, value = s->v[s->m.inputs.at[i].first_value];
        line[0] = f->run.begin, line[1] = f->run.begin + 1, line[2] = value, line[3] = value + rates[i];
        if (rates[i] != 0) ac_set_table(s, i, line, line + 2, 2);
    }
    int failure = ac_start(s, f->run.begin, f->model->plan);
    s->p.ramping = 0;
    for (int i = 0; i < s->m.inputs.count; i++) {
        ac_set_table(s, i, NULL, NULL, 0);
        s->v[s->m.inputs.at[i].rate] = rates[i];
        s->p.ramping |= f->host.cosimulation && rates[i] != 0;
    }
    if (!failure) ac_plan_next_event(s);
    return failure;
}

/* Returns a runtime status. */
int fmu_solve_start(fmu *f) {
    if (f->run.solved) return AC_OK;
    double span = f->run.stop - f->run.begin;
    int is_real = f->host.cosimulation && span > 0 && span <= LONGEST_REAL_SPAN;
    load_given_values(f);
    ac_configure(f->s, AC_METHOD_AUTO, f->run.rtol, 0, INFINITY, is_real ? f->run.stop : INFINITY);
    AC_TRY(start_with_rates(f));
    f->run.solved = 1;
    return AC_OK;
}

int fmu_exit_initialization(fmu *f) {
    AC_TRY(fmu_change_mode(f, FMU_INITIALIZING, f && f->host.cosimulation ? FMU_STEPPING : FMU_EVENT));
    return fmu_outcome(f, fmu_solve_start(f));
}

/* Hosts terminate a failed run too, and a second error would hide the first. */
int fmu_terminate(fmu *f) {
    FMU_ALLOW(f, FMU_RUNNING | FMU_FAILED);
    if (f->run.mode == FMU_STEPPING) AC_TRY(fmu_finish_instant(f));
    f->run.mode = FMU_TERMINATED;
    return FMU_OK;
}
