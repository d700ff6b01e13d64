/* The limits on input, all far above real use. pmkit(5) lists them. */
#pragma once

enum {
    MAX_LINE_BYTES = 1 << 20,
    MAX_COLUMNS = 1024,
    MAX_TITLE_LINES = 100, /* above a table's header */
    MAX_FORMS = 100000,
    MAX_MIX_TERMS = 10000,
    MAX_COUNT = 1000000,     /* of a form in a mix, or of a µop in a form */
    MAX_KINDS_OF_UOP = 1024, /* in one form */
    MAX_JSON_DEPTH = 64,
    MAX_JSON_BYTES = 1 << 30,
};

/* Of one gzip input, after decompression. Real tables expand 5 to 50 times, so a file that expands
 * far more is refused long before it gets there. */
#define MAX_INPUT_BYTES (16ULL << 30)
#define MAX_EXPANSION 200
#define MAX_EXPANSION_FROM_BYTES (128ULL << 20)

/* The kernels that pm-emit writes for a mix, unless it is told otherwise. */
enum { DEFAULT_LAYOUTS = 12, DEFAULT_LAYOUTS_OF_0_1_0 = 4 };
