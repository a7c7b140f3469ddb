/* Using and storing a trajectory. */
#include "meanfield/trajectory.h"

#include "base/numbers.h"

bool trajectory_reaches(const struct trajectory *trajectory, double time)
{
    return time <= trajectory->pieces.edges[trajectory->pieces.count] * (1 + 1e-9);
}

double trajectory_at(const struct trajectory *trajectory, size_t site, enum track track,
                     double time)
{
    const size_t piece = pieces_locate(&trajectory->pieces, time);
    return piece_value(trajectory_terms(trajectory, site, track, piece),
                       piece_depth(&trajectory->pieces, piece, time));
}

double trajectory_time_of(const struct trajectory *trajectory, size_t site, double count)
{
    const struct pieces *pieces = &trajectory->pieces;
    size_t piece = 0, beyond = pieces->count;
    while (piece < beyond) { /* a piece's first term is its value at its end */
        const size_t middle = (piece + beyond) / 2;
        if (*trajectory_terms(trajectory, site, TRACK_COUNT, middle) < count)
            piece = middle + 1;
        else
            beyond = middle;
    }
    if (piece == pieces->count)
        return HUGE_VAL;

    /* Newton's method on the depth, kept inside a shrinking bracket. */
    const double *counts = trajectory_terms(trajectory, site, TRACK_COUNT, piece);
    const double *rates = trajectory_terms(trajectory, site, TRACK_RATE, piece);
    const double width = piece_width(pieces, piece);
    double low = 0, high = 1, depth = 0.5, change = 1;
    for (int k = 0; k < 50 && fabs(change) > 1e-6; k++) {
        const double excess = piece_value(counts, depth) - count;
        *(excess > 0 ? &low : &high) = depth;
        change = excess / (width * piece_value(rates, depth));
        if (!(depth + change >= low && depth + change <= high))
            change = (low + high) / 2 - depth;
        depth += change;
    }
    return pieces->edges[piece + 1] - depth * width;
}

void trajectory_write(const struct trajectory *trajectory, struct store *store)
{
    const size_t shape[] = {trajectory->sites, TRACKS, trajectory->pieces.count * PIECE_TERMS};
    store_put_number(store, "pace", trajectory->pace);
    store_put(store, "edges", trajectory->pieces.count + 1, trajectory->pieces.edges);
    store_put_array(store, "tracks", 3, shape, trajectory->terms);
}

bool trajectory_read(struct trajectory *trajectory, struct store *store, struct pool *pool,
                     struct error *error)
{
    const size_t sites = store_count(store, "z"), pieces = store_count(store, "edges") - 1;
    if (!store_ok(store, error))
        return false;
    *trajectory = (struct trajectory){
        .sites = sites,
        .pieces = {pieces, store_get(store, "edges", pieces + 1, pool)},
        .terms = store_get(store, "tracks", sites * TRACKS * pieces * PIECE_TERMS, pool),
        .pace = store_get_number(store, "pace")};
    return pool_ok(pool, error) && store_ok(store, error);
}
