#include "isa/insn.h"

#include <ctype.h>
#include <string.h>

#include "base/memory.h"
#include "isa/effects.h"
#include "isa/features.h"
#include "isa/operands.h"

enum { MAX_INSN_BYTES = 400 };

Arch insn_arch(const char *text)
{
    if (strstr(text, ":F:") || strstr(text, ")),_((MIMM") || strstr(text, ")), ((MIMM"))
        return ARCH_AARCH64;
    if (strstr(text, ":V:") || strstr(text, "ptr") || strstr(text, "((IMM"))
        return ARCH_X86_64;
    /* PMEvo writes x86 in capitals. */
    return isupper((unsigned char)text[strspn(text, "_ \t\n")]) ? ARCH_X86_64 : ARCH_AARCH64;
}

/* PMEvo's operands, in lower case and without needless blanks, and the placeholders that they
 * become. */
typedef struct {
    const char *text, *type;
} Spelling;

#define ADDRESS " ptr [((mem:64))+((mimm:16))]"

static const Spelling x86_64_types[] = {
    {"g:8))", "r8"},    {"g:16))", "r16"},  {"g:32))", "r32"},  {"g:64))", "r64"},
    {"v:128))", "xmm"}, {"v:256))", "ymm"}, {"v:512))", "zmm"}, {0},
};
static const Spelling aarch64_types[] = {
    {"g:32))", "w"},  {"g:64))", "x"},  {"f:8))", "b"},
    {"f:16))", "h"},  {"f:32))", "s"},  {"f:64))", "d"},
    {"f:128))", "q"}, {"f:vec))", "v"}, {0},
};
static const Spelling x86_64_operands[] = {
    {"byte" ADDRESS, "<r:m8>"},      {"word" ADDRESS, "<r:m16>"},
    {"dword" ADDRESS, "<r:m32>"},    {"qword" ADDRESS, "<r:m64>"},
    {"xmmword" ADDRESS, "<r:m128>"}, {"ymmword" ADDRESS, "<r:m256>"},
    {"zmmword" ADDRESS, "<r:m512>"}, {"((imm:8))", "<i8>"},
    {"((imm:16))", "<i16>"},         {"((imm:32))", "<i32>"},
    {"((imm:64))", "<i64>"},         {"((div:8))", "<r:r8>"},
    {"((div:16))", "<r:r16>"},       {"((div:32))", "<r:r32>"},
    {"((div:64))", "<r:r64>"},       {"((mem:64))", "<r:r64>"},
    {"((mimm:16))", "64"},           {0},
};
static const Spelling aarch64_operands[] = {
    {"[((mem:64)), ((mimm:16))]", "<r:m64>"},
    {"[((mem:64))]", "<r:m64b>"},
    {"((div:32))", "<r:w>"},
    {"((div:64))", "<r:x>"},
    {0},
};
static const Spelling register_marks[] = {
    {"((reg:r:", "<r:"}, {"((reg:w:", "<w:"}, {"((reg:rw:", "<rw:"}, {0}};

/* Lower case, with one blank after a comma or between two words and no other. */
static void add_plain(Text *plain, const char *name)
{
    for (const char *c = name + strspn(name, "_"); *c; c++) {
        if (*c == '_') {
            c += strspn(c, "_") - 1;
            if (c[1] && !strchr("+*],", c[1]) &&
                !strchr("+*[ ", text_string(plain)[plain->length - 1]))
                text_add_char(plain, ' ');
        } else {
            text_add_char(plain, (char)tolower((unsigned char)*c));
            text_add(plain, *c == ',' ? " " : "");
        }
    }
}

static bool replace(const char **text, const Spelling *spellings, Text *out)
{
    for (; spellings->text; spellings++) {
        if (starts_with(*text, spellings->text)) {
            *text += strlen(spellings->text);
            text_add(out, spellings->type);
            return true;
        }
    }
    return false;
}

static bool translate(Arch arch, const char *text, Text *out)
{
    bool is_x86 = arch == ARCH_X86_64;
    unsigned placeholders = 0, commas = 0;
    int braces = 0;
    if (!isalpha((unsigned char)*text))
        return false;
    while (*text && braces >= 0) {
        if (replace(&text, register_marks, out)) {
            if (!replace(&text, is_x86 ? x86_64_types : aarch64_types, out))
                return false;
            text_add_char(out, '>');
            placeholders++;
        } else if (replace(&text, is_x86 ? x86_64_operands : aarch64_operands, out)) {
            placeholders++;
        } else if (isalnum((unsigned char)*text) || strchr(" ,.#+-*[]{}!", *text)) {
            commas += *text == ',';
            braces += (*text == '{') - (*text == '}');
            text_add_char(out, *text++);
        } else {
            return false;
        }
    }
    return braces == 0 && placeholders <= MAX_PLACEHOLDERS && commas < MAX_OPERANDS;
}

/* On AArch64 only the mnemonic and the register tell how much memory is moved. */
static void add_type(Text *out, const Form *draft, const Placeholder *placeholder,
                     const Form *model)
{
    const char *type = strchr(draft->cells[CELL_INSTRUCTION] + placeholder->start, ':') + 1;
    const Placeholder *last = model && model->placeholder_count
                                  ? &model->placeholders[model->placeholder_count - 1]
                                  : NULL;
    if (draft->arch == ARCH_AARCH64 && placeholder->kind == PLACEHOLDER_MEMORY && last &&
        last->kind == PLACEHOLDER_MEMORY)
        text_printf(out, "m%u%s", last->bits, placeholder->addressing == ADDRESS_BASE ? "b" : "");
    else
        text_add_bytes(out, type, strcspn(type, ">"));
}

/* Without a model, registers keep the marks that they came with. */
static void add_marked(Text *out, const Form *draft, const Form *model, const Marks *marks)
{
    const char *text = draft->cells[CELL_INSTRUCTION];
    unsigned done = 0;
    for (const Placeholder *placeholder = draft->placeholders;
         placeholder < draft->placeholders + draft->placeholder_count; placeholder++) {
        Access access = marks->access[placeholder->operand];
        if (placeholder->kind == PLACEHOLDER_IMMEDIATE || !access ||
            (!model && placeholder->kind != PLACEHOLDER_MEMORY))
            continue;
        text_add_bytes(out, text + done, placeholder->start - done);
        text_printf(out, "<%s:", access_name(access));
        add_type(out, draft, placeholder, model);
        text_add_char(out, '>');
        done = placeholder->end;
    }
    text_add(out, text + done);
}

static void add_form(Forms *forms, Arch arch, const char *name, const char *instruction,
                     Place place)
{
    Form draft = {.arch = arch};
    char none[] = "";
    draft.cells[CELL_INSTRUCTION] = copy_string(instruction);
    draft.cells[CELL_IMPLICIT] = draft.cells[CELL_BEFORE] = none;
    form_parse_operands(&draft, place);
    Instruction example;
    form_parse_example(&draft, &example);
    const Form *model = matcher_describe(builtin_matcher(arch), &example);
    Marks marks = model ? marks_of_form(model) : marks_guessed(arch, &example);
    Text marked = {0};
    add_marked(&marked, &draft, model, &marks);

    const char *cells[CELL_COUNT];
    for (Cell cell = 0; cell < CELL_COUNT; cell++)
        cells[cell] = model ? model->cells[cell] : "";
    cells[CELL_FORM] = name;
    cells[CELL_ARCH] = arch_name(arch);
    cells[CELL_INSTRUCTION] = text_string(&marked);
    char *features = features_assumed(arch, &example, model);
    cells[CELL_FEATURES] = features;
    cells[CELL_CORE] = "1";
    forms_add_row(forms, cells, place);
    free(features);
    text_free(&marked);
    free(draft.cells[CELL_INSTRUCTION]);
}

bool insn_add(Forms *forms, Arch arch, const char *name, Place place)
{
    if (forms_find(forms, name))
        return true;
    Text plain = {0}, instruction = {0};
    add_plain(&plain, name);
    bool valid =
        strlen(name) <= MAX_INSN_BYTES && translate(arch, text_string(&plain), &instruction);
    if (valid)
        add_form(forms, arch, name, text_string(&instruction), place);
    text_free(&plain);
    text_free(&instruction);
    return valid;
}

bool insn_add_named(Forms *forms, const char *name, Place place)
{
    return insn_add(forms, forms->count ? forms->arch : insn_arch(name), name, place);
}
