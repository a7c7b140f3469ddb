#include "support_files.h"

#include <ftw.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/hash.h"

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

static void remove_folder(void *path)
{
    nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_folder(struct pool *pool)
{
    const char *const parent = getenv("TMPDIR");
    char *const path = pool_printf(pool, "%s/th\u00EAta field-XXXXXX", parent ? parent : "/tmp");
    assert_non_null(mkdtemp(path));
    return pool_adopt(pool, path, remove_folder);
}

const char *scratch_file(const char *folder, const char *name, const char *content,
                         struct pool *pool)
{
    const char *const path = pool_printf(pool, "%s/%s", folder, name);
    FILE *const file = fopen(path, "w");
    assert_non_null(file);
    assert_true(fputs(content, file) >= 0);
    assert_int_equal(fclose(file), 0);
    return path;
}

struct text text_of(const char *string, struct pool *pool)
{
    struct text text;
    struct error error;
    assert_accepted(text_decode(&text, string, strlen(string), "text", pool, &error), &error,
                    string);
    return text;
}

char *text_repeated(const char *piece, size_t count, struct pool *pool)
{
    char *const text = POOL_NEW(pool, char, strlen(piece) * count + 1);
    for (char *end = text; count > 0; count--)
        end = stpcpy(end, piece);
    return text;
}

uint64_t seeded_bits(uint64_t *state)
{
    return *state = hash_number(*state, 1);
}

double seeded_fraction(uint64_t *state)
{
    return (double)(seeded_bits(state) >> 11) * 0x1p-53;
}

double seeded_double(uint64_t *state)
{
    for (;;) {
        const uint64_t bits = seeded_bits(state);
        double value = 0;
        memcpy(&value, &bits, sizeof value);
        if (isfinite(value))
            return value;
    }
}

void assert_accepted(bool accepted, const struct error *error, const char *input)
{
    if (!accepted)
        fail_msg("refused <%.300s>: %s", input, error->message);
}

void assert_refused(bool accepted, const struct error *error, struct refusal refusal)
{
    if (accepted)
        fail_msg("accepted <%.300s>; expected <%s>", refusal.input, refusal.words);
    if (!strstr(error->message, refusal.words))
        fail_msg("<%.300s> gave <%s>; expected <%s>", refusal.input, error->message, refusal.words);
    assert_int_equal(error->status, STATUS_BAD_INPUT);
}

void assert_value(double observed, double expected, double tolerance, const char *input)
{
    if (observed != expected && !(fabs(observed - expected) <= tolerance))
        fail_msg("<%.300s> gave %.17g; expected %.17g", input, observed, expected);
}
