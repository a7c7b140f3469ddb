/* An input that depends on time, as the simulator's grid sees it. */
#pragma once

#include "model/input_scan.h"

struct stimulus_grid {
    double step, last_time;
    size_t steps;
    struct axis landmarks;
};

static inline struct axis stimulus_landmarks(const struct input_scan *scan, double step,
                                             struct pool *pool)
{
    return input_scan_landmarks(scan, step / 4, pool);
}

/* values[0..steps] at one position: the input's samples where it is smooth, and around a jump
 * the values that give its effect with the right timing. It is not read past last_time. */
bool stimulus_on_grid(const struct field *input, double z, const struct stimulus_grid *grid,
                      double *values, struct error *error);

/* Halves *step until the input is smooth on that scale most of the time; jumps do not count. */
bool stimulus_limit_step(const struct field *input, const struct sites *sites, double last_time,
                         double *step, struct error *error);
