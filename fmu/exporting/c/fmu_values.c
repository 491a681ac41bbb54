/* Getting and setting variables. Nothing is computed until it is asked for. */
#include "fmu.h"

#define FMU_INFINITY 1e308 /* what the model description writes for an infinite parameter */

static void swap_iterates(fmu *f) {
    for (int slot = f->s->layout->first_iterate; slot < f->s->layout->row_size; slot++) {
        double kept = f->s->v[slot];
        f->s->v[slot] = f->iterates[slot];
        f->iterates[slot] = kept;
    }
}

/* Runs a query unless its results are up to date. They are then read through fmu_slot. */
int fmu_query_values(fmu *f, fmu_query query) {
    if (query == FMU_NO_QUERY || f->current >> query & 1) return FMU_OK;
    int first = f->s->layout->first_iterate;
    if (!f->current) AC_COPY(f->iterates + first, f->s->v + first, f->s->layout->row_size - first);
    swap_iterates(f);
    int failure = ac_run(f->s, f->model->programs[query]);
    swap_iterates(f);
    if (failure) return fmu_explain(f, f->host.cosimulation ? FMU_ERROR : FMU_DISCARD, failure);
    f->current |= 1u << query;
    return FMU_OK;
}

double fmu_slot(const fmu *f, int slot) {
    return slot >= f->s->layout->first_iterate && slot < f->s->layout->row_size ? f->iterates[slot] : f->s->v[slot];
}

/* Finds the start, or deals with the event that waits at a communication point. */
int fmu_bring_up_to_date(fmu *f) {
    if (f->run.mode == FMU_STEPPING) return fmu_finish_instant(f);
    if (f->run.solved) return FMU_OK;
    FMU_ALLOW(f, FMU_INITIALIZING);
    int failure = fmu_solve_start(f);
    return failure ? fmu_explain(f, FMU_ERROR, failure) : FMU_OK;
}

int fmu_check_references(const fmu *f, const uint32_t *references, size_t count, const void *values, size_t size) {
    FMU_ALLOW(f, FMU_ANY_MODE);
    FMU_NEED(f, !count || (references && values));
    if (size != count) return fmu_error(f, "Every variable is a scalar, so it takes as many values as references.");
    for (size_t i = 0; i < count; i++)
        if (references[i] >= (uint32_t)f->model->variable_count)
            return fmu_error(f, "There is no variable with the reference %lu.", (unsigned long)references[i]);
    return FMU_OK;
}

/* What will be a settable variable's first value, or NaN if that has to be computed. */
static double first_value(const fmu *f, uint32_t reference) {
    const fmu_variable *variable = &f->model->variables[reference];
    if (variable->role == FMU_INPUT_RATE) return f->given[f->model->variable_count + variable->number];
    if (variable->setter < 0 || !isnan(f->given[reference])) return f->given[reference];
    return f->model->values[variable->setter];
}

int fmu_get(fmu *f, const uint32_t *references, size_t count, double *values, size_t size) {
    AC_TRY(fmu_check_references(f, references, count, values, size));
    for (size_t i = 0; i < count; i++) {
        const fmu_variable *variable = &f->model->variables[references[i]];
        if (!f->run.solved && !isnan(values[i] = first_value(f, references[i]))) continue;
        AC_TRY(fmu_bring_up_to_date(f));
        AC_TRY(fmu_query_values(f, (fmu_query)variable->query));
        if (variable->role == FMU_INDICATOR) values[i] = fmu_indicator(f, variable->number);
        else values[i] = variable->query ? fmu_slot(f, variable->slot) : f->s->v[variable->slot];
    }
    return FMU_OK;
}

/* Why the standard does not let this variable be set now, or NULL if it does. */
static const char *objection(const fmu *f, const fmu_variable *variable, double value) {
    int is_state = variable->column >= 0 && variable->column < f->s->n;
    if (isnan(value) || (isinf(value) && variable->role != FMU_PARAMETER)) return "the value is not finite";
    if (variable->role == FMU_INPUT || variable->role == FMU_INPUT_RATE) return NULL;
    if (is_state && f->run.mode & (FMU_EVENT | FMU_CONTINUOUS)) return NULL;
    if (variable->setter < 0) return "the model computes it";
    return f->run.mode & FMU_UNSTARTED ? NULL : "that is possible only until initialization ends";
}

/* In Co-Simulation a change of an input is an event, and the input then moves on at its rate. */
static void set_input(fmu *f, int number, int is_rate, double value) {
    ac_instance *s = f->s;
    const ac_input *input = &s->m.inputs.at[number];
    int slot = is_rate ? input->rate : input->value;
    if (s->v[slot] == value) return;
    if (f->host.cosimulation) fmu_reopen_instant(f);
    s->v[slot] = value;
    f->current = 0;
    if (!f->host.cosimulation) return;
    s->ramps[number] = (ac_ramp){s->v[0], s->v[input->value]};
    s->p.ramping |= is_rate;
}

static void assign(fmu *f, uint32_t reference, int is_rate, double value) {
    const fmu_variable *variable = &f->model->variables[reference];
    if (variable->role == FMU_PARAMETER && fabs(value) >= FMU_INFINITY) value *= INFINITY;
    if (f->run.mode & FMU_UNSTARTED) {
        f->given[is_rate ? (uint32_t)(f->model->variable_count + variable->number) : reference] = value;
        f->run.solved = 0;
    } else if (is_rate || variable->role == FMU_INPUT) {
        set_input(f, variable->number, is_rate, value);
    } else {
        f->s->v[1 + variable->column] = value;
        f->current = 0;
    }
}

/* Sets all or none. */
int fmu_set(fmu *f, const uint32_t *references, size_t count, const double *values, size_t size) {
    AC_TRY(fmu_check_references(f, references, count, values, size));
    FMU_ALLOW(f, FMU_UNSTARTED | FMU_RUNNING);
    const fmu_variable *variables = f->model->variables;
    for (size_t i = 0; i < count; i++) {
        const char *reason = objection(f, &variables[references[i]], values[i]);
        if (reason) return fmu_error(f, "%.500s cannot be set: %s.", variables[references[i]].name, reason);
    }
    for (size_t i = 0; i < count; i++)
        assign(f, references[i], variables[references[i]].role == FMU_INPUT_RATE, values[i]);
    return FMU_OK;
}

int fmu_set_input_rates(fmu *f, const uint32_t *references, size_t count, const int *orders, const double *values) {
    AC_TRY(fmu_check_references(f, references, count, values, count));
    FMU_ALLOW(f, FMU_ONLY_STEPPED | FMU_UNSTARTED | FMU_STEPPING);
    FMU_NEED(f, !count || orders);
    for (size_t i = 0; i < count; i++) {
        const fmu_variable *variable = &f->model->variables[references[i]];
        if (variable->role != FMU_INPUT || orders[i] != 1 || !isfinite(values[i]))
            return fmu_error(f, "It takes finite first derivatives of inputs, and that of %.500s is none.",
                             variable->name);
    }
    for (size_t i = 0; i < count; i++) assign(f, references[i], 1, values[i]);
    return FMU_OK;
}

/* Many hosts get and set every type, with an empty list where there is nothing. */
int fmu_no_such_type(const fmu *f, size_t count) {
    return f && !count ? FMU_OK : fmu_error(f, "Every variable of this FMU is a 64-bit real number.");
}
