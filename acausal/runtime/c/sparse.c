/* Sparse LU with threshold pivoting, column by column, after Gilbert and Peierls (1988). */
#include "sparse.h"

#include <math.h>
#include <stdlib.h>

typedef struct { int row; double value; } lu_entry;

/* Step k keeps its column of U from upper[k] to lower[k], and that of L from there to upper[k + 1]. */
struct ac_lu {
    int n, capacity, reusable;
    const int32_t *starts, *rows, *order;
    int *upper, *lower, *pivot_row, *step_of, *visited, *reach, *path, *cursor;
    double *reciprocals, *scales, *x;
    lu_entry *entries;
};

ac_lu *ac_lu_create(int n, const int32_t *starts, const int32_t *rows, const int32_t *order) {
    ac_lu *lu = calloc(1, sizeof *lu);
    if (!lu) return NULL;
    size_t size = (size_t)n + 1;
    *lu = (ac_lu){.n = n, .starts = starts, .rows = rows, .order = order};
    lu->upper = calloc(8 * size, sizeof(int));
    lu->reciprocals = calloc(3 * size, sizeof(double));
    if (!lu->upper || !lu->reciprocals) {
        ac_lu_free(lu);
        return NULL;
    }
    int **lists[] = {&lu->lower, &lu->pivot_row, &lu->step_of, &lu->visited, &lu->reach, &lu->path, &lu->cursor};
    for (size_t i = 0; i < 7; i++) *lists[i] = lu->upper + (i + 1) * size;
    lu->scales = lu->reciprocals + size;
    lu->x = lu->scales + size;
    return lu;
}

void ac_lu_free(ac_lu *lu) {
    if (!lu) return;
    free(lu->upper);
    free(lu->reciprocals);
    free(lu->entries);
    free(lu);
}

/* Lists the rows that step k fills, from the returned position on, each before those it affects. */
static int find_reach(ac_lu *lu, int k) {
    int top = lu->n, column = lu->order[k];
    for (int e = lu->starts[column]; e < lu->starts[column + 1]; e++) {
        if (lu->visited[lu->rows[e]] == k) continue;
        int depth = 0;
        lu->path[0] = lu->rows[e];
        while (depth >= 0) {
            int row = lu->path[depth], step = lu->step_of[row];
            if (lu->visited[row] != k) {
                lu->visited[row] = k;
                lu->cursor[row] = step < 0 ? 0 : lu->lower[step];
            }
            int end = step < 0 ? 0 : lu->upper[step + 1];
            while (lu->cursor[row] < end && lu->visited[lu->entries[lu->cursor[row]].row] == k) lu->cursor[row]++;
            if (lu->cursor[row] < end) {
                lu->path[++depth] = lu->entries[lu->cursor[row]].row;
            } else {
                lu->reach[--top] = row;
                depth--;
            }
        }
    }
    return top;
}

static void scatter(ac_lu *lu, int k, const double *values) {
    int column = lu->order[k];
    for (int e = lu->starts[column]; e < lu->starts[column + 1]; e++)
        lu->x[lu->rows[e]] = values[e] * lu->scales[lu->rows[e]];
}

static void subtract_lower(const ac_lu *lu, int step, double factor, double *x) {
    for (int e = lu->lower[step]; e < lu->upper[step + 1]; e++) x[lu->entries[e].row] -= lu->entries[e].value * factor;
}

/* Returns -1 if the column has nothing left to pivot on. */
static int choose_pivot(const ac_lu *lu, int k, int top) {
    int best = -1, diagonal = lu->order[k];
    double largest = 0;
    for (int i = top; i < lu->n; i++) {
        int row = lu->reach[i];
        if (lu->step_of[row] < 0 && fabs(lu->x[row]) > largest) largest = fabs(lu->x[best = row]);
    }
    return best >= 0 && lu->step_of[diagonal] < 0 && fabs(lu->x[diagonal]) >= 0.1 * largest ? diagonal : best;
}

static int factor_afresh(ac_lu *lu, const double *values) {
    int n = lu->n, used = 0, missing = 0;
    for (int i = 0; i < n; i++) lu->step_of[i] = lu->visited[i] = -1;
    for (int k = 0; k < n; k++) {
        int top = find_reach(lu, k);
        if (used + n - top > lu->capacity) {
            if (used > 500000000) return -1;
            lu_entry *grown = realloc(lu->entries, 2 * (size_t)(used + n) * sizeof *grown);
            if (!grown) return -1;
            lu->entries = grown;
            lu->capacity = 2 * (used + n);
        }
        scatter(lu, k, values);
        for (int i = top; i < n; i++) {
            int row = lu->reach[i];
            if (lu->step_of[row] < 0) continue;
            lu->entries[used++] = (lu_entry){row, lu->x[row]};
            subtract_lower(lu, lu->step_of[row], lu->x[row], lu->x);
        }
        int pivot = choose_pivot(lu, k, top);
        lu->reciprocals[k] = pivot < 0 ? 0 : 1 / lu->x[pivot];
        if (pivot < 0) {
            missing++;
            for (pivot = lu->order[k]; lu->step_of[pivot] >= 0;) pivot = (pivot + 1) % n;
        }
        lu->pivot_row[k] = pivot;
        lu->step_of[pivot] = k;
        lu->lower[k] = used;
        for (int i = top; i < n; i++) {
            int row = lu->reach[i];
            if (lu->step_of[row] < 0) lu->entries[used++] = (lu_entry){row, lu->x[row] * lu->reciprocals[k]};
            lu->x[row] = 0;
        }
        lu->upper[k + 1] = used;
    }
    return missing;
}

/* Repeats the last elimination on new values. Returns whether its pivots are still good. */
static int factor_again(ac_lu *lu, const double *values) {
    double *x = lu->x;
    int good = 1;
    for (int k = 0; good && k < lu->n; k++) {
        scatter(lu, k, values);
        for (lu_entry *e = lu->entries + lu->upper[k]; e < lu->entries + lu->lower[k]; e++) {
            e->value = x[e->row];
            x[e->row] = 0;
            subtract_lower(lu, lu->step_of[e->row], e->value, x);
        }
        lu->reciprocals[k] = 1 / x[lu->pivot_row[k]];
        x[lu->pivot_row[k]] = 0;
        good = isfinite(lu->reciprocals[k]);
        for (lu_entry *e = lu->entries + lu->lower[k]; e < lu->entries + lu->upper[k + 1]; e++) {
            e->value = x[e->row] * lu->reciprocals[k];
            x[e->row] = 0;
            if (!(fabs(e->value) <= 100)) good = 0;
        }
    }
    return good;
}

int ac_lu_factor(ac_lu *lu, const double *values) {
    for (int i = 0; i < lu->n; i++) lu->scales[i] = lu->x[i] = 0;
    for (int e = 0; e < lu->starts[lu->n]; e++)
        if (fabs(values[e]) > lu->scales[lu->rows[e]]) lu->scales[lu->rows[e]] = fabs(values[e]);
    for (int i = 0; i < lu->n; i++) lu->scales[i] = lu->scales[i] > 0 ? 1 / lu->scales[i] : 1;
    if (lu->reusable && factor_again(lu, values)) return 0;
    int missing = factor_afresh(lu, values);
    lu->reusable = missing == 0;
    return missing;
}

void ac_lu_solve(ac_lu *lu, double *b) {
    double *x = lu->x;
    for (int i = 0; i < lu->n; i++) x[i] = b[i] * lu->scales[i];
    for (int k = 0; k < lu->n; k++) subtract_lower(lu, k, x[lu->pivot_row[k]], x);
    for (int k = lu->n - 1; k >= 0; k--) {
        double value = b[lu->order[k]] = x[lu->pivot_row[k]] * lu->reciprocals[k];
        for (int e = lu->upper[k]; e < lu->lower[k]; e++) x[lu->entries[e].row] -= lu->entries[e].value * value;
    }
}
