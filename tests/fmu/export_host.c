/* A host for FMI 2 or 3 (-DVERSION=3) that needs only the C library.
 *
 *     host LIBRARY TOKEN INPUT OUTPUT PARAMETER STATES
 *
 * INPUT, OUTPUT and PARAMETER are references. It makes the mistakes that a host can make, runs in several threads,
 * restores damaged states, and prints the output at t = 1 s from Co-Simulation and from Model Exchange.
 */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#include <windows.h>
#define OPEN(path) (void *)LoadLibraryA(path)
#define FIND(name) GetProcAddress(library, name)
#else
#include <dlfcn.h>
#include <pthread.h>
#define OPEN(path) dlopen(path, RTLD_NOW)
#define FIND(name) dlsym(library, name)
#endif

#define CHECK(condition) do { if (!(condition)) { printf("line %d: %s\n", __LINE__, #condition); exit(1); } } while (0)
#define OK(call) CHECK((call) == 0)
#define REFUSED(call) do { int before = logged; CHECK((call) == 3 && logged == before + 1); } while (0)

static void *library;
static const char *token;
static unsigned input, output, parameter;
static int logged;

#if VERSION == 2
#include "fmi2FunctionTypes.h"
#define FMI(name) ((fmi2##name##TYPE *)FIND("fmi2" #name))
#define EITHER(two, three) FMI(two)
#define SIZE(count)
typedef fmi2Boolean flag;

static void logger(void *environment, const char *name, fmi2Status status, const char *category, const char *text,
                   ...) {
    logged++;
}
static const fmi2CallbackFunctions callbacks = {logger, calloc, free, NULL, NULL};
static void *create(const char *name, const char *guid, int stepped) {
    return FMI(Instantiate)(name, stepped, guid, NULL, &callbacks, 0, 0);
}
static int step(void *c, double time, double size) { return FMI(DoStep)(c, time, size, 1); }
static int update(void *c) { return FMI(NewDiscreteStates)(c, &(fmi2EventInfo){0}); }
static int update_nowhere(void *c) { return FMI(NewDiscreteStates)(c, NULL); }
static int enter(void *c, double stop) {
    int status = FMI(SetupExperiment)(c, 1, 1e-8, 0, 1, stop);
    return status ? status : FMI(EnterInitializationMode)(c);
}
#else
#include "fmi3FunctionTypes.h"
#define FMI(name) ((fmi3##name##TYPE *)FIND("fmi3" #name))
#define EITHER(two, three) FMI(three)
#define SIZE(count) , count
typedef fmi3Boolean flag;

static void logger(void *environment, fmi3Status status, const char *category, const char *text) { logged++; }
static void *create(const char *name, const char *guid, int stepped) {
    if (stepped) return FMI(InstantiateCoSimulation)(name, guid, NULL, 0, 0, 0, 0, NULL, 0, NULL, logger, NULL);
    return FMI(InstantiateModelExchange)(name, guid, NULL, 0, 0, NULL, logger);
}
static int step(void *c, double time, double size) {
    flag f[3];
    return FMI(DoStep)(c, time, size, 1, f, f + 1, f + 2, &time);
}
static int update(void *c) {
    flag f[5];
    return FMI(UpdateDiscreteStates)(c, f, f + 1, f + 2, f + 3, f + 4, &(double){0});
}
static int update_nowhere(void *c) { return FMI(UpdateDiscreteStates)(c, NULL, NULL, NULL, NULL, NULL, NULL); }
static int enter(void *c, double stop) { return FMI(EnterInitializationMode)(c, 1, 1e-8, 0, 1, stop); }
#endif

#define GET(c, references, values) EITHER(GetReal, GetFloat64)(c, references, 1, values SIZE(1))
#define SET(c, references, values) EITHER(SetReal, SetFloat64)(c, references, 1, values SIZE(1))
#define RATES EITHER(GetDerivatives, GetContinuousStateDerivatives)
#define GET_STATE EITHER(GetFMUstate, GetFMUState)
#define SET_STATE EITHER(SetFMUstate, SetFMUState)
#define FREE_STATE EITHER(FreeFMUstate, FreeFMUState)
#define DESERIALIZE EITHER(DeSerializeFMUstate, DeserializeFMUState)

static void *started(int stepped) {
    void *c = create("host", token, stepped);
    CHECK(c);
    OK(enter(c, 1));
    OK(FMI(ExitInitializationMode)(c));
    return c;
}

static double run(void *c, int first, int end) {
    double y = NAN;
    for (int k = first; k < end; k++) {
        OK(SET(c, &input, &(double){k < 50 ? 1 : 2}));
        OK(step(c, k * 0.01, 0.01));
        OK(GET(c, &output, &y));
    }
    return y;
}

static void *whole_run(void *result) {
    void *c = started(1);
    *(double *)result = run(c, 0, 100);
    OK(FMI(Terminate)(c));
    FMI(FreeInstance)(c);
    return NULL;
}

static void run_in_threads(double expected) {
    double results[4];
#ifdef _WIN32
    HANDLE threads[4];
    for (int k = 0; k < 4; k++)
        CHECK(threads[k] = CreateThread(NULL, 0, (LPTHREAD_START_ROUTINE)(void *)whole_run, results + k, 0, NULL));
    WaitForMultipleObjects(4, threads, TRUE, INFINITE);
#else
    pthread_t threads[4];
    for (int k = 0; k < 4; k++) OK(pthread_create(threads + k, NULL, whole_run, results + k));
    for (int k = 0; k < 4; k++) OK(pthread_join(threads[k], NULL));
#endif
    for (int k = 0; k < 4; k++) CHECK(results[k] == expected);
}

static void make_mistakes(double expected) {
    double y = 1;
    unsigned wrong = 4000000000u;
    CHECK(!create("host", "{another}", 1) && !create("host", NULL, 1) && !create(NULL, token, 1));
    CHECK(step(NULL, 0, 1) == 3 && GET(NULL, &output, &y) == 3 && SET(NULL, &input, &y) == 3 && update(NULL) == 3);
    CHECK(enter(NULL, 1) == 3 && FMI(ExitInitializationMode)(NULL) == 3 && FMI(Terminate)(NULL) == 3);
    CHECK(FMI(Reset)(NULL) == 3 && GET_STATE(NULL, NULL) == 3 && RATES(NULL, &y, 1) == 3 && FMI(SetTime)(NULL, 0) == 3);
    FMI(FreeInstance)(NULL);

    void *c = create("host", token, 1);
    REFUSED(step(c, 0, 0.01));
    REFUSED(GET(c, &output, &y));
    REFUSED(FMI(ExitInitializationMode)(c));
    REFUSED(FMI(Terminate)(c));
    REFUSED(enter(c, -1));
    REFUSED(SET(c, &output, &y));
    REFUSED(SET(c, &parameter, &(double){NAN}));
    OK(SET(c, &parameter, &(double){-1})); /* below its minimum */
    OK(enter(c, 1));
    REFUSED(enter(c, 1));
    REFUSED(FMI(ExitInitializationMode)(c));
    REFUSED(step(c, 0, 0.01));

    OK(FMI(Reset)(c));
    OK(enter(c, 1));
    OK(FMI(ExitInitializationMode)(c));
    REFUSED(SET(c, &parameter, &y));
    REFUSED(SET(c, &input, &(double){INFINITY}));
    REFUSED(SET(c, &wrong, &y));
    REFUSED(GET(c, &wrong, &y));
    REFUSED(GET(c, NULL, &y));
    REFUSED(GET(c, &output, NULL));
    REFUSED(SET(c, &input, NULL));
    REFUSED(EITHER(GetInteger, GetInt32)(c, &output, 1, &(int){0} SIZE(1)));
    REFUSED(FMI(GetDirectionalDerivative)(c, &output, 1, &parameter, 1, &y SIZE(1), &y SIZE(1)));
    REFUSED(FMI(GetDirectionalDerivative)(c, &output, 1, &input, 1, NULL SIZE(1), &y SIZE(1)));
    OK(FMI(GetDirectionalDerivative)(c, &output, 1, &input, 1, &y SIZE(1), &y SIZE(1)));
    REFUSED(FMI(SetDebugLogging)(c, 1, 1, NULL));
    REFUSED(FMI(SetTime)(c, 0.5));
    REFUSED(FMI(EnterEventMode)(c));
    REFUSED(GET_STATE(c, NULL));
    REFUSED(SET_STATE(c, NULL));
    REFUSED(step(c, 0.5, 0.01));
    REFUSED(step(c, 0, -0.01));
    REFUSED(step(c, 0, NAN));
    REFUSED(step(c, NAN, 0.01));
    REFUSED(step(c, 0, 2));
    CHECK(run(c, 0, 100) == expected); /* none of that has left a mark */
    OK(FMI(Terminate)(c));
    REFUSED(step(c, 1, 0));
    REFUSED(SET(c, &input, &y));
    FMI(FreeInstance)(c);
}

static uint32_t random_number(void) {
    static uint64_t seed = 2024;
    return (uint32_t)((seed = seed * 6364136223846793005u + 1442695040888963407u) >> 33);
}

static void restore_states(void) {
    void *c = started(1), *other = create("other", token, 1), *exchange = started(0), *state = NULL, *copy = NULL;
    size_t size;
    OK(GET_STATE(c, &state));
    run(c, 0, 50);
    OK(GET_STATE(c, &state)); /* into the same one, which has to grow */
    OK(EITHER(SerializedFMUstateSize, SerializedFMUStateSize)(c, state, &size));
    void *bytes = malloc(size);
    REFUSED(EITHER(SerializeFMUstate, SerializeFMUState)(c, state, bytes, size - 1));
    OK(EITHER(SerializeFMUstate, SerializeFMUState)(c, state, bytes, size));
    for (int k = 0; k < 600; k++) {
        size_t length = k % 3 ? size : random_number() % size;
        unsigned char *damaged = memcpy(malloc(length + !length), bytes, length);
        if (k % 3 == 1) damaged[random_number() % (k % 2 ? size : 32)] ^= 1 << random_number() % 8;
        for (size_t at = random_number() % (size - 16), n = 0; k % 3 == 2 && n < 16; n++)
            damaged[at + n] = (unsigned char)random_number();
        REFUSED(DESERIALIZE(other, (void *)damaged, length, &copy));
        free(damaged);
    }
    REFUSED(DESERIALIZE(exchange, bytes, size, &copy));
    OK(DESERIALIZE(other, bytes, size, &copy));
    OK(SET_STATE(other, copy));
    double y = run(c, 50, 100);
    OK(SET_STATE(c, state));
    CHECK(run(c, 50, 100) == y && run(other, 50, 100) == y);
    OK(FREE_STATE(c, &state));
    OK(FREE_STATE(other, &copy));
    CHECK(!state);
    free(bytes);
    FMI(FreeInstance)(c), FMI(FreeInstance)(other), FMI(FreeInstance)(exchange);
}

/* Euler's method, with an event after every step. The parameter takes the stiffness out of the model. */
static double exchange(size_t n) {
    void *c = create("host", token, 0);
    double x[64], rates[64], y, h = 1e-4;
    flag event, terminate;
    OK(SET(c, &parameter, &(double){1e3}));
    REFUSED(RATES(c, rates, n));
    OK(enter(c, 1));
    OK(FMI(ExitInitializationMode)(c));
    REFUSED(update_nowhere(c));
    REFUSED(step(c, 0, h));
    REFUSED(RATES(c, rates, n + 1));
    REFUSED(RATES(c, NULL, n));
    REFUSED(FMI(CompletedIntegratorStep)(c, 1, &event, &terminate));
    for (int k = 0;; k++) {
        OK(SET(c, &input, &(double){k < 5000 ? 1 : 2}));
        OK(update(c));
        if (k == 10000) break;
        OK(FMI(EnterContinuousTimeMode)(c));
        OK(FMI(GetContinuousStates)(c, x, n));
        OK(RATES(c, rates, n));
        for (size_t i = 0; i < n; i++) x[i] += h * rates[i];
        OK(FMI(SetTime)(c, (k + 1) * h));
        OK(FMI(SetContinuousStates)(c, x, n));
        OK(FMI(CompletedIntegratorStep)(c, 1, &event, &terminate));
        OK(FMI(EnterEventMode)(c));
    }
    OK(GET(c, &output, &y));
    FMI(FreeInstance)(c);
    return y;
}

int main(int count, char **arguments) {
    CHECK(count == 7 && (library = OPEN(arguments[1])));
    token = arguments[2];
    input = (unsigned)atoi(arguments[3]), output = (unsigned)atoi(arguments[4]),
    parameter = (unsigned)atoi(arguments[5]);
    double y;
    whole_run(&y);
    run_in_threads(y);
    make_mistakes(y);
    restore_states();
    printf("%.17g %.17g\n", y, exchange((size_t)atoi(arguments[6])));
    return 0;
}
