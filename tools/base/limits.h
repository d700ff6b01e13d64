/* The limits on input, all far above real use. pmkit(5) lists them. */
#pragma once

enum {
    MAX_LINE_BYTES = 1 << 20,
    MAX_COLUMNS = 1024,
    MAX_FORMS = 100000,
    MAX_MIX_TERMS = 10000,
    MAX_COUNT = 1000000, /* of a form in a mix, or of a µop in a form */
    MAX_JSON_DEPTH = 64,
};

/* Of one input, after decompression. */
#define MAX_INPUT_BYTES (4ULL << 30)
