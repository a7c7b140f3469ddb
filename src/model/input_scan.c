#include "model/input_scan.h"

#include <string.h>

#include "base/numbers.h"
#include "model/limits.h"

enum { MOST_JUMPS = 1 << 16, BISECTIONS = 50 };
enum { FEWEST_TIMES = 1 << 13, MOST_TIMES = 1 << 18, MOST_SITES = 64, MOST_VALUES = 1 << 22 };
static const double SPACING = 1e-3;

bool input_scan_take(struct input_scan *scan, const struct field *input, const struct sites *sites,
                     double last_time, struct pool *pool, struct error *error)
{
    *scan = (struct input_scan){0};
    if (!(field_variables(input) & FIELD_T) || last_time == 0)
        return true;
    const size_t times = 1 + (size_t)fmin(fmax(last_time / SPACING, FEWEST_TIMES), MOST_TIMES);
    const size_t count = size_min(sites->count, size_min(MOST_SITES, MOST_VALUES / times));
    *scan = (struct input_scan){input,
                                sites->z,
                                count,
                                times,
                                last_time / (double)(times - 1),
                                POOL_NEW(pool, size_t, count),
                                pool_doubles(pool, count * times)};
    if (!pool_ok(pool, error))
        return false;
    for (size_t k = 0; k < count; k++) {
        scan->site[k] = k * sites->count / count;
        for (size_t n = 0; n < times; n++) {
            const struct field_point point = {.z = sites->z[scan->site[k]],
                                              .t = fmin((double)n * scan->spacing, last_time)};
            if (!field_sample(input, point, &scan->values[k * times + n], error))
                return false;
            if (scan->values[k * times + n] > LIMIT_EXCITATION)
                return error_input(
                    error,
                    "network.input runs away: it passes %g at z = %g, t = %.4g; bound "
                    "it, or observe earlier times",
                    LIMIT_EXCITATION, point.z, point.t);
        }
    }
    return true;
}

/* The relative fourth difference about a sample, or to one side of it near an end. */
static double roughness(const double *values, size_t count, size_t at, size_t stride)
{
    const size_t before = at < 2 * stride ? 0 : at + 2 * stride >= count ? 4 : 2;
    const double *f = values + at - before * stride;
    return fabs(fourth_difference(f, stride)) / (1 + fabs(f[0]));
}

struct axis input_scan_landmarks(const struct input_scan *scan, double span, struct pool *pool)
{
    if (scan->times == 0)
        return (struct axis){0};
    const size_t stride = size_max((size_t)fmin(span / scan->spacing, (double)scan->times / 8), 1);
    const size_t other = size_max((size_t)(GOLDEN * (double)stride), 1); /* no period suits both */
    struct axis landmarks = {0, pool_doubles(pool, scan->times / stride + 1)};
    for (size_t first = 0; first < scan->times && landmarks.values; first += stride) {
        double worst = ROUGHNESS;
        for (size_t k = 0; k < scan->sites; k++)
            for (size_t n = first; n < size_min(first + stride, scan->times); n++) {
                const double *values = scan->values + k * scan->times;
                const double rough = roughness(values, scan->times, n, stride) +
                                     roughness(values, scan->times, n, other);
                if (rough > worst) {
                    worst = rough;
                    landmarks.values[landmarks.count] = (double)n * scan->spacing;
                }
            }
        landmarks.count += worst > ROUGHNESS;
    }
    return landmarks;
}

/* Whether the change from sample n to the next dwarfs the changes on either side. */
static bool jumps_after(const double *values, size_t n)
{
    const double beside = fabs(values[n] - values[n - 1]) + fabs(values[n + 2] - values[n + 1]);
    return fabs(values[n + 1] - values[n]) > 4 * beside + 1e-9 * (1 + fabs(values[n]));
}

static double locate_jump(const struct input_scan *scan, size_t site, size_t n)
{
    const double *ends = scan->values + site * scan->times + n;
    double low = (double)n * scan->spacing, high = (double)(n + 1) * scan->spacing;
    for (int k = 0; k < BISECTIONS; k++) {
        const struct field_point middle = {.z = scan->z[scan->site[site]], .t = (low + high) / 2};
        const double value = field_at(scan->input, middle);
        *(fabs(value - ends[0]) < fabs(value - ends[1]) ? &low : &high) = middle.t;
    }
    return high;
}

struct axis input_scan_add_jumps(const struct input_scan *scan, struct axis times,
                                 struct pool *pool)
{
    struct axis all = {times.count, pool_doubles(pool, times.count + MOST_JUMPS)};
    if (!all.values)
        return times;
    memcpy(all.values, times.values, times.count * sizeof *all.values);
    for (size_t n = 1; n + 2 < scan->times && all.count < times.count + MOST_JUMPS; n++)
        for (size_t k = 0; k < scan->sites; k++)
            if (jumps_after(scan->values + k * scan->times, n)) {
                all.values[all.count++] = locate_jump(scan, k, n);
                break;
            }
    sort_doubles(all.values, all.count);
    return all;
}
