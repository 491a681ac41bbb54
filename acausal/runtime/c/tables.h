/* Tables among the values: a length, then the entries. */
#ifndef AC_TABLES_H
#define AC_TABLES_H

#include <math.h>

/* The number of entries at or below x. */
static inline double ac_table_cell(const double *table, double x) {
    int low = 0, high = (int)table[0];
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (table[1 + middle] <= x) low = middle + 1;
        else high = middle;
    }
    return low;
}

static inline double ac_table_entry(const double *table, double index) {
    return index >= 0 && index < table[0] ? table[1 + (int)index] : NAN;
}

#endif
