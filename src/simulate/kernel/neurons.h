/* Advancing the neurons by one step. */
#pragma once

#include "base/numbers.h"
#include "simulate/kernel.h"
#include "simulate/kernel/lanes.h"

enum { FUSED_MODES = 4, NEURONS_AT_ONCE = 8 };

/* region: numerov */
INLINE vfloat curvature(vfloat x) /* x = step^2 (I + u) */
{
    return x * vfma(x, splat(1.0F / 12), splat(-1));
}

INLINE crossings advance(vfloat *y, vfloat *slope, vfloat bend)
{
    const vfloat before = in_register(*y);
    *slope = vfma(bend, before, *slope);
    *y = before + *slope;
    return crossings_between(before, *y); /* a spike, y / slope steps ago */
}
/* end region */

struct peaks {
    vfloat x, kick;
};

/* The fused step's registers. A neuron's work is one long chain of dependent instructions, so it
 * is cut in three stages that run on different neurons at once. */
struct fused {
    vfloat kick[FUSED_MODES], counts[FUSED_MODES], totals[FUSED_MODES];
    vfloat bends[STAGE_NEURONS], lags[STAGE_NEURONS];
    crossings crossed[STAGE_NEURONS];
    const float *base, *gain, *source;
    size_t padded;
};

INLINE void fused_excite(struct fused *fused, size_t rank, size_t first)
{
    UNROLL
    for (size_t k = 0; k < STAGE_NEURONS; k++) {
        vfloat x = splat(fused->base[first + k]);
        UNROLL
        for (size_t m = 0; m < rank; m++)
            x = vfma(splat(fused->gain[m * fused->padded + first + k]), fused->kick[m], x);
        fused->bends[k] = curvature(x);
    }
}

INLINE void fused_advance(struct fused *fused, vfloat *restrict y, vfloat *restrict slope)
{
    UNROLL
    for (size_t k = 0; k < STAGE_NEURONS; k++) {
        vfloat own_y = y[k], own_slope = slope[k];
        fused->crossed[k] = advance(&own_y, &own_slope, fused->bends[k]);
        fused->lags[k] = choose_at_crossings(fused->crossed[k], own_y / own_slope, splat(0));
        y[k] = own_y;
        slope[k] = own_slope;
    }
}

INLINE void fused_deposit(struct fused *fused, size_t rank, size_t first)
{
    UNROLL
    for (size_t k = 0; k < STAGE_NEURONS; k++) {
        UNROLL
        for (size_t m = 0; m < rank; m++) {
            const vfloat weight = splat(fused->source[m * fused->padded + first + k]);
            fused->counts[m] = add_at_crossings(fused->counts[m], fused->crossed[k], weight);
            fused->totals[m] = vfma(weight, fused->lags[k], fused->totals[m]);
        }
    }
}

INLINE void fused_tile(struct fused *fused, size_t rank, vfloat *y, vfloat *slope, size_t first,
                       size_t end)
{
    fused_excite(fused, rank, first);
    fused_advance(fused, y + first, slope + first);
    fused_excite(fused, rank, first + STAGE_NEURONS);
    for (first += STAGE_NEURONS; first < end; first += STAGE_NEURONS) {
        fused_deposit(fused, rank, first - STAGE_NEURONS);
        fused_advance(fused, y + first, slope + first);
        fused_excite(fused, rank, first + STAGE_NEURONS);
    }
    fused_deposit(fused, rank, first - STAGE_NEURONS);
}

/* A whole step in one pass. It gives the same bits as advance_and_list and a deposit. */
INLINE void advance_fused(struct workspace *work, const float *base, size_t rank,
                          struct peaks *peaks)
{
    const struct engine *engine = work->engine;
    struct fused fused = {
        .base = base, .gain = engine->gain, .source = engine->source, .padded = engine->padded};
    vfloat *counts = (vfloat *)work->spike_sums[0], *totals = (vfloat *)work->spike_sums[1];
    vfloat bound = {0};
    UNROLL
    for (size_t m = 0; m < rank; m++) {
        fused.kick[m] = ((const vfloat *)work->kick)[m];
        bound = vfma(vabs(fused.kick[m]), splat(engine->reach[m]), bound);
        counts[m] = totals[m] = splat(0);
    }
    peaks->kick = vmax(bound, peaks->kick);

    for (size_t tile = 0; tile < engine->neurons; tile += TILE) {
        fused_tile(&fused, rank, (vfloat *)work->y, (vfloat *)work->slope, tile,
                   size_min(tile + TILE, engine->neurons));
        UNROLL
        for (size_t m = 0; m < rank; m++) {
            counts[m] += fused.counts[m];
            totals[m] += fused.totals[m];
            fused.counts[m] = fused.totals[m] = splat(0);
        }
    }
}

/* x for a few neurons from `first`; without modes, the kick is already one for each neuron. */
INLINE void excite(const struct workspace *work, const float *base, size_t first,
                   vfloat x[NEURONS_AT_ONCE])
{
    const struct engine *engine = work->engine;
    const size_t rank = engine->coupling->modes.rank;
    const vfloat *kick = (const vfloat *)work->kick;
    const float *gain = engine->gain + first;
    UNROLL
    for (size_t k = 0; k < NEURONS_AT_ONCE; k++)
        x[k] = splat(base[first + k]);
    if (rank == 0) {
        UNROLL
        for (size_t k = 0; k < NEURONS_AT_ONCE; k++)
            x[k] = vfma(splat(gain[k]), kick[first + k], x[k]);
    }
    for (size_t m = 0; m < rank; m++, gain += engine->padded) {
        UNROLL
        for (size_t k = 0; k < NEURONS_AT_ONCE; k++)
            x[k] = vfma(splat(gain[k]), kick[m], x[k]);
    }
}

/* A step that lists the neurons that fired. Each is written to the list, which moves on only if
 * some lane did fire: there is no branch to mispredict. */
static void advance_and_list(struct workspace *work, const float *base, struct peaks *peaks)
{
    const size_t neurons = NEURONS_AT_ONCE * divide_up(work->engine->neurons, NEURONS_AT_ONCE);
    vfloat *restrict y = (vfloat *)work->y, *restrict slope = (vfloat *)work->slope;
    vfloat *restrict kept_x = (vfloat *)work->x, *restrict lags = (vfloat *)work->lags;
    uint32_t *restrict fired = work->fired;
    vfloat peak_x = peaks->x, peak_kick = peaks->kick;
    size_t listed = 0;
    for (size_t first = 0; first < neurons; first += NEURONS_AT_ONCE) {
        vfloat x[NEURONS_AT_ONCE];
        excite(work, base, first, x);
        UNROLL
        for (size_t k = 0; k < NEURONS_AT_ONCE; k++) {
            const size_t i = first + k;
            vfloat own_y = y[i], own_slope = slope[i];
            const crossings crossed = advance(&own_y, &own_slope, curvature(x[k]));
            y[i] = own_y;
            slope[i] = own_slope;
            kept_x[i] = x[k];
            lags[listed] = choose_at_crossings(crossed, own_y / own_slope, splat(-1));
            fired[listed] = (uint32_t)i;
            listed += any_crossing(crossed);
            peak_x = vmax(x[k], peak_x);
            peak_kick = vmax(vabs(x[k] - base[i]), peak_kick);
        }
        work->tile_ends[first / TILE] = listed;
    }
    work->listed = listed;
    *peaks = (struct peaks){peak_x, peak_kick};
}

/* A lag came from a straight line between two samples of a sine. Spikes' effects average over
 * that error, but a reading inside a step does not, so it gets the cubic term too. */
static void refine_lags(struct workspace *work)
{
    const vfloat *lags = (const vfloat *)work->lags, *x = (const vfloat *)work->x;
    vfloat *exact = (vfloat *)work->exact_lags;
    for (size_t k = 0; k < work->listed; k++) {
        const vfloat lag = lags[k], bend = lag * (1.0F - lag) * vfma(lag, splat(2), splat(-1));
        exact[k] = vfma(where(lag >= 0.0F, bend), x[work->fired[k]] * (1.0F / 6), lag);
    }
}

/* A silent neuron's y grows without bound. Scaling by a power of two changes no ratio. */
static void rescale(struct workspace *work)
{
    vfloat *y = (vfloat *)work->y, *slope = (vfloat *)work->slope;
    for (size_t i = 0; i < work->engine->neurons; i++) {
        const vint exponent = (vint)vmax(vabs(y[i]), vabs(slope[i])) & 0x7f800000;
        const vfloat factor = (vfloat)(0x7f000000 - exponent);
        y[i] *= factor;
        slope[i] *= factor;
    }
}
