// edit/ carries the pieces that noding removed and added into the map and its triangulation, and keeps the
// map connected by bridges meanwhile.
//
//   TRY(noding_commit(&segments, false));
//   TRY(editor_apply(&locator, &changed));
//   TRY(noding_end(&segments));
#ifndef GEODESIC_EDITOR_H
#define GEODESIC_EDITOR_H

#include "core/location/locator.h"

// Grows `changed` to hold each piece that went or came. After a failure the map can only be freed.
Status editor_apply(Locator *locator, Box *changed);

#endif
