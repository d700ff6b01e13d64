/* What an instruction does to the x87's stack of registers. */
#pragma once

#include <stdbool.h>

enum { X87_DEPTH = 8 };

/* In this order: it reads, pushes, writes and pops. Bit i of a set is st(i) at that moment. */
typedef struct {
    unsigned reads, pushes, writes, pops;
    bool exchanges; /* fxch: the two that it reads change places */
} X87Effects;

/* `text` is in Intel syntax and lower case. Any other instruction has no effects. */
X87Effects x87_effects(const char *text);
