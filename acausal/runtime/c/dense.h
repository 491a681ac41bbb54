#ifndef AC_DENSE_H
#define AC_DENSE_H

#include <stddef.h>

/* Inverts an n by n matrix, stored by rows, and returns 0. For a singular matrix it gives the
 * pseudo-inverse and returns 1. `work` holds ac_invert_work(n) numbers. */
int ac_invert(int n, const double *matrix, double *inverse, double *work);

static inline size_t ac_invert_work(int n) { return 2 * (size_t)n * (size_t)n + 2 * (size_t)n; }

#endif
