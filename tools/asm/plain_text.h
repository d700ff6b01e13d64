/* The lines of a text file, as they would be without a terminal or a web page in between. */
#pragma once

#include <stddef.h>

#include "base/fail.h"

typedef struct {
    const char *name; /* for messages */
    char **lines;     /* without colours, code fences and trailing blanks */
    size_t count;
} PlainText;

/* Borrows `name`. */
PlainText plain_text_read(const char *path, const char *name);
void plain_text_free(PlainText *text);

/* Of the line with this index. */
static inline Place plain_text_place(const PlainText *text, size_t index)
{
    return (Place){text->name, index + 1};
}
