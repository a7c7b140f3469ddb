/* From the spikes of one step to the synaptic level at its end, and to the next few kicks.
 *
 * A spike is summarised by its lag: the part of the step that follows it. Everything is linear
 * in the lag, so two sums over spikes, of 1 and of the lag, are all that a step must collect. */
#pragma once

enum { TAPS = 4 };

/* constant + slope * lag */
struct lag_weight {
    float constant, slope;
};

struct filter {
    float loss;              /* 1 - exp(-beta step), the share of the level that a step takes */
    struct lag_weight level; /* what a spike adds to the level */

    /* A kick samples the level at a grid time, which is right for a smooth drive but not for the
     * jump at a spike. These corrections to the next kicks make up the difference. */
    struct lag_weight taps[TAPS];
};

struct filter filter_design(double beta, double step);
