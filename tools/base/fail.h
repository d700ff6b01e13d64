/* Messages and fatal errors. Every line goes to stderr and begins with the tool's name. */
#pragma once

#include <stddef.h>

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

/* Where in the input something stands. Line 0 means the file as a whole. */
typedef struct {
    const char *path;
    size_t line;
} Place;

void set_program_name(const char *name);
const char *program_name(void);

/* Prints the message, runs the clean-ups and exits with status 1 (2 for fail_usage). */
_Noreturn void fail(const char *format, ...) PRINTF_LIKE(1);
_Noreturn void fail_at(Place place, const char *format, ...) PRINTF_LIKE(2);
_Noreturn void fail_usage(const char *format, ...) PRINTF_LIKE(1);

void warning(const char *format, ...) PRINTF_LIKE(1);
void warning_at(Place place, const char *format, ...) PRINTF_LIKE(2);
void note(const char *format, ...) PRINTF_LIKE(1);

/* Registers a function that runs before a failing exit, the latest first. It may run in a signal
 * handler, so it must be async-signal-safe. Registering one twice has no further effect. */
void on_failure(void (*clean_up)(void));

/* Forgets the clean-ups: for a forked child, whose parent owns the files. */
void on_failure_forget(void);
