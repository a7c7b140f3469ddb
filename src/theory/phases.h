/* Quadrature over a source's initial phase.
 *
 * A source with phase s, uniform on [0, 1), fires whenever its expected spike count passes
 * s, s + 1, s + 2, ... Around a stationary state that is at the times (s + l) T. */
#pragma once

#include "theory/responses.h"

enum { PANEL_NODES = 8, MAX_ENDS = 4 };

struct phase_rule {
    double nodes[PANEL_NODES], weights[PANEL_NODES]; /* Gauss-Legendre on [0, 1] */
};

bool phase_rule_init(struct phase_rule *rule, struct error *error);

/* Walks over [0, 1) in panels on which every response is smooth. */
struct phase_walk {
    const struct theory *theory;
    size_t source;
    double last_count; /* the expected count at the latest end time */
    double breaks[MAX_ENDS + 1];
    double from, to; /* the current panel */
};

/* A response jumps where a spike passes one of the end times, whose expected counts are given. */
void phase_walk_start(struct phase_walk *walk, const struct theory *theory, size_t source,
                      const double *end_counts, size_t ends);
bool phase_walk_next(struct phase_walk *walk);
