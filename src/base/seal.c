#include "base/seal.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/hash.h"

static void compose(FILE *stream, const struct seal *seal, char line[SEAL_BYTES])
{
    char buffer[1 << 16];
    uint64_t checksum = seal->fingerprint;
    fseek(stream, SEAL_BYTES, SEEK_SET);
    for (size_t count; (count = fread(buffer, 1, sizeof buffer, stream)) > 0;)
        checksum = hash_bytes(checksum, buffer, count);

    memset(line, 0, SEAL_BYTES);
    snprintf(line, SEAL_BYTES, "thetafield %s %d %016" PRIx64 " %016" PRIx64 "\n", seal->kind,
             seal->format, seal->fingerprint, checksum);
}

void seal_write(FILE *stream, const struct seal *seal)
{
    char line[SEAL_BYTES];
    compose(stream, seal, line);
    fseek(stream, 0, SEEK_SET);
    fwrite(line, 1, sizeof line, stream);
}

static bool verify_stream(FILE *stream, const char *path, struct seal *seal, struct error *error)
{
    char found[SEAL_BYTES + 1] = "", expected[SEAL_BYTES];
    const size_t opening =
        (size_t)snprintf(expected, sizeof expected, "thetafield %s ", seal->kind);
    if (fread(found, 1, SEAL_BYTES, stream) != SEAL_BYTES || memcmp(found, expected, opening) != 0)
        return error_input(error, "%s is damaged or is not a thetafield file of %s", path,
                           seal->kind);

    char *rest = NULL;
    const long format = strtol(found + opening, &rest, 10);
    if (format > seal->format)
        return error_input(error, "%s has format %ld, from a newer thetafield; upgrade to read it",
                           path, format);
    seal->format = (int)format;
    seal->fingerprint = strtoull(rest, NULL, 16);
    compose(stream, seal, expected);
    if (memcmp(found, expected, SEAL_BYTES) != 0)
        return error_input(error, "%s is damaged: its checksum is wrong", path);
    return true;
}

bool seal_verify(const char *path, struct seal *seal, struct error *error)
{
    FILE *stream = fopen(path, "rbe");
    if (!stream)
        return error_input(error, "cannot read %s: %s", path, strerror(errno));
    const bool whole = verify_stream(stream, path, seal, error);
    fclose(stream);
    return whole;
}
