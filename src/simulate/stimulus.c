#include "simulate/stimulus.h"

#include "base/numbers.h"

enum { MAX_DEPTH = 20, MAX_HALVINGS = 12, TRIAL_TIMES = 200, TRIAL_SITES = 64 };
static const double QUADRATURE_TOLERANCE = 1e-6;

/* The input over one step, in a coordinate that runs from 0 to 1. */
struct stretch {
    const struct field *input;
    double z, start, step, last_time;
    double mean, moment; /* the integrals of I and of I times the coordinate */
    struct error *error;
};

static bool sample(const struct stretch *stretch, double at, double *value)
{
    const double time = fmin(stretch->start + at * stretch->step, stretch->last_time);
    return field_sample(stretch->input, (struct field_point){.z = stretch->z, .t = time}, value,
                        stretch->error);
}

/* Adaptive Boole's rule. Being closed, it notices a jump next to either end, as GSL's do not. */
static bool integrate(struct stretch *stretch, double from, double width, const double ends[3],
                      int depth)
{
    static const double WEIGHTS[] = {7, 32, 12, 32, 7};
    double f[] = {ends[0], 0, ends[1], 0, ends[2]};
    if (!sample(stretch, from + width / 4, &f[1]) || !sample(stretch, from + 3 * width / 4, &f[3]))
        return false;
    const double bend = fourth_difference(f, 1);
    if (depth < MAX_DEPTH && fabs(bend) * width > QUADRATURE_TOLERANCE * (1 + largest(f, 5)) * 12)
        return integrate(stretch, from, width / 2, f, depth + 1) &&
               integrate(stretch, from + width / 2, width / 2, f + 2, depth + 1);
    for (int k = 0; k < 5; k++) {
        stretch->mean += width * WEIGHTS[k] / 90 * f[k];
        stretch->moment += width * WEIGHTS[k] / 90 * f[k] * (from + width * k / 4);
    }
    return true;
}

/* The step is cut at each landmark in it. `passed` counts those before it, and ends[2] holds the
 * input at its start. */
static bool integrate_step(struct stretch *stretch, struct axis landmarks, size_t *passed,
                           double ends[3])
{
    for (double from = 0; from < 1;) {
        double to = 1;
        if (*passed < landmarks.count && landmarks.values[*passed] < stretch->start + stretch->step)
            to = (landmarks.values[(*passed)++] - stretch->start) / stretch->step;
        ends[0] = ends[2];
        if (!sample(stretch, (from + to) / 2, &ends[1]) || !sample(stretch, to, &ends[2]) ||
            !integrate(stretch, from, to - from, ends, 0))
            return false;
        from = to;
    }
    return true;
}

/* Averages under a hat around each grid time, which keep a jump's timing. */
static bool hat_averages(struct stretch *stretch, const struct stimulus_grid *grid, double *values)
{
    double ends[3], rising = 0;
    if (!sample(stretch, 0, &ends[2]))
        return false;
    for (size_t n = 0, passed = 0; n < grid->steps; n++) {
        stretch->start = (double)n * stretch->step;
        stretch->mean = stretch->moment = 0;
        if (!integrate_step(stretch, grid->landmarks, &passed, ends))
            return false;
        /* The first and last have half a hat, and take the end of the best straight line. */
        values[n] =
            n ? rising + stretch->mean - stretch->moment : 4 * stretch->mean - 6 * stretch->moment;
        values[n + 1] = 6 * stretch->moment - 2 * stretch->mean;
        rising = stretch->moment;
    }
    return true;
}

bool stimulus_on_grid(const struct field *input, double z, const struct stimulus_grid *grid,
                      double *values, struct error *error)
{
    const size_t steps = grid->steps;
    struct stretch stretch = {
        .input = input, .z = z, .step = grid->step, .last_time = grid->last_time, .error = error};
    if (!(field_variables(input) & FIELD_T)) {
        for (size_t n = 0; n <= steps; n++)
            values[n] = n ? values[0] : field_at(input, (struct field_point){.z = z});
        return true;
    }
    if (!hat_averages(&stretch, grid, values))
        return false;
    double before = values[0];
    for (size_t n = 1; n < steps; n++) { /* undo the hat's smoothing */
        const double here = values[n];
        values[n] -= (before - 2 * here + values[n + 1]) / 12;
        before = here;
    }
    return true;
}

/* Whether the fourth difference over a few steps from `start` is large at any trial site. */
static bool is_rough(struct stretch *stretch, const struct sites *sites, bool *rough)
{
    const size_t trials = size_min(sites->count, TRIAL_SITES);
    *rough = false;
    for (size_t k = 0; k < trials && !*rough; k++) {
        double f[5];
        stretch->z = sites->z[k * sites->count / trials];
        for (int n = 0; n < 5; n++)
            if (!sample(stretch, n, &f[n]))
                return false;
        *rough = fabs(fourth_difference(f, 1)) > ROUGHNESS * (1 + fabs(f[2]));
    }
    return true;
}

bool stimulus_limit_step(const struct field *input, const struct sites *sites, double last_time,
                         double *step, struct error *error)
{
    struct stretch stretch = {.input = input, .last_time = last_time, .error = error};
    for (int halving = 0; halving < MAX_HALVINGS && field_variables(input) & FIELD_T; halving++) {
        size_t rough_times = 0;
        for (size_t k = 0; k < TRIAL_TIMES; k++) {
            bool rough = false;
            stretch.step = *step * (k % 2 ? 1 : GOLDEN); /* no period hides from both spacings */
            stretch.start = fmod((double)k * GOLDEN, 1) * fmax(last_time - 4 * stretch.step, 0);
            if (!is_rough(&stretch, sites, &rough))
                return false;
            rough_times += rough;
        }
        if (rough_times <= TRIAL_TIMES / 10)
            break;
        *step /= 2;
    }
    return true;
}
