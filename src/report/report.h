/* The last stage: tables, plots and run.json. */
#pragma once

#include "base/output.h"
#include "report/results.h"

/* The files of one report. None replaces an earlier one until all are written. */
struct report {
    const struct results *results;
    size_t file_count;
    const char **names;
    struct output **outputs; /* NULL for a file that an earlier stage wrote */
    struct pool *pool;
};

/* `summary` may be NULL. */
bool stage_report(struct job *job, bool plots, FILE *summary, struct error *error);

/* An error unless gnuplot is at hand. */
bool plots_available(struct error *error);

/* The parts of the stage. */
struct output *report_add(struct report *report, const char *name, const char *extension,
                          struct error *error);
bool report_tables(struct report *report, struct error *error);
bool report_plots(struct report *report, struct error *error);
bool report_run_json(struct report *report, struct error *error);

/* Notes each warning on standard error. */
void report_warnings(const char *lines);
