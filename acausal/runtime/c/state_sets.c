/* Choosing states as the run goes on: complete pivoting picks the candidates that the constraints
 * determine best, and the others are the states. */
#include "instance.h"

#define LOYALTY 1.3 /* how much better another choice must be */

/* Eliminates with the best pivot among the columns of positive weight, and marks that column with -1. */
static void pivot_once(double *matrix, int rows, int columns, double *weights) {
    int row = 0, column = -1;
    double best = -1;
    for (int j = 0; j < columns; j++) {
        for (int i = 0; weights[j] > 0 && i < rows; i++) {
            double merit = ac_max(0, fabs(matrix[i * columns + j]) * weights[j]);
            if (merit > best) best = merit, row = i, column = j;
        }
    }
    weights[column] = -1;
    for (int i = 0; best > 0 && i < rows; i++) {
        double factor = matrix[i * columns + column] / matrix[row * columns + column];
        for (int j = 0; i != row && j < columns; j++) matrix[i * columns + j] -= factor * matrix[row * columns + j];
    }
    memset(matrix + row * columns, 0, (size_t)columns * sizeof *matrix);
}

static int choose(ac_instance *s, const ac_state_set *set, int afresh) {
    int columns = set->dummies + set->candidates, size = columns - set->rows, changed = afresh;
    double *matrix = s->scratch, *weights = matrix + set->rows * columns, *was_state = weights + columns;
    double *choice = s->v + set->first_choice, *open = weights + set->dummies;
    for (int e = 0; e < set->rows * columns; e++) matrix[e] = s->v[ac_list(s, set->matrix)[e]];
    for (int j = 0; j < columns; j++) weights[j] = j < set->dummies;
    for (int k = 0; k < set->dummies; k++) pivot_once(matrix, set->rows, columns, weights);
    for (int j = 0; j < set->candidates; j++) {
        was_state[j] = 0;
        for (int k = 0; k < size; k++) was_state[j] += choice[k * set->candidates + j];
        open[j] = (afresh ? j < size : was_state[j]) ? 1 : LOYALTY;
    }
    for (int k = set->dummies; k < set->rows; k++) pivot_once(matrix, set->rows, columns, weights);
    for (int j = 0; j < set->candidates; j++) changed |= (open[j] > 0) != (was_state[j] > 0);
    if (!changed) return 0;

    memset(choice, 0, (size_t)(size * set->candidates) * sizeof *choice);
    for (int j = 0, k = 0; j < set->candidates; j++) {
        if (open[j] < 0) continue;
        choice[k * set->candidates + j] = 1;
        matrix[k++] = s->v[ac_list(s, set->values)[j]];
    }
    AC_COPY(s->v + set->first_state, matrix, size);
    return 1;
}

int ac_choose_states(ac_instance *s, int first_set, int afresh) {
    int changed = 0;
    for (int i = 0; i < s->m.own_state_sets; i++) changed |= choose(s, &s->m.state_sets.at[first_set + i], afresh);
    return changed;
}
