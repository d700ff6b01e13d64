#include "analyze/pressure.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/statistics.h"

static size_t find_share(const Pressure *pressure, Ports ports)
{
    size_t i = 0;
    while (i < pressure->count && pressure->shares[i].ports != ports)
        i++;
    return i;
}

static void add_uops(Pressure *pressure, Ports ports, double count)
{
    size_t index = find_share(pressure, ports);
    if (index == pressure->count)
        pressure->shares = grow(pressure->shares, &pressure->capacity, ++pressure->count,
                                sizeof *pressure->shares);
    pressure->shares[index].ports = ports;
    pressure->shares[index].count += count;
}

void pressure_add(Pressure *pressure, const Decomposition *decomposition)
{
    for (size_t i = 0; i < decomposition->uop_count; i++)
        add_uops(pressure, decomposition->uops[i].ports, decomposition->uops[i].count);
}

/* Water-filling: spreads the share anew so that the least busy of its ports end up level.
 * Returns the largest change. */
static double pour(PortShare *share, double on_port[MAX_PORTS])
{
    double others[MAX_PORTS];
    size_t count = 0;
    for (unsigned port = 0; port < MAX_PORTS; port++)
        if (share->ports >> port & 1)
            others[count++] = on_port[port] -= share->on_port[port];
    sort_doubles(others, count);
    double total = share->count, level = INFINITY, change = 0;
    for (size_t i = 0; i < count && others[i] < level; i++)
        level = (total += others[i]) / (double)(i + 1);
    for (unsigned port = 0; port < MAX_PORTS; port++) {
        if (!(share->ports >> port & 1))
            continue;
        double amount = fmax(0, level - on_port[port]);
        change = fmax(change, fabs(amount - share->on_port[port]));
        on_port[port] += share->on_port[port] = amount;
    }
    return change;
}

/* Each pouring lowers the sum of the squared loads, and the loads with the least such sum are the
 * most even ones. Unlike a flow algorithm, it treats ports alike that no µop tells apart. */
void pressure_balance(Pressure *pressure)
{
    enum { MAX_ROUNDS = 100000 };
    double total = 0, change = INFINITY;
    for (size_t i = 0; i < pressure->count; i++)
        total += pressure->shares[i].count;
    for (int round = 0; round < MAX_ROUNDS && change > 1e-14 * total; round++) {
        change = 0;
        for (size_t i = 0; i < pressure->count; i++)
            change = fmax(change, pour(&pressure->shares[i], pressure->on_port));
    }
}

void pressure_of(const Pressure *pressure, const Decomposition *decomposition,
                 double on_port[MAX_PORTS])
{
    memset(on_port, 0, MAX_PORTS * sizeof *on_port);
    for (size_t i = 0; i < decomposition->uop_count; i++) {
        Uop uop = decomposition->uops[i];
        const PortShare *share = &pressure->shares[find_share(pressure, uop.ports)];
        for (unsigned port = 0; port < MAX_PORTS; port++) {
            double amount = share->on_port[port] / share->count * uop.count;
            on_port[port] += amount > 1e-9 ? amount : 0;
        }
    }
}

void pressure_free(Pressure *pressure)
{
    free(pressure->shares);
}
