/* Saving and restoring a run. A state is one block without pointers, so it is its own serialised form. */
#include "fmu.h"

/* Then come the fmu_run, the given values, the delays' histories, the present checkpoint and the kept one. */
struct fmu_state {
    uint64_t checksum; /* of all that follows, in the serialised form only */
    uint64_t owner;    /* stands for the model and the interface */
    uint64_t size;
};

static char *put(char *at, const void *source, size_t size) {
    return size ? (char *)memcpy(at, source, size) + size : at;
}

static const char *take(const char *at, void *target, size_t size) {
    if (size) memcpy(target, at, size);
    return at + size;
}

/* FNV-1a, which no change of a single byte gets past. */
static uint64_t digest(const void *bytes, size_t size) {
    uint64_t hash = 0xcbf29ce484222325u;
    for (size_t i = 0; i < size; i++) hash = (hash ^ ((const unsigned char *)bytes)[i]) * 0x100000001b3u;
    return hash;
}

static uint64_t owner_of(const fmu *f) {
    return digest(f->model->token, strlen(f->model->token)) + (uint64_t)f->host.cosimulation;
}

static size_t given_size(const fmu *f) {
    return (size_t)(f->model->variable_count + f->s->m.inputs.count) * sizeof(double);
}

/* A checkpoint holds all that an event can change. */
size_t fmu_checkpoint_size(const fmu *f) {
    return sizeof f->s->p + f->s->arena_size + (size_t)(f->s->m.loops.count + f->s->m.delays.count) * sizeof(int);
}

void fmu_save_checkpoint(const fmu *f, char *at) {
    const ac_instance *s = f->s;
    at = put(put(at, &s->p, sizeof s->p), s->arena, s->arena_size);
    for (int i = 0; i < s->m.loops.count; i++) at = put(at, &s->loops[i].deficient, sizeof(int));
    for (int i = 0; i < s->m.delays.count; i++) {
        int hidden = s->histories[i].count - s->histories[i].visible;
        at = put(at, &hidden, sizeof hidden);
    }
}

void fmu_load_checkpoint(fmu *f, const char *at) {
    ac_instance *s = f->s;
    at = take(take(at, &s->p, sizeof s->p), s->arena, s->arena_size);
    for (int i = 0; i < s->m.loops.count; i++) at = take(at, &s->loops[i].deficient, sizeof(int));
    for (int i = 0; i < s->m.delays.count; i++) {
        int hidden;
        at = take(at, &hidden, sizeof hidden);
        s->histories[i].visible = s->histories[i].count - hidden;
    }
    fmu_drop_caches(f);
}

void fmu_drop_caches(fmu *f) {
    for (int i = 0; i < f->s->m.loops.count; i++) f->s->loops[i].factorised = 0;
    ac_implicit_reset(f->s);
    f->current = 0;
}

static size_t history_size(const ac_history *history) {
    return (size_t)(history->count - history->first) * sizeof(ac_piece);
}

int fmu_get_state(fmu *f, void **state) {
    FMU_ALLOW(f, FMU_ANY_MODE);
    FMU_NEED(f, state);
    ac_instance *s = f->s;
    size_t checkpoint = fmu_checkpoint_size(f), kept = f->run.undoable ? checkpoint : 0;
    size_t size = sizeof(fmu_state) + sizeof f->run + given_size(f) + checkpoint + kept;
    for (int i = 0; i < s->m.delays.count; i++) size += sizeof(size_t) + history_size(&s->histories[i]);
    fmu_state *block = realloc(*state, size);
    if (!block) return fmu_error(f, "There is not enough memory.");
    *block = (fmu_state){0, owner_of(f), size};
    char *at = put(put((char *)(block + 1), &f->run, sizeof f->run), f->given, given_size(f));
    for (int i = 0; i < s->m.delays.count; i++) {
        size_t bytes = history_size(&s->histories[i]);
        at = put(at, &bytes, sizeof bytes);
        if (bytes) at = put(at, s->histories[i].pieces + s->histories[i].first, bytes);
    }
    fmu_save_checkpoint(f, at);
    put(at + checkpoint, f->checkpoint, kept);
    *state = block;
    fmu_drop_caches(f); /* so that going on from here is the same as coming back */
    return FMU_OK;
}

static int check_state(const fmu *f, const fmu_state *state) {
    FMU_ALLOW(f, FMU_ANY_MODE);
    FMU_NEED(f, state);
    return state->owner == owner_of(f) ? FMU_OK : fmu_error(f, "The state is that of another model or interface.");
}

int fmu_set_state(fmu *f, const fmu_state *state) {
    AC_TRY(check_state(f, state));
    const char *at = take(take((const char *)(state + 1), &f->run, sizeof f->run), f->given, given_size(f));
    for (int i = 0; i < f->s->m.delays.count; i++) {
        ac_history *history = &f->s->histories[i];
        size_t bytes;
        at = take(at, &bytes, sizeof bytes);
        int count = (int)(bytes / sizeof(ac_piece));
        if (count > history->capacity) {
            ac_piece *grown = realloc(history->pieces, bytes);
            if (!grown) return fmu_outcome(f, AC_OUT_OF_MEMORY);
            history->pieces = grown;
            history->capacity = count;
        }
        history->first = 0;
        history->visible = history->count = count;
        at = take(at, history->pieces, bytes);
    }
    fmu_load_checkpoint(f, at);
    if (f->run.undoable) take(at + fmu_checkpoint_size(f), f->checkpoint, fmu_checkpoint_size(f));
    return FMU_OK;
}

int fmu_free_state(fmu *f, void **state) {
    FMU_ALLOW(f, FMU_ANY_MODE);
    if (state) {
        free(*state);
        *state = NULL;
    }
    return FMU_OK;
}

int fmu_state_size(fmu *f, const fmu_state *state, size_t *size) {
    AC_TRY(check_state(f, state));
    FMU_NEED(f, size);
    *size = (size_t)state->size;
    return FMU_OK;
}

static uint64_t checksum_of(const void *state, size_t size) {
    return digest((const char *)state + sizeof(uint64_t), size - sizeof(uint64_t));
}

int fmu_serialize(fmu *f, const fmu_state *state, void *bytes, size_t size) {
    AC_TRY(check_state(f, state));
    FMU_NEED(f, bytes);
    if (size < state->size) return fmu_error(f, "The state needs %lu bytes.", (unsigned long)state->size);
    uint64_t checksum = checksum_of(state, (size_t)state->size);
    memcpy(bytes, state, (size_t)state->size);
    memcpy(bytes, &checksum, sizeof checksum);
    return FMU_OK;
}

int fmu_deserialize(fmu *f, const void *bytes, size_t size, void **state) {
    FMU_ALLOW(f, FMU_ANY_MODE);
    FMU_NEED(f, bytes && state);
    fmu_state header = {0, 0, 0};
    if (size >= sizeof header) memcpy(&header, bytes, sizeof header);
    if (header.size < sizeof header || header.size > size || header.checksum != checksum_of(bytes, (size_t)header.size))
        return fmu_error(f, "The state is damaged.");
    AC_TRY(check_state(f, &header));
    void *block = malloc((size_t)header.size);
    if (!block) return fmu_error(f, "There is not enough memory.");
    *state = memcpy(block, bytes, (size_t)header.size);
    return FMU_OK;
}
