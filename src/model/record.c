#include "model/record.h"

#include "base/numbers.h"

/* B blocks give an error bar to within 1/sqrt(2B). Large records get fewer blocks, unless the
 * run is so long that more checkpoints are worth the disk. */
static const double FEWEST_BLOCKS = 128, MOST_BLOCKS = 1024;
static const double SMALL_FILE_NUMBERS = 2e6, LARGE_FILE_NUMBERS = 2e8, WORK_PER_BLOCK = 2e8;

struct record_part record_part(const struct observable *observable, size_t start)
{
    struct record_part part = {.sides = {start, start}};
    for (int which = 0; which < observable_side_count(observable); which++) {
        const struct side side = observable_side(observable, which);
        part.sides[which] = start;
        start += side.z->count * side.t->count;
    }
    part.products = start;
    part.end =
        start + (observable->statistic == STATISTIC_MEAN ? 0 : observable_row_count(observable));
    return part;
}

size_t record_size(const struct params *params)
{
    size_t size = 1;
    for (size_t k = 0; k < params->observable_count; k++)
        size = record_part(&params->observables[k], size).end;
    return size;
}

struct blocking blocking_for(const struct params *params, size_t neurons)
{
    const uint64_t samples = params->simulation.samples;
    struct blocking blocking = {.samples = samples,
                                .batches = (samples + BATCH - 1) / BATCH,
                                .groups = 1,
                                .record_size = record_size(params)};
    const double size = (double)blocking.record_size;
    const double work = (double)samples * (double)neurons * observables_last_time(params);
    const double wanted =
        fmax(FEWEST_BLOCKS, fmax(SMALL_FILE_NUMBERS / size, work / WORK_PER_BLOCK));
    const size_t blocks = (size_t)fmin(fmin(wanted, MOST_BLOCKS), LARGE_FILE_NUMBERS / size);

    blocking.chunks = blocking.batches < blocks ? blocking.batches : blocks;
    while (blocking.groups < BATCH && 2 * blocking.groups * blocking.chunks <= blocks)
        blocking.groups *= 2;
    return blocking;
}
