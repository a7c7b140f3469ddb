#include "simulate/trace.h"

#include "base/numbers.h"

struct tracer {
    struct trace_sink sink;
    struct axis times;
    double last_time, *phases;
    size_t lane;
};

/* Between two grid times y is the sine through both, here to third order. Then
 * tan(theta/2) = -y'/y. */
static double phase_at(double y, double slope, double x, double lag, double step)
{
    const double velocity = slope * (1 + x / 6) - y * x / 2; /* step * y' at the step's end */
    const double value = y * (1 - x * square(lag) / 2) - velocity * lag * (1 - x * square(lag) / 6);
    const double change = velocity * (1 - x * square(lag) / 2) + y * x * lag;
    return 2 * atan(-change / (step * value));
}

static void observe(const struct workspace *work, size_t steps_done)
{
    const struct tracer *tracer = work->context;
    const size_t lanes = work->kernel->lanes;
    const double step = work->engine->step;
    for (size_t k = 0; k < work->listed && tracer->sink.spike; k++) {
        const double lag = work->exact_lags[k * lanes + tracer->lane];
        const double time = ((double)steps_done - lag) * step;
        if (lag >= 0 && time <= tracer->last_time)
            tracer->sink.spike(tracer->sink.context, work->fired[k], time);
    }

    for (size_t k = 0; k < tracer->times.count && tracer->sink.phases; k++) {
        struct instant instant = instant_of(tracer->times.values[k], step);
        if (instant.steps_done == 0)
            instant = (struct instant){1, 1};
        if (instant.steps_done != steps_done)
            continue;
        for (size_t i = 0, at = tracer->lane; i < work->engine->neurons; i++, at += lanes)
            tracer->phases[i] =
                phase_at(work->y[at], work->slope[at], work->x[at], instant.lag, step);
        tracer->sink.phases(tracer->sink.context, k, tracer->phases);
    }
}

bool trace_run(const struct ensemble *ensemble, uint64_t realisation, struct axis times,
               struct trace_sink sink, struct error *error)
{
    SCOPED_POOL(pool);
    const struct schedule nothing = {0};
    struct engine engine = ensemble->engine;
    struct workspace work;
    struct tracer tracer = {sink, times, largest(times.values, times.count),
                            pool_doubles(&pool, engine.neurons),
                            realisation % ensemble->kernel->lanes};
    if (!engine_compile(&engine, engine.step, tracer.last_time, &pool, error) ||
        !workspace_init(&work, ensemble->kernel, &engine, &nothing,
                        ensemble->params->simulation.seed, &pool, error))
        return false;
    work.observer = observe;
    work.context = &tracer;
    ensemble->kernel->run(&work, realisation - tracer.lane);
    return workspace_check(&work, error);
}
