/* Everything that the stages found, gathered for the tables, the plots and run.json. */
#pragma once

#include "pipeline/job.h"
#include "stats/agreement.h"

/* One observable at one N. What was not computed is NaN. */
struct series {
    const double *theory, *simulation, *errors;
    double error_estimate; /* of a continuum limit */
    struct agreement agreement;
};

struct size_results {
    size_t neurons;
    const struct state *state;
    double growth_rate, growth_rate_points, theory_points, theory_step;
    double simulation_step, rank, blocks;
    const char *theory_coupling, *simulation_coupling;
    struct series *series; /* by observable */
};

struct results {
    const struct job *job;
    const struct params *params;
    struct size_results *sizes;
    const char *warnings; /* one a line */
};

bool results_read(struct results *results, struct job *job, struct error *error);

/* The true position of the neuron that z stands for. */
double results_position(const struct results *results, size_t size, double z);
