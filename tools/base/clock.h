/* The monotonic clock. */
#pragma once

double clock_seconds(void);
