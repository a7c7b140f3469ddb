/* A function on the ring that the user wrote as a formula or gave as a table. */
#pragma once

#include <stdint.h>

#include "base/error.h"

struct field;

/* x is z - zp wrapped into [-L/2, L/2). The caller supplies it, since on a lattice it is exact. */
struct field_point {
    double z, zp, x, t;
};

enum field_variable { FIELD_Z = 1, FIELD_ZP = 2, FIELD_X = 4, FIELD_T = 8 };

/* The variables that the field depends on, as a set of bits; `d` counts as FIELD_X. */
unsigned field_variables(const struct field *field);

/* The value, which may be NaN or infinite. One thread at a time. */
double field_at(const struct field *field, struct field_point point);

/* The value, or an error that names the file, the key and the point where it is not finite. */
bool field_sample(const struct field *field, struct field_point point, double *value,
                  struct error *error);

/* Equal for fields with equal values: it covers constants and a table's numbers, not its path. */
uint64_t field_fingerprint(const struct field *field);
