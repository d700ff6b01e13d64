#include "infer/rows.h"

#include <math.h>

typedef struct {
    const FormCounts *form;
    const Ports *ports;
    uint32_t blocker_count;
    uint32_t wanted[MAX_BLOCKERS]; /* the whole counts */
} Reader;

/* The µops that fit on these ports in the time that the form takes alone. */
static uint32_t room_alone(const Reader *reader, Ports ports)
{
    return whole_count(1.02 * reader->form->alone * ports_size(ports), 1 - NO_UOP / 2);
}

/* How many more µops on these ports the counts and the time alone allow; below 0 if there are too
 * many already. */
static int64_t room_for(const Reader *reader, const Usage *usage, Ports ports)
{
    int64_t room = (int64_t)room_alone(reader, ports) - usage_within(usage, ports);
    Ports connected = ports;
    for (uint32_t i = 0; i < usage->size; i++) {
        if (!(usage->uops[i].ports & ports))
            continue;
        connected |= usage->uops[i].ports;
        const Ports unions[] = {ports | usage->uops[i].ports, connected};
        for (int u = 0; u < 2; u++) {
            int64_t left = (int64_t)room_alone(reader, unions[u]) - usage_within(usage, unions[u]);
            room = left < room ? left : room;
        }
    }
    for (uint32_t b = 0; b < reader->blocker_count; b++) {
        if ((ports & ~reader->ports[b]) || isnan(reader->form->beside[b]))
            continue;
        int64_t left = (int64_t)reader->wanted[b] - usage_within(usage, reader->ports[b]);
        room = left < room ? left : room;
    }
    return room;
}

/* One µop that counts beside two overlapping blockers runs on the ports that they share. */
static bool narrow_one(const Reader *reader, Usage *usage, Ports ports)
{
    for (uint32_t i = 0; i < usage->size; i++) {
        Ports wide = usage->uops[i].ports, shared = wide & ports;
        Usage narrowed = *usage;
        if (shared && shared != wide && usage_add(&narrowed, wide, -1) &&
            room_for(reader, &narrowed, shared) > 0 && usage_add(&narrowed, shared, 1)) {
            *usage = narrowed;
            return true;
        }
    }
    return false;
}

/* Returns whether the row now has as many µops on the blocker's ports as were counted. A row that
 * has a µop for each of its slots would rather narrow one than take another. */
static bool meet_count(const Reader *reader, Usage *usage, uint32_t blocker)
{
    Ports ports = reader->ports[blocker];
    while (usage_within(usage, ~(Ports)0) + NO_UOP >= reader->form->slots &&
           usage_within(usage, ports) < reader->wanted[blocker] && narrow_one(reader, usage, ports))
        continue;
    int64_t room = room_for(reader, usage, ports);
    if (room > 0)
        usage_add(usage, ports, room);
    while (usage_within(usage, ports) < reader->wanted[blocker])
        if (!narrow_one(reader, usage, ports))
            return false;
    return true;
}

/* A count includes the µops on all narrower sets inside the blocker's, so those go first. Of two
 * equally wide ones that compete for one µop, the clearer count wins. */
static bool goes_before(const Reader *reader, uint32_t a, uint32_t b)
{
    unsigned size_a = ports_size(reader->ports[a]), size_b = ports_size(reader->ports[b]);
    return size_a != size_b ? size_a < size_b : reader->form->beside[a] > reader->form->beside[b];
}

CountedRow row_from_counts(const Counts *counts, uint32_t form, const Ports *ports,
                           double threshold)
{
    Reader reader = {&counts->of[form], ports, counts->blockers.count};
    uint32_t order[MAX_BLOCKERS], count = 0;
    for (uint32_t b = 0; b < reader.blocker_count; b++) {
        uint32_t counted = whole_count(reader.form->beside[b], threshold);
        uint32_t most = room_alone(&reader, ports[b]);
        reader.wanted[b] = counted < most ? counted : most;
        if (!reader.wanted[b])
            continue;
        uint32_t at = count++;
        for (; at > 0 && goes_before(&reader, b, order[at - 1]); at--)
            order[at] = order[at - 1];
        order[at] = b;
    }
    CountedRow row = {0};
    for (uint32_t i = 0; i < count; i++)
        row.unmet |= (uint32_t)!meet_count(&reader, &row.usage, order[i]) << order[i];
    return row;
}
