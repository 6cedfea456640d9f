// The names of the output formats.
#include "ext/format/format.h"

#include "ext/format/text.h"

#include <string.h>

static const char *const format_names[] = {"wkt", "geojson", "wkb", "gpkg", "spatialite"};

bool format_from_name(const char *name, Format *format) {
  for (Format candidate = FORMAT_WKT; candidate <= FORMAT_SPATIALITE; candidate++) {
    if (text_is((Text){name, name + strlen(name)}, format_names[candidate])) {
      *format = candidate;
      return true;
    }
  }
  return false;
}
