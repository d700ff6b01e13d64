#include "base/fail.h"

#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_CLEAN_UPS = 8, MAX_MESSAGE_BYTES = 2048 };

static const char *current_program = "pmkit";
static void (*clean_ups[MAX_CLEAN_UPS])(void);
static volatile sig_atomic_t clean_up_count;

void set_program_name(const char *name)
{
    current_program = name;
}

const char *program_name(void)
{
    return current_program;
}

static void run_clean_ups(void)
{
    while (clean_up_count > 0)
        clean_ups[--clean_up_count]();
}

static void die_of_signal(int number)
{
    run_clean_ups();
    signal(number, SIG_DFL);
    raise(number);
}

/* A signal that the user ignores, or that the tool handles itself, is left alone. */
static void catch_fatal_signals(void)
{
    static const int fatal[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE, SIGXFSZ};
    for (size_t i = 0; i < sizeof fatal / sizeof *fatal; i++) {
        struct sigaction action;
        if (sigaction(fatal[i], NULL, &action) == 0 && action.sa_handler == SIG_DFL)
            sigaction(fatal[i], &(struct sigaction){.sa_handler = die_of_signal}, NULL);
    }
}

void on_failure(void (*clean_up)(void))
{
    for (int i = 0; i < clean_up_count; i++)
        if (clean_ups[i] == clean_up)
            return;
    if (clean_up_count == MAX_CLEAN_UPS)
        abort();
    clean_ups[clean_up_count] = clean_up;
    clean_up_count++;
    catch_fatal_signals();
}

void on_failure_forget(void)
{
    clean_up_count = 0;
}

__attribute__((format(printf, 3, 0))) static void report(Place place, const char *label,
                                                         const char *format, va_list arguments)
{
    char message[MAX_MESSAGE_BYTES];
    char line[32] = "";
    if (vsnprintf(message, sizeof message, format, arguments) >= (int)sizeof message)
        memcpy(message + sizeof message - 4, "...", 4);
    if (place.line)
        snprintf(line, sizeof line, ":%zu", place.line);
    const char *erase_progress = isatty(STDERR_FILENO) ? "\r\033[K" : "";
    fprintf(stderr, "%s%s: %s%s%s%s%s\n", erase_progress, current_program,
            place.path ? place.path : "", line, place.path ? ": " : "", label, message);
}

#define REPORT(place, label, format)             \
    do {                                         \
        va_list arguments;                       \
        va_start(arguments, format);             \
        report(place, label, format, arguments); \
        va_end(arguments);                       \
    } while (0)

static const Place nowhere;

/* Exit handlers are skipped, since other threads may still be at work. */
static _Noreturn void leave(int status)
{
    run_clean_ups();
    _exit(status);
}

void fail(const char *format, ...)
{
    REPORT(nowhere, "", format);
    leave(1);
}

void fail_at(Place place, const char *format, ...)
{
    REPORT(place, "", format);
    leave(1);
}

void fail_usage(const char *format, ...)
{
    REPORT(nowhere, "", format);
    fprintf(stderr, "Try '%s --help'.\n", current_program);
    leave(2);
}

void warning(const char *format, ...)
{
    REPORT(nowhere, "warning: ", format);
}

void warning_at(Place place, const char *format, ...)
{
    REPORT(place, "warning: ", format);
}

void note(const char *format, ...)
{
    REPORT(nowhere, "", format);
}
