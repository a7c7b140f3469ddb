/* The line of text that opens a stored file: "thetafield KIND FORMAT FINGERPRINT CHECKSUM". */
#pragma once

#include <stdint.h>
#include <stdio.h>

#include "base/error.h"

enum { SEAL_BYTES = 512 }; /* the line is padded to HDF5's smallest user block */

struct seal {
    const char *kind;
    int format;
    uint64_t fingerprint; /* of the inputs */
};

/* Seals what follows the first SEAL_BYTES. A failure is left in the stream's error flag. */
void seal_write(FILE *stream, const struct seal *seal);

/* Checks the file against seal's kind and newest format, and fills in the fingerprint. */
bool seal_verify(const char *path, struct seal *seal, struct error *error);
