#include <string.h>
#include <unistd.h>

#include "pipeline/block_files.h"
#include "pipeline/stages.h"
#include "stats/estimate.h"

/* One N's records, as they are gathered from its files. */
struct harvest {
    const struct job *job;
    size_t neurons;
    struct blocking blocking;
    struct blocks blocks;
    const char **owners; /* the file that each chunk came from */
    const char *first_path, *code;
    size_t shards; /* as the first file counts them */
    struct pool *pool;
    struct store *estimates;
    struct warnings *warnings;
};

static void note_first_file(struct harvest *harvest, const struct block_file *file)
{
    const char *warning = store_get_text(file->store, "warnings", harvest->pool);
    if (*warning)
        warnings_add(harvest->warnings, "%.*s", (int)strlen(warning) - 1, warning);
    harvest->first_path = file->path;
    harvest->code = store_get_text(file->store, "code", harvest->pool);
    harvest->shards = file->shard.count;
    store_enter(harvest->estimates, "N%zu", harvest->neurons);
    store_put_number(harvest->estimates, "step", store_get_number(file->store, "step"));
    store_put_number(harvest->estimates, "rank", store_get_number(file->store, "rank"));
    store_put_text(harvest->estimates, "coupling",
                   store_get_text(file->store, "coupling", harvest->pool));
}

/* A file of another N is passed over. */
static bool gather_file(struct harvest *harvest, const char *path, struct error *error)
{
    SCOPED_POOL(pool);
    struct block_file file;
    if (!block_file_open(&file, harvest->job, path, &pool, error))
        return false;
    if (file.neurons != harvest->neurons)
        return true;
    if (!harvest->first_path)
        note_first_file(harvest, &file);
    if (strcmp(file.code, harvest->code) != 0 ||
        file.first_chunk + file.chunks > harvest->blocking.chunks)
        return error_input(
            error, "%s and %s come from different builds of thetafield; simulate one of them again",
            harvest->first_path, path);

    for (size_t chunk = file.first_chunk; chunk < file.first_chunk + file.chunks; chunk++) {
        if (harvest->owners[chunk])
            return error_input(
                error, "the shards %s and %s overlap; keep the shards of one count K, each once",
                harvest->owners[chunk], path);
        harvest->owners[chunk] = path;
    }
    if (file.chunks > 0)
        store_read(file.store, "records", chunk_slab(&harvest->blocking, 0, file.chunks),
                   harvest->blocks.records + file.first_chunk * chunk_size(&harvest->blocking));
    return store_ok(file.store, error);
}

static bool gather_folder(struct harvest *harvest, struct error *error)
{
    const char *whole = block_file_path(harvest->job, harvest->neurons, WHOLE, "h5");
    size_t count = 0;
    const struct shard *shards =
        block_files_list(harvest->job, harvest->neurons, &count, harvest->pool);
    if (count == 0 || block_file_is_current(harvest->job, harvest->neurons, WHOLE))
        return access(whole, F_OK) != 0 || gather_file(harvest, whole, error);
    for (size_t k = 0; k < count; k++)
        if (!gather_file(harvest, block_file_path(harvest->job, harvest->neurons, shards[k], "h5"),
                         error))
            return false;
    return true;
}

static bool check_complete(const struct harvest *harvest, struct error *error)
{
    enum { NAMED = 8 };
    const size_t chunks = harvest->blocking.chunks;
    const char *names = "";
    size_t missing = 0;
    for (struct shard shard = {1, harvest->shards}; shard.index <= shard.count && names;
         shard.index++) {
        bool lacking = false;
        for (size_t k = shard_first_chunk(shard, chunks); k < shard_end_chunk(shard, chunks); k++)
            lacking |= !harvest->owners[k];
        if (lacking && missing++ < NAMED)
            names = pool_printf(harvest->pool, "%s%sshard %zu/%zu (%s)", names, *names ? ", " : "",
                                shard.index, shard.count,
                                block_file_path(harvest->job, harvest->neurons, shard, "h5"));
    }
    return pool_ok(harvest->pool, error) &&
           (missing == 0 ||
            error_input(error, "missing for N = %zu: %s%s; run theta-simulate%s first",
                        harvest->neurons, names, missing > NAMED ? " and more" : "",
                        harvest->shards > 1 ? " --shard I/K for each" : ""));
}

static bool write_estimates(struct harvest *harvest, struct error *error)
{
    const struct params *params = &harvest->job->params;
    blocks_drop_empty(&harvest->blocks);
    store_put_number(harvest->estimates, "blocks", (double)harvest->blocks.count);
    for (size_t k = 0, start = 1; k < params->observable_count; k++) {
        const struct observable *observable = &params->observables[k];
        const struct record_part part = record_part(observable, start);
        const size_t rows = observable_row_count(observable);
        double *values = pool_doubles(harvest->pool, rows),
               *errors = pool_doubles(harvest->pool, rows);
        if (!pool_ok(harvest->pool, error) ||
            !estimate_rows(&harvest->blocks, observable, part, harvest->neurons,
                           params->simulation.errors, params->simulation.seed, values, errors,
                           error))
            return false;
        store_enter(harvest->estimates, "N%zu/observables/%s", harvest->neurons, observable->name);
        store_put(harvest->estimates, "simulation", rows, values);
        store_put(harvest->estimates, "stderr", rows, errors);
        start = part.end;
    }
    return true;
}

bool stage_estimate(struct job *job, const char *const *files, size_t file_count,
                    struct error *error)
{
    SCOPED_POOL(outer);
    struct warnings warnings = {0};
    struct store *store = job_create(job, &ESTIMATES, &outer, error);
    if (!store)
        return false;

    for (size_t size = 0; size < job->params.size_count && job_simulates(job); size++) {
        SCOPED_POOL(pool);
        const struct blocking blocking = blocking_for(&job->params, job->params.sizes[size]);
        struct harvest harvest = {
            .job = job,
            .neurons = job->params.sizes[size],
            .blocking = blocking,
            .blocks = {blocking.chunks * blocking.groups, blocking.record_size,
                       pool_doubles(&pool, blocking.chunks * chunk_size(&blocking))},
            .owners = POOL_NEW(&pool, const char *, blocking.chunks),
            .shards = 1,
            .pool = &pool,
            .estimates = store,
            .warnings = &warnings};
        bool ok = pool_ok(&pool, error) && (file_count > 0 || gather_folder(&harvest, error));
        for (size_t k = 0; k < file_count && ok; k++)
            ok = gather_file(&harvest, files[k], error);
        if (!ok || !check_complete(&harvest, error) || !write_estimates(&harvest, error))
            return false;
    }
    if (job_simulates(job) && job->params.simulation.samples < 3)
        warnings_add(&warnings,
                     "a variance needs 2 samples, and its standard error 3; the rest is nan");
    store_enter(store, "%s", "");
    store_put_text(store, "warnings", warnings.lines);
    return store_commit(store, error);
}
