#include "search/redesign.h"

#include <math.h>
#include <string.h>

#include "search/mutate.h"

static uint32_t draw(Redesign *redesign, uint32_t bound)
{
    return random_below(&redesign->chain->random, bound);
}

static Ports pick(Redesign *redesign, Ports ports, unsigned count)
{
    return ports_pick(ports, count, &redesign->chain->random);
}

static uint32_t draw_kind(Redesign *redesign)
{
    uint32_t kind = draw(redesign, redesign->kinds.count);
    for (int i = 0; i < 3 && !(redesign->kinds.ports[kind] & redesign->focus); i++)
        kind = draw(redesign, redesign->kinds.count);
    return kind;
}

static Ports any_kind(Redesign *redesign)
{
    return redesign->kinds.ports[draw_kind(redesign)];
}

static Ports unused_ports(const Redesign *redesign)
{
    return redesign->chain->problem->ports & ~kinds_ports(&redesign->kinds);
}

/* Unused ports are all alike, so they count as one choice. None if there is no such port. */
static Ports port_outside(Redesign *redesign, Ports ports)
{
    Ports unused = unused_ports(redesign) & ~ports;
    if (unused && draw(redesign, 4) == 0)
        return unused & -unused;
    return pick(redesign, kinds_ports(&redesign->kinds) & ~ports, 1);
}

/* A port set near the given one; never empty. */
static Ports variant(Redesign *redesign, Ports ports)
{
    Ports other = any_kind(redesign), result = 0;
    unsigned size = ports_size(ports);
    switch (draw(redesign, 13)) {
    case 0:
    case 1:
        result = ports | port_outside(redesign, ports);
        break;
    case 2:
    case 3:
        result = ports & ~pick(redesign, ports, 1);
        break;
    case 4:
    case 5:
        result = (ports & ~pick(redesign, ports, 1)) | port_outside(redesign, ports);
        break;
    case 6:
        result = ports | other;
        break;
    case 7:
        result = ports & (draw(redesign, 2) ? other : ~other);
        break;
    case 8:
        result = pick(redesign, unused_ports(redesign), draw(redesign, 2) ? size : 1);
        break;
    case 9:
        result = pick(redesign, other, size);
        break;
    case 10:
        result = pick(redesign, ports, size / 2);
        break;
    case 11:
        if (ports_size(other) < size)
            result = other | pick(redesign, ports & ~other, size - ports_size(other));
        break;
    default:
        break;
    }
    return result ? result : other;
}

static const Recipe *current(const Redesign *redesign, uint32_t class)
{
    return redesign->changed[class] ? &redesign->recipes[class]
                                    : &redesign->chain->classes[class].recipe;
}

static Recipe *edit(Redesign *redesign, uint32_t class)
{
    if (!redesign->changed[class])
        redesign->recipes[class] = redesign->chain->classes[class].recipe;
    redesign->changed[class] = true;
    return &redesign->recipes[class];
}

/* Gives every kind its new ports at once. A kind that is left with none disappears. */
static void rewire(Redesign *redesign, const Ports *new_ports)
{
    Kinds *kinds = &redesign->kinds;
    Ports touched = 0;
    for (uint32_t kind = 0; kind < kinds->count; kind++)
        touched |= new_ports[kind] != kinds->ports[kind] ? kinds->ports[kind] : 0;
    for (uint32_t c = 0; c < redesign->chain->class_count; c++) {
        const Recipe *old = current(redesign, c);
        if (!recipe_within(old, touched))
            continue;
        Recipe recipe = {.quarters = old->quarters};
        for (uint32_t i = 0; i < old->size; i++) {
            uint32_t kind = kinds_find(kinds, old->uops[i].ports);
            recipe_add(&recipe, kind < kinds->count ? new_ports[kind] : old->uops[i].ports,
                       old->uops[i].count);
        }
        *edit(redesign, c) = recipe;
    }
    for (uint32_t kind = 0; kind < kinds->count; kind++)
        kinds->ports[kind] = new_ports[kind] ? new_ports[kind] : kinds->ports[kind];
}

static Ports swap_ports(Ports ports, Ports a, Ports b)
{
    return (ports & ~(a | b)) | (ports & a ? b : 0) | (ports & b ? a : 0);
}

/* Changes what one port can do, for several kinds together, so that nested kinds stay nested. */
static void change_port(Redesign *redesign)
{
    Ports kind = any_kind(redesign), inside = pick(redesign, kind, 1);
    Ports outside = port_outside(redesign, kind), new_ports[MAX_KINDS];
    uint32_t way = draw(redesign, 8);
    for (uint32_t k = 0; k < redesign->kinds.count; k++) {
        Ports ports = redesign->kinds.ports[k], without = ports & ~inside;
        bool below = !(ports & ~kind), above = !(kind & ~ports);
        const Ports results[] = {
            without ? without : outside,                         /* the port goes */
            ports & inside ? without | outside : ports,          /* it merges with another */
            ports & inside ? ports | outside : ports,            /* another learns its work */
            ports & inside ? ports | outside : ports & ~outside, /* another becomes its twin */
            above ? ports | outside : ports,                     /* the kind grows */
            below && without ? without : ports,                  /* it shrinks */
            below && ports & inside ? without | outside : ports, /* it moves, with its parts */
            above || below ? ports : swap_ports(ports, inside, outside) /* the others move */
        };
        new_ports[k] = results[way];
    }
    rewire(redesign, new_ports);
}

/* Changes a kind in all its classes, or in those that also have (or lack) a second kind. */
static void change_kind(Redesign *redesign)
{
    uint32_t kind = draw_kind(redesign), scope = draw(redesign, 6);
    Ports from = redesign->kinds.ports[kind], to = variant(redesign, from);
    Ports second = any_kind(redesign);
    bool keep_time = draw(redesign, 3) == 0;
    for (uint32_t c = 0; c < redesign->chain->class_count; c++) {
        const Recipe *recipe = current(redesign, c);
        if (recipe_count(recipe, from) &&
            (scope > 1 || (recipe_count(recipe, second) > 0) == scope))
            recipe_move(edit(redesign, c), from, to, keep_time);
    }
    if (scope > 1)
        redesign->kinds.ports[kind] = to;
}

/* Adds or takes away a companion, a µop or a slot, wherever a kind occurs. */
static void change_companion(Redesign *redesign)
{
    Ports kind = any_kind(redesign), companion = any_kind(redesign);
    uint32_t way = draw(redesign, redesign->width > 0 ? 6 : 5);
    int64_t sign = way < 2 || (way == 5 && draw(redesign, 2)) ? 1 : -1;
    bool per_uop = draw(redesign, 2);
    if (way == 0)
        companion = variant(redesign, draw(redesign, 2) ? kind : companion);
    for (uint32_t c = 0; c < redesign->chain->class_count; c++) {
        int64_t count = recipe_count(current(redesign, c), kind);
        if (count && way == 5)
            recipe_add_quarters(edit(redesign, c), sign * SLOT);
        else if (count)
            recipe_add(edit(redesign, c), companion, sign * (per_uop ? count : 1));
    }
}

/* Gives one class a µop of a kind that may be new. */
static void change_class(Redesign *redesign)
{
    Chain *chain = redesign->chain;
    uint32_t form = draw(redesign, chain->problem->form_count);
    if (draw(redesign, 2))
        for (uint32_t class = draw(redesign, chain->class_count); chain->class_of[form] != class;)
            form = form + 1 == chain->problem->form_count ? 0 : form + 1;
    Recipe *recipe = edit(redesign, chain->class_of[form]);
    Mutation mutation = {chain, chain->problem->alone[form]};
    uint32_t way = recipe->size ? draw(redesign, 6) : 0;
    Ports own = way ? recipe->uops[draw(redesign, recipe->size)].ports : any_kind(redesign);
    if (way == 1)
        recipe->size = 0;
    if (way < 3)
        mutate_add(&mutation, recipe, variant(redesign, own));
    else
        recipe_move(recipe, own, variant(redesign, own), way == 3);
}

static double allowed_width(double width)
{
    return fmin(fmax(width, 1), MAX_WIDTH);
}

static void change_width(Redesign *redesign)
{
    double old = redesign->width, sign = draw(redesign, 2) ? 1 : -1;
    if (redesign->fine && draw(redesign, 4)) {
        redesign->width = allowed_width(round(20 * old + sign * (1 + draw(redesign, 4))) / 20);
        return;
    }
    redesign->width = allowed_width(round(old) + sign * draw(redesign, 3));
    if (draw(redesign, 2))
        return;
    for (uint32_t c = 0; c < redesign->chain->class_count; c++) {
        Recipe *recipe = edit(redesign, c);
        int64_t slots = lround(recipe->quarters * redesign->width / old / SLOT);
        recipe_add_quarters(recipe, slots * SLOT - recipe->quarters);
    }
}

/* A µop on a part of a unit can be mistaken for one on ports of its own plus a companion on the
 * whole unit. This moves such a pair's ports onto each other and drops the companion. */
static void absorb(Redesign *redesign)
{
    const Recipe *recipe = current(redesign, draw(redesign, redesign->chain->class_count));
    for (int i = 0; i < 8 && recipe->size < 2; i++)
        recipe = current(redesign, draw(redesign, redesign->chain->class_count));
    if (recipe->size < 2)
        return;
    uint32_t first = draw(redesign, recipe->size);
    uint32_t second = (first + 1 + draw(redesign, recipe->size - 1)) % recipe->size;
    Ports a = recipe->uops[first].ports, b = recipe->uops[second].ports;
    Ports part = ports_size(a) <= ports_size(b) ? a : b, whole = a ^ b ^ part;
    for (uint32_t c = 0; c < redesign->chain->class_count; c++) {
        int64_t count = recipe_count(current(redesign, c), part);
        if (count)
            recipe_add(edit(redesign, c), whole, -count);
    }
    Ports new_ports[MAX_KINDS];
    memcpy(new_ports, redesign->kinds.ports, redesign->kinds.count * sizeof *new_ports);
    uint32_t way = draw(redesign, 4);
    for (Ports from = part & ~whole, room = whole & ~part; from; from &= from - 1) {
        Ports outside = from & -from, inside = pick(redesign, room, 1);
        room &= ~inside;
        for (uint32_t k = 0; k < redesign->kinds.count; k++) {
            Ports old = redesign->kinds.ports[k];
            bool moves = way == 0 ? !(old & ~part) : way == 1 ? !(old & ~whole) : true;
            if (moves && (new_ports[k] & (outside | inside)) == (way % 2 ? inside : outside))
                new_ports[k] ^= outside | inside;
        }
    }
    rewire(redesign, new_ports);
}

/* Takes a kind away, or makes it one with another. */
static void abolish_kind(Redesign *redesign)
{
    Ports new_ports[MAX_KINDS], heir = draw(redesign, 3) ? any_kind(redesign) : 0;
    memcpy(new_ports, redesign->kinds.ports, redesign->kinds.count * sizeof *new_ports);
    new_ports[draw_kind(redesign)] = heir;
    rewire(redesign, new_ports);
}

static void begin(Redesign *redesign)
{
    const Chain *chain = redesign->chain;
    redesign->width = chain->width;
    redesign->kinds = chain->kinds;
    memset(redesign->changed, 0, chain->class_count);
    if (!chain->kinds.count)
        kinds_add(&redesign->kinds, &(Recipe){.size = 1, .uops = {{1, 1}}});
}

static void finish(Redesign *redesign)
{
    const Chain *chain = redesign->chain;
    for (uint32_t c = 0; c < chain->class_count; c++)
        redesign->changed[c] = redesign->changed[c] && !chain->classes[c].pinned &&
                               !recipe_equal(&redesign->recipes[c], &chain->classes[c].recipe);
}

static bool width_is_free(const Redesign *redesign)
{
    return redesign->width > 0 && !redesign->chain->problem->width_pinned;
}

Ports redesign_rival(Chain *chain, Ports kind)
{
    Redesign redesign = {chain, .focus = kind, .kinds = chain->kinds};
    unsigned size = ports_size(kind), kept = draw(&redesign, 2) ? 0 : draw(&redesign, size);
    Ports rival =
        pick(&redesign, kind, kept) | pick(&redesign, unused_ports(&redesign), size - kept);
    return ports_size(rival) == size && draw(&redesign, 2) ? rival : variant(&redesign, kind);
}

void redesign_draw(Redesign *redesign)
{
    begin(redesign);
    do {
        uint32_t way = draw(redesign, 100);
        if (way < 1 && width_is_free(redesign))
            change_width(redesign);
        else if (way < 25)
            change_kind(redesign);
        else if (way < 38)
            change_port(redesign);
        else if (way < 45)
            change_companion(redesign);
        else if (way < 55)
            absorb(redesign);
        else
            change_class(redesign);
    } while (draw(redesign, 6) == 0);
    finish(redesign);
}

void redesign_draw_bold(Redesign *redesign)
{
    begin(redesign);
    uint32_t way = draw(redesign, 100);
    if (way < 6 && width_is_free(redesign))
        change_width(redesign);
    else if (way < 30)
        change_kind(redesign);
    else if (way < 55)
        change_port(redesign);
    else if (way < 80)
        absorb(redesign);
    else
        abolish_kind(redesign);
    finish(redesign);
}
