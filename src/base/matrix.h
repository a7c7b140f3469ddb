/* Matrix products for code that runs in threads. BLAS will not do there: Debian's serial OpenBLAS
 * returns wrong numbers when two threads call it. These also round alike on every processor. */
#pragma once

#include <stddef.h>

struct matrix {
    size_t rows, columns;
    const double *entries; /* row by row */
};

/* Vectors are stored one after another. Sets out = matrix * in for each. */
void matrix_times(struct matrix matrix, size_t vectors, const double *in, double *out);

/* Adds transpose(matrix) * in to out for each. */
void matrix_add_transposed(struct matrix matrix, size_t vectors, const double *in, double *out);
