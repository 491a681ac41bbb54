/* Directional derivatives of the rates and outputs, by the states and inputs. */
#include "fmu.h"

/* Adds the product of the Jacobian's columns from `first` to `end` with the seeds. */
static void multiply(const fmu *f, int first, int end, const double *seeds, double *product) {
    for (int e = 0; e < f->model->entry_count; e++) {
        const fmu_entry *entry = &f->model->entries[e];
        if (entry->column >= first && entry->column < end && seeds[entry->column] != 0)
            product[entry->row] += fmu_slot(f, entry->slot) * seeds[entry->column];
    }
}

/* Finds how the unknowns of iterated loops must move for their residuals to stay zero. */
static int follow_loops(fmu *f, const double *residuals, double *moves, double *matrix) {
    const ac_pattern *corner = &f->model->corner;
    const int32_t *starts = ac_list(f->s, corner->starts), *slots = ac_list(f->s, corner->slots);
    if (!f->corner)
        f->corner = ac_lu_create(corner->size, starts, ac_list(f->s, corner->rows), ac_list(f->s, corner->order));
    for (int e = 0; e < starts[corner->size]; e++) matrix[e] = fmu_slot(f, slots[e]);
    if (!f->corner || ac_lu_factor(f->corner, matrix) < 0) return fmu_error(f, "There is not enough memory.");
    for (int i = 0; i < corner->size; i++) moves[i] = -residuals[i];
    ac_lu_solve(f->corner, moves);
    return FMU_OK;
}

int fmu_differentiate(fmu *f, const uint32_t *unknowns, size_t unknown_count, const uint32_t *knowns,
                      size_t known_count, const double *seeds, double *results) {
    AC_TRY(fmu_check_references(f, unknowns, unknown_count, results, unknown_count));
    AC_TRY(fmu_check_references(f, knowns, known_count, seeds, known_count));
    FMU_ALLOW(f, FMU_READABLE);
    AC_TRY(fmu_bring_up_to_date(f));
    AC_TRY(fmu_query_values(f, FMU_JACOBIAN));
    const fmu_model *m = f->model;
    int width = m->columns + m->corner.size, height = m->rows + m->corner.size;
    double *direction = f->work, *product = direction + width;
    memset(direction, 0, (size_t)(width + height) * sizeof(double));
    for (size_t i = 0; i < known_count; i++) {
        const fmu_variable *known = &m->variables[knowns[i]];
        if (known->column < 0) return fmu_error(f, "%.500s is neither a state nor an input.", known->name);
        direction[known->column] += seeds[i];
    }
    multiply(f, 0, m->columns, direction, product);
    if (m->corner.size) {
        AC_TRY(follow_loops(f, product + m->rows, direction + m->columns, product + height));
        multiply(f, m->columns, width, direction, product);
    }
    for (size_t i = 0; i < unknown_count; i++) {
        const fmu_variable *unknown = &m->variables[unknowns[i]];
        if (unknown->row < 0)
            return fmu_error(f, "%.500s is neither a state's derivative nor an output.", unknown->name);
        results[i] = product[unknown->row];
    }
    return FMU_OK;
}
