#include "stats/agreement.h"

#include "base/numbers.h"

static double scale_of(const double *expected, size_t count)
{
    double scale = 0;
    for (size_t k = 0; k < count; k++)
        scale = fmax(scale, fabs(expected[k]));
    return scale;
}

struct agreement agreement_between(const double *expected, const double *found,
                                   const double *errors, size_t count)
{
    struct agreement result = {0, NOT_COMPUTED, NOT_COMPUTED, NOT_COMPUTED};
    const double scale = scale_of(expected, count);
    const double noise = NO_SCATTER * scale_of(found, count);
    double squares = 0, measured = 0;
    for (size_t k = 0; k < count; k++) {
        const double difference = fabs(found[k] - expected[k]);
        if (isnan(difference))
            continue;
        result.points++;
        result.relative = fmax(result.relative, difference > 0 ? difference / scale : 0);
        if (errors && errors[k] > noise) {
            result.worst_sigmas = fmax(result.worst_sigmas, difference / errors[k]);
            squares += square(difference / errors[k]);
            result.rms_sigmas = sqrt(squares / ++measured);
        }
    }
    return result;
}

size_t agreement_failures(const double *expected, const double *found, const double *errors,
                          size_t count, double tolerance, double sigmas)
{
    const double allowed = tolerance * scale_of(expected, count);
    size_t failures = 0;
    for (size_t k = 0; k < count; k++)
        failures += fabs(found[k] - expected[k]) >
                    allowed + (errors && errors[k] > 0 ? sigmas * errors[k] : 0);
    return failures;
}
