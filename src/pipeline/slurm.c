#include "pipeline/slurm.h"

#include <inttypes.h>
#include <signal.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "base/hash.h"
#include "base/numbers.h"
#include "base/output.h"
#include "base/process.h"
#include "base/progress.h"
#include "pipeline/block_files.h"
#include "pipeline/stages.h"

/* Users' paths reach this script as arguments, never as its text. */
static const char TASK_SCRIPT[] =
    "#!/bin/sh\n"
    "# Arguments: theta-simulate, the parameter file, the folder, the shard count, the samples.\n"
    "exec >\"$3/slurm/task-$SLURM_ARRAY_TASK_ID.log\" 2>&1\n"
    "exec \"$1\" \"$2\" -o \"$3\" --shard \"$SLURM_ARRAY_TASK_ID/$4\" --max-samples \"$5\" \\\n"
    "    --threads \"${SLURM_CPUS_PER_TASK:-1}\"\n";

static const double LONGEST_POLL = 20, PATIENCE = 600, CANCEL_PATIENCE = 90;
static const int SIGNALS[] = {SIGINT, SIGTERM, SIGHUP};
enum { SIGNAL_COUNT = sizeof SIGNALS / sizeof *SIGNALS };

static volatile sig_atomic_t interrupted;

/* The jobs are found by a name that stands for the folder, so nothing needs remembering: a run
 * also finds those that a killed run left, or that were submitted as it was interrupted. */
struct array {
    struct job *job;
    struct slurm_request request;
    const char *folder, *params, *name, *user;
    bool *merged; /* for each N: its whole ensemble is there already */
    struct pool *pool;
};

bool slurm_available(struct error *error)
{
    return (process_exists("sbatch") && process_exists("squeue") && process_exists("scancel")) ||
           error_failure(error,
                         "--slurm needs sbatch, squeue and scancel; run on a cluster's login "
                         "node, or leave it out");
}

static bool shard_is_missing(const struct array *array, size_t index)
{
    const struct params *params = &array->job->params;
    const struct shard shard = {index, array->request.shards};
    for (size_t size = 0; size < params->size_count; size++) {
        const size_t neurons = params->sizes[size], chunks = blocking_for(params, neurons).chunks;
        if (!array->merged[size] &&
            shard_first_chunk(shard, chunks) < shard_end_chunk(shard, chunks) &&
            !block_file_is_current(array->job, neurons, shard))
            return true;
    }
    return false;
}

/* The missing shards as sbatch lists them, such as "1-4,7"; NULL without memory. */
static const char *list_missing(const struct array *array, size_t *count)
{
    const char *list = "";
    *count = 0;
    for (size_t index = 1, first = 0; index <= array->request.shards + 1 && list; index++) {
        if (index <= array->request.shards && shard_is_missing(array, index)) {
            first = first ? first : index;
            ++*count;
        } else if (first) {
            list = pool_printf(array->pool, first + 1 < index ? "%s%s%zu-%zu" : "%s%s%zu", list,
                               *list ? "," : "", first, index - 1);
            first = 0;
        }
    }
    return list;
}

static bool run_command(const char *const *arguments, FILE *output, struct error *error)
{
    pid_t child = 0;
    return process_start(&child, arguments, NULL, output, error) &&
           (process_wait(child) ||
            error_failure(error, "%s failed; see its message above", arguments[0]));
}

static bool count_queued(const struct array *array, size_t *count, struct error *error)
{
    SCOPED_POOL(pool);
    FILE *output = process_scratch_file(&pool, error);
    const char *const squeue[] = {
        "squeue",    "--noheader",  "--array",
        "--all",     "--format=%i", "--states=PD,R,S,CG,CF,RQ,RH,RF,RD,RS,SI,SO,ST",
        "--name",    array->name,   "--user",
        array->user, NULL};
    if (!output || !run_command(squeue, output, error))
        return false;
    rewind(output);
    *count = 0;
    for (int c; (c = fgetc(output)) != EOF;)
        *count += c == '\n';
    return true;
}

static void pause_for(double seconds)
{
    const struct timespec span = {(time_t)seconds, (long)(1e9 * fmod(seconds, 1))};
    nanosleep(&span, NULL); /* a signal ends it early */
}

static bool cancel_all(const struct array *array, struct error *error)
{
    const char *const scancel[] = {"scancel", "--name", array->name, "--user", array->user, NULL};
    size_t queued = 0;
    for (const double start = clock_seconds(); count_queued(array, &queued, error);
         pause_for(0.25)) {
        if (queued == 0)
            return true;
        if (clock_seconds() - start > CANCEL_PATIENCE)
            return error_failure(error, "some tasks are still ending; see squeue --name %s",
                                 array->name);
        run_command(scancel, NULL, error); /* it fails for tasks that have just ended */
    }
    return false;
}

static bool submit(const struct array *array, const char *missing, struct error *error)
{
    struct pool *pool = array->pool;
    const char *script = pool_printf(pool, "%s/slurm/task.sh", array->folder);
    const char *const tail[] = {
        pool_printf(pool, "--job-name=%s", array->name),
        pool_printf(pool, "--array=%s", missing),
        script,
        process_sibling("theta-simulate", pool),
        array->params,
        array->folder,
        pool_printf(pool, "%zu", array->request.shards),
        pool_printf(pool, "%" PRIu64, array->job->params.simulation.samples),
        NULL};
    const char *const head[] = {"sbatch", "--parsable", "--output=/dev/null"};
    const size_t own = sizeof head / sizeof *head, extra = array->request.option_count;
    const char **arguments = POOL_NEW(pool, const char *, own + extra + sizeof tail / sizeof *tail);
    if (!pool_ok(pool, error) || !folder_make(job_path(array->job, "slurm"), error))
        return false;
    memcpy(arguments, head, sizeof head);
    for (size_t k = 0; k < extra; k++)
        arguments[own + k] = array->request.options[k];
    memcpy(arguments + own + extra, tail, sizeof tail);

    struct output *file = output_open(script, pool, error);
    if (!file)
        return false;
    fputs(TASK_SCRIPT, file->stream);
    return output_commit(file, error) && run_command(arguments, NULL, error);
}

/* Polls ever less often, and outlasts a controller that is down for a while. */
static bool wait_for(const struct array *array, size_t tasks, struct error *error)
{
    struct progress progress;
    progress_start(&progress, (double)tasks, "waiting for %zu Slurm tasks", tasks);
    size_t queued = tasks;
    for (double answered = progress.started; queued > 0 && !interrupted;) {
        pause_for(fmin(0.2 + (clock_seconds() - progress.started) / 30, LONGEST_POLL));
        if (count_queued(array, &queued, error))
            answered = clock_seconds();
        else if (clock_seconds() - answered > PATIENCE)
            break;
        progress_add(&progress, (double)tasks - (double)queued - progress.done);
    }
    progress_finish(&progress);
    return interrupted
               ? error_failure(error, "interrupted: the Slurm tasks are cancelled, and the same "
                                      "command carries on from their checkpoints")
               : queued == 0;
}

static void note_signal(int number)
{
    interrupted = number;
}

static bool run_array(const struct array *array, const char *missing, size_t tasks,
                      struct error *error)
{
    const struct sigaction catching = {.sa_handler = note_signal};
    struct sigaction before[SIGNAL_COUNT];
    for (size_t k = 0; k < SIGNAL_COUNT; k++) {
        sigaction(SIGNALS[k], NULL, &before[k]);
        if (SIGNALS[k] != SIGHUP || before[k].sa_handler != SIG_IGN) /* as under nohup */
            sigaction(SIGNALS[k], &catching, NULL);
    }
    progress_note("submitting shards %s of %zu as the Slurm job %s", missing, array->request.shards,
                  array->name);
    const bool ended = submit(array, missing, error) && wait_for(array, tasks, error);
    struct error trouble;
    if (!ended && !cancel_all(array, &trouble))
        progress_note("%s; cancel what is left with scancel --name %s", trouble.message,
                      array->name);
    for (size_t k = 0; k < SIGNAL_COUNT; k++)
        sigaction(SIGNALS[k], &before[k], NULL);
    return ended;
}

static void remove_shards(const struct array *array)
{
    const struct job *job = array->job;
    for (size_t size = 0; size < job->params.size_count; size++) {
        size_t count = 0;
        const struct shard *shards =
            block_files_list(job, job->params.sizes[size], &count, array->pool);
        for (size_t k = 0; k < count; k++)
            unlink(block_file_path(job, job->params.sizes[size], shards[k], "h5"));
    }
}

/* Links are not resolved, since tables are found relative to the path as given. */
static const char *absolute_path(const char *path, struct pool *pool)
{
    const char *here = path[0] == '/' ? NULL : pool_adopt(pool, getcwd(NULL, 0), free);
    return here ? pool_printf(pool, "%s/%s", here, path) : path;
}

bool slurm_simulate(struct job *job, struct slurm_request request, struct error *error)
{
    SCOPED_POOL(pool);
    if (!job_simulates(job))
        return true;
    struct array array = {.job = job,
                          .request = request,
                          .folder = pool_adopt(&pool, realpath(job->folder, NULL), free),
                          .params = absolute_path(job->params.path, &pool),
                          .user = pool_printf(&pool, "%d", (int)getuid()),
                          .merged = POOL_NEW(&pool, bool, job->params.size_count),
                          .pool = &pool};
    if (!pool_ok(&pool, error) || !slurm_available(error))
        return false;
    array.name = pool_printf(&pool, "thetafield-%08" PRIx32, (uint32_t)hash_text(0, array.folder));
    for (size_t size = 0; size < job->params.size_count; size++)
        array.merged[size] = block_file_claim(job, job->params.sizes[size]);
    if (!pool_ok(&pool, error) || !cancel_all(&array, error))
        return false;

    size_t tasks = 0;
    const char *missing = list_missing(&array, &tasks);
    if (!pool_ok(&pool, error) || (tasks > 0 && !run_array(&array, missing, tasks, error)))
        return false;
    missing = list_missing(&array, &tasks);
    if (tasks > 0)
        return error_failure(
            error,
            "shards %s of %zu failed or were cancelled; see the logs in %s. The same "
            "command submits only those",
            missing, request.shards, job_path(job, "slurm"));
    if (!stage_simulate(job, WHOLE, error))
        return false;
    remove_shards(&array);
    return true;
}
