#include "pipeline/inputs.h"

#include <string.h>
#include <sys/stat.h>

static bool is_file(const char *path, const struct stat *file)
{
    struct stat status;
    return path && stat(path, &status) == 0 && status.st_dev == file->st_dev &&
           status.st_ino == file->st_ino;
}

static bool names_table(const cJSON *item, const struct stat *file)
{
    for (; item; item = item->next)
        if (names_table(item->child, file) || (item->string && strcmp(item->string, "file") == 0 &&
                                               is_file(cJSON_GetStringValue(item), file)))
            return true;
    return false;
}

bool inputs_include(const struct params *params, const char *path)
{
    struct stat file;
    return stat(path, &file) == 0 &&
           (is_file(params->path, &file) || names_table(params->resolved, &file));
}

bool inputs_allow_writing(const struct job *job, const char *path, struct error *error)
{
    return !inputs_include(&job->params, path) ||
           error_input(error,
                       "%s is an input, and a result of that name would replace it; rename it, or "
                       "choose another folder with -o",
                       path);
}

bool inputs_are_safe(const struct job *job, struct error *error)
{
    static const char *const FIXED[] = {"run.json", "meanfield.tsv", "spikes.tsv", "phases.tsv",
                                        "local_average.tsv"};
    for (size_t k = 0; k < sizeof FIXED / sizeof *FIXED; k++)
        if (!inputs_allow_writing(job, job_path(job, "%s", FIXED[k]), error))
            return false;
    for (size_t k = 0; k < job->params.observable_count; k++)
        if (!inputs_allow_writing(job, job_path(job, "%s.tsv", job->params.observables[k].name),
                                  error))
            return false;
    return true;
}
