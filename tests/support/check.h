/* For the suites in tests/unit: main calls RUN on each test function, then returns 0. */
#pragma once

#include <stdbool.h>

#define RUN(test) check_run(#test, test)
#define CHECK(condition) check_true(condition, #condition, __FILE__, __LINE__)
#define CHECK_NEAR(value, expected, tolerance) \
    check_near(value, expected, tolerance, #value, __FILE__, __LINE__)
#define CHECK_STRING(value, expected) check_string(value, expected, __FILE__, __LINE__)

void check_run(const char *name, void (*test)(void));

/* Marks the running test as skipped; it should return at once. */
void check_skip(const char *reason);

bool check_true(bool holds, const char *text, const char *file, int line);
bool check_near(double value, double expected, double tolerance, const char *text, const char *file,
                int line);
bool check_string(const char *value, const char *expected, const char *file, int line);
