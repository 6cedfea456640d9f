// The arguments of CREATE VIRTUAL TABLE.
#ifndef GEODESIC_OPTIONS_H
#define GEODESIC_OPTIONS_H

#include "core/scene.h"
#include "ext/format/write.h"

typedef enum { TABLE_MAP, TABLE_SITES } TableKind;

// What a content table's columns are for. A map with its own rows may name a role column too.
typedef enum {
  CONTENT_GEOMETRY,
  CONTENT_X,
  CONTENT_Y,
  CONTENT_VALUE,
  CONTENT_ROLE,
  CONTENT_COLUMNS
} ContentColumn;

// A name that was not given is NULL.
typedef struct {
  SceneOptions scene;
  Format format;
  bool has_srid;
  int32_t srid;
  int stored_format; // the oldest whose releases know every option that was given
  char *map, *content, *columns[CONTENT_COLUMNS];
} Options;

// The options need freeing after a failure too.
int options_parse(Options *options, TableKind kind, int count, const char *const *arguments, char **error);
void options_free(Options *options);

// Whether a map has a column of this name whatever its options, or may come to have one.
bool is_map_column(const char *name);

// If `*text` starts with a quoted name or string, appends it without its quotes, moves past it and returns
// true.
bool unquote(const char **text, sqlite3_str *plain);

#endif
