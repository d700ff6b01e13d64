#include "import/pmevo_mapping.h"

#include <math.h>
#include <string.h>

#include "base/limits.h"
#include "base/memory.h"
#include "import/pmevo_names.h"

/* A number for some of the forms. */
typedef struct {
    Names *forms;
    double *values;
    size_t capacity;
} Amounts;

struct PmevoMapping {
    Names *listed_forms, *listed_ports; /* by "arch" */
    Names *used_ports;                  /* the assignment's, in order of appearance */
    Mapping *assigned;                  /* with ports numbered as in used_ports */
    Place assignment_place;
    Amounts slots, latency;
    double width;
};

PmevoMapping *pmevo_mapping_new(void)
{
    PmevoMapping *parts = allocate(1, sizeof *parts);
    *parts = (PmevoMapping){names_new(),
                            names_new(),
                            names_new(),
                            mapping_new(),
                            .slots.forms = names_new(),
                            .latency.forms = names_new()};
    return parts;
}

void pmevo_mapping_free(PmevoMapping *parts)
{
    Names *sets[] = {parts->listed_forms, parts->listed_ports, parts->used_ports,
                     parts->slots.forms, parts->latency.forms};
    for (size_t i = 0; i < COUNT_OF(sets); i++)
        names_free(sets[i]);
    mapping_free(parts->assigned);
    free(parts->slots.values);
    free(parts->latency.values);
    free(parts);
}

static unsigned read_port(Names *ports, Json *json)
{
    uint32_t port = names_add(ports, json_name(json, "a port"));
    if (port >= MAX_PORTS)
        fail_at(json_place(json), "more ports than the limit of %d", MAX_PORTS);
    return port;
}

static void read_architecture(PmevoMapping *parts, Json *json)
{
    json_object(json, "\"arch\"");
    for (const char *key; (key = json_next_key(json));) {
        if (!strcmp(key, "insns")) {
            for (json_array(json, "\"insns\""); json_next_item(json);)
                pmevo_read_form(parts->listed_forms, json);
        } else if (!strcmp(key, "ports")) {
            for (json_array(json, "\"ports\""); json_next_item(json);)
                read_port(parts->listed_ports, json);
        } else {
            json_skip(json);
        }
    }
}

static Ports read_uop(Names *port_names, Json *json)
{
    Ports ports = 0;
    for (json_array(json, "a µop"); json_next_item(json);)
        ports |= (Ports)1 << read_port(port_names, json);
    if (!ports)
        fail_at(json_place(json), "a µop has no ports");
    return ports;
}

static void read_decomposition(Decomposition *decomposition, Names *port_names, Json *json)
{
    Ports direct = 0;
    json_array(json, "a form's assignment");
    for (size_t count = 1; json_next_item(json); count++) {
        if (json_peek(json) == JSON_ARRAY)
            decomposition_add(decomposition, read_uop(port_names, json), 1);
        else
            direct |= (Ports)1 << read_port(port_names, json);
        if (direct && decomposition->uop_count)
            fail_at(json_place(json), "expected a list of µops or a list of ports, not both");
        if (count > MAX_COUNT || decomposition->uop_count > MAX_KINDS_OF_UOP)
            fail_at(json_place(json), "the form is past the limit of %d µops of %d kinds",
                    MAX_COUNT, MAX_KINDS_OF_UOP);
    }
    if (direct)
        decomposition_add(decomposition, direct, 1);
}

static uint32_t add_new_form(Names *forms, const char *name, Place place)
{
    uint32_t known = names_count(forms), form = pmevo_add_form(forms, name, place);
    if (form < known)
        fail_at(place, "form '%.200s' is listed twice (keep one)", name);
    return form;
}

static void read_assignment(PmevoMapping *parts, Json *json)
{
    if (parts->assignment_place.line)
        fail_at(json_place(json), "a second mapping starts here (import one at a time)");
    json_object(json, "\"assignment\"");
    parts->assignment_place = json_place(json);
    Names *forms = names_new();
    for (const char *key; (key = json_next_key(json));) {
        const char *name = names_get(forms, add_new_form(forms, key, json_place(json)));
        read_decomposition(mapping_add_form(parts->assigned, name), parts->used_ports, json);
    }
    names_free(forms);
}

/* NaN for null. */
static double read_amount(Json *json, const char *what)
{
    if (json_peek(json) == JSON_NULL) {
        json_skip(json);
        return NAN;
    }
    double amount = json_number(json, what);
    if (amount < 0 || amount > MAX_COUNT)
        fail_at(json_place(json), "%s must be from 0 to %d, not %g", what, MAX_COUNT, amount);
    return amount;
}

static void read_amounts(Amounts *amounts, Json *json, const char *what)
{
    json_object(json, what);
    for (const char *key; (key = json_next_key(json));) {
        uint32_t form = add_new_form(amounts->forms, key, json_place(json));
        amounts->values = grow(amounts->values, &amounts->capacity, form + 1, sizeof(double));
        amounts->values[form] = read_amount(json, what);
    }
}

void pmevo_mapping_read_key(PmevoMapping *parts, const char *key, Json *json)
{
    if (!strcmp(key, "arch"))
        read_architecture(parts, json);
    else if (!strcmp(key, "assignment"))
        read_assignment(parts, json);
    else if (!strcmp(key, "slots"))
        read_amounts(&parts->slots, json, "\"slots\"");
    else if (!strcmp(key, "latency"))
        read_amounts(&parts->latency, json, "\"latency\"");
    else if (!strcmp(key, "width"))
        parts->width = fmax(read_amount(json, "\"width\""), 0);
    else
        json_skip(json);
}

/* MAX_PORTS or more unless the name is a port's number, without leading zeros. */
static unsigned port_from_name(const char *name)
{
    size_t digits = strspn(name, "0123456789");
    bool plain = !name[digits] && (digits == 1 || (digits == 2 && *name != '0'));
    return plain ? strtoul(name, NULL, 10) : MAX_PORTS;
}

/* PMEvo sorts port names as text ("1", "10", "2"), so numbers go by name, not by position. */
static void number_ports(const PmevoMapping *parts, unsigned numbers[MAX_PORTS])
{
    const Names *listed =
        names_count(parts->listed_ports) ? parts->listed_ports : parts->used_ports;
    bool by_name = true;
    for (uint32_t port = 0; port < names_count(listed); port++)
        by_name &= port_from_name(names_get(listed, port)) < MAX_PORTS;
    for (uint32_t port = 0; port < names_count(parts->used_ports); port++) {
        const char *name = names_get(parts->used_ports, port);
        uint32_t position = names_find(listed, name);
        if (position == NO_NAME)
            fail_at(parts->assignment_place,
                    "the assignment uses port '%.80s', which \"ports\" does not list", name);
        numbers[port] = by_name ? port_from_name(name) : position;
    }
}

static double amount_of(const Amounts *amounts, const char *name, double otherwise)
{
    uint32_t form = names_find(amounts->forms, name);
    return form == NO_NAME || isnan(amounts->values[form]) ? otherwise : amounts->values[form];
}

static void copy_form(Mapping *mapping, const PmevoMapping *parts, const char *name,
                      const unsigned *port_numbers)
{
    const Decomposition *from = &parts->assigned->of[names_find(parts->assigned->forms, name)];
    Decomposition *to = mapping_add_form(mapping, name);
    for (size_t i = 0; i < from->uop_count; i++) {
        Ports ports = 0;
        for (Ports rest = from->uops[i].ports; rest; rest &= rest - 1)
            ports |= (Ports)1 << port_numbers[ports_first(rest)];
        decomposition_add(to, ports, from->uops[i].count);
    }
    to->slots = amount_of(&parts->slots, name, (double)decomposition_size(to));
    to->latency = amount_of(&parts->latency, name, NAN);
}

Mapping *pmevo_mapping_build(const PmevoMapping *parts)
{
    if (!parts->assignment_place.line)
        return NULL;
    unsigned port_numbers[MAX_PORTS] = {0};
    number_ports(parts, port_numbers);
    Mapping *mapping = mapping_new();
    mapping->width = parts->width;
    const Names *listed = parts->listed_forms, *assigned = parts->assigned->forms;
    for (uint32_t form = 0; form < names_count(listed); form++)
        if (names_find(assigned, names_get(listed, form)) != NO_NAME)
            copy_form(mapping, parts, names_get(listed, form), port_numbers);
    uint32_t unassigned = names_count(listed) - names_count(mapping->forms);
    if (unassigned)
        warning_at(parts->assignment_place, "left out %u form(s) without an assignment",
                   unassigned);
    for (uint32_t form = 0; form < names_count(assigned); form++)
        if (names_find(listed, names_get(assigned, form)) == NO_NAME)
            copy_form(mapping, parts, names_get(assigned, form), port_numbers);
    return mapping;
}
