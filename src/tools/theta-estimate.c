#include "cli/cli.h"
#include "pipeline/stages.h"

static bool run(struct job *job, const struct options *options, struct error *error)
{
    return stage_estimate(job, options->files + 1, options->file_count - 1, error);
}

int main(int argc, char **argv)
{
    const struct command command = {
        .name = "theta-estimate",
        .arguments = "PARAMS.json -o DIR [BLOCKS.h5]...",
        .description =
            "Estimates the observables and their standard errors from the files of blocks or\n"
            "shards that are named, or else from those in DIR, and writes DIR/estimates.h5.",
        .takes = TAKES_STAGE,
        .fewest_files = 1,
        .most_files = SIZE_MAX,
        .stage = run};
    return cli_main(&command, argc, argv);
}
