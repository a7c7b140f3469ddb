/* Choosing the time step. */
#pragma once

#include "simulate/kernel.h"

/* The longest step that keeps a variance's bias under 0.05%. A short pilot ensemble, with a seed
 * of its own, shows how fast the neurons get and how large the kicks are. Set the engine's
 * network, state, coupling and scan first. */
bool step_longest(double *step, struct engine engine, const struct kernel *kernel, double last_time,
                  struct error *error);

/* A step no longer than `longest`, chosen to put the observed times on the grid if that pays. */
double step_aligned(double longest, struct axis times);

/* Refuses a step that could miss spikes or would take too long; warns of an inaccurate one. */
bool step_check(double step, double longest, double last_time, struct warnings *warnings,
                struct error *error);
