/* An input that depends on time, as the simulator's grid sees it. */
#pragma once

#include "model/sites.h"

/* values[0..steps] at one position: the input's samples where it is smooth, and around a jump
 * the values that give its effect with the right timing. It is not read past last_time. */
bool stimulus_on_grid(const struct field *input, double z, double step, size_t steps,
                      double last_time, double *values, struct error *error);

/* Halves *step until the input is smooth on that scale most of the time; jumps do not count. */
bool stimulus_limit_step(const struct field *input, const struct sites *sites, double last_time,
                         double *step, struct error *error);
