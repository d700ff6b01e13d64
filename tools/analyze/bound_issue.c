/* The issue slots over the core's width. */
#include <math.h>

#include "analyze/bounds.h"

double bound_issue(Analysis *analysis, Text *cause)
{
    double width = analysis->costing->mapping->width;
    text_printf(cause, "the issue width (%.6g slots at %.3g a cycle)", analysis->slots, width);
    return width > 0 ? analysis->slots / width : NAN;
}
