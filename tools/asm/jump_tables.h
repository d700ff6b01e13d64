/* Where the indirect jump of a switch, or of a computed goto, can lead. */
#pragma once

#include "asm/listing.h"

/* A jump whose target comes from an indexed load, and the table that it loads from. */
typedef struct {
    const Line *jump;
    const char *symbol; /* "" if `offset` is an address */
    uint64_t offset;
    unsigned entry_bytes;
    size_t count; /* of entries, by the check before the jump; 0 if there is none */
} TableUse;

/* Adds the targets that it finds. */
typedef void TableReader(const void *context, const Listing *code, TableUse use, JumpTable *table);

void jump_table_add(JumpTable *table, uint64_t target);
void jump_tables_read(Listing *code, TableReader *reader, const void *context);

/* A jump whose table is still unknown is taken to lead to the code that follows it in its function
 * and that nothing else reaches. */
void jump_tables_guess(Listing *code);
