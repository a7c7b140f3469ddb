#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void error_set(struct error *error, enum status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    error->status = status;
}

void error_prepend(struct error *error, const char *format, ...)
{
    const struct error inner = *error;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    const size_t used = strlen(error->message), room = sizeof error->message - used;
    snprintf(error->message + used, room, "%.*s", (int)room - 1, inner.message);
}

void warnings_add(struct warnings *warnings, const char *format, ...)
{
    char line[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);

    const size_t used = strlen(warnings->lines);
    const size_t length = strlen(line);
    if (strstr(warnings->lines, line) || used + length + 2 > sizeof warnings->lines)
        return;
    memcpy(warnings->lines + used, line, length);
    memcpy(warnings->lines + used + length, "\n", 2);
}
