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
  sqlite3_stmt *schemas;
  char *found = NULL;
  int code =
      statement_prepare(db, &schemas, error, "SELECT name FROM pragma_database_list ORDER BY seq <> 1, seq");
  while (code == SQLITE_OK && !found && statement_next(schemas, &code, error)) {
    const char *schema = statement_column(schemas, 0, &code);
    if (schema)
      code = find_table(db, schema, table->options.content, &found, error);
    if (found)
      code = text_replace(&table->content.schema, schema);
  }
  sqlite3_finalize(schemas);
  if (code == SQLITE_OK && !found)
    code = no_such_table(table, error);
  sqlite3_free(found);
  return code;
}

// Without an INTEGER PRIMARY KEY, VACUUM and .dump renumber the rows and no trigger tells.
static int find_key(Table *table, char **error) {
  Content *content = &table->content;
  TRY_SQL(statement_text(table->connection->db, &content->key, error,
                         "SELECT name FROM pragma_table_xinfo(%Q, %Q) WHERE pk AND NOT EXISTS "
                         "(SELECT 1 FROM pragma_index_list(%Q, %Q) WHERE origin = 'pk')",
                         content->table, content->schema, content->table, content->schema));
  if (content->key)
    return SQLITE_OK;
  return error_set(
      error, SQLITE_ERROR,
      "content table %s needs an INTEGER PRIMARY KEY as its rowid, or its rows have no lasting ids; "
      "copy them to a table that has one",
      content->table);
}

// Gives the role the stored spelling of a column's name, or NULL.
static int find_column(Table *table, Role role, const char *name, char **error) {
  Content *content = &table->content;
  return statement_text(table->connection->db, &content->columns[role], error,
                        "SELECT name FROM pragma_table_xinfo(%Q, %Q) WHERE name = %Q COLLATE NOCASE",
                        content->table, content->schema, name);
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
  const char *name, *table, *column, *srid;
} REGISTRIES[] = {{"gpkg_geometry_columns", "table_name", "column_name", "srs_id"},
                  {"geometry_columns", "f_table_name", "f_geometry_column", "srid"}};

// Opens a query for the name and srid of each registered column that the table has, or gives NULL.
static int open_registry(Table *table, sqlite3_stmt **query, char **error) {
  sqlite3 *db = table->connection->db;
  const Content *content = &table->content;
  *query = NULL;
  for (size_t i = 0; i < sizeof REGISTRIES / sizeof *REGISTRIES; i++) {
    bool exists;
    TRY_SQL(statement_exists(db, &exists, error,
                             "SELECT 1 FROM pragma_table_xinfo(%Q, %Q) WHERE lower(name) IN (%Q, %Q, %Q) "
                             "GROUP BY NULL HAVING count(*) = 3",
                             REGISTRIES[i].name, content->schema, REGISTRIES[i].table, REGISTRIES[i].column,
                             REGISTRIES[i].srid));
    if (exists)
      return statement_prepare(db, query, error,
                               "SELECT c.name, r.%s FROM \"%w\".%s AS r, pragma_table_xinfo(%Q, %Q) AS c "
                               "WHERE r.%s = %Q COLLATE NOCASE AND r.%s = c.name COLLATE NOCASE",
                               REGISTRIES[i].srid, content->schema, REGISTRIES[i].name, content->table,
                               content->schema, REGISTRIES[i].table, content->table, REGISTRIES[i].column);
  }
  return SQLITE_OK;
}

// Finds the srid of the geometry column, having chosen that if it is not yet known.
static int read_registry(Table *table, char **error) {
  char **geometry = &table->content.columns[ROLE_GEOMETRY];
  bool choosing = !*geometry;
  sqlite3_stmt *query;
  int code = open_registry(table, &query, error);
  while (code == SQLITE_OK && query && statement_next(query, &code, error)) {
    const char *column = statement_column(query, 0, &code);
    if (!column || (!choosing && strcmp(column, *geometry) != 0))
      continue;
    if (choosing && *geometry)
      code = error_set(error, SQLITE_ERROR,
                       "content table %s has the geometry columns %s and %s; choose with geometry=",
                       table->content.table, *geometry, column);
    else
      code = text_replace(geometry, column);
    table->content.srid = sqlite3_column_int(query, 1) > 0 ? sqlite3_column_int(query, 1) : 0;
  }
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
  if (options->srid && content->srid && options->srid != content->srid)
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
