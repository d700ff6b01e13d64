/* Values as JSON spells them, which YAML reads as well. */
#pragma once

#include "base/text.h"

/* Appends a string in quotes, or null for NULL. Bytes that are not UTF-8 are taken for Latin-1. */
void quote_json(Text *text, const char *string);

/* Ten significant digits; null for NaN. */
void quote_json_number(Text *text, double value);
