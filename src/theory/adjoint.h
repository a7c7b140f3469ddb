/* The adjoint of the linearised mean field. Run backwards from the time of an observation, it
 * gives the observation's response h_j to a spike of every source j at every earlier time. */
#pragma once

#include "meanfield/background.h"

struct adjoint {
    const struct background *background;
    const struct coupling *coupling;
    enum scheme scheme;
    double step; /* of backward Euler */

    size_t probes;  /* solved for together; every array is [probe][site] */
    double *direct; /* a spike's own share of the response, which the caller sets */
    double decay;   /* the rate at which that share fades: beta for a drive, 0 for a count */
    double *fields; /* three such arrays: the adjoints of v, of V and of pi R */
    double *series; /* the latest Taylor terms of the fields, or backward Euler's iterates */
    double *response, *nodes, *mean_terms, *scratch;
    struct piece_fitter fitter;
    bool overflowed; /* an unstable state's response is NaN at all longer lags */
};

/* Allocates for up to `probes` probes; set background, coupling, scheme and step first. */
bool adjoint_init(struct adjoint *adjoint, size_t probes, struct pool *pool, struct error *error);

/* Starts a solve; fill in `direct` next. */
void adjoint_restart(struct adjoint *adjoint, size_t probes, double decay);

/* Crosses one piece backwards in time, and leaves h at its nodes in nodes[node][probe][site].
 * `piece` indexes the trajectory's pieces, and does not matter for a stationary state. */
bool adjoint_cross(struct adjoint *adjoint, size_t piece, double width, struct error *error);
