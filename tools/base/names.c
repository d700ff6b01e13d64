#include "base/names.h"

#include <string.h>

#include "base/memory.h"
#include "base/random.h"

typedef struct {
    char *string;
    uint32_t length;
    uint32_t hash;
} Name;

struct Names {
    Name *items;
    size_t capacity;
    uint32_t count;
    uint32_t *slots; /* open addressing; a name's number plus one, or 0 */
    size_t slot_count;
};

Names *names_new(void)
{
    Names *names = allocate(1, sizeof *names);
    names->slot_count = 16;
    names->slots = allocate(names->slot_count, sizeof *names->slots);
    return names;
}

void names_free(Names *names)
{
    if (!names)
        return;
    for (uint32_t i = 0; i < names->count; i++)
        free(names->items[i].string);
    free(names->items);
    free(names->slots);
    free(names);
}

/* The slot that holds the name, or the empty one where it belongs. */
static uint32_t *slot_for(const Names *names, const char *string, size_t length, uint32_t hash)
{
    for (size_t at = hash;; at++) {
        uint32_t *slot = &names->slots[at & (names->slot_count - 1)];
        if (!*slot)
            return slot;
        const Name *name = &names->items[*slot - 1];
        if (name->hash == hash && name->length == length && !memcmp(name->string, string, length))
            return slot;
    }
}

static void double_slots(Names *names)
{
    free(names->slots);
    names->slot_count *= 2;
    names->slots = allocate(names->slot_count, sizeof *names->slots);
    for (uint32_t i = 0; i < names->count; i++) {
        const Name *name = &names->items[i];
        *slot_for(names, name->string, name->length, name->hash) = i + 1;
    }
}

uint32_t names_add_bytes(Names *names, const char *name, size_t length)
{
    uint32_t hash = (uint32_t)hash_bytes(0, name, length);
    uint32_t *slot = slot_for(names, name, length, hash);
    if (*slot)
        return *slot - 1;
    names->items = grow(names->items, &names->capacity, names->count + 1, sizeof *names->items);
    names->items[names->count] = (Name){copy_substring(name, length), (uint32_t)length, hash};
    *slot = ++names->count;
    if (2 * (size_t)names->count > names->slot_count)
        double_slots(names);
    return names->count - 1;
}

uint32_t names_add(Names *names, const char *name)
{
    return names_add_bytes(names, name, strlen(name));
}

uint32_t names_find_bytes(const Names *names, const char *name, size_t length)
{
    uint32_t slot = *slot_for(names, name, length, (uint32_t)hash_bytes(0, name, length));
    return slot ? slot - 1 : NO_NAME;
}

uint32_t names_find(const Names *names, const char *name)
{
    return names_find_bytes(names, name, strlen(name));
}

const char *names_get(const Names *names, uint32_t number)
{
    return names->items[number].string;
}

uint32_t names_count(const Names *names)
{
    return names->count;
}
