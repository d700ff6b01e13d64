#include "asm/statements.h"

#include <ctype.h>
#include <string.h>

#include "asm/words.h"
#include "base/memory.h"

Statements statements_new(Dialect dialect)
{
    return (Statements){
        .spelling = {{dialect}, names_new()}, .labels = names_new(), .declared = names_new()};
}

void statements_free(Statements *statements)
{
    for (size_t i = 0; i < statements->count; i++) {
        free(statements->items[i].text);
        free(statements->items[i].written);
    }
    free(statements->items);
    free(statements->cases);
    names_free(statements->spelling.renamed);
    names_free(statements->labels);
    names_free(statements->declared);
}

void statements_add(Statements *statements, Statement statement, const char *text)
{
    statement.text = copy_string(text);
    statements->items =
        grow(statements->items, &statements->capacity, statements->count + 1, sizeof statement);
    statements->items[statements->count++] = statement;
}

const char *marker_in_comment(char *comment, bool *begins)
{
    comment += strspn(comment, "#/;* \t");
    if (!starts_with(comment, "LLVM-MCA-") && !starts_with(comment, "OSACA-"))
        return NULL;
    char *word = comment + strlen(*comment == 'L' ? "LLVM-MCA-" : "OSACA-");
    if (!first_word_in(word, "begin end"))
        return NULL;
    *begins = toupper((unsigned char)*word) == 'B';
    return *comment == 'L' ? trim(word + word_length(word)) : "";
}

void statements_add_comment(Statements *statements, Statement statement, char *comment)
{
    bool begins;
    const char *name = marker_in_comment(comment, &begins);
    if (!name)
        return;
    statement.kind = begins ? STATEMENT_BEGIN : STATEMENT_END;
    statements_add(statements, statement, name);
}
