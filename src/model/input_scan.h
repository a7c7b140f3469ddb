/* A fine sampling of the input in time, at some sites. Solvers take long steps, and would
 * otherwise pass over a short pulse without seeing it. */
#pragma once

#include "model/params.h"
#include "model/sites.h"

/* An input whose relative fourth difference exceeds this is not smooth on that scale. */
#define ROUGHNESS 2e-3

struct input_scan {
    const struct field *input;
    const double *z;     /* of all sites */
    size_t sites, times; /* both zero if the input does not depend on t */
    double spacing;
    size_t *site;   /* the index of each */
    double *values; /* [site][time] */
};

bool input_scan_take(struct input_scan *scan, const struct field *input, const struct sites *sites,
                     double last_time, struct pool *pool, struct error *error);

/* Rising times at which the input is not smooth over `span`: at most one in each span, and one
 * inside each pulse. A solver that samples these misses nothing that the scan saw. */
struct axis input_scan_landmarks(const struct input_scan *scan, double span, struct pool *pool);

/* The given times and those at which the input jumps, rising. */
struct axis input_scan_add_jumps(const struct input_scan *scan, struct axis times,
                                 struct pool *pool);
