/* The page's tables. */
#pragma once

#include "report/report.h"

/* Each predictor's scores on the held-out mixes. */
void list_scores(Text *out, const Report *report);

/* Spread and disturbance of the training and held-out sets. */
void list_quality(Text *out, const Report *report);

/* The held-out mixes that the mapping predicts worst. */
void list_worst(Text *out, const Report *report);

/* Every form, without the columns in which no form has a value. */
void list_forms(Text *out, const Report *report);
