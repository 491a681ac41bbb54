/* The functions of FMI 3.0. */
#include "fmi3Functions.h"
#include "fmu.h"

#define SELF fmu_called(c, __func__)
#define REFERENCES const fmi3ValueReference references[], size_t count

static void report(const fmu *f, int status, const char *message) {
    const char *category = status == FMU_DISCARD ? "logStatusDiscard" : "logStatusError";
    ((fmi3LogMessageCallback)f->host.logger)(f->host.environment, (fmi3Status)status, category, message);
}

static fmu_host host_of(int cosimulation, fmi3InstanceEnvironment environment, fmi3LogMessageCallback logger) {
    return (fmu_host){cosimulation, report, (void (*)(void))logger, environment};
}

const char *fmi3GetVersion(void) { return fmi3Version; }

fmi3Status fmi3SetDebugLogging(fmi3Instance c, fmi3Boolean on, size_t count, const fmi3String categories[]) {
    return fmu_set_logging(SELF, count, categories);
}

fmi3Instance fmi3InstantiateModelExchange(fmi3String name, fmi3String token, fmi3String resources, fmi3Boolean visible,
                                          fmi3Boolean logging, fmi3InstanceEnvironment environment,
                                          fmi3LogMessageCallback logger) {
    return fmu_create(host_of(0, environment, logger), name, token, NULL);
}

fmi3Instance fmi3InstantiateCoSimulation(fmi3String name, fmi3String token, fmi3String resources, fmi3Boolean visible,
                                         fmi3Boolean logging, fmi3Boolean event_mode, fmi3Boolean early_return,
                                         REFERENCES, fmi3InstanceEnvironment environment, fmi3LogMessageCallback logger,
                                         fmi3IntermediateUpdateCallback update) {
    const char *refusal = event_mode ? "This FMU has no Event Mode in Co-Simulation." : NULL;
    return fmu_create(host_of(1, environment, logger), name, token, refusal);
}

fmi3Instance fmi3InstantiateScheduledExecution(fmi3String name, fmi3String token, fmi3String resources,
                                               fmi3Boolean visible, fmi3Boolean logging,
                                               fmi3InstanceEnvironment environment, fmi3LogMessageCallback logger,
                                               fmi3ClockUpdateCallback update, fmi3LockPreemptionCallback lock,
                                               fmi3UnlockPreemptionCallback unlock) {
    return fmu_create(host_of(0, environment, logger), name, token, "This FMU has no Scheduled Execution.");
}

void fmi3FreeInstance(fmi3Instance c) { fmu_free(c); }

fmi3Status fmi3EnterInitializationMode(fmi3Instance c, fmi3Boolean has_rtol, fmi3Float64 rtol, fmi3Float64 begin,
                                       fmi3Boolean has_stop, fmi3Float64 stop) {
    AC_TRY(fmu_set_experiment(SELF, has_rtol, rtol, begin, has_stop, stop));
    return fmu_change_mode(c, FMU_INSTANTIATED, FMU_INITIALIZING);
}

fmi3Status fmi3ExitInitializationMode(fmi3Instance c) { return fmu_exit_initialization(SELF); }
fmi3Status fmi3Terminate(fmi3Instance c) { return fmu_terminate(SELF); }
fmi3Status fmi3Reset(fmi3Instance c) { return fmu_reset(c); }

fmi3Status fmi3GetFloat64(fmi3Instance c, REFERENCES, fmi3Float64 values[], size_t size) {
    return fmu_get(SELF, references, count, values, size);
}

fmi3Status fmi3SetFloat64(fmi3Instance c, REFERENCES, const fmi3Float64 values[], size_t size) {
    return fmu_set(SELF, references, count, values, size);
}

#define NO_SUCH(function, ...) \
    fmi3Status function(fmi3Instance c, REFERENCES, __VA_ARGS__) { return fmu_no_such_type(SELF, count); }
#define NO_SUCH_TYPE(type) \
    NO_SUCH(fmi3Get##type, fmi3##type values[], size_t size) \
    NO_SUCH(fmi3Set##type, const fmi3##type values[], size_t size)
NO_SUCH_TYPE(Float32)
NO_SUCH_TYPE(Int8)
NO_SUCH_TYPE(UInt8)
NO_SUCH_TYPE(Int16)
NO_SUCH_TYPE(UInt16)
NO_SUCH_TYPE(Int32)
NO_SUCH_TYPE(UInt32)
NO_SUCH_TYPE(Int64)
NO_SUCH_TYPE(UInt64)
NO_SUCH_TYPE(Boolean)
NO_SUCH_TYPE(String)
NO_SUCH(fmi3GetBinary, size_t sizes[], fmi3Binary values[], size_t size)
NO_SUCH(fmi3SetBinary, const size_t sizes[], const fmi3Binary values[], size_t size)
NO_SUCH(fmi3GetClock, fmi3Clock values[])
NO_SUCH(fmi3SetClock, const fmi3Clock values[])
NO_SUCH(fmi3GetIntervalDecimal, fmi3Float64 intervals[], fmi3IntervalQualifier qualifiers[])
NO_SUCH(fmi3GetIntervalFraction, fmi3UInt64 counters[], fmi3UInt64 resolutions[], fmi3IntervalQualifier qualifiers[])
NO_SUCH(fmi3GetShiftDecimal, fmi3Float64 shifts[])
NO_SUCH(fmi3GetShiftFraction, fmi3UInt64 counters[], fmi3UInt64 resolutions[])
NO_SUCH(fmi3SetIntervalDecimal, const fmi3Float64 intervals[])
NO_SUCH(fmi3SetIntervalFraction, const fmi3UInt64 counters[], const fmi3UInt64 resolutions[])
NO_SUCH(fmi3SetShiftDecimal, const fmi3Float64 shifts[])
NO_SUCH(fmi3SetShiftFraction, const fmi3UInt64 counters[], const fmi3UInt64 resolutions[])

fmi3Status fmi3GetFMUState(fmi3Instance c, fmi3FMUState *state) { return fmu_get_state(SELF, state); }
fmi3Status fmi3SetFMUState(fmi3Instance c, fmi3FMUState state) { return fmu_set_state(SELF, state); }
fmi3Status fmi3FreeFMUState(fmi3Instance c, fmi3FMUState *state) { return fmu_free_state(SELF, state); }

fmi3Status fmi3SerializedFMUStateSize(fmi3Instance c, fmi3FMUState state, size_t *size) {
    return fmu_state_size(SELF, state, size);
}

fmi3Status fmi3SerializeFMUState(fmi3Instance c, fmi3FMUState state, fmi3Byte bytes[], size_t size) {
    return fmu_serialize(SELF, state, bytes, size);
}

fmi3Status fmi3DeserializeFMUState(fmi3Instance c, const fmi3Byte bytes[], size_t size, fmi3FMUState *state) {
    return fmu_deserialize(SELF, bytes, size, state);
}

fmi3Status fmi3GetDirectionalDerivative(fmi3Instance c, REFERENCES, const fmi3ValueReference knowns[],
                                        size_t known_count, const fmi3Float64 seeds[], size_t seed_count,
                                        fmi3Float64 results[], size_t size) {
    AC_TRY(fmu_check_references(SELF, references, count, results, size));
    AC_TRY(fmu_check_references(c, knowns, known_count, seeds, seed_count));
    return fmu_differentiate(c, references, count, knowns, known_count, seeds, results);
}

/* Model Exchange */

fmi3Status fmi3EnterEventMode(fmi3Instance c) { return fmu_enter_event(SELF); }

fmi3Status fmi3UpdateDiscreteStates(fmi3Instance c, fmi3Boolean *again, fmi3Boolean *terminate,
                                    fmi3Boolean *nominals_changed, fmi3Boolean *states_changed,
                                    fmi3Boolean *time_defined, fmi3Float64 *time) {
    fmu_event_info info;
    AC_TRY(fmu_update(SELF,
                      again && terminate && nominals_changed && states_changed && time_defined && time ? &info : NULL));
    *again = *terminate = *nominals_changed = false;
    *states_changed = info.states_changed;
    *time_defined = info.time_defined;
    *time = info.time;
    return fmi3OK;
}

fmi3Status fmi3EnterContinuousTimeMode(fmi3Instance c) {
    return fmu_change_mode(SELF, FMU_ONLY_EXCHANGE | FMU_EVENT, FMU_CONTINUOUS);
}

fmi3Status fmi3CompletedIntegratorStep(fmi3Instance c, fmi3Boolean final, fmi3Boolean *event, fmi3Boolean *terminate) {
    int needs_event;
    AC_TRY(fmu_complete_step(SELF, event && terminate ? &needs_event : NULL));
    *event = needs_event;
    *terminate = false;
    return fmi3OK;
}

fmi3Status fmi3SetTime(fmi3Instance c, fmi3Float64 time) { return fmu_set_time(SELF, time); }
fmi3Status fmi3SetContinuousStates(fmi3Instance c, const fmi3Float64 x[], size_t n) {
    return fmu_set_states(SELF, x, n);
}
fmi3Status fmi3GetContinuousStates(fmi3Instance c, fmi3Float64 x[], size_t n) { return fmu_get_states(SELF, x, n); }
fmi3Status fmi3GetEventIndicators(fmi3Instance c, fmi3Float64 z[], size_t n) { return fmu_get_indicators(SELF, z, n); }

fmi3Status fmi3GetContinuousStateDerivatives(fmi3Instance c, fmi3Float64 rates[], size_t n) {
    return fmu_get_rates(SELF, rates, n);
}

fmi3Status fmi3GetNominalsOfContinuousStates(fmi3Instance c, fmi3Float64 nominals[], size_t n) {
    return fmu_get_nominals(SELF, nominals, n);
}

static fmi3Status get_count(const fmu *f, int of_watches, size_t *count) {
    FMU_ALLOW(f, FMU_ONLY_EXCHANGE | FMU_ANY_MODE);
    FMU_NEED(f, count);
    *count = (size_t)(of_watches ? f->s->layout->state_watches : f->s->n);
    return fmi3OK;
}

fmi3Status fmi3GetNumberOfEventIndicators(fmi3Instance c, size_t *count) { return get_count(SELF, 1, count); }
fmi3Status fmi3GetNumberOfContinuousStates(fmi3Instance c, size_t *count) { return get_count(SELF, 0, count); }

/* Co-Simulation */

fmi3Status fmi3DoStep(fmi3Instance c, fmi3Float64 time, fmi3Float64 size, fmi3Boolean final, fmi3Boolean *event,
                      fmi3Boolean *terminate, fmi3Boolean *early, fmi3Float64 *reached) {
    FMU_NEED(SELF, c && event && terminate && early && reached);
    int status = fmu_do_step(SELF, time, size);
    *event = *terminate = *early = false;
    *reached = ((fmu *)c)->run.time;
    return status;
}

/* What the model description does not offer */

#define UNSUPPORTED(function, parameters) fmi3Status function parameters { return fmu_unsupported(SELF); }
UNSUPPORTED(fmi3EnterStepMode, (fmi3Instance c))
UNSUPPORTED(fmi3EnterConfigurationMode, (fmi3Instance c))
UNSUPPORTED(fmi3ExitConfigurationMode, (fmi3Instance c))
UNSUPPORTED(fmi3EvaluateDiscreteStates, (fmi3Instance c))
UNSUPPORTED(fmi3ActivateModelPartition, (fmi3Instance c, fmi3ValueReference clock, fmi3Float64 time))
UNSUPPORTED(fmi3GetOutputDerivatives,
            (fmi3Instance c, REFERENCES, const fmi3Int32 orders[], fmi3Float64 values[], size_t size))
UNSUPPORTED(fmi3GetNumberOfVariableDependencies, (fmi3Instance c, fmi3ValueReference reference, size_t *count))
UNSUPPORTED(fmi3GetVariableDependencies, (fmi3Instance c, fmi3ValueReference reference, size_t elements[],
                                          fmi3ValueReference knowns[], size_t known_elements[],
                                          fmi3DependencyKind kinds[], size_t count))
UNSUPPORTED(fmi3GetAdjointDerivative,
            (fmi3Instance c, REFERENCES, const fmi3ValueReference knowns[], size_t known_count,
             const fmi3Float64 seeds[], size_t seed_count, fmi3Float64 results[], size_t size))
