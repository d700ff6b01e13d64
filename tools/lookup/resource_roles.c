#include "lookup/resource_roles.h"

#include "base/memory.h"

/* A group that holds less of the cycles is introduced by "partly". */
#define CLEAR_SHARE 0.75

#define KIND(name) (1U << WORK_##name)

/* A group is a kind of work at a width. Among equally good ones, the first is taken. */
static const struct {
    const char *name;
    uint32_t kinds;
} operations[] = {
    {"divider", KIND(DIVIDE) | KIND(FP_DIVIDE)},
    {"loads", KIND(LOAD)},
    {"stores", KIND(STORE)},
    {"loads and stores", KIND(LOAD) | KIND(STORE)},
    {"ALU operations", KIND(ALU) | KIND(VECTOR_ALU)},
    {"shifts", KIND(SHIFT) | KIND(VECTOR_SHIFT)},
    {"multiplies", KIND(MULTIPLY) | KIND(VECTOR_MULTIPLY) | KIND(FP_MULTIPLY)},
    {"bit counts", KIND(BIT_COUNT)},
    {"shuffles", KIND(SHUFFLE)},
    {"FP adds", KIND(FP_ADD)},
    {"conversions", KIND(CONVERT)},
    {"crypto operations", KIND(CRYPTO)},
    {"mask operations", KIND(MASK)},
    {"transfers between register banks", KIND(TRANSFER)},
    {"x87 operations", KIND(X87)},
    {"instructions", UINT32_MAX},
};

static const struct {
    const char *name;
    unsigned least_bits, most_bits;
} widths[] = {
    {"", 0, UINT32_MAX},    {"integer ", 0, 0},     {"vector ", 1, UINT32_MAX},
    {"128-bit ", 128, 128}, {"256-bit ", 256, 256}, {"512-bit ", 512, 512},
};

typedef struct {
    size_t operation, width;
    double recall; /* the group's share of all the cycles on the resource */
    double score;  /* F1: the harmonic mean of that and of the share of the group that uses it */
} Group;

static Group score_group(const Mapping *mapping, const FormWork *work, uint32_t resource,
                         Group group)
{
    double cycles = 0, group_cycles = 0, members = 0, using_members = 0;
    for (uint32_t form = 0; form < names_count(mapping->forms); form++) {
        double used = work[form].kinds ? mapping->of[form].resources[resource] : 0;
        cycles += used;
        if (work[form].kinds & operations[group.operation].kinds &&
            work[form].vector_bits >= widths[group.width].least_bits &&
            work[form].vector_bits <= widths[group.width].most_bits) {
            group_cycles += used;
            members++;
            using_members += used > 0;
        }
    }
    if (using_members > 0) {
        double precision = using_members / members;
        group.recall = group_cycles / cycles;
        group.score = 2 * precision * group.recall / (precision + group.recall);
    }
    return group;
}

char *resource_role(const Mapping *mapping, const FormWork *work, uint32_t resource)
{
    Group best = {0};
    for (size_t width = 0; width < COUNT_OF(widths); width++) {
        for (size_t operation = 0; operation < COUNT_OF(operations); operation++) {
            Group group = score_group(mapping, work, resource, (Group){operation, width});
            best = group.score > best.score ? group : best;
        }
    }
    if (best.score == 0)
        return NULL;
    if (best.width == 0 && operations[best.operation].kinds == UINT32_MAX)
        return copy_string("instructions of many kinds");
    return format_string("%s%s%s", best.recall < CLEAR_SHARE ? "partly " : "",
                         widths[best.width].name, operations[best.operation].name);
}
