/* Order statistics. */
#pragma once

#include <stddef.h>

void sort_doubles(double *values, size_t count);

/* Sorts the values (at least one) and interpolates at `share`, from 0 to 1. */
double quantile(double *values, size_t count, double share);
double median(double *values, size_t count);
