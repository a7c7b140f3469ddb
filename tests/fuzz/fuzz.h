/* What every fuzz target requires of a reader, beyond running clean under the sanitizers. */
#pragma once

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/error.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void require(bool holds, const char *what)
{
    if (holds)
        return;
    fprintf(stderr, "requirement broken: %s\n", what);
    abort();
}

/* Returns `accepted`. */
static inline bool accepted_or_explained(bool accepted, const struct error *error)
{
    require(accepted || (error->status == STATUS_BAD_INPUT && *error->message),
            "a refusal is bad input, with a message");
    return accepted;
}
