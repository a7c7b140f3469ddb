/* One realisation of an ensemble in detail: its spikes, and its phases at chosen times. */
#pragma once

#include "simulate/ensemble.h"

struct trace_sink {
    /* Spikes come step by step, and by neuron within a step. */
    void (*spike)(void *context, size_t neuron, double time);
    /* `index` is that of the time in the axis. */
    void (*phases)(void *context, size_t index, const double *phases);
    void *context;
};

/* Runs until the last of the times. */
bool trace_run(const struct ensemble *ensemble, uint64_t realisation, struct axis times,
               struct trace_sink sink, struct error *error);
