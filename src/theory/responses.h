/* The propagators that one side of an observable needs: h for each source, probe and end time.
 *
 * A signal is a probe read at one end time (a drive) or the difference between two (a window).
 * Around a stationary state h depends on the lag alone, and one table serves every end time. */
#pragma once

#include "meanfield/background.h"
#include "theory/probes.h"

/* What every observable on one grid shares. */
struct theory {
    const struct background *background;
    size_t neurons;
    enum scheme scheme;
    double step;          /* of backward Euler, or the width of a stationary piece */
    double pace;          /* see network_pace */
    struct pieces pieces; /* of the trajectory, or of minus the lag */
    struct coupling coupling;
};

bool theory_init(struct theory *theory, const struct params *params, size_t neurons,
                 const struct background *background, struct pool *pool, struct error *error);

struct response_table {
    size_t first_piece, pieces; /* the part of theory->pieces that it covers */
    size_t offset;              /* of a source's [probe][piece][term] within all of its tables */
};

struct responses {
    const struct theory *theory;
    struct probes probes;
    char name[96];
    size_t ends_per_time;
    struct axis ends;
    size_t table_count;
    struct response_table *tables;
    size_t source_size; /* the numbers stored for one source */
};

bool responses_plan(struct responses *responses, const struct theory *theory,
                    const struct observable *observable, int side, struct pool *pool,
                    struct error *error);

const char *responses_table_name(const struct responses *responses, size_t table, char name[128]);

/* Solves for the tables and writes them in the store's current group. */
bool responses_solve(const struct responses *responses, struct store *store, struct error *error);

/* The tables of some sources, as read back. */
struct response_chunk {
    size_t first_source, sources;
    double *terms; /* [table][source][probe][piece][term] */
};

void responses_read(const struct responses *responses, struct store *store,
                    const struct response_chunk *chunk);

/* Adds `sign` times each probe's response, at an end time, to a spike at an earlier time. */
void responses_add(const struct responses *responses, const struct response_chunk *chunk,
                   size_t source, size_t end, double spike, double sign, double *sums);
