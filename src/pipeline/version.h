/* What this build is. The codes are checksums of the sources that shape each kind of result. */
#pragma once

#include <stdio.h>

extern const char VERSION[], COMMIT[], SIMULATION_CODE[], THEORY_CODE[];

/* A line for each library, with its version. */
void version_print_libraries(FILE *stream);
