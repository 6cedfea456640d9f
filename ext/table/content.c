// Finds the content table, its key and its columns.
#include "ext/table/table.h"

#include <string.h>

bool content_is_foreign(const Table *table) {
  return table->options.content && strcmp(table->content.schema, table->schema) != 0;
}

void content_free(Content *content) {
  sqlite3_free(content->schema);
  sqlite3_free(content->guard);
  sqlite3_free(content->table);
  sqlite3_free(content->key);
  for (Role role = 0; role < ROLE_COUNT; role++)
    sqlite3_free(content->columns[role]);
}

// The rest of `name` if it starts with the schema and a dot, or else NULL.
static const char *after_schema(const char *name, const char *schema) {
  size_t size = strlen(schema);
  return sqlite3_strnicmp(name, schema, (int)size) == 0 && name[size] == '.' ? name + size + 1 : NULL;
}

// Gives the stored spelling of an ordinary table's name, or NULL. The name is tried whole, and then as
// qualified.
static int find_table(sqlite3 *db, const char *schema, const char *name, char **found, char **error) {
  return statement_text(db, found, error,
                        "SELECT name FROM \"%w\".sqlite_master WHERE type = 'table' AND rootpage > 0 AND "
                        "name COLLATE NOCASE IN (%Q, %Q) ORDER BY length(name) DESC",
                        schema, name, after_schema(name, schema));
}

static int no_such_table(const Table *table, char **error) {
  return error_set(error, SQLITE_ERROR, "no such content table: %s; expected an ordinary table%s",
                   table->options.content,
                   strcmp(table->schema, "temp") == 0
                       ? ""
                       : " in the same database, which only a table in temp may look beyond");
}

int content_find_schema(Table *table, char **error) {
  sqlite3 *db = table->connection->db;
  for (int i = 0;; i++) {
    const char *schema = sqlite3_db_name(db, i < 2 ? 1 - i : i); // temp comes before main
    if (!schema)
      return no_such_table(table, error);
    char *found = NULL;
    TRY_SQL(find_table(db, schema, table->options.content, &found, error));
    if (found) {
      sqlite3_free(found);
      return text_replace(&table->content.schema, schema);
    }
  }
}

// A primary key is the rowid if it needs no index. Other rowids change with VACUUM and .dump, and no trigger
// tells.
static int find_key(Table *table, char **error) {
  Content *content = &table->content;
  Column key;
  TRY_SQL(column_find(table, content->table, NULL, &key, error));
  sqlite3_free(content->key);
  content->key = key.name;
  bool is_rowid = key.name;
  sqlite3_stmt *indexes;
  int code = pragma_open(table, "index_list", content->table, &indexes, error);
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

static int find_column(Table *table, Role role, const char *name, char **error) {
  return column_spell(table, table->content.table, name, &table->content.columns[role], error);
}

// Takes the names for all the roles. `*missing` is one that the table lacks, or NULL.
static int find_columns(Table *table, char *const names[ROLE_COUNT], const char **missing, char **error) {
  *missing = NULL;
  for (Role role = 0; role < ROLE_COUNT; role++) {
    TRY_SQL(find_column(table, role, names[role], error));
    if (names[role] && !table->content.columns[role])
      *missing = names[role];
  }
  return SQLITE_OK;
}

// Where a GeoPackage, and then SpatiaLite, lists geometry columns.
static const struct {
  const char *name, *columns[3]; // those for the table, its column and the srid
} REGISTRIES[] = {{"gpkg_geometry_columns", {"table_name", "column_name", "srs_id"}},
                  {"geometry_columns", {"f_table_name", "f_geometry_column", "srid"}}};

// Opens a query for the name and srid of each of the table's registered columns, or gives NULL.
static int open_registry(Table *table, sqlite3_stmt **query, char **error) {
  sqlite3 *db = table->connection->db;
  const Content *content = &table->content;
  *query = NULL;
  for (size_t i = 0; i < sizeof REGISTRIES / sizeof *REGISTRIES; i++) {
    const char *const *columns = REGISTRIES[i].columns;
    bool exists = true;
    for (int j = 0; exists && j < 3; j++) {
      Column column;
      TRY_SQL(column_find(table, REGISTRIES[i].name, columns[j], &column, error));
      exists = column.name;
      sqlite3_free(column.name);
    }
    if (exists)
      return statement_prepare(db, query, error, "SELECT %s, %s FROM \"%w\".%s WHERE %s = %Q COLLATE NOCASE",
                               columns[1], columns[2], content->schema, REGISTRIES[i].name, columns[0],
                               content->table);
  }
  return SQLITE_OK;
}

// Finds the srid of the geometry column, having chosen that if it is not yet known.
static int read_registry(Table *table, char **error) {
  Content *content = &table->content;
  char **geometry = &content->columns[ROLE_GEOMETRY], *column = NULL;
  bool choosing = !*geometry;
  sqlite3_stmt *query;
  int code = open_registry(table, &query, error);
  while (code == SQLITE_OK && query && statement_next(query, &code, error)) {
    const char *registered = statement_column(query, 0, &code);
    if (code == SQLITE_OK)
      code = column_spell(table, content->table, registered, &column, error);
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

static int find_usual_columns(Table *table, char **error) {
  char **columns = table->content.columns;
  if (!columns[ROLE_GEOMETRY])
    TRY_SQL(find_column(table, ROLE_GEOMETRY, "geom", error));
  if (!columns[ROLE_GEOMETRY])
    TRY_SQL(find_column(table, ROLE_GEOMETRY, "geometry", error));
  if (!columns[ROLE_GEOMETRY] && table->kind == TABLE_SITES) {
    TRY_SQL(find_column(table, ROLE_X, "x", error));
    TRY_SQL(find_column(table, ROLE_Y, "y", error));
  }
  if (columns[ROLE_GEOMETRY] || (columns[ROLE_X] && columns[ROLE_Y]))
    return SQLITE_OK;
  return error_set(error, SQLITE_ERROR,
                   "content table %s has no column geom or geometry; name one with geometry=%s",
                   table->content.table, table->kind == TABLE_SITES ? ", or two with x= and y=" : "");
}

// The names in the triggers come first, because they follow renames and the options do not.
static int describe_by(Table *table, const Content *followed, char **error) {
  sqlite3 *db = table->connection->db;
  Content *content = &table->content;
  const Options *options = &table->options;
  TRY_SQL(find_table(db, content->schema, followed->table ? followed->table : options->content,
                     &content->table, error));
  if (!content->table)
    return no_such_table(table, error);
  TRY_SQL(find_key(table, error));

  const char *missing;
  TRY_SQL(find_columns(table, followed->columns, &missing, error));
  if (missing || !followed->table)
    TRY_SQL(find_columns(table, options->columns, &missing, error));
  if (missing)
    return error_set(error, SQLITE_ERROR, "content table %s has no column %s", content->table, missing);
  if (content->columns[ROLE_X])
    return SQLITE_OK;
  TRY_SQL(read_registry(table, error));
  if (!srids_match(options->srid, content->srid))
    return error_set(error, SQLITE_ERROR, "option srid: expected %d, the SRID of %s.%s, got %d",
                     content->srid, content->table, content->columns[ROLE_GEOMETRY], options->srid);
  return find_usual_columns(table, error);
}

int content_describe(Table *table, char **error) {
  Content followed = {0};
  table->content.srid = 0;
  int code = triggers_read_names(table, &followed, error);
  if (code == SQLITE_OK)
    code = describe_by(table, &followed, error);
  content_free(&followed);
  return code;
}
