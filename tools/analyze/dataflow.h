/* What the instructions of a loop wait for: registers, flags and memory. */
#pragma once

#include "analyze/addresses.h"
#include "analyze/chain.h"

/* Each step yields two values: its moved base register, and its result. */
enum { VALUE_UPDATE, VALUE_RESULT, VALUES_PER_STEP };

/* The caller frees the items. */
Dependencies dataflow_of(Arch arch, const Trace *trace);
