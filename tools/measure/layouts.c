#include "measure/layouts.h"

#include "measure/settings.h"

/* `count` if none has a reading. */
static size_t fastest_layout(const Reading *readings, size_t count)
{
    size_t fastest = count;
    for (size_t i = 0; i < count; i++)
        if (readings[i].samples &&
            (fastest == count || readings[i].cycles < readings[fastest].cycles))
            fastest = i;
    return fastest;
}

Need layouts_need(const Reading *readings, size_t count, size_t *layout)
{
    size_t fastest = fastest_layout(readings, count), untimed = 0, confirming = 0;
    if (fastest == count)
        return NEED_MORE_LAYOUTS;
    for (size_t i = 0; i < count; i++) {
        untimed += !readings[i].samples;
        confirming += readings[i].samples &&
                      readings[i].cycles <= readings[fastest].cycles * (1 + CONFIRMING_TOLERANCE);
    }
    if (untimed && (double)confirming < CONFIRMING_LAYOUTS)
        return NEED_MORE_LAYOUTS;
    *layout = fastest;
    return reading_is_rough(readings[fastest]) ? NEED_PRECISION : NEED_NOTHING;
}
