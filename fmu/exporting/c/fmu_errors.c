/* Telling the host what went wrong. Errors are all that an FMU logs, so they are never switched off. */
#include <stdarg.h>
#include <stdio.h>

#include "fmu.h"

static int log_message(const fmu *f, int status, const char *text) {
    char message[1200];
    snprintf(message, sizeof message, "%.100s: %.1000s", f->function, text);
    if (f->host.logger) f->host.report(f, status, message);
    return status;
}

fmu *fmu_called(void *instance, const char *function) {
    fmu *f = instance;
    if (f) f->function = function;
    return f;
}

int fmu_error(const fmu *f, const char *format, ...) {
    char text[1000];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return f ? log_message(f, FMU_ERROR, text) : FMU_ERROR;
}

static const char *mode_text(int mode) {
    switch (mode) {
    case FMU_INSTANTIATED: return "before Initialization Mode";
    case FMU_INITIALIZING: return "in Initialization Mode";
    case FMU_EVENT: return "in Event Mode";
    case FMU_CONTINUOUS: return "in Continuous-Time Mode";
    case FMU_STEPPING: return "between steps";
    case FMU_TERMINATED: return "after the run has been terminated";
    default: return "after the run has failed";
    }
}

int fmu_allows(const fmu *f, int modes) {
    if (!f) return 0;
    if (modes & (f->host.cosimulation ? FMU_ONLY_EXCHANGE : FMU_ONLY_STEPPED))
        fmu_error(f, "It is not allowed in %s.", f->host.cosimulation ? "Co-Simulation" : "Model Exchange");
    else if (!(modes & f->run.mode))
        fmu_error(f, "It is not allowed %s.", mode_text(f->run.mode));
    else
        return 1;
    return 0;
}

/* Logs the cause of a runtime failure under an FMI status, and returns that status. */
int fmu_explain(const fmu *f, int status, int failure) {
    const char *cause = "The run cannot go on.";
    for (int i = 0; i < f->model->message_count; i++) {
        const fmu_message *message = &f->model->messages[i];
        if (message->status != failure || (message->index >= 0 && message->index != f->s->p.fault_index)) continue;
        cause = message->text;
        if (message->index >= 0) break;
    }
    char text[1000];
    snprintf(text, sizeof text, "%.900s (t = %.9g s)", cause, f->s->v[0]);
    return log_message(f, status, text);
}

/* The FMI status for a runtime status that ends the run unless it is AC_OK. */
int fmu_outcome(fmu *f, int failure) {
    if (!failure) return FMU_OK;
    f->run.mode = FMU_FAILED;
    return fmu_explain(f, FMU_ERROR, failure);
}

int fmu_unsupported(const fmu *f) { return fmu_error(f, "This FMU does not provide it."); }

int fmu_set_logging(const fmu *f, size_t count, const char *const *categories) {
    FMU_ALLOW(f, FMU_ANY_MODE);
    for (size_t i = 0; i < count; i++) {
        FMU_NEED(f, categories && categories[i]);
        if (strcmp(categories[i], "logStatusError") && strcmp(categories[i], "logStatusDiscard"))
            return fmu_error(f, "There is no category %.100s.", categories[i]);
    }
    return FMU_OK;
}
