#include "support/check.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { MAX_REPORTS = 10 };

static unsigned failures;
static const char *skip_reason;

void check_run(const char *name, void (*test)(void))
{
    failures = 0;
    skip_reason = NULL;
    test();
    if (skip_reason && !failures)
        printf("skip %s: skipped, %s\n", name, skip_reason);
    else
        printf("%s %s\n", failures ? "FAIL" : "ok", name);
    fflush(stdout);
}

void check_skip(const char *reason)
{
    skip_reason = reason;
}

bool check_true(bool holds, const char *text, const char *file, int line)
{
    if (!holds && failures++ < MAX_REPORTS)
        printf("    %s:%d: %s\n", file, line, text);
    return holds;
}

bool check_near(double value, double expected, double tolerance, const char *text, const char *file,
                int line)
{
    bool holds = fabs(value - expected) <= tolerance;
    if (!holds && failures++ < MAX_REPORTS)
        printf("    %s:%d: %s is %.10g, expected %.10g\n", file, line, text, value, expected);
    return holds;
}

bool check_string(const char *value, const char *expected, const char *file, int line)
{
    bool holds = value && !strcmp(value, expected);
    if (!holds && failures++ < MAX_REPORTS)
        printf("    %s:%d: got '%s', expected '%s'\n", file, line, value ? value : "", expected);
    return holds;
}
