/* From the list of spikes to the channels, and from the channels to the next kick. */
#pragma once

#include "base/numbers.h"
#include "simulate/kernel.h"
#include "simulate/kernel/convolve.h"

/* Each listed neuron comes with a value in each lane, which is negative where it did not fire.
 * A deposit sums, in every channel, the spikes' weights and their weights times their values. */
struct deposit {
    const vfloat *values;
    vfloat *counts, *totals;
};

INLINE void deposit_in_some_modes(const struct workspace *work, struct deposit deposit,
                                  size_t first_mode, size_t modes)
{
    const struct engine *engine = work->engine;
    const float *source = engine->source + first_mode * engine->padded;
    const size_t padded = engine->padded;
    for (size_t tile = 0, k = 0; tile * TILE < engine->neurons; tile++) {
        vfloat counts[MODES_AT_ONCE] = {{0}}, totals[MODES_AT_ONCE] = {{0}};
        for (const size_t end = work->tile_ends[tile]; k < end; k++) {
            const crossings crossed = crossings_where_listed(deposit.values[k]);
            const vfloat value = vmax(deposit.values[k], splat(0));
            const float *weights = source + work->fired[k];
            UNROLL
            for (size_t m = 0; m < modes; m++) {
                const vfloat weight = splat(weights[m * padded]);
                counts[m] = add_at_crossings(counts[m], crossed, weight);
                totals[m] = vfma(weight, value, totals[m]);
            }
        }
        UNROLL
        for (size_t m = 0; m < modes; m++) {
            deposit.counts[first_mode + m] += counts[m];
            deposit.totals[first_mode + m] += totals[m];
        }
    }
}

static void deposit_in_modes(const struct workspace *work, struct deposit deposit)
{
    const size_t rank = work->engine->channels;
    size_t done = 0;
    for (; done + MODES_AT_ONCE <= rank; done += MODES_AT_ONCE)
        deposit_in_some_modes(work, deposit, done, MODES_AT_ONCE);
    for (; done + 4 <= rank; done += 4)
        deposit_in_some_modes(work, deposit, done, 4);
    if (rank - done == 3)
        deposit_in_some_modes(work, deposit, done, 3);
    else if (rank - done == 2)
        deposit_in_some_modes(work, deposit, done, 2);
    else if (rank - done == 1)
        deposit_in_some_modes(work, deposit, done, 1);
}

static void deposit_at_sources(const struct workspace *work, struct deposit deposit)
{
    for (size_t k = 0; k < work->listed; k++) {
        deposit.counts[work->fired[k]] = where(deposit.values[k] >= 0.0F, splat(1));
        deposit.totals[work->fired[k]] = vmax(deposit.values[k], splat(0));
    }
}

/* Spikes are rare, so each one adds its column of the matrix, with the vector along the targets. */
static void deposit_at_targets(const struct workspace *work, struct deposit deposit)
{
    const struct engine *engine = work->engine;
    const size_t vectors = engine->padded / LANES;
    vfloat *counts = (vfloat *)work->rows, *totals = counts + vectors;
    for (int lane = 0; lane < LANES; lane++) {
        memset(counts, 0, 2 * vectors * sizeof *counts);
        for (size_t k = 0; k < work->listed; k++) {
            const float value = deposit.values[k][lane];
            const vfloat *column = (const vfloat *)engine->source + work->fired[k] * vectors;
            for (size_t i = 0; value >= 0 && i < vectors; i++) {
                counts[i] += column[i];
                totals[i] = vfma(column[i], splat(value), totals[i]);
            }
        }
        for (size_t i = 0; i < engine->neurons; i++) {
            ((float *)deposit.counts)[i * LANES + lane] = work->rows[i];
            ((float *)deposit.totals)[i * LANES + lane] = work->rows[engine->padded + i];
        }
    }
}

static void deposit_spikes(const struct workspace *work, struct deposit deposit)
{
    memset(deposit.counts, 0, work->engine->channels * sizeof(vfloat));
    memset(deposit.totals, 0, work->engine->channels * sizeof(vfloat));
    if (work->engine->coupling->form == COUPLING_MODES)
        deposit_in_modes(work, deposit);
    else if (work->engine->coupling->form == COUPLING_FFT)
        deposit_at_sources(work, deposit);
    else
        deposit_at_targets(work, deposit);
}

INLINE vfloat add_weighted(vfloat sum, struct lag_weight weight, vfloat count, vfloat lag)
{
    return vfma(splat(weight.constant), count, vfma(splat(weight.slope), lag, sum));
}

static void filter_channels(struct workspace *work)
{
    const struct engine *engine = work->engine;
    const struct filter filter = engine->filter;
    const vfloat *counts = (const vfloat *)work->spike_sums[0];
    const vfloat *lags = (const vfloat *)work->spike_sums[1];
    vfloat *level = (vfloat *)work->level, *kick = (vfloat *)work->kick;
    vfloat *pending = (vfloat *)work->pending;
    for (size_t c = 0; c < engine->channels; c++, pending += TAPS - 1) {
        /* region: synapse */
        const vfloat count = counts[c] - engine->flux[c], lag = lags[c] - engine->flux[c] / 2;
        level[c] += add_weighted(level[c] * -filter.loss, filter.level, count, lag);
        kick[c] = add_weighted(level[c] + pending[0], filter.taps[0], count, lag);
        /* end region */
        UNROLL
        for (int tap = 1; tap < TAPS; tap++)
            pending[tap - 1] = add_weighted(tap < TAPS - 1 ? pending[tap] : splat(0),
                                            filter.taps[tap], count, lag);
    }
    if (engine->coupling->form == COUPLING_FFT)
        convolve(&engine->convolver, kick, engine->neurons);
}
