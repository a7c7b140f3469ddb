#include "simulate/filter.h"

#include <math.h>

/* The straight line in the lag that is nearest to exp(-decay lag) lag^power. */
static void project(double decay, int power, double scale, double line[2])
{
    double mean = 0, moment = 0, term = scale;
    for (int k = 0; k < 30; k++) {
        mean += term / (power + k + 1);
        moment += term / (power + k + 2);
        term *= -decay / (k + 1);
    }
    line[0] += 4 * mean - 6 * moment;
    line[1] += 12 * moment - 6 * mean;
}

/* The coefficients of the polynomial that is 1 at `tap` and 0 at the other taps. */
static void lagrange_basis(int tap, double coefficients[TAPS])
{
    coefficients[0] = 1;
    for (int other = 0, degree = 0; other < TAPS; other++) {
        if (other == tap)
            continue;
        coefficients[++degree] = 0;
        for (int p = degree; p >= 0; p--)
            coefficients[p] =
                ((p ? coefficients[p - 1] : 0) - other * coefficients[p]) / (tap - other);
    }
}

/* The taps make the kicks integrate x^p exactly for p < TAPS, in the frame where the synapse
 * does not decay; x counts steps from the first grid time after the spike. */
struct filter filter_design(double beta, double step)
{
    /* Euler-Maclaurin: the integral of x^p from 0, less its sum over the grid. */
    static const double SHORTFALL[TAPS] = {-1.0 / 2, 1.0 / 12, 0, -1.0 / 120};
    const double decay = beta * step;
    double level[2] = {0};
    project(decay, 0, beta, level);
    struct filter filter = {.loss = (float)-expm1(-decay),
                            .level = {(float)level[0], (float)level[1]}};

    for (int tap = 0; tap < TAPS; tap++) {
        double basis[TAPS], line[2] = {0};
        lagrange_basis(tap, basis);
        for (int p = 0; p < TAPS; p++) {
            const double scale = beta * exp(-decay * tap) * basis[p];
            project(decay, p + 1, scale * (p % 2 ? -1 : 1) / (p + 1), line); /* from -lag to 0 */
            project(decay, 0, scale * SHORTFALL[p], line);
        }
        filter.taps[tap] = (struct lag_weight){(float)line[0], (float)line[1]};
    }
    return filter;
}
