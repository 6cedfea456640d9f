// A pad is only a place to start: where it fails, the locator answers and the pad moves there.
#include "core/location/launch.h"

#include <string.h>

// A pad serves a square of this many of the locator's cells each way.
#define PAD_WIDTH 2

static inline Status pad_of(Launcher *launcher, const Locator *locator, Point point, Pad **pad) {
  Index columns = locator->columns / PAD_WIDTH + 1, count = columns * (locator->rows / PAD_WIDTH + 1);
  if (launcher->pads.count == 0) {
    TRY(outlines_begin(&launcher->outlines, locator->tri, locator_centre(locator)));
    TRY(ARRAY_RESERVE(locator->tri->host, &launcher->pads, count));
    launcher->pads.count = count;
    memset(launcher->pads.at, 0xFF, count * sizeof(Pad));
  }
  *pad = &launcher->pads.at[locator_row(locator, point) / PAD_WIDTH * columns +
                            locator_column(locator, point) / PAD_WIDTH];
  return STATUS_OK;
}

Status launcher_place(Launcher *launcher, Locator *locator, PlaceScratch *scratch, Point point, Place *place,
                      Index *outline) {
  Outlines *outlines = &launcher->outlines;
  Pad *pad;
  *outline = NONE;
  TRY(pad_of(launcher, locator, point, &pad));
  if (pad->outline != NONE)
    TRY(outlines_find(outlines, locator->tri, pad->outline, point, outline));
  if (*outline != NONE) {
    *place = (Place){PLACE_FACE, point, NONE, outline_first_side(outlines, *outline), false, pad->face};
    return STATUS_OK;
  }
  TRY(place_find(locator, scratch, point, true, place));
  if (place->kind == PLACE_FACE && !place->on_side)
    TRY(outline_of(outlines, locator->tri, place->side, outline));
  if (*outline != NONE)
    *pad = (Pad){*outline, place->face};
  return STATUS_OK;
}

void launcher_free(const Host *host, Launcher *launcher) {
  outlines_free(host, &launcher->outlines);
  ARRAY_FREE(host, &launcher->pads);
}
