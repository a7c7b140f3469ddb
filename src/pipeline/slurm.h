/* The simulation as a Slurm job array, one task for each shard. */
#pragma once

#include "pipeline/job.h"

struct slurm_request {
    size_t shards;
    const char *const *options; /* for sbatch, one argument each */
    size_t option_count;
};

/* Submits the shards that are missing, waits for them and merges them. A signal cancels them. */
bool slurm_simulate(struct job *job, struct slurm_request request, struct error *error);

/* An error unless Slurm's commands are at hand. */
bool slurm_available(struct error *error);
