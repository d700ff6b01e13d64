/* A scheduling model in TableGen. Form names appear only in comments, quoted as in JSON. */
#include <ctype.h>
#include <math.h>

#include "base/memory.h"
#include "export/export.h"
#include "export/spellings.h"
#include "io/quote.h"

typedef struct {
    const Costing *costing;
    char *prefix; /* of every name that the model defines */
    Names *groups, *writes, *opcodes;
    Text resources, definitions, bindings;
} Model;

static char *identifier_of(const char *name)
{
    char *identifier = format_string("%s%s", isalpha((unsigned char)*name) ? "" : "Cpu", name);
    for (char *c = identifier; *c; c++)
        *c = isalnum((unsigned char)*c) ? *c : '_';
    *identifier = (char)toupper((unsigned char)*identifier);
    return identifier;
}

/* Returns whether the name is new to the set. */
static bool enter(Names *names, const char *name)
{
    uint32_t known = names_count(names);
    return names_add(names, name) == known;
}

/* Appends the name of the port set's resource, which is defined on first use. */
static void add_resource(Model *model, Ports ports, Text *text)
{
    Text name = {0};
    ports_format(ports, &name);
    text_printf(text, "%sPort%s", model->prefix, name.bytes + 1);
    if (ports_size(ports) > 1 && enter(model->groups, name.bytes)) {
        text_printf(&model->resources, "def %sPort%s : ProcResGroup<[", model->prefix,
                    name.bytes + 1);
        for (const char *port = name.bytes + 1; *port; port++)
            text_printf(&model->resources, "%sPort%c%s", model->prefix, *port,
                        port[1] ? ", " : "]>;\n");
    }
    text_free(&name);
}

static long micro_ops(const Model *model, const Decomposition *cost)
{
    double count = model->costing->mapping->width > 0 ? cost->slots : 1;
    return lround(fmax(1, count));
}

static bool loads_then_computes(const Entry *entry)
{
    return entry->loads && !entry->is_plain_load;
}

static long latency_of(const Model *model, const Entry *entry)
{
    long load = loads_then_computes(entry) ? lround(model->costing->load_latency) : 0;
    return load + lround(entry->latency);
}

/* The number of the SchedWriteRes for the entry's cost, which is defined on first use. */
static uint32_t write_of(Model *model, const Entry *entry)
{
    const Decomposition *cost = entry->cost;
    Text body = {0};
    text_add(&body, "SchedWriteRes<[");
    for (size_t i = 0; i < cost->uop_count; i++) {
        text_add(&body, i ? ", " : "");
        add_resource(model, cost->uops[i].ports, &body);
    }
    text_printf(&body, "]> {\n  let Latency = %ld;\n  let NumMicroOps = %ld;\n",
                latency_of(model, entry), micro_ops(model, cost));
    text_add(&body, "  let ReleaseAtCycles = [");
    for (size_t i = 0; i < cost->uop_count; i++)
        text_printf(&body, "%s%u", i ? ", " : "", cost->uops[i].count);
    text_add(&body, "];\n}\n");
    bool is_new = enter(model->writes, body.bytes);
    uint32_t number = names_find(model->writes, body.bytes);
    if (is_new)
        text_printf(&model->definitions, "def %sWrite%u : %s", model->prefix, number, body.bytes);
    text_free(&body);
    return number;
}

/* Registers that precede the memory operand are not needed until the load is done. */
static void add_late_reads(Model *model, const Entry *entry)
{
    if (model->costing->arch != ARCH_X86_64 || !loads_then_computes(entry))
        return;
    for (const Slot *slot = entry->form->slots; slot->kind != SLOT_MEMORY; slot++)
        if (slot->kind == SLOT_REGISTER && slot->access & ACCESS_READ)
            text_printf(&model->bindings, ", %sReadAfterLoad", model->prefix);
}

static void bind(Model *model, const Entry *entry, const char *opcode)
{
    Text *text = &model->bindings;
    if (!opcode) {
        text_add(text, "// Left out, as LLVM has no opcode for it: ");
    } else if (!enter(model->opcodes, opcode)) {
        text_printf(text, "// Shares %s with a form above: ", opcode);
    } else {
        uint32_t write = write_of(model, entry);
        text_printf(text, "def : InstRW<[%sWrite%u", model->prefix, write);
        add_late_reads(model, entry);
        text_printf(text, "], (instrs %s)>; // ", opcode);
    }
    quote_json(text, entry->name);
    text_add(text, "\n");
}

static void add_stand_ins(const Model *model, Text *text)
{
    text_add(text, "// A scheduling model, written by pm-export " PMKIT_VERSION ".\n"
                   "// Within one of LLVM's targets, define PMKIT_IN_TARGET before including it.\n"
                   "// Otherwise it brings stand-ins for the target, and builds by itself.\n\n"
                   "#ifndef PMKIT_IN_TARGET\ninclude \"llvm/Target/Target.td\"\n\n"
                   "def StandInInstrInfo : InstrInfo;\n"
                   "def StandIn : Target { let InstructionSet = StandInInstrInfo; }\n"
                   "class StandInInstruction : Instruction {\n"
                   "  let Namespace = \"StandIn\";\n"
                   "  let OutOperandList = (outs);\n  let InOperandList = (ins);\n}\n");
    for (uint32_t i = 0; i < names_count(model->opcodes); i++)
        text_printf(text, "def %s : StandInInstruction;\n", names_get(model->opcodes, i));
    text_add(text, "#endif\n\n");
}

static void add_machine(const Model *model, Text *text)
{
    const Mapping *mapping = model->costing->mapping;
    unsigned ports = mapping_port_count(mapping);
    long load = lround(model->costing->load_latency);
    text_printf(text,
                "def %sModel : SchedMachineModel {\n  let IssueWidth = %ld;\n"
                "  let LoadLatency = %ld;\n"
                "  let MicroOpBufferSize = 192; // not measured: any size means out of order\n"
                "  let CompleteModel = 0;\n}\n\nlet SchedModel = %sModel in {\n\n",
                model->prefix, lround(fmax(1, mapping->width > 0 ? mapping->width : ports)), load,
                model->prefix);
    for (unsigned port = 0; port < ports; port++)
        text_printf(text, "def %sPort%c : ProcResource<1>;\n", model->prefix, port_name(port));
    text_printf(text, "%s\ndef %sReadAfterLoad : SchedReadAdvance<%ld>;\n\n",
                text_string(&model->resources), model->prefix, load);
}

/* TableGen wants resources for each of a target's scheduling classes, used or not. */
static void add_defaults(Text *text)
{
    text_add(text, "#ifdef PMKIT_IN_TARGET\n"
                   "// The target's other instructions take one cycle and no port.\n"
                   "foreach write = !instances<SchedWrite>() in\n"
                   "  if !not(!or(!isa<ProcWriteResources>(write), !isa<WriteSequence>(write),\n"
                   "              !isa<SchedVariant>(write))) then\n"
                   "    def : WriteRes<write, []>;\n"
                   "foreach read = !instances<SchedRead>() in\n"
                   "  if !not(!or(!isa<ProcReadAdvance>(read), !isa<SchedVariant>(read))) then\n"
                   "    def : ReadAdvance<read, 0>;\n"
                   "#endif\n\n");
}

void export_llvm(const Entries *entries, const char *name, Text *text)
{
    char **opcodes = spell_by_llvm(entries);
    Model model = {entries->costing, identifier_of(name), names_new(), names_new(), names_new()};
    for (size_t i = 0; i < entries->count; i++) {
        if (entries->items[i].form && !opcodes[i])
            warning("llvm-mc refuses form '%s', which is left out", entries->items[i].name);
        bind(&model, &entries->items[i], opcodes[i]);
    }
    add_stand_ins(&model, text);
    add_machine(&model, text);
    add_defaults(text);
    text_printf(text, "%s\n%s\n}\n\n", text_string(&model.definitions),
                text_string(&model.bindings));
    text_printf(text,
                "#ifndef PMKIT_IN_TARGET\ndef : ProcessorModel<\"%s\", %sModel, []>;\n#endif\n",
                model.prefix, model.prefix);
    text_free(&model.resources);
    text_free(&model.definitions);
    text_free(&model.bindings);
    names_free(model.groups);
    names_free(model.writes);
    names_free(model.opcodes);
    free(model.prefix);
    spellings_free(opcodes, entries);
}
