/* Text from a file or stdin, as UTF-8 lines. Gzip (one member or several), byte-order marks,
 * UTF-16 and line endings are told by content and undone here, for every parser. */
#pragma once

#include "base/fail.h"

typedef struct Input Input;

/* NULL or "-" is stdin. The path must outlive the input. */
Input *input_open(const char *path);
void input_close(Input *input);

/* Makes input_line refuse what is not UTF-8. Otherwise such bytes pass, as suits comments. */
void input_require_utf8(Input *input);

/* Makes input_line drop a NUL byte that ends a line, as clang writes one in comments on data. */
void input_allow_final_nul(Input *input);

/* The next line without its ending, or NULL at the end. No-break spaces become plain ones. The
 * caller may change the line; it is valid until the next call. */
char *input_line(Input *input);

/* The next byte, with every line ending as '\n', or EOF: for formats without a line limit. */
int input_byte(Input *input);

/* The next 32 KiB or more of what is unread, or all of it, to tell a format by. It ends the
 * validity of the last line. */
const char *input_ahead(Input *input);

/* The file and the line that was read last. */
Place input_place(const Input *input);
