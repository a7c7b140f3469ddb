/* Choosing and building the form of the operator. */
#include "model/coupling.h"

#include "base/numbers.h"

static const double GAIN_LIMIT = 1e9;

const char *coupling_form_name(enum coupling_form form)
{
    return form == COUPLING_MODES ? "modes" : form == COUPLING_FFT ? "fft" : "dense";
}

/* Sets the column to NULL unless the matrix is circulant. A formula in z and zp may well be. */
static bool find_column(struct coupling *coupling, const struct synapses *synapses,
                        struct pool *pool, struct error *error)
{
    const size_t count = coupling->count, checked = synapses_checked(count);
    if (!synapses->sources->is_lattice || synapses->disorder.terms > 0)
        return true;
    double *column = pool_doubles(pool, count);
    if (!pool_ok(pool, error))
        return false;
    for (size_t i = 0; i < count; i++)
        if (!synapses_entry(synapses, i, 0, &column[i], error))
            return false;

    const bool by_distance = !(field_variables(synapses->network->coupling) & ~FIELD_X);
    const double slack = 1e-13 * largest(column, count);
    for (size_t a = 0; a < checked && !by_distance; a++)
        for (size_t b = 0; b < checked; b++) {
            const size_t i = spread_index(a, checked, count, a);
            const size_t j = spread_index(b, checked, count, a + b);
            double entry = 0;
            if (!synapses_entry(synapses, i, j, &entry, error))
                return false;
            if (fabs(entry - column[(i + count - j) % count]) > slack)
                return true;
        }
    coupling->column = column;
    return true;
}

static void destroy_plan(void *plan)
{
    fftw_destroy_plan(plan);
}

static bool plan_transforms(struct coupling *coupling, struct pool *pool, struct error *error)
{
    const size_t count = coupling->count;
    coupling->spectrum = pool_doubles(pool, count + 2);
    if (!pool_ok(pool, error))
        return false;
    /* Measured plans differ from run to run, and so would the last bits of every result. */
    fftw_complex *spectrum = (fftw_complex *)coupling->spectrum;
    coupling->forward = pool_adopt(
        pool, fftw_plan_dft_r2c_1d(count, coupling->column, spectrum, FFTW_ESTIMATE), destroy_plan);
    coupling->backward = pool_adopt(
        pool, fftw_plan_dft_c2r_1d(count, spectrum, coupling->column, FFTW_ESTIMATE), destroy_plan);
    if (!pool_ok(pool, error))
        return false;

    fftw_execute(coupling->forward);
    for (size_t k = 0; k <= count / 2; k++)
        coupling->norm =
            fmax(coupling->norm, hypot(coupling->spectrum[2 * k], coupling->spectrum[2 * k + 1]));
    return true;
}

static double sum_of_sizes(const double *values, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += fabs(values[i]);
    return sum;
}

static bool fill_matrix(struct coupling *coupling, const struct synapses *synapses,
                        struct pool *pool, struct error *error)
{
    const size_t count = coupling->count;
    if (count > COUPLING_DENSE_LIMIT)
        return error_input(error,
                           "network.coupling is neither of low rank nor a function of x alone, "
                           "which limits it to %d neurons, not %zu; smooth it or lower neurons",
                           COUPLING_DENSE_LIMIT, count);
    coupling->matrix = pool_doubles(pool, count * count);
    if (!pool_ok(pool, error))
        return false;
    for (size_t i = 0; i < count; i++) {
        if (!synapses_row(synapses, i, coupling->matrix + i * count, error))
            return false;
        coupling->norm = fmax(coupling->norm, sum_of_sizes(coupling->matrix + i * count, count));
    }
    return true;
}

/* The rank beyond which modes cost more than the alternative. */
static size_t break_even_rank(const struct coupling *coupling)
{
    if (coupling->column)
        return 4 + (size_t)(2 * log2((double)coupling->count));
    return size_min(32 + coupling->count / 16, 256);
}

static bool find_modes(struct coupling *coupling, const struct synapses *synapses, double tolerance,
                       size_t max_rank, struct pool *pool, struct error *error)
{
    struct modes *modes = &coupling->modes;
    const size_t count = coupling->count;
    if (coupling->column)
        return modes_by_waves(modes, coupling->spectrum, count, tolerance, max_rank, pool, error);
    if (!modes_by_crosses(modes, synapses, tolerance, max_rank, pool, error))
        return false;
    for (size_t m = 0; m < modes->rank; m++)
        coupling->norm += largest(modes->target + m * count, count) *
                          sum_of_sizes(modes->source + m * count, count);
    return true;
}

bool coupling_build(struct coupling *coupling, const struct network *network,
                    const struct sites *sites, enum coupling_form form, double tolerance,
                    struct pool *pool, struct error *error)
{
    SCOPED_POOL(scratch);
    struct synapses synapses;
    *coupling = (struct coupling){.count = sites->count};
    if (!synapses_init(&synapses, network, (struct axis){sites->count, sites->z}, sites, &scratch,
                       error))
        return false;

    if (form != COUPLING_DENSE && (!find_column(coupling, &synapses, pool, error) ||
                                   (coupling->column && !plan_transforms(coupling, pool, error))))
        return false;
    if (form == COUPLING_CHEAPEST || form == COUPLING_MODES) {
        const size_t max_rank = form == COUPLING_MODES ? sites->count : break_even_rank(coupling);
        if (!find_modes(coupling, &synapses, tolerance, max_rank, pool, error))
            return false;
    }

    coupling->form = coupling->modes.rank > 0 ? COUPLING_MODES
                     : coupling->column       ? COUPLING_FFT
                                              : COUPLING_DENSE;
    if (form != COUPLING_CHEAPEST && form != coupling->form)
        return error_failure(error, "this coupling has no %s form", coupling_form_name(form));
    if (coupling->form == COUPLING_DENSE && !fill_matrix(coupling, &synapses, pool, error))
        return false;
    return coupling->norm <= GAIN_LIMIT ||
           error_input(error,
                       "network.coupling has a gain of %.3g, past the limit of %g: the network "
                       "would run away; check the weights' size and units",
                       coupling->norm, GAIN_LIMIT);
}
