#include "report/report.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "model/simulator.h"
#include "tables/mappings.h"
#include "tables/predictions.h"

static void check_stdin(const ReportRequest *request)
{
    size_t readers = is_standard_stream(request->mapping) + is_standard_stream(request->heldout);
    for (size_t i = 0; i < request->training.count; i++)
        readers += is_standard_stream(request->training.items[i]);
    if (readers > 1)
        fail_usage("only one of the tables can come from stdin");
}

static double read_support(const Table *table, const char *name)
{
    Column column = table_find(table, name);
    return table_has(table, column) ? table_number(table, column) : NAN;
}

static void read_mapping(Report *report, const char *path)
{
    Table *table = table_open(path, "form");
    table_require(table, "uops");
    report->mapping = mapping_new();
    for (size_t capacity = 0; table_next(table);) {
        uint32_t form = mapping_read_form(report->mapping, table);
        report->facts = grow(report->facts, &capacity, form + 1, sizeof *report->facts);
        report->facts[form] = (FormFacts){.alone = NAN,
                                          .mixes = read_support(table, "mixes"),
                                          .error = read_support(table, "error"),
                                          .agreement = read_support(table, "agreement")};
    }
    if (!report->facts)
        fail_at((Place){table_place(table).path}, "the mapping has no forms");
    table_close(table);
}

static void predict_alone(Report *report)
{
    Simulator *simulator = simulator_new(report->mapping);
    for (uint32_t form = 0; form < names_count(report->mapping->forms); form++)
        report->facts[form].predicted = simulator_cycles(simulator, &(Mix){&(Term){form, 1}, 1});
    simulator_free(simulator);
}

static void note_alone(Report *report, const Measurements *measured)
{
    double *alone = measurements_alone(measured);
    for (uint32_t form = 0; form < names_count(measured->forms); form++) {
        uint32_t mapped = names_find(report->mapping->forms, names_get(measured->forms, form));
        if (mapped != NO_NAME && !isnan(alone[form]))
            report->facts[mapped].alone = alone[form];
    }
    free(alone);
}

static size_t count_shared_mixes(const Measurements *heldout, const Measurements *training)
{
    Names *seen = names_new();
    Text mix = {0};
    for (size_t row = 0; row < training->count; row++) {
        text_clear(&mix);
        mix_format(&training->rows[row].mix, training->forms, &mix);
        names_add(seen, text_string(&mix));
    }
    size_t shared = 0;
    for (size_t row = 0; row < heldout->count; row++) {
        text_clear(&mix);
        mix_format(&heldout->rows[row].mix, heldout->forms, &mix);
        shared += names_find(seen, text_string(&mix)) != NO_NAME;
    }
    text_free(&mix);
    names_free(seen);
    return shared;
}

static void read_measurements(Report *report, const ReportRequest *request)
{
    Names *sources = names_new();
    report->heldout = predictions_read(request->heldout,
                                       (PredictionRequest){request->peers,
                                                           .find_peers = request->peers.count == 0,
                                                           .with_mixes = true, .with_spread = true},
                                       sources);
    report->training = predictions_read_rows(request->training, sources);
    report->provenance = provenance_of(request->source, sources);
    names_free(sources);
}

/* An insertion sort, which keeps equals in the order of their columns. */
static void rank_peers(Predictions *set)
{
    double *errors = allocate(set->predictor_count, sizeof *errors);
    for (size_t i = 0; i < set->predictor_count; i++) {
        Predictor peer = set->predictors[i];
        double error = predictions_score(set, &peer).mape;
        size_t at = i;
        for (; at > 0 && errors[at - 1] > error; at--) {
            set->predictors[at] = set->predictors[at - 1];
            errors[at] = errors[at - 1];
        }
        set->predictors[at] = peer;
        errors[at] = error;
    }
    free(errors);
}

static void predict(Report *report)
{
    predictions_simulate(report->training, report->mapping, "pmkit");
    size_t unknown = predictions_simulate(report->heldout, report->mapping, "pmkit");
    if (unknown == report->heldout->measured->count)
        fail("every held-out mix has a form that the mapping lacks (are they of one CPU?)");
    if (unknown)
        warning("held-out mixes with a form that the mapping lacks, and so not scored: %zu",
                unknown);
    predict_alone(report);
}

Report *report_read(const ReportRequest *request)
{
    check_stdin(request);
    Report *report = allocate(1, sizeof *report);
    report->cpu = request->cpu && *request->cpu ? request->cpu : NULL;
    read_mapping(report, request->mapping);
    read_measurements(report, request);
    rank_peers(report->heldout);
    predict(report);
    note_alone(report, report->heldout->measured);
    note_alone(report, report->training->measured);
    report->uops = uop_uses(report->mapping);
    report->seen_in_training =
        count_shared_mixes(report->heldout->measured, report->training->measured);
    return report;
}

void report_free(Report *report)
{
    free(report->provenance.description);
    mapping_free(report->mapping);
    free(report->facts);
    free(report->uops.items);
    predictions_free(report->heldout);
    predictions_free(report->training);
    free(report);
}

double deviation(const Predictions *set, const Predictor *predictor, size_t row)
{
    return 100 * (predictor->cycles[row] / set->measured->rows[row].cycles - 1);
}
