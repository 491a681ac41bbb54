#ifndef AC_SPARSE_H
#define AC_SPARSE_H

#include <stdint.h>

typedef struct ac_lu ac_lu;

/* For matrices with this pattern by columns, eliminated in `order`. The arrays must outlive it. */
ac_lu *ac_lu_create(int n, const int32_t *starts, const int32_t *rows, const int32_t *order);
void ac_lu_free(ac_lu *lu);

/* Returns the number of columns that had no pivot and were given one, or -1 if memory ran out. */
int ac_lu_factor(ac_lu *lu, const double *values);

/* Replaces the right-hand side by the solution. */
void ac_lu_solve(ac_lu *lu, double *b);

#endif
