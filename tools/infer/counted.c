#include "infer/counted.h"

#include "base/memory.h"
#include "infer/overlaps.h"
#include "infer/rows.h"
#include "search/start.h"

static const double thresholds[] = {SOME_UOP, 0.55, 0.65, 0.85};

/* As many ports as the front end is wide cannot be told from the front end. By convention they are
 * the largest cluster of overlapping sets that fits, filled up with ports that nothing else uses.
 */
static Ports hidden_ports(const Counts *counts, const Ports *ports, unsigned most_ports)
{
    Ports best = 0, unused = ports_below(most_ports ? most_ports : MAX_PORTS);
    for (uint32_t a = 0; a < counts->blockers.count; a++) {
        Ports cluster = overlaps_cluster(ports, counts->blockers.count, a);
        if (ports_size(cluster) <= counts->width && ports_size(cluster) > ports_size(best))
            best = cluster;
        unused &= ~cluster;
    }
    for (; unused && ports_size(best) < counts->width; unused &= unused - 1)
        best |= unused & -unused;
    return ports_size(best) == counts->width ? best : 0;
}

/* An issue slot holds at most one µop for a cluster of ports. A multiplication thus has no second
 * one for all ALUs, although it slows their flood as if it had: its result takes the bus from an
 * addition. Such µops stay only if the narrower ones do not explain the form's time alone. */
static void keep_to_slots(Usage *usage, const FormCounts *form, uint32_t slots)
{
    for (uint32_t u = usage->size; u-- > 0;) {
        Uop wide = usage->uops[u];
        uint32_t inside = usage_within(usage, wide.ports);
        bool is_explained = false;
        for (const Uop *uop = usage->uops; uop < usage->uops + usage->size; uop++)
            is_explained |=
                uop->ports != wide.ports && !(uop->ports & ~wide.ports) &&
                usage_within(usage, uop->ports) > EXPLAINED * form->alone * ports_size(uop->ports);
        if (is_explained && inside > slots)
            usage_add(usage, wide.ports,
                      -(int64_t)(inside - slots < wide.count ? inside - slots : wide.count));
    }
}

static uint32_t whole_slots(const FormCounts *form)
{
    uint32_t slots = whole_count(form->slots, SOME_UOP);
    return slots ? slots : 1;
}

static Usage read_usage(const Counts *counts, uint32_t form, const Ports *ports, double threshold)
{
    Usage usage = row_from_counts(counts, form, ports, threshold).usage;
    if (counts->width)
        keep_to_slots(&usage, &counts->of[form], whole_slots(&counts->of[form]));
    return usage;
}

/* Returns the agreement. */
static double read_row(const Counts *counts, uint32_t form, const Ports *ports, Ports hidden,
                       Decomposition *row)
{
    Usage usage = read_usage(counts, form, ports, thresholds[0]);
    for (uint32_t u = 0; u < usage.size; u++)
        decomposition_add(row, usage.uops[u].ports, usage.uops[u].count);
    row->slots = whole_slots(&counts->of[form]);
    if (hidden && !counts->of[form].is_eliminated && row->slots > (double)decomposition_size(row))
        decomposition_add(row, hidden, (uint32_t)(row->slots - (double)decomposition_size(row)));

    double agreeing = 0;
    const size_t threshold_count = COUNT_OF(thresholds);
    for (size_t i = 0; i < threshold_count; i++) {
        Usage other = read_usage(counts, form, ports, thresholds[i]);
        agreeing += usage_equal(&usage, &other);
    }
    return agreeing / (double)threshold_count;
}

SearchResult counted_mapping(const Counts *counts, const Measurements *measurements,
                             const SearchSettings *settings)
{
    Ports ports[MAX_BLOCKERS] = {0};
    overlaps_find(counts, measurements, settings, ports);
    Ports hidden = counts->width_hides_ports ? hidden_ports(counts, ports, settings->ports) : 0;

    Names *forms = start_forms(measurements, &(Start){settings->start, settings->pins});
    SearchResult result = {mapping_new(), allocate(names_count(forms), sizeof(double))};
    const Mapping *pins = settings->pins;
    result.mapping->width = pins && pins->width > 0 ? pins->width : counts->width;
    for (uint32_t form = 0; form < names_count(forms); form++) {
        Decomposition *row = mapping_add_form(result.mapping, names_get(forms, form));
        const Decomposition *pin = mapping_find(pins, names_get(forms, form));
        result.agreement[form] = 1;
        if (form < counts->floods.form_count)
            result.agreement[form] = read_row(counts, form, ports, hidden, row);
        if (!pin)
            continue;
        row->uop_count = 0;
        for (size_t u = 0; u < pin->uop_count; u++)
            decomposition_add(row, pin->uops[u].ports, pin->uops[u].count);
        result.agreement[form] = 1;
    }
    names_free(forms);
    return result;
}
