/* Decimal numbers as people write them, with a point or a comma. */
#pragma once

#include <stdbool.h>

typedef struct {
    bool valid;
    char mark;          /* '.', ',' or 0 */
    bool may_be_groups; /* as in 1,234, where the mark might set off thousands */
    const char *end;
} Decimal;

/* The shape of the number that the text starts with: sign, digits, mark, digits, exponent. */
Decimal decimal_scan(const char *text);

/* Whether some cell of these lines can only be a number with a decimal comma. */
bool decimal_comma_shown(const char *lines);
