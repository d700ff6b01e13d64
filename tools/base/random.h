/* Seeded random numbers (SplitMix64) and hashing; the same on every machine. */
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t state;
} Random;

static inline uint64_t hash_scramble(uint64_t x)
{
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9U;
    x = (x ^ (x >> 27)) * 0x94d049bb133111ebU;
    return x ^ (x >> 31);
}

static inline uint64_t random_next(Random *random)
{
    return hash_scramble(random->state += 0x9e3779b97f4a7c15U);
}

/* One of many independent streams that a seed gives, such as one per thread or per mix. */
static inline Random random_stream(uint64_t seed, uint64_t stream)
{
    Random first = {seed};
    return (Random){hash_scramble(random_next(&first) ^ stream) + stream};
}

/* Uniform in 0 .. bound - 1. */
static inline uint32_t random_below(Random *random, uint32_t bound)
{
    return (uint32_t)(((random_next(random) >> 32) * bound) >> 32);
}

/* Uniform in [0, 1). */
static inline double random_unit(Random *random)
{
    return (double)(random_next(random) >> 11) * 0x1p-53;
}

double random_normal(Random *random);
void random_shuffle(Random *random, void *items, size_t count, size_t size);

uint64_t hash_bytes(uint64_t seed, const void *bytes, size_t length);
uint64_t hash_string(uint64_t seed, const char *string);
