#include "search/kinship.h"

#include <ctype.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "base/memory.h"
#include "base/random.h"

enum {
    MAX_FEATURES = 48,
    FEATURE_BUCKETS = 1 << 18,
    LONGEST_PREFIX = 5,
    NEAREST = 8,
    WINDOW = 300, /* forms compared on either side in the order of time; keeps the work linear */
};

static const float twin_nats = 1.2F, congruent_nats = 2;
static const float same_time = 0.008F; /* a relative gap in the time alone that halves a likeness */

typedef struct {
    uint32_t form;
    float log_cycles, norm;
    const char *name;
    uint32_t features[MAX_FEATURES], feature_count;
} Portrait;

static void add_feature(Portrait *portrait, uint64_t role, const char *text, size_t length)
{
    uint32_t feature = hash_bytes(role, text, length) % FEATURE_BUCKETS;
    for (uint32_t i = 0; i < portrait->feature_count; i++)
        if (portrait->features[i] == feature)
            return;
    if (portrait->feature_count < MAX_FEATURES)
        portrait->features[portrait->feature_count++] = feature;
}

static size_t span(const char *text, bool of_word)
{
    size_t length = 0;
    while (text[length] && (isalnum((unsigned char)text[length]) != 0) == of_word)
        length++;
    return length;
}

/* The first word is taken for the mnemonic, whose beginnings tell its family. The rest are the
 * operands, which count as a whole, word by word, and in pairs of words. */
static void describe(Portrait *portrait)
{
    const char *word = portrait->name + span(portrait->name, false);
    size_t length = span(word, true);
    add_feature(portrait, 0, word, length);
    for (size_t prefix = 2; prefix <= length && prefix <= LONGEST_PREFIX; prefix++)
        add_feature(portrait, 1, word, prefix);
    const char *rest = word + length, *previous = rest;
    if (*rest)
        add_feature(portrait, 2, rest, strlen(rest));
    for (word = rest; *(word += span(word, false)); previous = word, word += length) {
        length = span(word, true);
        add_feature(portrait, 3, word, length);
        add_feature(portrait, 4, previous, (size_t)(word - previous) + length);
    }
}

/* A rare feature says more than a common one. Returns the weights by feature. */
static float *weigh_features(Portrait *portraits, uint32_t count)
{
    float *weights = allocate(FEATURE_BUCKETS, sizeof *weights);
    for (uint32_t i = 0; i < count; i++)
        for (uint32_t f = 0; f < portraits[i].feature_count; f++)
            weights[portraits[i].features[f]]++;
    for (uint32_t feature = 0; feature < FEATURE_BUCKETS; feature++)
        if (weights[feature] > 0)
            weights[feature] = logf((float)(count + 1) / weights[feature]);
    for (uint32_t i = 0; i < count; i++)
        for (uint32_t f = 0; f < portraits[i].feature_count; f++)
            portraits[i].norm += weights[portraits[i].features[f]];
    return weights;
}

static int by_time(const void *left, const void *right)
{
    const Portrait *a = left, *b = right;
    if (a->log_cycles != b->log_cycles)
        return a->log_cycles < b->log_cycles ? -1 : 1;
    return strcmp(a->name, b->name);
}

/* From 0 to 1. `own` holds the weights of a's features and zero elsewhere. */
static float likeness(const Portrait *a, const Portrait *b, const float *own)
{
    float shared = 0;
    for (uint32_t f = 0; f < b->feature_count; f++)
        shared += own[b->features[f]];
    float apart = (a->log_cycles - b->log_cycles) / same_time;
    return shared / sqrtf(a->norm * b->norm + 1e-6F) / (1 + apart * apart);
}

static void find_nearest(const Portrait *portraits, uint32_t count, uint32_t at, const float *own,
                         Bond nearest[NEAREST])
{
    for (uint32_t i = at > WINDOW ? at - WINDOW : 0; i < count && i <= at + WINDOW; i++) {
        Bond bond = {portraits[i].form, twin_nats * likeness(&portraits[at], &portraits[i], own)};
        if (i == at || bond.nats <= nearest[NEAREST - 1].nats)
            continue;
        uint32_t rank = NEAREST - 1;
        for (; rank > 0 && nearest[rank - 1].nats < bond.nats; rank--)
            nearest[rank] = nearest[rank - 1];
        nearest[rank] = bond;
    }
}

/* `chosen` holds `each` bonds per form, listed at that form only. */
static Kinship list_both_ways(const Bond *chosen, uint32_t count, uint32_t each)
{
    uint32_t *first = allocate(count + 1, sizeof *first);
    for (uint32_t i = 0; i < count * each; i++) {
        first[i / each] += chosen[i].nats > 0;
        first[chosen[i].form] += chosen[i].nats > 0;
    }
    for (uint32_t form = 0; form < count; form++)
        first[form + 1] += first[form];
    Bond *bonds = allocate(first[count], sizeof *bonds);
    for (uint32_t i = 0; i < count * each; i++) {
        if (chosen[i].nats > 0) {
            bonds[--first[i / each]] = chosen[i];
            bonds[--first[chosen[i].form]] = (Bond){i / each, chosen[i].nats};
        }
    }
    return (Kinship){first, bonds};
}

Kinship kinship_new(const Names *forms, const float *alone, const uint32_t *representatives)
{
    uint32_t count = names_count(forms), each = NEAREST + 1;
    Portrait *portraits = allocate(count, sizeof *portraits);
    for (uint32_t form = 0; form < count; form++) {
        portraits[form] = (Portrait){form, logf(alone[form]), 0, names_get(forms, form)};
        describe(&portraits[form]);
    }
    float *weights = weigh_features(portraits, count);
    qsort(portraits, count, sizeof *portraits, by_time);

    Bond *chosen = allocate((size_t)count * each, sizeof *chosen);
    float *own = allocate(FEATURE_BUCKETS, sizeof *own);
    for (uint32_t i = 0; i < count; i++) {
        const Portrait *portrait = &portraits[i];
        Bond *bonds = &chosen[portrait->form * each];
        for (uint32_t f = 0; f < portrait->feature_count; f++)
            own[portrait->features[f]] = weights[portrait->features[f]];
        find_nearest(portraits, count, i, own, bonds);
        for (uint32_t f = 0; f < portrait->feature_count; f++)
            own[portrait->features[f]] = 0;
        uint32_t representative = representatives ? representatives[portrait->form] : NO_NAME;
        if (representative != NO_NAME && representative != portrait->form)
            bonds[NEAREST] = (Bond){representative, congruent_nats};
    }
    Kinship kinship = list_both_ways(chosen, count, each);
    free(own);
    free(chosen);
    free(weights);
    free(portraits);
    return kinship;
}

void kinship_free(Kinship *kinship)
{
    free(kinship->first);
    free(kinship->bonds);
}
