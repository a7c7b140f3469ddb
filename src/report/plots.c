/* Running gnuplot, several plots at a time. */
#include <omp.h>

#include "base/process.h"
#include "report/report.h"
#include "report/scripts.h"

bool plots_available(struct error *error)
{
    return process_exists("gnuplot") ||
           error_failure(
               error,
               "gnuplot is missing: install it (apt-get install gnuplot-nox), or pass --no-plots");
}

/* The plots are the observables, then the mean field, then the raster. */
static const char *plot_name(const struct params *params, size_t plot)
{
    return plot < params->observable_count    ? params->observables[plot].name
           : plot == params->observable_count ? "meanfield"
                                              : "raster";
}

static bool start_plot(struct report *report, size_t plot, pid_t *child, struct error *error)
{
    SCOPED_POOL(pool);
    const struct params *params = report->results->params;
    FILE *script = process_scratch_file(&pool, error);
    const struct output *picture =
        script ? report_add(report, plot_name(params, plot), "png", error) : NULL;
    if (!picture)
        return false;
    if (plot == params->observable_count)
        script_meanfield(script, report->results);
    else if (!(plot < params->observable_count
                   ? script_observable(script, report->results, plot, error)
                   : script_raster(script, report->results, error)))
        return false;
    const char *const gnuplot[] = {"gnuplot", "--default-settings", NULL};
    return process_start(child, gnuplot, script, picture->stream, error);
}

bool report_plots(struct report *report, struct error *error)
{
    const struct params *params = report->results->params;
    const struct realisation_settings *traced = &params->simulation.realisation;
    const size_t count = params->observable_count + 1 + (traced->t.count > 0 && traced->spikes);
    pid_t *children = POOL_NEW(report->pool, pid_t, count);
    bool ok = pool_ok(report->pool, error) && plots_available(error);
    for (size_t started = 0, ended = 0; ended < (ok ? count : started);) {
        if (ok && started < count && started - ended < (size_t)omp_get_max_threads()) {
            ok = start_plot(report, started, &children[started], error);
            started += ok;
        } else if (!process_wait(children[ended++]) && ok) {
            ok = error_failure(error,
                               "gnuplot could not draw %s.png; --no-plots gives the tables alone",
                               plot_name(params, ended - 1));
        }
    }
    return ok;
}
