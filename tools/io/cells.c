#include "io/cells.h"

#include <string.h>
#include <strings.h>

#include "base/memory.h"

static bool is_padding(char c, char separator)
{
    return (c == ' ' || c == '\t') && c != separator;
}

static char *skip_padding(char *at, char separator)
{
    while (is_padding(*at, separator))
        at++;
    return at;
}

static char *closing_quote(char *opening)
{
    char *quote = strchr(opening + 1, '"');
    while (quote && quote[1] == '"')
        quote = strchr(quote + 2, '"');
    return quote;
}

/* Removes the quoting in place, and returns the new end. A tab inside becomes a space, since no
 * table that we write could hold it. */
static char *unquote(char *opening, const char *closing)
{
    char *to = opening;
    for (const char *from = opening + 1; from < closing; from += 1 + (*from == '"'))
        *to++ = *from == '\t' ? ' ' : *from;
    return to;
}

/* Adds the cell that starts here. Returns the start of the next, or NULL after the last. */
static char *take_cell(Cells *cells, char *start, char separator)
{
    start = skip_padding(start, separator);
    char *closing = *start == '"' ? closing_quote(start) : NULL;
    char *next = closing ? skip_padding(closing + 1, separator) : NULL;
    char *end;
    cells->open_quote |= *start == '"' && !closing;
    if (next && (*next == separator || !*next)) {
        end = unquote(start, closing);
    } else {
        end = next = strchrnul(start, separator);
        for (char *tab = start; separator != '\t' && (tab = memchr(tab, '\t', end - tab));)
            *tab = ' ';
    }
    next = *next ? next + 1 : NULL;
    while (end > start && end[-1] == ' ')
        end--;
    *end = '\0';

    if (cells->count == cells->item_capacity)
        cells->items = grow(cells->items, &cells->item_capacity, cells->count + 1, sizeof(char *));
    cells->items[cells->count++] = skip_padding(start, separator);
    if (end > start)
        cells->filled = cells->count;
    return next;
}

void cells_split(Cells *cells, const char *line, char separator)
{
    size_t size = strlen(line) + 1;
    cells->bytes = grow(cells->bytes, &cells->byte_capacity, size, 1);
    memcpy(cells->bytes, line, size);
    cells->count = cells->filled = 0;
    cells->open_quote = false;
    for (char *start = cells->bytes; start;)
        start = take_cell(cells, start, separator);
}

void cells_free(Cells *cells)
{
    free(cells->items);
    free(cells->bytes);
}

size_t cells_count_equal(const Cells *cells, const char *name)
{
    size_t count = 0;
    for (size_t i = 0; i < cells->filled; i++)
        count +=
            (cells->items[i][0] | ' ') == (name[0] | ' ') && !strcasecmp(cells->items[i], name);
    return count;
}
