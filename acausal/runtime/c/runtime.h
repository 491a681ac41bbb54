/* The runtime's interface, for simulation and for FMUs. It has no global state.
 * Unless a comment says otherwise, an int result is a status from codes.h, and AC_OK is zero.
 */
#ifndef AC_RUNTIME_H
#define AC_RUNTIME_H

#include "model.h"

#ifndef AC_API
#define AC_API
#endif

typedef struct ac_instance ac_instance;

/* Runs call number `index` of the model, or external function -1 - `index`; the index after the last call's
 * announces an accepted step. It returns nonzero to end the run. */
typedef int (*ac_callback)(int index, double time, const double *inputs, double *outputs);

/* The tables and natives must outlive the instance. Returns NULL if memory runs out. */
AC_API ac_instance *ac_create(const int32_t *tables, const double *values, const ac_native *natives, int native_count);
AC_API void ac_destroy(ac_instance *s);
AC_API double *ac_values(ac_instance *s);

/* An `atol` of zero is scaled to each state, and `stop` may be infinite. */
AC_API void ac_configure(ac_instance *s, int method, double rtol, double atol, double max_step, double stop);
AC_API void ac_set_callback(ac_instance *s, ac_callback callback);

/* Drives an input by straight lines through points, which must outlive the run. */
AC_API void ac_set_table(ac_instance *s, int input, const double *times, const double *values, int count);

/* Computes and checks what depends on parameters alone. */
AC_API int ac_apply_parameters(ac_instance *s);

/* Finds the start by a plan. With AC_RESUME or AC_RESUME_AFTER_EVENT it keeps the row among the values. */
AC_API int ac_start(ac_instance *s, double time, int plan);

/* Moves to `time`, after any event there. Each step takes one from the budget; at none, AC_PAUSED. */
AC_API int ac_advance(ac_instance *s, double time, int *budget);

/* Ends the step under way at the present time, with an event. Call it before changing a value in mid-run. */
AC_API void ac_interrupt(ac_instance *s);

/* These append rows from `*count` on: at the given times, or along every step and around every event. */
AC_API int ac_record_times(ac_instance *s, const double *times, int total, double *rows, int *count, int budget);
AC_API int ac_record_steps(ac_instance *s, double spacing, int capacity, double *rows, int *count, int budget);

/* Runs a program at each row, and gathers slots: results[slot's position * count + row]. */
AC_API void ac_evaluate(ac_instance *s, int program, const double *rows, int count, const int32_t *slots,
                        int slot_count, double *results);

/* Brings comparisons and modes in line with states that were set from outside. No `when` fires. */
AC_API int ac_settle(ac_instance *s);

/* Fills in the figures of AC_FIGURE_*. */
AC_API void ac_figures(const ac_instance *s, double *figures);

/* The row at which the last evaluation failed. */
AC_API double *ac_fault_row(ac_instance *s);

#endif
