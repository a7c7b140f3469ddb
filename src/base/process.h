/* Other programs, started without a shell: an argument is only ever text. */
#pragma once

#include <stdio.h>
#include <sys/types.h>

#include "base/pool.h"

/* Whether a program of that name is on the PATH. */
bool process_exists(const char *name);

/* `input` and `output` may be NULL, for no input and for discarded output. The child has its own
 * process group, so that Ctrl-C reaches this program alone. */
bool process_start(pid_t *child, const char *const *arguments, FILE *input, FILE *output,
                   struct error *error);

/* Whether it ended with status 0. */
bool process_wait(pid_t child);

/* A nameless file that lasts as long as the pool. */
FILE *process_scratch_file(struct pool *pool, struct error *error);

/* The path of a program that is installed beside this one. */
const char *process_sibling(const char *name, struct pool *pool);
