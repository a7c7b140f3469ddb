/* The network as the article writes it: phases, a full matrix, Runge-Kutta steps that stop at each
 * spike. Slow, and independent of the simulator but for the layout of its random numbers. */
#pragma once

#include "meanfield/state.h"

enum { PLAIN_NEURONS = 64, PLAIN_SPIKES = 400 };

struct plain {
    const struct network *network;
    size_t neurons;
    double time, phase[PLAIN_NEURONS], drive[PLAIN_NEURONS];
    size_t counts[PLAIN_NEURONS];
    double spikes[PLAIN_NEURONS][PLAIN_SPIKES];
};

void plain_start(struct plain *plain, const struct network *network, const struct state *state,
                 uint64_t seed, uint64_t realisation);
void plain_advance(struct plain *plain, double time);

/* w from one neuron of a lattice to another. */
double plain_weight(const struct network *network, size_t neurons, size_t target, size_t source);
