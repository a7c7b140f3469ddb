/* Messages on standard error: notes always, and a bar with the time left on a terminal. */
#pragma once

#include "base/error.h"

struct progress {
    char label[64];
    double total, done;
    double started, drawn; /* seconds; drawn is zero until the bar first appears */
    bool visible;
};

/* Seconds on a clock that never steps back. */
double clock_seconds(void);

/* Such as "0.4 s", "12 min" or "3.5 h". */
const char *duration_text(double seconds, char text[32]);

PRINTF_LIKE(3)
void progress_start(struct progress *progress, double total, const char *format, ...);
void progress_add(struct progress *progress, double amount); /* one thread at a time */
void progress_finish(struct progress *progress);

/* One line, after the program's name. */
PRINTF_LIKE(1) void progress_note(const char *format, ...);
