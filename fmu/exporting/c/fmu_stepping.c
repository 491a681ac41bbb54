/* Co-Simulation. The runtime's steps run past communication points, which are interpolated.
 *
 * An event at a communication point waits, because the host has yet to set the inputs for that instant.
 * If outputs are read first, it is dealt with on trial, and taken back when an input then changes. So a
 * sampler sees the inputs of its own instant, and ticks once.
 */
#include "fmu.h"

#define LEAST_STEPS 50

static int event_waits(const ac_instance *s) { return s->p.open && s->p.event && s->v[0] == s->p.step_end; }

int fmu_finish_instant(fmu *f) {
    ac_instance *s = f->s;
    if (!event_waits(s)) return FMU_OK;
    /* What Python code has done cannot be taken back. */
    if (s->m.inputs.count && !s->m.calls.count && !s->m.externals.count && !s->p.doom) {
        ac_interrupt(s);
        fmu_save_checkpoint(f, f->checkpoint);
        f->run.undoable = 1;
    }
    f->current = 0;
    return fmu_outcome(f, ac_finish_step(s));
}

void fmu_reopen_instant(fmu *f) {
    if (f->run.undoable) fmu_load_checkpoint(f, f->checkpoint);
    else if (!event_waits(f->s) || f->s->p.step_begin < f->s->p.step_end) ac_interrupt(f->s);
    f->run.undoable = 0;
}

/* An event within `slack` of the target is taken to be at it. */
static int step_to(fmu *f, double target, double slack) {
    ac_instance *s = f->s;
    ac_progress *p = &s->p;
    while (!ac_reached(p->step_end + (p->event ? slack : 0), target)) {
        if (p->open) AC_TRY(ac_finish_step(s));
        double span = isfinite(p->stop) ? p->stop - p->begin : ac_max(f->model->span, p->step_end - p->begin);
        p->max_step = span / LEAST_STEPS;
        AC_TRY(ac_take_step(s));
    }
    int at_end = ac_reached(target + (p->event && !p->doom ? slack : 0), p->step_end);
    ac_present(s, at_end ? p->step_end : ac_max(target, p->step_begin));
    return at_end ? p->doom : AC_OK;
}

int fmu_do_step(fmu *f, double time, double size) {
    FMU_ALLOW(f, FMU_ONLY_STEPPED | FMU_STEPPING);
    if (!(size >= 0) || !isfinite(size)) return fmu_error(f, "The step size %g is negative or not finite.", size);
    /* Hosts add up their steps, count nanoseconds, or keep their time in single precision. */
    double target = time + size, rounding = 1e-9 + 3e-7 * (fabs(f->run.time) + size);
    if (!(fabs(time - f->run.time) <= rounding))
        return fmu_error(f, "The step begins at %.12g s, but the last one ended at %.12g s.", time, f->run.time);
    if (target > f->run.stop + rounding)
        return fmu_error(f, "The step ends at %.12g s, after the stop time of %.12g s.", target, f->run.stop);
    if (size == 0) return FMU_OK;
    f->current = 0;
    f->run.undoable = 0;
    AC_TRY(fmu_outcome(f, step_to(f, ac_min(target, f->run.stop), ac_min(fmu_slack(target), 1e-3 * size))));
    f->run.time = target;
    return FMU_OK;
}
