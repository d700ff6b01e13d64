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
    uint32_t *buckets; /* open addressing; a name's number plus one, or 0 */
    size_t bucket_count;
};

Names *names_new(void)
{
    Names *names = allocate(1, sizeof *names);
    names->bucket_count = 16;
    names->buckets = allocate(names->bucket_count, sizeof *names->buckets);
    return names;
}

void names_free(Names *names)
{
    if (!names)
        return;
    for (uint32_t i = 0; i < names->count; i++)
        free(names->items[i].string);
    free(names->items);
    free(names->buckets);
    free(names);
}

/* The bucket that holds the name, or the empty one where it belongs. */
static uint32_t *bucket_for(const Names *names, const char *string, size_t length, uint32_t hash)
{
    for (size_t at = hash;; at++) {
        uint32_t *bucket = &names->buckets[at & (names->bucket_count - 1)];
        if (!*bucket)
            return bucket;
        const Name *name = &names->items[*bucket - 1];
        if (name->hash == hash && name->length == length && !memcmp(name->string, string, length))
            return bucket;
    }
}

static void double_buckets(Names *names)
{
    free(names->buckets);
    names->bucket_count *= 2;
    names->buckets = allocate(names->bucket_count, sizeof *names->buckets);
    for (uint32_t i = 0; i < names->count; i++) {
        const Name *name = &names->items[i];
        *bucket_for(names, name->string, name->length, name->hash) = i + 1;
    }
}

uint32_t names_add_bytes(Names *names, const char *name, size_t length)
{
    uint32_t hash = (uint32_t)hash_bytes(0, name, length);
    uint32_t *bucket = bucket_for(names, name, length, hash);
    if (*bucket)
        return *bucket - 1;
    names->items = grow(names->items, &names->capacity, names->count + 1, sizeof *names->items);
    names->items[names->count] = (Name){copy_substring(name, length), (uint32_t)length, hash};
    *bucket = ++names->count;
    if (2 * (size_t)names->count > names->bucket_count)
        double_buckets(names);
    return names->count - 1;
}

uint32_t names_add(Names *names, const char *name)
{
    return names_add_bytes(names, name, strlen(name));
}

uint32_t names_find_bytes(const Names *names, const char *name, size_t length)
{
    uint32_t bucket = *bucket_for(names, name, length, (uint32_t)hash_bytes(0, name, length));
    return bucket ? bucket - 1 : NO_NAME;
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
