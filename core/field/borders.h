// Finds where a field's owner changes.
#ifndef GEODESIC_BORDERS_H
#define GEODESIC_BORDERS_H

#include "core/field/border.h"
#include "core/field/field.h"

// The field must have spread to the limit. Each owner's borders close up, in each chart, but rounding may
// have made them touch and cross. `borders` must be empty. STATUS_UNBOUNDED_REACH if they leave GRID_RANGE.
Status field_borders(const Field *field, double limit, BorderArray *borders);

#endif
