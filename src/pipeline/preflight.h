/* Everything that can be found wrong before long work starts, and what that work will take. */
#pragma once

#include "pipeline/job.h"

/* Solves the mean field and plans every stage, writing nothing. */
bool preflight_check(struct job *job, struct error *error);

/* After preflight_check: prints the network, the methods chosen, and time, memory and disk. */
bool preflight_print(struct job *job, double check_seconds, FILE *stream, struct error *error);
