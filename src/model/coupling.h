/* The coupling as an operator on the sites, in whichever of three forms is cheapest. */
#pragma once

#include <fftw3.h>

#include "model/modes.h"

enum coupling_form { COUPLING_CHEAPEST, COUPLING_MODES, COUPLING_FFT, COUPLING_DENSE };

enum { COUPLING_DENSE_LIMIT = 8192 };

/* The tolerance at which modes drop nothing but rounding noise. */
#define COUPLING_EXACT 1e-14

struct coupling {
    enum coupling_form form;
    size_t count;
    double norm; /* a bound on the gain of the operator */

    struct modes modes;

    double *column;   /* FFT: K_ij = column[(i - j) mod count] */
    double *spectrum; /* its transform, count/2 + 1 complex numbers */
    fftw_plan forward, backward;

    double *matrix; /* dense, a row for each target */
};

/* Tests ask for a particular form; it is an error if the coupling cannot take it. */
bool coupling_build(struct coupling *coupling, const struct network *network,
                    const struct sites *sites, enum coupling_form form, double tolerance,
                    struct pool *pool, struct error *error);

const char *coupling_form_name(enum coupling_form form);

/* Working memory for one thread to apply the operator to up to `vectors` vectors at once. */
double *coupling_scratch(const struct coupling *coupling, size_t vectors, struct pool *pool);

/* out = K in, and out = transpose(K) in, for vectors stored one after another. */
void coupling_apply(const struct coupling *coupling, size_t vectors, const double *in, double *out,
                    double *scratch);
void coupling_apply_transposed(const struct coupling *coupling, size_t vectors, const double *in,
                               double *out, double *scratch);
