/* The functions of FMI 2.0. */
#include "fmi2Functions.h"
#include "fmu.h"

#define SELF fmu_called(c, __func__)

/* The logger takes a format, in which # also has a meaning. Doubling both keeps the text as it is. */
static void report(const fmu *f, int status, const char *message) {
    char format[2400], *at = format;
    for (; *message && at < format + sizeof format - 2; *at++ = *message++)
        if (*message == '%' || *message == '#') *at++ = *message;
    *at = 0;
    const char *category = status == FMU_DISCARD ? "logStatusDiscard" : "logStatusError";
    ((fmi2CallbackLogger)f->host.logger)(f->host.environment, f->name, (fmi2Status)status, category, format);
}

const char *fmi2GetTypesPlatform(void) { return fmi2TypesPlatform; }
const char *fmi2GetVersion(void) { return fmi2Version; }

fmi2Status fmi2SetDebugLogging(fmi2Component c, fmi2Boolean on, size_t count, const fmi2String categories[]) {
    return fmu_set_logging(SELF, count, categories);
}

fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String resources,
                              const fmi2CallbackFunctions *functions, fmi2Boolean visible, fmi2Boolean logging) {
    if (!functions) return NULL;
    fmu_host host = {type == fmi2CoSimulation, report, (void (*)(void))functions->logger,
                     functions->componentEnvironment};
    return fmu_create(host, name, guid,
                      host.cosimulation || type == fmi2ModelExchange ? NULL : "There is no such type.");
}

void fmi2FreeInstance(fmi2Component c) { fmu_free(c); }

/* Not of the standard: through it, an FMU that contains Python code supplies that code. */
FMI2_Export void acausalSetCallback(fmi2Component c, ac_callback callback) {
    if (c) ac_set_callback(((fmu *)c)->s, callback);
}

fmi2Status fmi2SetupExperiment(fmi2Component c, fmi2Boolean has_rtol, fmi2Real rtol, fmi2Real begin,
                               fmi2Boolean has_stop, fmi2Real stop) {
    return fmu_set_experiment(SELF, has_rtol, rtol, begin, has_stop, stop);
}

fmi2Status fmi2EnterInitializationMode(fmi2Component c) {
    return fmu_change_mode(SELF, FMU_INSTANTIATED, FMU_INITIALIZING);
}
fmi2Status fmi2ExitInitializationMode(fmi2Component c) { return fmu_exit_initialization(SELF); }
fmi2Status fmi2Terminate(fmi2Component c) { return fmu_terminate(SELF); }
fmi2Status fmi2Reset(fmi2Component c) { return fmu_reset(c); }

fmi2Status fmi2GetReal(fmi2Component c, const fmi2ValueReference references[], size_t count, fmi2Real values[]) {
    return fmu_get(SELF, references, count, values, count);
}

fmi2Status fmi2SetReal(fmi2Component c, const fmi2ValueReference references[], size_t count, const fmi2Real values[]) {
    return fmu_set(SELF, references, count, values, count);
}

#define NO_SUCH_TYPE(function, type) \
    fmi2Status function(fmi2Component c, const fmi2ValueReference references[], size_t count, type values[]) { \
        return fmu_no_such_type(SELF, count); \
    }
NO_SUCH_TYPE(fmi2GetInteger, fmi2Integer)
NO_SUCH_TYPE(fmi2GetBoolean, fmi2Boolean)
NO_SUCH_TYPE(fmi2GetString, fmi2String)
NO_SUCH_TYPE(fmi2SetInteger, const fmi2Integer)
NO_SUCH_TYPE(fmi2SetBoolean, const fmi2Boolean)
NO_SUCH_TYPE(fmi2SetString, const fmi2String)

fmi2Status fmi2GetFMUstate(fmi2Component c, fmi2FMUstate *state) { return fmu_get_state(SELF, state); }
fmi2Status fmi2SetFMUstate(fmi2Component c, fmi2FMUstate state) { return fmu_set_state(SELF, state); }
fmi2Status fmi2FreeFMUstate(fmi2Component c, fmi2FMUstate *state) { return fmu_free_state(SELF, state); }

fmi2Status fmi2SerializedFMUstateSize(fmi2Component c, fmi2FMUstate state, size_t *size) {
    return fmu_state_size(SELF, state, size);
}

fmi2Status fmi2SerializeFMUstate(fmi2Component c, fmi2FMUstate state, fmi2Byte bytes[], size_t size) {
    return fmu_serialize(SELF, state, bytes, size);
}

fmi2Status fmi2DeSerializeFMUstate(fmi2Component c, const fmi2Byte bytes[], size_t size, fmi2FMUstate *state) {
    return fmu_deserialize(SELF, bytes, size, state);
}

fmi2Status fmi2GetDirectionalDerivative(fmi2Component c, const fmi2ValueReference unknowns[], size_t unknown_count,
                                        const fmi2ValueReference knowns[], size_t known_count, const fmi2Real seeds[],
                                        fmi2Real results[]) {
    return fmu_differentiate(SELF, unknowns, unknown_count, knowns, known_count, seeds, results);
}

/* Model Exchange */

fmi2Status fmi2EnterEventMode(fmi2Component c) { return fmu_enter_event(SELF); }

fmi2Status fmi2NewDiscreteStates(fmi2Component c, fmi2EventInfo *result) {
    fmu_event_info info;
    AC_TRY(fmu_update(SELF, result ? &info : NULL));
    *result = (fmi2EventInfo){fmi2False, fmi2False, fmi2False, info.states_changed, info.time_defined, info.time};
    return fmi2OK;
}

fmi2Status fmi2EnterContinuousTimeMode(fmi2Component c) {
    return fmu_change_mode(SELF, FMU_ONLY_EXCHANGE | FMU_EVENT, FMU_CONTINUOUS);
}

fmi2Status fmi2CompletedIntegratorStep(fmi2Component c, fmi2Boolean final, fmi2Boolean *event, fmi2Boolean *terminate) {
    if (terminate) *terminate = fmi2False;
    return fmu_complete_step(SELF, terminate ? event : NULL);
}

fmi2Status fmi2SetTime(fmi2Component c, fmi2Real time) { return fmu_set_time(SELF, time); }
fmi2Status fmi2SetContinuousStates(fmi2Component c, const fmi2Real x[], size_t n) { return fmu_set_states(SELF, x, n); }
fmi2Status fmi2GetContinuousStates(fmi2Component c, fmi2Real x[], size_t n) { return fmu_get_states(SELF, x, n); }
fmi2Status fmi2GetDerivatives(fmi2Component c, fmi2Real rates[], size_t n) { return fmu_get_rates(SELF, rates, n); }
fmi2Status fmi2GetEventIndicators(fmi2Component c, fmi2Real z[], size_t n) { return fmu_get_indicators(SELF, z, n); }

fmi2Status fmi2GetNominalsOfContinuousStates(fmi2Component c, fmi2Real nominals[], size_t n) {
    return fmu_get_nominals(SELF, nominals, n);
}

/* Co-Simulation */

fmi2Status fmi2SetRealInputDerivatives(fmi2Component c, const fmi2ValueReference references[], size_t count,
                                       const fmi2Integer orders[], const fmi2Real values[]) {
    return fmu_set_input_rates(SELF, references, count, orders, values);
}

fmi2Status fmi2GetRealOutputDerivatives(fmi2Component c, const fmi2ValueReference references[], size_t count,
                                        const fmi2Integer orders[], fmi2Real values[]) {
    return fmu_unsupported(SELF);
}

fmi2Status fmi2DoStep(fmi2Component c, fmi2Real time, fmi2Real size, fmi2Boolean final) {
    return fmu_do_step(SELF, time, size);
}
fmi2Status fmi2CancelStep(fmi2Component c) { return fmu_unsupported(SELF); }

/* Discard is the standard's answer for a status that is not available. */
static fmi2Status status_query(const fmu *f, const void *value, int is_available) {
    FMU_ALLOW(f, FMU_ONLY_STEPPED | FMU_STEPPING | FMU_TERMINATED | FMU_FAILED);
    FMU_NEED(f, value);
    return is_available ? fmi2OK : fmi2Discard;
}

fmi2Status fmi2GetRealStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Real *value) {
    AC_TRY(status_query(SELF, value, kind == fmi2LastSuccessfulTime));
    *value = ((fmu *)c)->run.time;
    return fmi2OK;
}

fmi2Status fmi2GetBooleanStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Boolean *value) {
    AC_TRY(status_query(SELF, value, kind == fmi2Terminated));
    *value = fmi2False;
    return fmi2OK;
}

fmi2Status fmi2GetStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Status *value) {
    return status_query(SELF, value, 0);
}
fmi2Status fmi2GetIntegerStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Integer *value) {
    return status_query(SELF, value, 0);
}
fmi2Status fmi2GetStringStatus(fmi2Component c, const fmi2StatusKind kind, fmi2String *value) {
    return status_query(SELF, value, 0);
}
