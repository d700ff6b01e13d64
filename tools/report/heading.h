/* What the top of the page says of the CPU, the source, the peers and the verdict. */
#pragma once

#include "report/report.h"

void add_cpu(Text *out, const Report *report);
void add_source(Text *out, const Report *report);
void add_tiles(Text *out, const Report *report);
void add_verdict(Text *out, const Report *report);

/* A peer's name with its version and model, from its source, which may be NULL. */
void add_peer_model(Text *out, const Report *report, const char *peer, const char *source);
