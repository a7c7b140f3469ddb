#include "base/output.h"
#include "cli/cli.h"
#include "pipeline/preflight.h"
#include "pipeline/stages.h"

static bool run(struct job *job, const struct options *options, struct error *error)
{
    (void)options;
    return preflight_check(job, error) && folder_make(job->folder, error) &&
           stage_meanfield(job, error);
}

int main(int argc, char **argv)
{
    const struct command command = {
        .name = "theta-meanfield",
        .arguments = "PARAMS.json -o DIR",
        .description =
            "Checks the parameters, solves for the mean field and writes DIR/meanfield.h5.",
        .takes = TAKES_STAGE,
        .fewest_files = 1,
        .most_files = 1,
        .stage = run};
    return cli_main(&command, argc, argv);
}
