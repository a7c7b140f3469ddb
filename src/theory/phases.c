#include "theory/phases.h"

#include <gsl/gsl_integration.h>

#include "base/numbers.h"

/* How far a spike may move within a panel, times the pace and times the site's own |W|. */
static const double PACE_SPAN = 4, SHAPE_SPAN = 0.75;

/* Phases this rare are not resolved. */
static const double NARROWEST = 1e-9;

bool phase_rule_init(struct phase_rule *rule, struct error *error)
{
    gsl_integration_glfixed_table *table = gsl_integration_glfixed_table_alloc(PANEL_NODES);
    if (!table)
        return error_failure(error, "out of memory");
    for (size_t k = 0; k < PANEL_NODES; k++)
        gsl_integration_glfixed_point(0, 1, k, &rule->nodes[k], &rule->weights[k], table);
    gsl_integration_glfixed_table_free(table);
    return true;
}

void phase_walk_start(struct phase_walk *walk, const struct theory *theory, size_t source,
                      const double *end_counts, size_t ends)
{
    *walk = (struct phase_walk){
        .theory = theory, .source = source, .last_count = largest(end_counts, ends)};
    for (size_t k = 0; k <= MAX_ENDS; k++)
        walk->breaks[k] = k < ends ? end_counts[k] - floor(end_counts[k]) : 1;
}

/* The widest panel from walk->from over which no spike moves too far. */
static double panel_width(const struct phase_walk *walk)
{
    const struct background *background = walk->theory->background;
    const double longest = PACE_SPAN / walk->theory->pace;
    if (walk->from >= walk->last_count)
        return 1; /* it has not fired yet */
    if (background->stationary)
        return background_count(background, walk->source, longest);

    double width = 1;
    for (size_t spike = 0; walk->from + (double)spike < walk->last_count; spike++) {
        const double count = walk->from + (double)spike;
        const double time = background_time_of(background, walk->source, count);
        if (!background_reaches(background, time))
            break;
        const double shape =
            hypot(background_at(background, walk->source, TRACK_VOLTAGE, time),
                  M_PI * background_at(background, walk->source, TRACK_RATE, time));
        const double later = time + fmin(longest / 2, SHAPE_SPAN / shape);
        if (background_reaches(background, later))
            width = fmin(width, background_count(background, walk->source, later) - count);
    }
    return fmax(width, NARROWEST);
}

bool phase_walk_next(struct phase_walk *walk)
{
    if (walk->to >= 1)
        return false;
    walk->from = walk->to;
    double stop = 1;
    for (size_t k = 0; k < MAX_ENDS; k++)
        if (walk->breaks[k] > walk->from)
            stop = fmin(stop, walk->breaks[k]);
    const double width = panel_width(walk);
    walk->to = walk->from + width < stop ? walk->from + width : stop;
    return true;
}
