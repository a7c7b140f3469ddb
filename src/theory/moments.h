/* The theory's value for every row of an observable; variances and covariances times N. */
#pragma once

#include "theory/responses.h"

bool moments_mean(const struct responses *responses, double *rows, struct error *error);

/* The tree-level covariance, from the tables in the store's current group. `second` may be
 * `first`. */
bool moments_covariance(const struct responses *first, const struct responses *second,
                        struct store *store, double *rows, struct error *error);
