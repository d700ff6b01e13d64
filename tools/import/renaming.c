#include "import/renaming.h"

#include <string.h>

#include "base/memory.h"
#include "io/writer.h"
#include "isa/insn.h"
#include "isa/stand_in.h"
#include "tables/mixes.h"

typedef struct {
    Mix mix; /* in the mapping's forms; empty if the name stays unknown */
    Likeness likeness;
    bool is_pmevo_name;
} Replacement;

struct Renaming {
    const Names *forms;
    Names *written; /* the names in those mixes that needed renaming */
    Replacement *replacements;
    size_t count, capacity;
    Mix as_written;
    size_t mixes[LIKENESS_COUNT]; /* by the worst of their replacements */
};

Renaming *renaming_new(const Names *forms)
{
    Renaming *renaming = allocate(1, sizeof *renaming);
    renaming->forms = forms;
    renaming->written = names_new();
    return renaming;
}

void renaming_free(Renaming *renaming)
{
    for (size_t i = 0; i < renaming->count; i++)
        mix_free(&renaming->replacements[i].mix);
    free(renaming->replacements);
    mix_free(&renaming->as_written);
    names_free(renaming->written);
    free(renaming);
}

/* `text` is the whole mix, which tells the architecture better than one name does. */
static Replacement find_replacement(const Names *forms, const char *name, const char *text,
                                    Place place)
{
    Replacement replacement = {0};
    if (names_find(forms, name) != NO_NAME) {
        mix_add(&replacement.mix, names_find(forms, name), 1);
        return replacement;
    }
    Forms *spelled = forms_new();
    if (strstr(name, "((") && insn_add(spelled, insn_arch(text), name, place)) {
        StandIn stand_in = stand_in_for(spelled->of, forms);
        for (unsigned i = 0; i < stand_in.part_count; i++)
            mix_add(&replacement.mix, names_find(forms, stand_in.parts[i]->name), 1);
        replacement.likeness = stand_in.likeness;
        replacement.is_pmevo_name = true;
    }
    forms_free(spelled);
    return replacement;
}

static void learn_new_names(Renaming *renaming, const char *text, Place place)
{
    size_t needed = names_count(renaming->written);
    renaming->replacements =
        grow(renaming->replacements, &renaming->capacity, needed, sizeof(Replacement));
    for (; renaming->count < needed; renaming->count++)
        renaming->replacements[renaming->count] = find_replacement(
            renaming->forms, names_get(renaming->written, renaming->count), text, place);
}

char *renaming_parse(Renaming *renaming, Mix *mix, const char *text, Place place)
{
    char *unknown = mix_parse_known(mix, text, renaming->forms, place);
    if (!unknown || !strstr(unknown, "(("))
        return unknown;
    free(unknown);
    Mix *written = &renaming->as_written;
    mix_parse(written, text, renaming->written, place);
    learn_new_names(renaming, text, place);
    mix_clear(mix);
    Likeness worst = LIKENESS_SAME;
    for (const Term *term = written->terms; term < written->terms + written->term_count; term++) {
        const Replacement *replacement = &renaming->replacements[term->form];
        if (replacement->mix.term_count == 0)
            return copy_string(names_get(renaming->written, term->form));
        for (size_t i = 0; i < replacement->mix.term_count; i++) {
            Term part = replacement->mix.terms[i];
            mix_add(mix, part.form, part.count * term->count);
        }
        if (replacement->likeness > worst)
            worst = replacement->likeness;
    }
    renaming->mixes[worst]++;
    return NULL;
}

void renaming_report(const Renaming *renaming)
{
    size_t forms[LIKENESS_COUNT] = {0};
    const size_t *mixes = renaming->mixes;
    for (size_t i = 0; i < renaming->count; i++) {
        const Replacement *replacement = &renaming->replacements[i];
        forms[replacement->likeness] += replacement->is_pmevo_name && replacement->mix.term_count;
    }
    size_t inexact = mixes[LIKENESS_RELATED] + mixes[LIKENESS_SIMILAR];
    if (inexact + mixes[LIKENESS_SAME] == 0)
        return;
    note("of the forms in PMEvo's names, the mapping has %zu; related forms stand in for %zu and "
         "merely similar ones for %zu, in %zu of %zu mixes (pm-import --mapping lists them)",
         forms[LIKENESS_SAME], forms[LIKENESS_RELATED], forms[LIKENESS_SIMILAR], inexact,
         inexact + mixes[LIKENESS_SAME]);
}

void renaming_write(const Renaming *renaming, Destination destination)
{
    static const char *const likeness_names[LIKENESS_COUNT] = {"same", "related", "similar"};
    Writer *out = writer_open(destination, "form\tmix\tlikeness");
    Text mix = {0};
    for (size_t i = 0; i < renaming->count; i++) {
        const Replacement *replacement = &renaming->replacements[i];
        text_clear(&mix);
        mix_format(&replacement->mix, renaming->forms, &mix);
        writer_cell(out, names_get(renaming->written, i));
        writer_cell(out, mix.length ? text_string(&mix) : "-");
        writer_cell(out, mix.length ? likeness_names[replacement->likeness] : "-");
        writer_end_row(out);
    }
    text_free(&mix);
    writer_close(out);
}
