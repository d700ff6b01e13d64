/* Decides how much timing the layouts of one mix get. Each gets one rough sample, in order, until
 * several confirm the fastest; only the fastest is then timed precisely. */
#pragma once

#include <stddef.h>

#include "measure/reading.h"

typedef enum { NEED_NOTHING, NEED_MORE_LAYOUTS, NEED_PRECISION } Need;

/* `readings` are by layout, without samples where there is none. With NEED_PRECISION, `layout` is
 * set to the one to time. The answer depends on the readings alone, so it holds for cached ones. */
Need layouts_need(const Reading *readings, size_t count, size_t *layout);
