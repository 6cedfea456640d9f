// Finds the content table, its key and its columns.
#include "ext/store/content.h"
#include "ext/base/statement.h"
#include "ext/format/crs.h"
#include "ext/store/columns.h"
#include "ext/store/triggers.h"

#include <string.h>

// The rest of `name` if it starts with the schema and a dot, or else NULL.
static const char *after_schema(const char *name, const char *schema) {
  size_t size = strlen(schema);
  return sqlite3_strnicmp(name, schema, (int)size) == 0 && name[size] == '.' ? name + size + 1 : NULL;
}

// Gives the stored spelling of an ordinary table's name, or NULL. The name is tried whole, and then as
// qualified.
static int find_ordinary_table(sqlite3 *db, const char *schema, const char *name, char **found,
                               char **error) {
  return statement_text(db, found, error,
                        "SELECT name FROM \"%w\".sqlite_master WHERE type = 'table' AND rootpage > 0 AND "
                        "name COLLATE NOCASE IN (%Q, %Q) ORDER BY length(name) DESC",
                        schema, name, after_schema(name, schema));
}

static int no_such_table(const Store *store, char **error) {
  return error_set(error, SQLITE_ERROR, "no such content table: %s; expected an ordinary table%s",
                   store->options.content,
                   strcmp(store->schema, "temp") == 0
                       ? ""
                       : " in the same database, which only a table in temp may look beyond");
}

int content_find_schema(Store *store, char **error) {
  sqlite3 *db = store->connection->db;
  for (int i = 0;; i++) {
    const char *schema = sqlite3_db_name(db, i < 2 ? 1 - i : i); // temp comes before main
    if (!schema)
      return no_such_table(store, error);
    char *found = NULL;
    TRY_SQL(find_ordinary_table(db, schema, store->options.content, &found, error));
    if (found) {
      sqlite3_free(found);
      return text_replace(&store->content.schema, schema);
    }
  }
}

// A primary key is the rowid if it needs no index. Other rowids change with VACUUM and .dump, and no trigger
// tells.
static int find_content_key(Store *store, char **error) {
  Content *content = &store->content;
  ColumnInfo key;
  TRY_SQL(column_find(store, content->table, NULL, &key, error));
  sqlite3_free(content->key);
  content->key = key.name;
  bool is_rowid = key.name;
  sqlite3_stmt *indexes;
  int code = pragma_open(store, "index_list", content->table, &indexes, error);
  while (code == SQLITE_OK && is_rowid && statement_next(indexes, &code, error))
    is_rowid = sqlite3_stricmp(statement_column(indexes, INDEX_ORIGIN, &code), "pk") != 0;
  sqlite3_finalize(indexes);
  if (code != SQLITE_OK || is_rowid)
    return code;
  return error_set(
      error, SQLITE_ERROR,
      "content table %s needs an INTEGER PRIMARY KEY as its rowid, or its rows have no lasting ids; "
      "copy them to a table that has one",
      content->table);
}

static int find_column(Store *store, ContentColumn which, const char *name, char **error) {
  return column_spell(store, store->content.table, name, &store->content.columns[which], error);
}

// Takes a name or NULL for each ContentColumn. `*missing` is one that the table lacks, or NULL.
static int find_columns(Store *store, char *const names[CONTENT_COLUMNS], const char **missing,
                        char **error) {
  *missing = NULL;
  for (ContentColumn which = 0; which < CONTENT_COLUMNS; which++) {
    TRY_SQL(find_column(store, which, names[which], error));
    if (names[which] && !store->content.columns[which])
      *missing = names[which];
  }
  return SQLITE_OK;
}

// Where a GeoPackage, and then SpatiaLite, lists geometry columns.
static const struct {
  const char *name, *columns[3]; // those for the table, its column and the srid
} GEOMETRY_REGISTRIES[] = {{"gpkg_geometry_columns", {"table_name", "column_name", "srs_id"}},
                           {"geometry_columns", {"f_table_name", "f_geometry_column", "srid"}}};

// Opens a query for the name and srid of each of the table's registered columns, or gives NULL.
static int open_registry(Store *store, sqlite3_stmt **query, char **error) {
  sqlite3 *db = store->connection->db;
  const Content *content = &store->content;
  *query = NULL;
  for (size_t i = 0; i < sizeof GEOMETRY_REGISTRIES / sizeof *GEOMETRY_REGISTRIES; i++) {
    const char *const *columns = GEOMETRY_REGISTRIES[i].columns;
    bool exists = true;
    for (int j = 0; exists && j < 3; j++) {
      ColumnInfo column;
      TRY_SQL(column_find(store, GEOMETRY_REGISTRIES[i].name, columns[j], &column, error));
      exists = column.name;
      sqlite3_free(column.name);
    }
    if (exists)
      return statement_prepare(db, query, error, "SELECT %s, %s FROM \"%w\".%s WHERE %s = %Q COLLATE NOCASE",
                               columns[1], columns[2], content->schema, GEOMETRY_REGISTRIES[i].name,
                               columns[0], content->table);
  }
  return SQLITE_OK;
}

// Finds the srid of the geometry column, having chosen that if it is not yet known.
static int read_registry(Store *store, char **error) {
  Content *content = &store->content;
  char **geometry = &content->columns[CONTENT_GEOMETRY], *column = NULL;
  bool choosing = !*geometry;
  sqlite3_stmt *query;
  int code = open_registry(store, &query, error);
  while (code == SQLITE_OK && query && statement_next(query, &code, error)) {
    const char *registered = statement_column(query, 0, &code);
    if (code == SQLITE_OK)
      code = column_spell(store, content->table, registered, &column, error);
    if (code != SQLITE_OK || !column || (!choosing && strcmp(column, *geometry) != 0))
      continue;
    if (choosing && *geometry)
      code = error_set(error, SQLITE_ERROR,
                       "content table %s has the geometry columns %s and %s; choose with geometry=",
                       content->table, *geometry, column);
    else
      code = text_replace(geometry, column);
    content->srid = sqlite3_column_int(query, 1) >= -1 ? sqlite3_column_int(query, 1) : 0;
  }
  sqlite3_free(column);
  sqlite3_finalize(query);
  return code;
}

static int find_usual_columns(Store *store, char **error) {
  char **columns = store->content.columns;
  if (!columns[CONTENT_GEOMETRY])
    TRY_SQL(find_column(store, CONTENT_GEOMETRY, "geom", error));
  if (!columns[CONTENT_GEOMETRY])
    TRY_SQL(find_column(store, CONTENT_GEOMETRY, "geometry", error));
  if (!columns[CONTENT_GEOMETRY] && store->kind == TABLE_SITES) {
    TRY_SQL(find_column(store, CONTENT_X, "x", error));
    TRY_SQL(find_column(store, CONTENT_Y, "y", error));
  }
  if (columns[CONTENT_GEOMETRY] || (columns[CONTENT_X] && columns[CONTENT_Y]))
    return SQLITE_OK;
  return error_set(error, SQLITE_ERROR,
                   "content table %s has no column geom or geometry; name one with geometry=%s",
                   store->content.table, store->kind == TABLE_SITES ? ", or two with x= and y=" : "");
}

// The names in the triggers come first, because they follow renames and the options do not.
static int describe_by(Store *store, const Content *watched, char **error) {
  sqlite3 *db = store->connection->db;
  Content *content = &store->content;
  const Options *options = &store->options;
  TRY_SQL(find_ordinary_table(db, content->schema, watched->table ? watched->table : options->content,
                              &content->table, error));
  if (!content->table)
    return no_such_table(store, error);
  TRY_SQL(find_content_key(store, error));

  const char *missing;
  TRY_SQL(find_columns(store, watched->columns, &missing, error));
  if (missing || !watched->table)
    TRY_SQL(find_columns(store, options->columns, &missing, error));
  if (missing)
    return error_set(error, SQLITE_ERROR, "content table %s has no column %s", content->table, missing);
  if (content->columns[CONTENT_X])
    return SQLITE_OK;
  TRY_SQL(read_registry(store, error));
  if (!srids_match(options->srid, content->srid))
    return error_set(error, SQLITE_ERROR, "option srid: expected %d, the SRID of %s.%s, got %d",
                     content->srid, content->table, content->columns[CONTENT_GEOMETRY], options->srid);
  return find_usual_columns(store, error);
}

int content_describe(Store *store, char **error) {
  ASSERT(store->content.schema);
  Content watched = {0};
  store->content.srid = 0;
  int code = triggers_read_names(store, &watched, error);
  if (code == SQLITE_OK)
    code = describe_by(store, &watched, error);
  content_free(&watched);
  return code;
}
