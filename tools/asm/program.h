/* From the user's file and options to the regions that are to be analysed or timed. */
#pragma once

#include "asm/regions.h"
#include "io/options.h"

/* A zeroed ProgramOptions holds the defaults. */
typedef struct {
    const char *symbol;
    RegionOptions regions;
} ProgramOptions;

/* The rows for a tool's table of options; `into` is a static ProgramOptions. */
/* clang-format off */
#define PROGRAM_OPTIONS(into)                                                                      \
    {"symbol", OPTION_STRING, &(into).symbol, "NAME", "look only at this function"},               \
    {"whole", OPTION_FLAG, &(into).regions.whole, NULL,                                            \
     "take all the code as one loop, whatever its markers"},                                       \
    {"outer", OPTION_FLAG, &(into).regions.outer, NULL,                                            \
     "also take the loops that only repeat inner ones"},                                           \
    {"paths", OPTION_INTEGER, &(into).regions.most_paths, "N",                                     \
     "take all paths of a loop that has up to N (default: 16)", 1, MAX_PATHS}
/* clang-format on */

typedef struct {
    Listing *listing;
    Regions regions; /* at least one */
} Program;

/* "-" is stdin. `fallback` is the architecture of a text that does not tell its own. Input without
 * code ends the program. */
Program program_read(const char *path, const ProgramOptions *options, Arch fallback);
void program_free(Program *program);
