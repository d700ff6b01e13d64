#include "isa/family.h"

#include <string.h>

#include "base/limits.h"
#include "base/memory.h"
#include "base/text.h"

enum { MAX_FAMILY_BYTES = 4096, LABELS = 26 };

typedef struct {
    const char *open, *close;
    char label; /* 0 for none */
    unsigned count;
} Group;

typedef struct {
    const char *start;
    size_t length;
} Alternative;

typedef struct {
    Place place;
    void (*visit)(char *, void *);
    void *context;
    size_t lines;
    struct {
        unsigned index, count; /* no count while the label is free */
    } chosen[LABELS];
} Expansion;

/* The `|` or `}` that ends the alternative at `start`, or the end of the string. */
static const char *alternative_end(const char *start)
{
    for (unsigned depth = 0; *start; start++) {
        if (depth == 0 && (*start == '|' || *start == '}'))
            break;
        depth += (*start == '{') - (*start == '}');
    }
    return start;
}

static bool find_group(const char *line, Place place, Group *group)
{
    for (const char *open = strchr(line, '{'); open; open = strchr(open + 1, '{')) {
        *group = (Group){.open = open, .close = open};
        do {
            group->close = alternative_end(group->close + 1);
            group->count++;
        } while (*group->close == '|');
        if (!*group->close)
            fail_at(place, "a '{' is never closed");
        if (open[1] >= 'a' && open[1] <= 'z' && open[2] == '=')
            group->label = open[1];
        if (group->count > 1)
            return true;
    }
    return false;
}

static Alternative alternative(const Group *group, unsigned index)
{
    const char *start = group->open + (group->label ? 3 : 1);
    while (index--)
        start = alternative_end(start) + 1;
    return (Alternative){start, alternative_end(start) - start};
}

/* The line with the group, and each later `$label`, replaced by one alternative. */
static char *substitute(const char *line, const Group *group, unsigned index)
{
    Alternative chosen = alternative(group, index);
    Text text = {0};
    text_add_bytes(&text, line, group->open - line);
    text_add_bytes(&text, chosen.start, chosen.length);
    for (const char *c = group->close + 1; *c; c++) {
        if (group->label && c[0] == '$' && c[1] == group->label) {
            text_add_bytes(&text, chosen.start, chosen.length);
            c++;
        } else {
            text_add_char(&text, *c);
        }
    }
    return text_release(&text);
}

static void expand(Expansion *expansion, char *line);

static void expand_alternative(Expansion *expansion, const char *line, const Group *group,
                               unsigned index)
{
    char *next = substitute(line, group, index);
    expand(expansion, next);
    free(next);
}

static void expand_labelled(Expansion *expansion, const char *line, const Group *group)
{
    unsigned *index = &expansion->chosen[group->label - 'a'].index;
    unsigned *count = &expansion->chosen[group->label - 'a'].count;
    if (*count && *count != group->count)
        fail_at(expansion->place, "the groups labelled '%c' have %u and %u alternatives",
                group->label, *count, group->count);
    if (*count) {
        expand_alternative(expansion, line, group, *index);
        return;
    }
    *count = group->count;
    for (*index = 0; *index < *count; ++*index)
        expand_alternative(expansion, line, group, *index);
    *count = 0;
}

static void expand(Expansion *expansion, char *line)
{
    Group group;
    if (strlen(line) > MAX_FAMILY_BYTES)
        fail_at(expansion->place, "a row of forms may have at most %d bytes", MAX_FAMILY_BYTES);
    if (!find_group(line, expansion->place, &group)) {
        if (++expansion->lines > MAX_FORMS)
            fail_at(expansion->place, "the family has more than %d forms", MAX_FORMS);
        expansion->visit(line, expansion->context);
    } else if (group.label) {
        expand_labelled(expansion, line, &group);
    } else {
        for (unsigned index = 0; index < group.count; index++)
            expand_alternative(expansion, line, &group, index);
    }
}

void family_expand(const char *line, Place place, void (*visit)(char *, void *), void *context)
{
    Expansion expansion = {place, visit, context};
    char *copy = copy_string(line);
    expand(&expansion, copy);
    free(copy);
}
