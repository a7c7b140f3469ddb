/* Writing gnuplot scripts. Data travel inside the script and the picture leaves by standard
 * output, so gnuplot sees no path. The only user's text is an observable's name, which the
 * parameter reader holds to letters, digits, dots, dashes and underscores. */
#pragma once

#include "report/results.h"

void script_begin(FILE *script, int width, int height);
bool script_observable(FILE *script, const struct results *results, size_t index,
                       struct error *error);
void script_meanfield(FILE *script, const struct results *results);

/* From spikes.tsv, for the first N. */
bool script_raster(FILE *script, const struct results *results, struct error *error);
