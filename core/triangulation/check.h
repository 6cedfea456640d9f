// Recomputes T1 to T8, and M5.
#ifndef GEODESIC_TRIANGULATION_CHECK_H
#define GEODESIC_TRIANGULATION_CHECK_H

#include "core/triangulation/triangulation.h"

Status triangulation_check(const Triangulation *tri, Faults *faults);

#endif
