/* The simulator's inner loops, built once for each instruction set. A lane is a realisation and
 * never meets another, and every rounding is spelt out, so all builds give the same bits. */
#pragma once

#include "simulate/schedule.h"

struct workspace;

struct kernel {
    const char *name;
    size_t lanes;

    /* Simulates `lanes` realisations from a multiple of `lanes`, and fills in their signals. */
    void (*run)(struct workspace *work, uint64_t first_realisation);

    /* Adds a batch's signals and their products to the sums. */
    void (*tally)(struct workspace *work);
};

extern const struct kernel kernel_avx512, kernel_avx2, kernel_portable;

/* NULL if there is no such kernel or this processor cannot run it. */
const struct kernel *kernel_named(const char *name);

/* The fastest kernel, or the one that THETAFIELD_KERNEL names. */
const struct kernel *kernel_choose(struct error *error);

/* Past these, x is so large that a step could hide a spike. */
#define X_LIMIT 2.5F
#define KICK_LIMIT 2.0F

/* One thread's memory. An array has a vector of `lanes` numbers for each item, unless noted. */
struct workspace {
    const struct kernel *kernel;
    const struct engine *engine;
    const struct schedule *schedule;
    uint64_t seed;

    float *y, *slope, *x; /* by neuron */

    /* The neurons that fired in any lane during a step. A lane that did not has lag -1. */
    size_t listed;
    uint32_t *fired;   /* one number each */
    size_t *tile_ends; /* one number each: where each tile's part of the list ends */
    float *lags, *exact_lags, *weights;

    float *level, *pending, *kick, *spike_sums[2], *reading; /* by channel */
    float *rows;                                             /* dense: two rows for one lane */
    int32_t *counts, *prefix;                                /* by neuron */
    int32_t *opened;                                         /* by signal */

    float *signals; /* [signal][BATCH] */
    double *sums;   /* [signal, then product][BATCH] */
    float peak_x, peak_kick;

    /* If set, every step keeps the list and x, and is shown to the observer. */
    void (*observer)(const struct workspace *work, size_t steps_done);
    void *context;
};

bool workspace_init(struct workspace *work, const struct kernel *kernel,
                    const struct engine *engine, const struct schedule *schedule, uint64_t seed,
                    struct pool *pool, struct error *error);

/* About how many bytes workspace_init takes. */
double workspace_bytes(const struct kernel *kernel, const struct engine *engine,
                       const struct schedule *schedule);

static inline bool workspace_in_bounds(const struct workspace *work)
{
    return work->peak_x <= X_LIMIT && work->peak_kick <= KICK_LIMIT;
}

/* An error if some realisation has left the range that the step can follow. */
bool workspace_check(const struct workspace *work, struct error *error);
