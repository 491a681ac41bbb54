/* The core that FMI 2 and FMI 3 share. Its functions accept a null instance, check their arguments and
 * the mode, and log every refusal. It has no global state. */
#ifndef FMU_H
#define FMU_H

#include "fmu_model.h"
#include "instance.h"

enum { FMU_OK = 0, FMU_DISCARD = 2, FMU_ERROR = 3 }; /* as both standards number them */

enum {
    FMU_INSTANTIATED = 1, FMU_INITIALIZING = 2, FMU_EVENT = 4, FMU_CONTINUOUS = 8, FMU_STEPPING = 16,
    FMU_TERMINATED = 32, FMU_FAILED = 64,
    FMU_UNSTARTED = FMU_INSTANTIATED | FMU_INITIALIZING,
    FMU_RUNNING = FMU_EVENT | FMU_CONTINUOUS | FMU_STEPPING,
    FMU_READABLE = FMU_INITIALIZING | FMU_RUNNING | FMU_TERMINATED | FMU_FAILED,
    FMU_ANY_MODE = FMU_INSTANTIATED | FMU_READABLE,
    FMU_ONLY_EXCHANGE = 128, FMU_ONLY_STEPPED = 256 /* these narrow a set of modes to one interface */
};

#define FMU_ALLOW(f, modes) do { if (!fmu_allows(f, modes)) return FMU_ERROR; } while (0)
#define FMU_NEED(f, pointers) do { if (!(pointers)) return fmu_error(f, "A pointer is null."); } while (0)

typedef struct fmu fmu;

typedef struct {
    int cosimulation;
    void (*report)(const fmu *f, int status, const char *message);
    void (*logger)(void); /* the host's, which `report` casts back */
    void *environment;
} fmu_host;

typedef struct {
    double begin, stop, rtol;
    double time;  /* the last communication point */
    int mode;
    int solved;   /* the start has been found for the values given so far */
    int undoable; /* the checkpoint holds the state before the event at this instant */
} fmu_run;

struct fmu {
    fmu_host host;
    char *name;
    const char *function; /* that the host has called */
    const fmu_model *model;
    ac_instance *s;
    fmu_run run;
    double *given;  /* start values by reference, NaN for none; then the inputs' first rates */
    char *checkpoint;
    unsigned current; /* a bit for each query whose results are up to date */
    double *iterates; /* loop solutions of the queries, kept apart so that reading never affects the run */
    double *work;
    ac_lu *corner;
};

typedef struct fmu_state fmu_state;

typedef struct { int states_changed, time_defined; double time; } fmu_event_info;

/* Times that differ by less than this are taken for one instant, rounded by the host. */
static inline double fmu_slack(double time) { return ac_min(1e-9 * fabs(time), 1e-8) + ac_instant(time); }

/* fmu_errors.c */
fmu *fmu_called(void *instance, const char *function);
int fmu_error(const fmu *f, const char *format, ...);
int fmu_allows(const fmu *f, int modes);
int fmu_explain(const fmu *f, int status, int failure);
int fmu_outcome(fmu *f, int failure);
int fmu_unsupported(const fmu *f);
int fmu_set_logging(const fmu *f, size_t count, const char *const *categories);

/* fmu_lifecycle.c */
fmu *fmu_create(fmu_host host, const char *name, const char *token, const char *refusal);
void fmu_free(fmu *f);
int fmu_reset(fmu *f);
int fmu_set_experiment(fmu *f, int has_rtol, double rtol, double begin, int has_stop, double stop);
int fmu_change_mode(fmu *f, int from, int to);
int fmu_solve_start(fmu *f);
int fmu_exit_initialization(fmu *f);
int fmu_terminate(fmu *f);

/* fmu_values.c */
int fmu_query_values(fmu *f, fmu_query query);
double fmu_slot(const fmu *f, int slot);
int fmu_bring_up_to_date(fmu *f);
int fmu_check_references(const fmu *f, const uint32_t *references, size_t count, const void *values, size_t size);
int fmu_get(fmu *f, const uint32_t *references, size_t count, double *values, size_t size);
int fmu_set(fmu *f, const uint32_t *references, size_t count, const double *values, size_t size);
int fmu_set_input_rates(fmu *f, const uint32_t *references, size_t count, const int *orders, const double *values);
int fmu_no_such_type(const fmu *f, size_t count);

/* fmu_stepping.c */
int fmu_do_step(fmu *f, double time, double size);
int fmu_finish_instant(fmu *f);
void fmu_reopen_instant(fmu *f);

/* fmu_exchange.c */
double fmu_indicator(fmu *f, int watch);
int fmu_set_time(fmu *f, double time);
int fmu_set_states(fmu *f, const double *x, size_t count);
int fmu_get_states(fmu *f, double *x, size_t count);
int fmu_get_rates(fmu *f, double *rates, size_t count);
int fmu_get_nominals(fmu *f, double *nominals, size_t count);
int fmu_get_indicators(fmu *f, double *indicators, size_t count);
int fmu_complete_step(fmu *f, int *needs_event);
int fmu_enter_event(fmu *f);
int fmu_update(fmu *f, fmu_event_info *info);

/* fmu_jacobian.c */
int fmu_differentiate(fmu *f, const uint32_t *unknowns, size_t unknown_count, const uint32_t *knowns,
                      size_t known_count, const double *seeds, double *results);

/* fmu_state.c */
size_t fmu_checkpoint_size(const fmu *f);
void fmu_save_checkpoint(const fmu *f, char *checkpoint);
void fmu_load_checkpoint(fmu *f, const char *checkpoint);
void fmu_drop_caches(fmu *f);
int fmu_get_state(fmu *f, void **state);
int fmu_set_state(fmu *f, const fmu_state *state);
int fmu_free_state(fmu *f, void **state);
int fmu_state_size(fmu *f, const fmu_state *state, size_t *size);
int fmu_serialize(fmu *f, const fmu_state *state, void *bytes, size_t size);
int fmu_deserialize(fmu *f, const void *bytes, size_t size, void **state);

#endif
