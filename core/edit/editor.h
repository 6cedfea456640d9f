// edit/ carries the pieces that noding removed and added into the map and its triangulation, and keeps the
// map connected by bridges meanwhile.
//
//   TRY(noding_edit(&commit));
//   TRY(editor_apply(&locator, moves_cover, &changed));
//   TRY(noding_end(&segments));
#ifndef GEODESIC_EDITOR_H
#define GEODESIC_EDITOR_H

#include "core/location/locator.h"

// Grows `changed` to hold each piece that went or came. `moves_cover` is false if no polygon has a part in
// the edit. After a failure the map can only be freed.
Status editor_apply(Locator *locator, bool moves_cover, Box *changed);

#endif
