/* The mean field from which an ensemble starts. */
#pragma once

#include "base/store.h"
#include "model/coupling.h"

struct state {
    struct sites sites;
    double *input, *drive, *rate;
    double residual; /* the largest |a - K R| of a stationary state */
};

bool state_allocate(struct state *state, struct pool *pool, struct error *error);

/* The state at t = 0 on a lattice: the stationary one that the guess leads to, or uniform phases
 * if the network asks for them. */
bool state_on_lattice(struct state *state, const struct network *network, size_t count,
                      struct warnings *warnings, struct pool *pool, struct error *error);

/* The stationary state of the continuum, on about so many quadrature nodes that cover the active
 * regions and crowd towards their edges. */
bool state_in_continuum(struct state *state, const struct network *network, size_t nodes,
                        struct warnings *warnings, struct pool *pool, struct error *error);

/* I + a. For an active site it comes from the rate, which is exact near threshold too. */
double state_excitation(const struct state *state, const struct network *network, size_t site);

/* The share of the ring that fires. */
double state_active_fraction(const struct state *state, const struct network *network);

void state_write(const struct state *state, struct store *store);
bool state_read(struct state *state, struct store *store, struct pool *pool, struct error *error);
