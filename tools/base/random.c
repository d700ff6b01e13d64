#include "base/random.h"

#include <math.h>
#include <string.h>

double random_normal(Random *random)
{
    double radius = sqrt(-2 * log(1 - random_unit(random)));
    return radius * cos(2 * M_PI * random_unit(random));
}

void random_shuffle(Random *random, void *items, size_t count, size_t size)
{
    for (size_t left = count; left > 1; left--) {
        char *last = (char *)items + (left - 1) * size;
        char *other = (char *)items + random_below(random, (uint32_t)left) * size;
        for (size_t i = 0; i < size; i++) {
            char byte = last[i];
            last[i] = other[i];
            other[i] = byte;
        }
    }
}

/* Caches store these hashes, so the function must never change. */
uint64_t hash_bytes(uint64_t seed, const void *bytes, size_t length)
{
    const unsigned char *at = bytes;
    uint64_t hash = hash_scramble(seed + 0x9e3779b97f4a7c15U * (length + 1));
    uint64_t word;
    for (; length >= sizeof word; at += sizeof word, length -= sizeof word) {
        memcpy(&word, at, sizeof word);
        hash = hash_scramble(hash ^ word);
    }
    for (word = 0; length; length--)
        word = word << 8 | at[length - 1];
    return hash_scramble(hash ^ word);
}

uint64_t hash_string(uint64_t seed, const char *string)
{
    return hash_bytes(seed, string, strlen(string));
}
