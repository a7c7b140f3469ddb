/* How far one column of results lies from another. */
#pragma once

#include <stddef.h>

/* An error this small beside the values is rounding noise of a quantity that does not vary. */
#define NO_SCATTER 1e-13

struct agreement {
    size_t points;       /* where both columns have a value */
    double relative;     /* the largest difference, over the largest expected value */
    double worst_sigmas; /* the largest difference in standard errors */
    double rms_sigmas;
};

/* Points without an error, or with a zero one, have no sigmas; if none has, those are NaN. */
struct agreement agreement_between(const double *expected, const double *found,
                                   const double *errors, size_t count);

/* The points that differ by more than tolerance * (the largest expected value) + sigmas * error. */
size_t agreement_failures(const double *expected, const double *found, const double *errors,
                          size_t count, double tolerance, double sigmas);
