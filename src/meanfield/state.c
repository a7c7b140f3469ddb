#include "meanfield/state.h"

#include "base/numbers.h"
#include "meanfield/stationary.h"

bool state_allocate(struct state *state, struct pool *pool, struct error *error)
{
    state->input = pool_doubles(pool, state->sites.count);
    state->drive = pool_doubles(pool, state->sites.count);
    state->rate = pool_doubles(pool, state->sites.count);
    state->residual = NOT_COMPUTED;
    return pool_ok(pool, error);
}

static bool any_above_threshold(const struct state *state)
{
    for (size_t i = 0; i < state->sites.count; i++)
        if (state->input[i] + state->drive[i] > 0)
            return true;
    return false;
}

bool state_on_lattice(struct state *state, const struct network *network, size_t count,
                      struct warnings *warnings, struct pool *pool, struct error *error)
{
    SCOPED_POOL(scratch);
    struct coupling coupling;
    const struct field *drive = network->start_drive ? network->start_drive : network->guess;
    if (!sites_lattice(&state->sites, count, network->length, pool, error) ||
        !state_allocate(state, pool, error) ||
        !sites_sample(&state->sites, network->input, 0, state->input, error) ||
        !sites_sample(&state->sites, drive, 0, state->drive, error) ||
        !coupling_build(&coupling, network, &state->sites, COUPLING_CHEAPEST, COUPLING_EXACT,
                        &scratch, error))
        return false;

    if (network->start_drive) {
        for (size_t i = 0; i < count; i++)
            state->rate[i] = 1 / M_PI;
        return true;
    }
    const bool guess_fired = any_above_threshold(state);
    if (!stationary_solve(state, &coupling, warnings, error))
        return false;
    if (largest(state->rate, count) == 0)
        warnings_add(warnings, "N = %zu: %s; for an active state, try a %s network.guess", count,
                     guess_fired ? "the guess collapsed to the silent state, where no neuron fires"
                                 : "every neuron is silent at t = 0",
                     guess_fired ? "taller or wider" : "higher network.input or a positive");
    return true;
}

double state_excitation(const struct state *state, const struct network *network, size_t site)
{
    const double sum = state->input[site] + state->drive[site];
    if (network->start_drive)
        return sum;
    return state->rate[site] > 0 ? square(M_PI * state->rate[site]) : fmin(sum, 0);
}

double state_active_fraction(const struct state *state, const struct network *network)
{
    size_t active = 0;
    double length = 0;
    for (size_t i = 0; i < state->sites.count; i++)
        if (state_excitation(state, network, i) > 0) {
            active++;
            length += state->sites.weight[i];
        }
    return state->sites.is_lattice ? (double)active / (double)state->sites.count
                                   : length / state->sites.length;
}

void state_write(const struct state *state, struct store *store)
{
    const struct sites *sites = &state->sites;
    store_put_number(store, "length", sites->length);
    store_put_number(store, "residual", state->residual);
    store_put(store, "z", sites->count, sites->z);
    store_put(store, "input", sites->count, state->input);
    store_put(store, "drive", sites->count, state->drive);
    store_put(store, "rate", sites->count, state->rate);
    if (!sites->is_lattice) {
        store_put(store, "weight", sites->count, sites->weight);
        store_put(store, "cell", sites->count, sites->cell);
    }
}

bool state_read(struct state *state, struct store *store, struct pool *pool, struct error *error)
{
    const size_t count = store_count(store, "z");
    const double length = store_get_number(store, "length");
    if (store_has(store, "weight"))
        state->sites = (struct sites){.count = count,
                                      .length = length,
                                      .z = store_get(store, "z", count, pool),
                                      .weight = store_get(store, "weight", count, pool),
                                      .cell = store_get(store, "cell", count, pool)};
    else if (!sites_lattice(&state->sites, count, length, pool, error))
        return false;
    state->input = store_get(store, "input", count, pool);
    state->drive = store_get(store, "drive", count, pool);
    state->rate = store_get(store, "rate", count, pool);
    state->residual = store_get_number(store, "residual");
    return pool_ok(pool, error) && store_ok(store, error);
}
