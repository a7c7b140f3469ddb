/* A network compiled for one time step into the single-precision tables that the kernel reads.
 *
 * With tan(theta/2) = -y'/y a neuron is linear, y'' + (I + u) y = 0, and spikes when y changes
 * sign. With x = step^2 (I + u), Numerov's method for it is
 *     slope += x (x/12 - 1) y,    y += slope.
 * The drive is a known smooth part, which goes into `base`, plus what the spikes add. */
#pragma once

#include "meanfield/state.h"
#include "model/input_scan.h"
#include "simulate/convolver.h"
#include "simulate/filter.h"

enum {
    NEURON_PADDING = 16, /* neurons that never fire fill up arrays, and may be read ahead */
    TILE = 256,          /* spikes are summed a tile at a time, to keep rounding small */
};

/* Spikes are collected and filtered in channels: the modes, or else one for each source (FFT)
 * or for each target (dense). */
struct engine {
    const struct network *network;
    const struct state *state;
    const struct coupling *coupling;
    const struct input_scan *scan;
    size_t neurons, padded, channels;
    double step;
    size_t steps;

    float *base;        /* [step][neuron], or one row for all steps */
    size_t base_stride; /* zero if one row */
    float base_peak;
    float *start_even, *start_odd; /* the first slope, for y = sin and y' ~ -cos of a phase */

    float *gain;   /* from a kick to x: [mode][neuron], or [neuron] */
    float *reach;  /* each mode's largest gain */
    float *source; /* [mode][neuron], or the dense matrix as [source][target] */
    float *flux;   /* each channel's mean spike count in a step, which the base already holds */
    struct filter filter;
    struct convolver convolver;
};

/* Set network, state, coupling and scan first; the rest belongs to the pool. */
bool engine_compile(struct engine *engine, double step, double last_time, struct pool *pool,
                    struct error *error);

/* The known smooth part of a neuron's drive. */
double engine_known_drive(const struct engine *engine, size_t neuron, double time);

/* A time as the step that it falls in and its lag behind that step's end, in [0, 1). */
struct instant {
    size_t steps_done;
    double lag;
};

struct instant instant_of(double time, double step);
