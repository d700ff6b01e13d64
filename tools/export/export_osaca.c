/* OSACA's machine model. It finds an instruction by its mnemonic and the classes of its operands,
 * and takes the first entry that fits. */
#include <math.h>
#include <string.h>

#include "analyze/words.h"
#include "base/memory.h"
#include "export/export.h"
#include "export/osaca_operands.h"
#include "export/spellings.h"
#include "io/quote.h"

typedef struct {
    const Entries *entries;
    Arch arch;
    Simulator *simulator;
    Names *keys;  /* the mnemonics and operands that have an entry */
    Text indexed; /* entries that must precede the more general ones */
    Text general;
} Model;

static const char *const conditions[] = {
    "o", "no", "b c nae", "ae nb nc", "e z",   "ne nz", "be na", "a nbe",
    "s", "ns", "p pe",    "np po",    "l nge", "ge nl", "le ng", "g nle",
};

static void add_pressure(Text *text, const Decomposition *cost)
{
    text_add(text, "[");
    for (size_t i = 0; cost && i < cost->uop_count; i++) {
        Text ports = {0};
        ports_format(cost->uops[i].ports, &ports);
        text_printf(text, "%s[%u, '%s']", i ? ", " : "", cost->uops[i].count, ports.bytes + 1);
        text_free(&ports);
    }
    text_add(text, "]");
}

static void add_header(Text *text, const Costing *costing, const char *name)
{
    bool arm = costing->arch == ARCH_AARCH64;
    text_add(text, "# A machine model for OSACA, written by pm-export " PMKIT_VERSION ".\n");
    text_add(text, "osaca_version: 0.7.0\nmicro_architecture: ");
    quote_json(text, name);
    text_add(text, "\narch_code: ");
    quote_json(text, name);
    text_printf(text, "\nisa: %s\nhidden_loads: false\nports: [", arm ? "aarch64" : "x86");
    for (unsigned port = 0; port < mapping_port_count(costing->mapping); port++)
        text_printf(text, "%s'%c'", port ? ", " : "", port_name(port));
    text_add(text, "]\nport_model_scheme: Ports inferred from timings by pmkit\nload_latency: {");
    for (const char *kind = arm ? "w x b h s d q v" : "gpr mm xmm ymm zmm"; *kind;) {
        int length = (int)word_length(kind);
        text_printf(text, "%.*s: %.10g%s", length, kind, costing->load_latency,
                    kind[length] ? ", " : "}\n");
        kind = skip_blanks(kind + length);
    }
    text_add(text, "load_throughput: []\nload_throughput_default: ");
    add_pressure(text, costing->load ? costing_cost(costing, costing->load) : NULL);
    text_add(text, "\nstore_throughput: []\nstore_throughput_default: ");
    add_pressure(text, costing->store ? costing_cost(costing, costing->store) : NULL);
    text_add(text, "\nstore_to_load_forward_latency: 0\np_index_latency: 1\ninstruction_forms:\n");
}

/* Returns whether the entry is new. */
static bool add_entry(Model *model, const Entry *entry, const char *mnemonic, const char *operands)
{
    const Mapping *mapping = model->entries->costing->mapping;
    char *key = format_string("%s %s", mnemonic, operands);
    uint32_t known = names_count(model->keys);
    bool is_new = names_add(model->keys, key) == known;
    free(key);
    if (!is_new)
        return false;
    bool specific = strstr(operands, "index: gpr") || strstr(operands, "index: ~");
    Text *text = specific ? &model->indexed : &model->general;
    text_add(text, "- name: ");
    quote_json(text, mnemonic);
    text_add(text, "\n  form: ");
    quote_json(text, entry->name);
    text_printf(text, "\n  operands: %s\n  port_pressure: ", operands);
    add_pressure(text, entry->cost);
    text_printf(text, "\n  throughput: %.6f\n  latency: ",
                cycles_alone(model->simulator, names_find(mapping->forms, entry->name)));
    /* A store has no result, so nothing is missing if it has no latency. */
    bool only_stores = entry->memory && entry->memory->access == ACCESS_WRITE;
    quote_json_number(text, only_stores && isnan(entry->latency) ? 0 : entry->latency);
    text_add(text, "\n");
    return true;
}

/* Compilers write `cmovnb` and `sal` where objdump has `cmovae` and `shl`. */
static void add_synonyms(Model *model, const Entry *entry, const char *mnemonic,
                         const char *operands)
{
    int stem = starts_with(mnemonic, "cmov") ? 4 : starts_with(mnemonic, "set") ? 3 : 0;
    for (size_t i = 0; stem && i < COUNT_OF(conditions); i++) {
        if (!first_word_in(mnemonic + stem, conditions[i]))
            continue;
        for (const char *word = conditions[i]; *word;
             word = skip_blanks(word + word_length(word))) {
            char *synonym = format_string("%.*s%.*s", stem, mnemonic, (int)word_length(word), word);
            add_entry(model, entry, synonym, operands);
            free(synonym);
        }
    }
    if (first_word_in(mnemonic, "shl shlb shlw shll shlq")) {
        const char synonym[] = {'s', 'a', 'l', mnemonic[3], '\0'};
        add_entry(model, entry, synonym, operands);
    }
}

/* Enters the form under each of its names: with a size suffix, without, and in Intel syntax. */
static bool add_form(Model *model, const Entry *entry, const char *suffixed, const char *plain)
{
    if (!suffixed || !plain || (model->arch == ARCH_X86_64 && prefix_length(plain)))
        return false;
    const char *spellings[] = {suffixed, plain, entry->example};
    bool indexed = entry->memory && entry->memory->addressing == ADDRESS_INDEXED, added = false;
    Text operands = {0};
    osaca_operands(model->arch, plain + word_length(plain), indexed, &operands);
    for (size_t i = 0; i < (model->arch == ARCH_X86_64 ? COUNT_OF(spellings) : 1); i++) {
        char *mnemonic = copy_substring(spellings[i], word_length(spellings[i]));
        if (*mnemonic && strcspn(mnemonic, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == strlen(mnemonic)) {
            added |= add_entry(model, entry, mnemonic, operands.bytes);
            add_synonyms(model, entry, mnemonic, operands.bytes);
        }
        free(mnemonic);
    }
    text_free(&operands);
    return added;
}

/* OSACA gives no result for a loop with an unknown instruction, and every loop has a branch. */
static void add_branches(Text *text, Arch arch)
{
    static const char rest[] = "{class: identifier}]\n  port_pressure: []\n  throughput: 0\n"
                               "  latency: 0\n";
    if (arch == ARCH_AARCH64) {
        text_add(text, "- name: [b");
        for (const char *c = "eqnecscchslomiplvsvchilsgeltgtle"; *c; c += 2)
            text_printf(text, ", b.%.2s, b%.2s", c, c);
        text_printf(text, "]\n  operands: [%s", rest);
        text_printf(text, "- name: [cbz, cbnz]\n  operands: [{class: register, prefix: '*'}, %s",
                    rest);
        text_printf(text,
                    "- name: [tbz, tbnz]\n  operands: [{class: register, prefix: '*'}, "
                    "{class: immediate, imd: int}, %s",
                    rest);
        return;
    }
    text_add(text, "- name: [jmp");
    for (size_t i = 0; i < COUNT_OF(conditions); i++)
        for (const char *word = conditions[i]; *word; word = skip_blanks(word + word_length(word)))
            text_printf(text, ", j%.*s", (int)word_length(word), word);
    text_printf(text, "]\n  operands: [%s", rest);
}

void export_osaca(const Entries *entries, const char *name, Text *text)
{
    const Costing *costing = entries->costing;
    bool arm = costing->arch == ARCH_AARCH64;
    char **suffixed = spell_by_objdump(entries, arm ? NULL : "-Matt,suffix");
    char **plain = spell_by_objdump(entries, arm ? NULL : "-Matt");
    Model model = {entries, costing->arch, simulator_new(costing->mapping), names_new()};
    Text left_out = {0};
    for (size_t i = 0; i < entries->count; i++) {
        if (!add_form(&model, &entries->items[i], suffixed[i], plain[i])) {
            text_add(&left_out, "\n- ");
            quote_json(&left_out, entries->items[i].name);
        }
    }
    add_header(text, costing, name);
    text_printf(text, "%s%s", text_string(&model.indexed), text_string(&model.general));
    add_branches(text, costing->arch);
    text_printf(text,
                "# Forms that OSACA cannot tell from one above, or whose instruction is unknown.\n"
                "forms_left_out:%s\n",
                left_out.length ? left_out.bytes : " []");
    text_free(&left_out);
    text_free(&model.indexed);
    text_free(&model.general);
    names_free(model.keys);
    simulator_free(model.simulator);
    spellings_free(suffixed, entries);
    spellings_free(plain, entries);
}
