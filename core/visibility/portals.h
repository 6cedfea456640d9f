// Hides a sphere's seams from those who follow cones of sight.
#ifndef GEODESIC_PORTALS_H
#define GEODESIC_PORTALS_H

#include "core/visibility/cone.h"

// Takes the windows from that one on that lie on portals through them, and across the deltoids beyond. Makes
// the vertices seen from that one on, where they are on a seam, those of SeamCorner.first.
Status portals_pass(Sight *sight, Index first_window, Index first_seen);
// For a part of a SeamCorner that is the root. Along the seam it may see vertices that only the other side
// has.
Status portals_see_along(Sight *sight, const End *part);
// As cone_cross, and then portals_pass.
Status portals_cross(Sight *sight, const Window *cone);

#endif
