/* The leading growth rate: the largest real part in the spectrum of the linearised network. */
#pragma once

#include "meanfield/state.h"

struct stability {
    double growth_rate;
    size_t points; /* the lattice it belongs to, coarser than the state's if that is too large */
};

bool stability_find(struct stability *stability, const struct network *network,
                    const struct state *state, struct error *error);

/* A rough guess at how long that takes. */
double stability_seconds(const struct coupling *coupling);

/* From all eigenvalues of the dense matrix: any coupling, at a cost of (3 sites)^3. */
bool growth_by_matrix(double *growth_rate, double beta, const struct state *state,
                      const struct coupling *coupling, struct error *error);

/* From all roots of the modes' characteristic equation, at a cost of (sites * rank)^2 a sweep.
 * The result is NaN if the sweeps do not converge. */
bool growth_by_roots(double *growth_rate, double beta, const struct state *state,
                     const struct coupling *coupling, struct error *error);
