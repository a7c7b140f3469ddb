/* Choosing a kernel, and its memory. */
#include <string.h>

#include "base/numbers.h"
#include "simulate/kernel.h"

const struct kernel *kernel_named(const char *name)
{
#ifdef __x86_64__
    if (strcmp(name, kernel_avx512.name) == 0)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")
                   ? &kernel_avx512
                   : NULL;
    if (strcmp(name, kernel_avx2.name) == 0)
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") ? &kernel_avx2
                                                                               : NULL;
#endif
    return strcmp(name, kernel_portable.name) == 0 ? &kernel_portable : NULL;
}

const struct kernel *kernel_choose(struct error *error)
{
    const char *wanted = getenv("THETAFIELD_KERNEL");
    if (wanted && *wanted) {
        if (!kernel_named(wanted))
            error_set(error, STATUS_BAD_INPUT,
                      "THETAFIELD_KERNEL=%s cannot run here; unset it, or choose one of avx512, "
                      "avx2 and portable that this processor has",
                      wanted);
        return kernel_named(wanted);
    }
    const struct kernel *best = kernel_named("avx512");
    best = best ? best : kernel_named("avx2");
    return best ? best : &kernel_portable;
}

bool workspace_init(struct workspace *work, const struct kernel *kernel,
                    const struct engine *engine, const struct schedule *schedule, uint64_t seed,
                    struct pool *pool, struct error *error)
{
    const size_t lanes = kernel->lanes, neurons = engine->padded * lanes;
    const size_t channels = engine->channels * lanes, counted = schedule->has_rates ? neurons : 0;
    const size_t transformed = size_max(engine->convolver.length * lanes, channels);
    *work = (struct workspace){
        .kernel = kernel,
        .engine = engine,
        .schedule = schedule,
        .seed = seed,
        .y = pool_floats(pool, neurons),
        .slope = pool_floats(pool, neurons),
        .x = pool_floats(pool, neurons),
        .fired = POOL_NEW(pool, uint32_t, engine->padded + 1),
        .tile_ends = POOL_NEW(pool, size_t, divide_up(engine->padded, TILE)),
        .lags = pool_floats(pool, neurons + lanes),
        .exact_lags = pool_floats(pool, neurons),
        .weights = pool_floats(pool, neurons),
        .level = pool_floats(pool, channels),
        .pending = pool_floats(pool, (TAPS - 1) * channels),
        .kick = pool_floats(pool, transformed),
        .spike_sums = {pool_floats(pool, channels), pool_floats(pool, channels)},
        .reading = pool_floats(pool, transformed),
        .rows = pool_floats(pool, 2 * engine->padded),
        .counts = POOL_NEW(pool, int32_t, counted),
        .prefix = POOL_NEW(pool, int32_t, counted + lanes),
        .opened = POOL_NEW(pool, int32_t, schedule->signal_count * lanes),
        .signals = pool_floats(pool, schedule->signal_count * BATCH),
        .sums = pool_doubles(pool, (schedule->signal_count + schedule->product_count) * BATCH)};
    return pool_ok(pool, error);
}

double workspace_bytes(const struct kernel *kernel, const struct engine *engine,
                       const struct schedule *schedule)
{
    const size_t vectors = (schedule->has_rates ? 8 : 6) * engine->padded +
                           (TAPS + 4) * engine->channels + engine->convolver.length;
    return (double)(vectors * kernel->lanes * sizeof(float)) +
           (double)((2 * schedule->signal_count + schedule->product_count) * BATCH *
                    sizeof(double));
}

bool workspace_check(const struct workspace *work, struct error *error)
{
    const double step = work->engine->step;
    return workspace_in_bounds(work) ||
           error_input(error,
                       "the network runs away from what a step of %.3g can follow: with N = %zu, "
                       "input plus drive passed %.3g. Set simulation.step to %.2g or less, or "
                       "weaken network.coupling",
                       step, work->engine->neurons, (double)KICK_LIMIT / square(step), step / 16);
}
