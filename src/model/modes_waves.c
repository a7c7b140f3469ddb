#include "base/numbers.h"
#include "model/modes.h"

/* A wave needs a cosine and a sine, unless it is constant or alternates in sign. */
static size_t modes_of_wave(size_t wave, size_t count)
{
    return wave == 0 || 2 * wave == count ? 1 : 2;
}

/* Takes the strongest waves out of `power` until little is left, marking them with -1. Returns
 * the number of modes, which exceeds max_rank if it gave up. */
static size_t choose_waves(double *power, size_t count, double tolerance, size_t max_rank)
{
    double total = 0;
    for (size_t rank = 0;;) {
        size_t best = 0;
        double left = 0;
        for (size_t k = 0; k <= count / 2; k++) {
            left += power[k] > 0 ? power[k] : 0;
            best = power[k] > power[best] ? k : best;
        }
        total = fmax(total, left);
        if (rank > max_rank || (rank > 0 && left <= square(tolerance) * total))
            return rank;
        rank += modes_of_wave(best, count);
        power[best] = -1;
    }
}

bool modes_by_waves(struct modes *modes, const double *spectrum, size_t count, double tolerance,
                    size_t max_rank, struct pool *pool, struct error *error)
{
    SCOPED_POOL(scratch);
    *modes = (struct modes){0};
    double *power = pool_doubles(&scratch, count / 2 + 1);
    if (!pool_ok(&scratch, error))
        return false;
    for (size_t k = 0; k <= count / 2; k++)
        power[k] = (double)modes_of_wave(k, count) * dot(spectrum + 2 * k, spectrum + 2 * k, 2);
    const size_t rank = choose_waves(power, count, tolerance, max_rank);
    if (rank > max_rank)
        return true;

    *modes =
        (struct modes){rank, pool_doubles(pool, rank * count), pool_doubles(pool, rank * count)};
    if (!pool_ok(pool, error))
        return false;
    double *target = modes->target, *source = modes->source;
    for (size_t k = 0; k <= count / 2; k++) {
        if (power[k] >= 0)
            continue;
        const size_t parts = modes_of_wave(k, count);
        const double re = (double)parts * spectrum[2 * k] / (double)count;
        const double im = (double)parts * spectrum[2 * k + 1] / (double)count;
        for (size_t i = 0; i < count; i++) {
            const double angle = 2 * M_PI * (double)(k * i % count) / (double)count;
            const double c = cos(angle), s = sin(angle);
            source[i] = c;
            target[i] = re * c - im * s;
            if (parts == 2) {
                source[count + i] = s;
                target[count + i] = re * s + im * c;
            }
        }
        target += parts * count;
        source += parts * count;
    }
    return true;
}
