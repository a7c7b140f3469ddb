/* An observable's values and standard errors, from the records of independent blocks. */
#pragma once

#include "model/record.h"

struct blocks {
    size_t count, stride; /* the records, one after another */
    double *records;
};

/* Drops the blocks that hold no realisation. */
void blocks_drop_empty(struct blocks *blocks);

/* One value and error for each row; variances and covariances are unbiased, and times N. Too few
 * samples give NaN. */
bool estimate_rows(const struct blocks *blocks, const struct observable *observable,
                   struct record_part part, size_t neurons, enum resampling resampling,
                   uint64_t seed, double *values, double *errors, struct error *error);
