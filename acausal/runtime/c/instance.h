/* What the runtime's files share: the state of one run, and each other's functions. */
#ifndef AC_INSTANCE_H
#define AC_INSTANCE_H

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "dense.h"
#include "runtime.h"
#include "sparse.h"
#include "functions.h"

#define AC_TRY(call) do { int failure_ = (call); if (failure_) return failure_; } while (0)
#define AC_COPY(target, source, count) memcpy(target, source, (size_t)(count) * sizeof(double))
#define AC_SCAN_DEPTH 24

typedef struct {
    double threshold; /* the margin below which it has crossed */
    double band;      /* margins this small may be rounding */
    double peak;      /* the largest margin since it last crossed */
    double weak_since;
    int weak;         /* crossings in a row that came from within the band */
    int flips, crossed;
    int restarts;     /* it has restarted a state before */
} ac_watch_state;

typedef struct {
    const double *times, *values;
    int count, next;
} ac_input_table;

typedef struct { double time, value; } ac_ramp;

typedef struct { double begin, end, values[4]; int jumps; } ac_piece;

/* The pieces from `first` to `count` are a signal's past. Those from `visible` on wait for a jump's event. */
typedef struct { ac_piece *pieces; int first, visible, count, capacity; } ac_history;

typedef struct {
    double *matrix, *work; /* the matrix as it was last factorised */
    ac_lu *lu;
    int factorised, deficient;
} ac_loop_state;

/* The numbers that describe a run. With the arena and the histories, they are its whole state. */
typedef struct {
    int method, implicit;
    double rtol, atol, max_step, begin, stop;
    double step_begin, step_size, step_end; /* the dense output spans step_size; an event may end it sooner */
    double next_step, next_time;
    int open;    /* the step's end has not been dealt with */
    int event;   /* an event waits there */
    int doom;    /* or a failure */
    int literal; /* watches get no band, as they have no earlier value to keep */
    int starting, rates_known, ramping;
    int stiff_steps, calm_steps, patience, implicit_steps;
    double longest_step, implicit_reach;
    double stall_time, pile_time;
    int stall_steps, pile_events;
    int fault_index;
    double steps, rejections, evaluations, jacobians, events, switches;
} ac_progress;

struct ac_instance {
    ac_model m;
    const ac_layout *layout;
    const ac_native *natives;
    int native_count, n;
    ac_callback callback;
    ac_progress p;

    char *arena; /* holds the arrays of this paragraph, and no pointers */
    size_t arena_size;
    double *v, *x, *f, *x_begin, *dense, *peaks, *margins, *anchor, *ticks;
    ac_watch_state *watches;
    ac_ramp *ramps;

    double *work, *scan, *scratch, *fault_row;
    ac_input_table *tables;
    ac_history *histories;
    ac_loop_state *loops;
    struct ac_radau *radau;
};

static inline const int32_t *ac_list(const ac_instance *s, int list) { return s->m.pool.at + list; }

/* Times that differ by less than this are one instant. */
static inline double ac_instant(double time) { return 4e-15 * fabs(time); }
static inline int ac_reached(double time, double due) { return due <= time + ac_instant(time); }
static inline double ac_max(double a, double b) { return b > a ? b : a; }
static inline double ac_min(double a, double b) { return b < a ? b : a; }

/* instance.c */
int ac_fault(ac_instance *s, int status, int index);

/* programs.c */
int ac_run(ac_instance *s, int program);
void ac_set_time(ac_instance *s, double time);
int ac_rates(ac_instance *s, double time, const double *x, double *rates);
int ac_blame_rate(ac_instance *s, const double *rates);

/* loops.c */
int ac_solve_loop(void *instance, int loop);
int ac_check_defects(ac_instance *s);

/* The rates at the states that are among the values. This is the innermost loop. */
static inline int ac_rates_in_place(ac_instance *s, double time, double *rates) {
    double *v = s->v, sum = 0;
    const ac_state *states = s->m.states.at;
    if (s->p.ramping | s->m.delays.count) ac_set_time(s, time);
    else v[0] = time;
    s->p.evaluations++;
    AC_TRY(s->native_count ? s->natives[AC_PROGRAM_RATES](v, s, ac_solve_loop) : ac_run(s, AC_PROGRAM_RATES));
    for (int i = 0, n = s->n; i < n; i++) sum += rates[i] = v[states[i].rate];
    return sum - sum == 0 ? AC_OK : ac_blame_rate(s, rates);
}

/* explicit.c and implicit.c: try a step. On AC_OK, `error` says if it is good, and then x_new and f_new are set. */
int ac_explicit_step(ac_instance *s, double h, double *x_new, double *f_new, double *error, double *stiffness);
int ac_implicit_step(ac_instance *s, double h, int retry, double *x_new, double *f_new, double *error);
void ac_implicit_reset(ac_instance *s);
void ac_implicit_free(ac_instance *s);

/* stepper.c */
double ac_tolerance(const ac_instance *s, int state, double size);
double ac_error_norm(ac_instance *s, const double *error, const double *x_new);
int ac_integrate(ac_instance *s);
void ac_present(ac_instance *s, double time);

/* watches.c */
double ac_margin(const ac_instance *s, int watch);
void ac_flip_crossed(ac_instance *s);
int ac_update_time_watches(ac_instance *s);
int ac_update_state_watches(ac_instance *s, int pass);
double ac_next_watch_time(const ac_instance *s);
int ac_arm_watches(ac_instance *s, int restarted);

/* crossings.c */
int ac_find_crossing(ac_instance *s);
int ac_check_chatter(ac_instance *s);

/* events.c */
int ac_iterate_watches(ac_instance *s);
int ac_iterate_event(ac_instance *s);
int ac_handle_event(ac_instance *s);
void ac_plan_next_event(ac_instance *s);

/* inputs.c */
void ac_update_inputs(ac_instance *s);
double ac_next_input_time(const ac_instance *s);

/* delays.c */
int ac_start_delays(ac_instance *s);
int ac_record_delays(ac_instance *s);
void ac_read_delays(ac_instance *s, double time);
void ac_reveal_jumps(ac_instance *s);
double ac_next_jump_time(const ac_instance *s);

/* state_sets.c: returns whether the choice has changed. */
int ac_choose_states(ac_instance *s, int first_set, int afresh);

/* advance.c */
int ac_take_step(ac_instance *s);
int ac_finish_step(ac_instance *s);
int ac_check_values(ac_instance *s);

#endif
