// Turns JSONB, the binary JSON of SQLite 3.45 and later, into text. An older SQLite may open the same file,
// so this cannot be left to its json().
//
// An element is a header and a payload. The low half of the first byte is the type. The high half is the
// payload's size, or from 12 up says that the size follows in 1, 2, 4 or 8 big-endian bytes. Numbers and
// strings are stored as text; an array holds its elements, and an object its keys and values in turn.
#ifndef GEODESIC_JSONB_H
#define GEODESIC_JSONB_H

#include "ext/format/builder.h"

typedef ARRAY(char) JsonText;

// Whether the blob is one array or object of exactly its own length, and is not JSON text.
bool jsonb_recognise(Text blob);
// Appends the text of a recognised blob, or fails as builder.h describes. The caller frees it either way.
bool jsonb_to_text(GeometryBuilder *builder, Text blob, JsonText *text);

#endif
