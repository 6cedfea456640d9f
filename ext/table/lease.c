// Leases: a table's cache is checked once a statement, and again only when something may have changed.
#include "ext/table/lease.h"
#include "ext/base/statement.h"
#include "ext/table/lookup.h"
#include "ext/table/refresh.h"

#include <string.h>

// Auxiliary data under a negative number lasts for the whole statement, whether or not any argument is
// constant. SQLite reserves such numbers, but its JSON functions rely on the same, and no documented way lets
// a statement's calls share one check. If a release dropped it, calls would fail and not answer wrongly.
#define STATEMENT_SLOT (-0x6E0DE51C)
// Setting slot 0 costs an allocation, and for a name that is not constant SQLite discards it at once.
#define SLOT_ATTEMPTS 32

// Whether a rollback could undo what the cache holds before the statement's next row, and we not hear of it.
// A table that owns its rows hears through xRollback, and a statement that writes does not pause between
// rows.
static bool may_roll_back_unseen(const Table *table) {
  const Connection *connection = table->store.connection;
  return table->store.options.content && !follower_is_committed(&table->cache->bookmark.follower) &&
         !sqlite3_get_autocommit(connection->db) && !connection_is_writing(connection);
}

static int find_and_refresh(Lease *lease, TableKind kind, char **error) {
  static const char *const KINDS[] = {"map", "sites table"};
  int code, attempts = 0;
  do {
    Table *table;
    TRY_SQL(table_find(lease->catalog, lease->name, KINDS[kind], &table, error));
    if (table->store.kind != kind)
      return error_set(error, SQLITE_ERROR, "expected a %s, got the %s %s", KINDS[kind],
                       KINDS[table->store.kind], lease->name);
    table_retain(table);
    table_release(lease->table);
    lease->table = table;
    code = table_refresh(table, error);
  } while (table_should_retry(lease->table, &code, &attempts, error));
  return error_prefix(error, code, lease->table->store.name);
}

static void release_map_table(Lease *lease) {
  if (lease->map_table)
    cache_unpin(lease->map_table->cache);
  table_release(lease->map_table);
}

static int renew_lease(Lease *lease, TableKind kind, char **error) {
  Catalog *catalog = lease->catalog;
  TRY_SQL(connection_enter(&catalog->connection, error));
  int code = find_and_refresh(lease, kind, error);
  connection_leave(&catalog->connection);
  TRY_SQL(code);

  Table *table = lease->table, *map = table_retain(kind == TABLE_MAP ? table : table->map);
  release_map_table(lease);
  lease->map_table = map;
  lease->map = &map->cache->map;
  lease->sites = table->cache->sites;
  lease->changes = sqlite3_total_changes64(catalog->connection.db);
  if (!may_roll_back_unseen(table) && (map == table || !may_roll_back_unseen(map)))
    lease->epoch = catalog->connection.epoch;
  return SQLITE_OK;
}

typedef struct {
  const char *text; // NULL if memory ran out
  int size;
} TableName;

static TableName table_name_of(sqlite3_value *value) {
  const char *text = (const char *)sqlite3_value_text(value);
  return (TableName){text, sqlite3_value_bytes(value)};
}

static bool lease_is_for(const Lease *lease, TableKind kind, TableName name) {
  return lease->name && lease->kind == kind && lease->name_size == name.size &&
         memcmp(lease->name, name.text, (size_t)name.size) == 0;
}

static int take_by_name(Lease *lease, Catalog *catalog, TableKind kind, TableName name, char **error) {
  bool same = lease_is_for(lease, kind, name);
  if (same && lease_is_current(lease))
    return SQLITE_OK;
  lease->catalog = catalog;
  lease->epoch = 0;
  if (!same) {
    if (strlen(name.text) != (size_t)name.size)
      return error_set(error, SQLITE_ERROR, "expected the name of a table, got a value with a NUL in it");
    TRY_SQL(text_replace(&lease->name, name.text));
    lease->name_size = name.size;
    lease->kind = kind;
  }
  return renew_lease(lease, kind, error);
}

int lease_take(Lease *lease, Catalog *catalog, TableKind kind, sqlite3_value *name, char **error) {
  ASSERT(sqlite3_value_type(name) != SQLITE_NULL);
  TableName read = table_name_of(name);
  return read.text ? take_by_name(lease, catalog, kind, read, error) : SQLITE_NOMEM;
}

void lease_release(Lease *lease) {
  table_release(lease->table);
  release_map_table(lease);
  sqlite3_free(lease->name);
  *lease = (Lease){0};
}

int32_t lease_srid(const Lease *lease) { return cache_srid(lease->map_table->cache); }

int lease_admit_point(const Lease *lease, Crs crs, char **error) {
  Table *table = lease->map_table->cache->bookmark.declared.common.srid ? lease->map_table : lease->table;
  return declared_crs_admit(&table->cache->bookmark.declared, table->store.name, crs, error);
}

// ---- The leases of a statement's scalar calls: one for each name, at an address that slot 0 can keep

typedef struct StatementLease {
  Lease lease;
  struct StatementLease *next;
  int slot_attempts;
} StatementLease;

static void release_statement_leases(void *first) {
  for (StatementLease *held = first, *next; held; held = next) {
    next = held->next;
    lease_release(&held->lease);
    sqlite3_free(held);
  }
}

// Returns NULL if memory runs out.
static StatementLease *find_statement_lease(sqlite3_context *context, TableKind kind, TableName name) {
  StatementLease *first = sqlite3_get_auxdata(context, STATEMENT_SLOT), *held = first;
  while (held && !lease_is_for(&held->lease, kind, name))
    held = held->next;
  if (held)
    return held;
  held = sqlite3_malloc64(sizeof *held);
  if (!held)
    return NULL;
  *held = (StatementLease){.next = first ? first->next : NULL};
  if (first)
    return first->next = held;
  sqlite3_set_auxdata(context, STATEMENT_SLOT, held, release_statement_leases);
  return sqlite3_get_auxdata(context, STATEMENT_SLOT);
}

int lease_renew_for_call(sqlite3_context *context, Catalog *catalog, TableKind kind, sqlite3_value *name,
                         const Lease **lease, char **error) {
  *lease = NULL;
  TableName read = table_name_of(name);
  if (!read.text)
    return sqlite3_value_type(name) == SQLITE_NULL ? SQLITE_OK : SQLITE_NOMEM;
  StatementLease *held = find_statement_lease(context, kind, read);
  if (!held)
    return SQLITE_NOMEM;
  TRY_SQL(take_by_name(&held->lease, catalog, kind, read, error));
  if (held->slot_attempts < SLOT_ATTEMPTS) {
    held->slot_attempts++;
    sqlite3_set_auxdata(context, 0, &held->lease, NULL);
  }
  *lease = &held->lease;
  return SQLITE_OK;
}
