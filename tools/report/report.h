/* All that a report shows. */
#pragma once

#include "io/options.h"
#include "model/predictions.h"
#include "report/provenance.h"
#include "report/uops.h"

typedef struct {
    const char *mapping, *heldout; /* paths */
    Strings training, peers;
    const char *cpu, *source; /* optional */
} ReportRequest;

/* NaN where it is unknown. */
typedef struct {
    double predicted, alone; /* cycles of one instruction, by the mapping and by the source */
    double mixes, error, agreement; /* the mapping's support columns */
} FormFacts;

typedef struct {
    const char *cpu; /* NULL if not named */
    Provenance provenance;
    Mapping *mapping;
    FormFacts *facts; /* by form */
    UopUses uops;
    Predictions *heldout, *training; /* predictors: the mapping, then any peers, best first */
    size_t seen_in_training;         /* held-out rows whose mix is also a training mix */
} Report;

Report *report_read(const ReportRequest *request);
void report_free(Report *report);

/* The predictor's deviation from a row's cycles in percent, with its sign; NaN without one. */
double deviation(const Predictions *set, const Predictor *predictor, size_t row);
