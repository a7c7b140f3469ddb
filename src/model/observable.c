#include "model/observable.h"

#include "base/numbers.h"

struct side observable_side(const struct observable *observable, int which)
{
    return (struct side){which && observable->z2.count ? &observable->z2 : &observable->z,
                         which && observable->t2.count ? &observable->t2 : &observable->t};
}

int observable_side_count(const struct observable *observable)
{
    return observable->z2.count || observable->t2.count ? 2 : 1;
}

size_t observable_row_count(const struct observable *observable)
{
    return observable->z.count * observable->t.count * size_max(observable->z2.count, 1) *
           size_max(observable->t2.count, 1);
}

struct row observable_row(const struct observable *observable, size_t row)
{
    const size_t t2_count = size_max(observable->t2.count, 1);
    const size_t z2_count = size_max(observable->z2.count, 1);
    const size_t first = row / t2_count / z2_count;
    struct row result = {.z = first / observable->t.count, .t = first % observable->t.count};
    result.z2 = observable->z2.count ? row / t2_count % z2_count : result.z;
    result.t2 = observable->t2.count ? row % t2_count : result.t;
    return result;
}

size_t observable_row_index(const struct observable *observable, struct row row)
{
    size_t index = row.z * observable->t.count + row.t;
    if (observable->z2.count)
        index = index * observable->z2.count + row.z2;
    return observable->t2.count ? index * observable->t2.count + row.t2 : index;
}

double observables_last_time(const struct params *params)
{
    double last = 0;
    for (size_t k = 0; k < params->observable_count; k++) {
        const struct observable *observable = &params->observables[k];
        const double latest = fmax(largest(observable->t.values, observable->t.count),
                                   largest(observable->t2.values, observable->t2.count));
        last = fmax(last, window_end(observable, latest));
    }
    return last;
}

struct axis observables_times(const struct params *params, struct pool *pool)
{
    size_t capacity = 0;
    for (size_t k = 0; k < params->observable_count; k++)
        capacity += 2 * (params->observables[k].t.count + params->observables[k].t2.count);
    struct axis times = {0, pool_doubles(pool, capacity)};
    if (!times.values)
        return times;

    for (size_t k = 0; k < params->observable_count; k++) {
        const struct observable *observable = &params->observables[k];
        for (int which = 0; which < 2; which++) {
            const struct axis *t = which ? &observable->t2 : &observable->t;
            for (size_t i = 0; i < t->count; i++) {
                times.values[times.count++] = window_start(observable, t->values[i]);
                times.values[times.count++] = window_end(observable, t->values[i]);
            }
        }
    }
    sort_doubles(times.values, times.count);
    return times;
}
