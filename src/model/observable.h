/* The rows of an observable's table, and the times it needs. */
#pragma once

#include "model/params.h"

/* The places and times of one factor of a variance or covariance. */
struct side {
    const struct axis *z, *t;
};

/* Indices into the first side's axes and the second side's. */
struct row {
    size_t z, t, z2, t2;
};

/* which is 0 or 1. A variance has the same side twice. */
struct side observable_side(const struct observable *observable, int which);

/* 2 where the sides differ, otherwise 1. */
int observable_side_count(const struct observable *observable);

size_t observable_row_count(const struct observable *observable);
struct row observable_row(const struct observable *observable, size_t row);
size_t observable_row_index(const struct observable *observable, struct row row);

/* A rate at t is the spike count up to the window's end less that up to its start. */
static inline double window_start(const struct observable *observable, double t)
{
    return t > observable->window / 2 ? t - observable->window / 2 : 0;
}

static inline double window_end(const struct observable *observable, double t)
{
    return t + observable->window / 2;
}

/* The latest time that any observable needs. */
double observables_last_time(const struct params *params);

/* Every observed time and window edge, rising, with repeats. */
struct axis observables_times(const struct params *params, struct pool *pool);

/* Whether the ensemble starts in a stationary state and stays there. */
static inline bool network_is_stationary(const struct network *network)
{
    return !network->start_drive && !(field_variables(network->input) & FIELD_T);
}
