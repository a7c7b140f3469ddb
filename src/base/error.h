/* Errors and warnings. A function that can fail returns false (or NULL) and fills in an error. */
#pragma once

#include <stdbool.h>

#define PRINTF_LIKE(format_at) __attribute__((format(printf, (format_at), (format_at) + 1)))

/* The values are the programs' exit statuses. */
enum status { STATUS_OK = 0, STATUS_FAILURE = 1, STATUS_BAD_INPUT = 2 };

struct error {
    enum status status;
    char message[4096];
};

PRINTF_LIKE(3) void error_set(struct error *error, enum status status, const char *format, ...);

/* Puts text before the message, such as the file and key that a caller knows of. */
PRINTF_LIKE(2) void error_prepend(struct error *error, const char *format, ...);

/* Each of these is false, so that a failing function can return it. */
#define error_input(error, ...) (error_set((error), STATUS_BAD_INPUT, __VA_ARGS__), false)
#define error_failure(error, ...) (error_set((error), STATUS_FAILURE, __VA_ARGS__), false)
#define error_context(error, ...) (error_prepend((error), __VA_ARGS__), false)

/* What a user should know about a result, one warning a line. */
struct warnings {
    char lines[16384];
};

/* Adds a line unless it is there already or the list is full. */
PRINTF_LIKE(2) void warnings_add(struct warnings *warnings, const char *format, ...);
