/* The table of the text view: a row for each instruction, and the totals. */
#pragma once

#include "analyze/analysis.h"

enum { PAGE_WIDTH = 100 };

/* Ports that none of the region's µops tell apart share a column. Returns whether any do. */
bool text_grid(Text *text, const Analysis *analysis, const Costing *costing);

/* The line number or address, and the width that the region's need. */
void text_place(Text *text, const Line *line, int width);
int text_place_width(const Region *region);

/* The user's text without control characters, cut with "..." if it is longer than `room`. */
void text_plain(Text *text, const char *string, size_t room);
