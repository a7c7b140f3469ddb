/* The plan of a ring convolution that runs in every vector lane at once.
 *
 * FFTW picks its code by processor, so its rounding would differ between machines, and it cannot
 * give each lane a realisation. Here pairs of neurons form complex numbers, which are transformed
 * in place into scrambled order and back. */
#pragma once

#include <stdint.h>

#include "base/pool.h"

enum { MAX_STAGES = 32 };

struct convolver_stage {
    size_t radix, span;    /* it splits runs of radix * span numbers into runs of span */
    const float *twiddles; /* [span][radix - 1][2] */
};

/* Z'[here] = same * Z[here] + other * conj(Z[partner]) */
struct convolver_bin {
    uint32_t partner;
    float same[2], other[2];
};

struct convolver {
    size_t length; /* real numbers: N, or at least 2N - 1 if N does not factor well */
    size_t stage_count;
    struct convolver_stage stages[MAX_STAGES];
    struct convolver_bin *bins;
};

bool convolver_plan(struct convolver *convolver, const double *column, size_t count,
                    struct pool *pool, struct error *error);
