/* The floods among measurements. A flood is one form beside enough copies of another, the flooding
 * form, to keep that one's ports the bottleneck. The cycles that the one form adds then count its
 * µops that have no port outside those ports. */
#pragma once

#include "model/measurements.h"

/* Controls are mixes of the flooding form alone, as long as a flood. They give its true rate. */
enum { FLOOD_CONTROLS = 4 };

/* Counts below the first and above the second are clear, whatever the noise. */
#define NO_UOP 0.3
#define SOME_UOP 0.75

/* All floods by one form. */
typedef struct {
    double rate;    /* the cycles of one copy of the flooding form */
    unsigned ports; /* 1 / rate, if that is a whole number and controls confirm it; else 0 */
    bool has_controls;
    size_t floods;  /* how many were measured */
    float *added;   /* by form: the cycles that one copy adds; NaN if not measured */
    float *ceiling; /* by form: the most that a balanced mix lets it add; NaN likewise */
} FloodSeries;

typedef struct {
    uint32_t form_count;
    double *alone;       /* by form: its cycles on its own, or NaN */
    FloodSeries *series; /* by flooding form; `added` is NULL if it floods nothing */
    bool has_balanced;   /* whether any blocker is in a balanced mix */
    double noise;        /* how far floods scatter around whole counts, relative to their cycles */
} Floods;

Floods floods_read(const Measurements *measurements);
void floods_free(Floods *floods);

/* The whole number of times that a form with these cycles runs in a cycle, or 0. */
unsigned whole_rate(double cycles, double tolerance);

/* How many copies of `flooding` make a flood for `form`. */
uint32_t flood_size(const Floods *floods, uint32_t flooding, uint32_t form);

typedef struct {
    Term flooding, flooded;
} Flood;

/* Whether the mix is a flood, and if so of what by what. */
bool flood_recognise(const Floods *floods, const Mix *mix, Flood *flood);

/* The cycles that a copy of `form` adds to a flood by `flooding`, or NaN. */
double flood_added(const Floods *floods, uint32_t flooding, uint32_t form);

/* The same in µops: in units of the flooding form's own cycles. */
double flood_count(const Floods *floods, uint32_t flooding, uint32_t form);

/* Whether that count is further from `count` than noise explains. */
bool flood_clearly_differs(const Floods *floods, uint32_t flooding, uint32_t form, double count);

/* The count, but no more than the whole µops that a balanced mix of the two allows. In such a mix
 * both take about equally long alone. A true µop costs as much there as in a flood, but most other
 * disturbances are spread over many copies of the form. */
double flood_uops(const Floods *floods, uint32_t flooding, uint32_t form);

/* Whether the form slows a flood down by far more than it takes alone. No port model allows that:
 * the form closes one of the flooding form's ports. */
bool flood_is_superadditive(const Floods *floods, uint32_t flooding, uint32_t form);
