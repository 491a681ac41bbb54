/* What an FMU knows of its model. fmu_model.c is generated, and defines `fmu_the_model`. */
#ifndef FMU_MODEL_H
#define FMU_MODEL_H

#include "model.h"

typedef enum { FMU_CALCULATED, FMU_PARAMETER, FMU_START, FMU_INPUT, FMU_INPUT_RATE, FMU_INDICATOR } fmu_role;

/* The programs that run only when the host asks for something that they compute. */
typedef enum { FMU_NO_QUERY, FMU_OUTPUTS, FMU_LOCALS, FMU_JACOBIAN, FMU_MARGINS, FMU_QUERIES } fmu_query;

/* A value reference is a position among these. Fields that do not apply are -1. */
typedef struct {
    const char *name;
    int32_t role, query, slot;
    int32_t setter;      /* the slot that takes its start value */
    int32_t number;      /* among the inputs or the watches */
    int32_t row, column; /* in the Jacobian, whose first columns are the states */
} fmu_variable;

typedef struct { int32_t row, column, slot; } fmu_entry;

/* The cause of a runtime status with this fault index, or with any if that is -1. */
typedef struct { int32_t status, index; const char *text; } fmu_message;

typedef struct {
    const char *token;
    const int32_t *tables;
    const double *values;
    const ac_native *natives;
    int native_count, plan;
    double rtol, span; /* of the default experiment */
    int programs[FMU_QUERIES];
    const fmu_variable *variables;
    int variable_count;
    const fmu_message *messages;
    int message_count;
    /* The Jacobian is bordered by the residuals and unknowns of iterated loops. `corner` is where those meet. */
    const fmu_entry *entries;
    int entry_count, rows, columns;
    ac_pattern corner;
} fmu_model;

extern const fmu_model fmu_the_model;

#endif
