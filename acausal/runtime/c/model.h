/* A compiled model, as tables of integers. image.py writes the records field for field.
 *
 * All numbers live in one array of values, and a "slot" is an index into it. Slot 0 is the time and the
 * states follow. The first `row_size` slots, with the parameters, determine all the others.
 * A field called "list" is an offset into the pool of integers.
 */
#ifndef AC_MODEL_H
#define AC_MODEL_H

#include <stdint.h>

#include "codes.h"

typedef struct { int32_t list, count; } ac_span;
typedef struct { int32_t op, target, a, b, c; } ac_instruction;
typedef struct { int32_t first, count; } ac_program;

/* A sparse matrix by columns: lists of column starts, row numbers, slots, and the order of elimination. */
typedef struct { int32_t size, starts, rows, slots, order; } ac_pattern;

typedef struct {
    int32_t slots, row_size, started;
    int32_t first_discrete, first_iterate; /* the row ends with the discrete values, then the iterates */
    int32_t state_watches;                 /* they come first; the others depend on time alone */
    ac_pattern jacobian;                   /* of rates and loop residuals, by states and iterates */
} ac_layout;

typedef struct {
    int32_t size, iterated, linear, switched;
    int32_t results; /* the first slot of the inverse, or of the iterates */
    int32_t matrix;  /* list: the matrix to invert, by rows */
    int32_t residual_program, jacobian_program, residuals, nominals;
    ac_pattern jacobian;
} ac_loop;

typedef struct { int32_t rate, nominal; } ac_state;
typedef struct { int32_t value, rate, first_value; } ac_input;
typedef struct { int32_t kind, held, operand, scale, table, slope, intercept; } ac_watch;
typedef struct { int32_t kind, target, source; } ac_memory;
typedef struct { int32_t trigger, state, value, passive; } ac_restart; /* no watch depends on a passive one */
typedef struct { int32_t tick, period, offset; } ac_sampler;
typedef struct { int32_t output, signal, duration, start; } ac_delay;
typedef struct { int32_t trigger; ac_span inputs, outputs; } ac_call;
typedef struct { int32_t function; ac_span inputs; int32_t results; } ac_external;
typedef struct { int32_t slot, loop; } ac_defect;
typedef struct { int32_t rows, dummies, candidates, first_state, first_choice, matrix, values; } ac_state_set;

/* How to find the start. The spans hold pairs: (target, source), (left, right) and (slot, loop). */
typedef struct {
    int32_t seed_program, program;
    ac_span seeds, results, surplus, defects;
    int32_t first_state_set;
} ac_plan;

/* Generated code may stand in for a program. It hands each loop back to `solve`. */
typedef int (*ac_solver)(void *instance, int loop);
typedef int (*ac_native)(double *values, void *instance, ac_solver solve);

#define AC_SECTION(type) struct { const type *at; int count; }

typedef struct {
    AC_SECTION(ac_layout) layout;
    AC_SECTION(int32_t) pool;
    AC_SECTION(ac_instruction) instructions;
    AC_SECTION(ac_program) programs;
    AC_SECTION(ac_loop) loops;
    AC_SECTION(ac_state) states;
    AC_SECTION(ac_input) inputs;
    AC_SECTION(ac_watch) watches;
    AC_SECTION(ac_memory) memories;
    AC_SECTION(ac_restart) restarts;
    AC_SECTION(ac_sampler) samplers;
    AC_SECTION(ac_delay) delays;
    AC_SECTION(ac_call) calls;
    AC_SECTION(ac_defect) defects;
    AC_SECTION(ac_state_set) state_sets; /* the model's own, then a copy of them for each plan */
    AC_SECTION(ac_plan) plans;
    AC_SECTION(int32_t) parameter_checks; /* slots that must be true */
    AC_SECTION(int32_t) requirements;     /* likewise, after each event */
    AC_SECTION(int32_t) fragile;          /* slots that must be finite, and that no rate depends on */
    AC_SECTION(ac_external) externals;
    int own_state_sets;
} ac_model;

#endif
