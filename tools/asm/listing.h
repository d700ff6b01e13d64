/* Machine code as objdump spells it, whatever the user's file looked like. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/names.h"
#include "isa/match.h"

#define NO_ADDRESS UINT64_MAX

enum { MAX_INSTRUCTION_BYTES = 15 };

/* One instruction. Its strings belong to the Listing. */
typedef struct {
    const char *decoded;  /* objdump's text, in Intel syntax on x86-64; NULL if rejected */
    const char *written;  /* the user's text, where there is one */
    const char *problem;  /* why the assembler rejected it */
    const char *function; /* or NULL */
    size_t line;          /* 0 in a binary */
    uint64_t address;
    uint64_t target; /* of a direct branch within the section, else NO_ADDRESS */
    uint32_t section;
    Role role;
    const char *symbol; /* what its address operand refers to, or NULL; comparable with == */
    int64_t symbol_offset;
    uint8_t
        bytes[MAX_INSTRUCTION_BYTES]; /* in memory order; fields for the linker are not filled */
    uint8_t length;                   /* 0 if rejected */
} Line;

/* A comment that opens or closes a region, before instruction `position`. */
typedef struct {
    bool begins;
    const char *name; /* "" for none */
    size_t position;
} Marker;

typedef struct {
    Arch arch;
    Line *lines;
    size_t count, capacity;
    Marker *markers;
    size_t marker_count;
    Names *strings;
} Listing;

Listing *listing_new(Arch arch);
void listing_free(Listing *code);

/* Valid until the next call. */
Line *listing_append(Listing *code, Line line);

/* A copy that lasts as long as the code. Equal strings share one; NULL stays NULL. */
const char *listing_keep(Listing *code, const char *string);

/* The length of the x86 prefix word, such as `lock`, that the text starts with, or 0. */
size_t prefix_length(const char *instruction);
