// Carries the pieces that noding removed and added into the map and its triangulation.
#ifndef GEODESIC_EDITOR_H
#define GEODESIC_EDITOR_H

#include "core/location/locator.h"

// Grows `changed` to hold each piece that went or came. After a failure the map can only be freed.
Status editor_apply(Locator *locator, Box *changed);

#endif
