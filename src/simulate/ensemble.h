/* An ensemble of realisations of one network, run a chunk at a time. */
#pragma once

#include "simulate/kernel.h"

/* It points into itself, so it cannot be copied. */
struct ensemble {
    const struct params *params;
    const struct kernel *kernel;
    struct coupling coupling;
    struct input_scan scan;
    struct engine engine;
    struct schedule schedule;
    struct blocking blocking;
    double longest_step; /* that is accurate */
};

/* `form` is COUPLING_CHEAPEST except in tests. */
bool ensemble_prepare(struct ensemble *ensemble, const struct params *params,
                      const struct state *state, enum coupling_form form, struct warnings *warnings,
                      struct pool *pool, struct error *error);

/* Receives each finished chunk's records, in any order, one thread at a time. */
typedef bool chunk_sink(void *context, size_t chunk, const double *records, struct error *error);

bool ensemble_run(const struct ensemble *ensemble, const size_t *chunks, size_t count,
                  chunk_sink *sink, void *context, struct error *error);

/* The seconds that one thread takes for a batch, by trying. */
bool ensemble_time_batch(const struct ensemble *ensemble, double *seconds, struct error *error);

/* Turns the sums of some lanes into a record. `scratch` has room for all sums and one gauge. */
void ensemble_record(const struct workspace *work, size_t first_lane, size_t lanes, double samples,
                     double *scratch, double *record);
