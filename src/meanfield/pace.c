#include "meanfield/pace.h"

#include <math.h>

double network_pace(double beta, double frequency, double gain)
{
    const double bound = beta * gain * frequency / M_PI;
    double low = fmax(beta, frequency), high = low + cbrt(bound);
    for (int k = 0; k < 30; k++) {
        const double middle = (low + high) / 2;
        *((middle - beta) * (middle * middle - frequency * frequency) < bound ? &low : &high) =
            middle;
    }
    return high;
}
