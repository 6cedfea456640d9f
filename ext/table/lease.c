// Leases: a table's cache is checked once a statement, and again only when something may have changed.
#include "ext/table/table.h"

#include <string.h>

// Auxiliary data under a negative number lasts for the whole statement, whether or not any argument is
// constant. SQLite reserves such numbers, but its JSON functions rely on the same, and no documented way lets
// a statement's calls share one check. If a release dropped it, calls would fail and not answer wrongly.
#define STATEMENT_SLOT (-0x6E0DE51C)
// Setting slot 0 costs an allocation, and for a name that is not constant SQLite discards it at once.
#define SLOT_ATTEMPTS 32

static int refresh_within(const Snapshot *snapshot, char **error) {
  Table *table = snapshot->head.table, *map;
  if (table->map && !table->map->followed) // T4
    table->map_naming = 0;
  TRY_SQL(table_find_map(table, &map, error));
  if (map != table) {
    Snapshot of_map;
    int code = snapshot_open(&of_map, map, error);
    if (code == SQLITE_OK)
      code = cache_catch_up(&of_map, &map->cache->map.output, error);
    snapshot_close(&of_map);
    TRY_SQL(map->connected || code == SQLITE_NOMEM ? error_prefix(error, code, map->name) : SQLITE_SCHEMA);
  }
  return cache_catch_up(snapshot, &map->cache->map.output, error);
}

int table_refresh(Table *table, char **error) {
  Snapshot snapshot;
  int code = snapshot_open(&snapshot, table, error);
  if (code == SQLITE_OK)
    code = refresh_within(&snapshot, error);
  snapshot_close(&snapshot);
  return code;
}

// Whether a rollback could undo what the cache holds before the statement's next row, and we not hear of it.
// A table that owns its rows hears through xRollback, and a statement that writes does not pause between
// rows.
static bool may_roll_back_unseen(const Table *table) {
  const Connection *connection = table->connection;
  return table->options.content && !follower_is_committed(&table->cache->follower) &&
         !sqlite3_get_autocommit(connection->db) && !connection_is_writing(connection);
}

static int find_and_refresh(Lease *lease, TableKind kind, char **error) {
  static const char *const KINDS[] = {"map", "sites table"};
  int code, attempts = 0;
  do {
    Table *table;
    TRY_SQL(table_find(lease->connection, lease->name, KINDS[kind], &table, error));
    if (table->kind != kind)
      return error_set(error, SQLITE_ERROR, "expected a %s, got the %s %s", KINDS[kind], KINDS[table->kind],
                       lease->name);
    table_retain(table);
    table_release(lease->table);
    lease->table = table;
    code = table_refresh(table, error);
  } while (table_should_retry(lease->table, &code, &attempts, error));
  return error_prefix(error, code, lease->table->name);
}

static int renew(Lease *lease, TableKind kind, char **error) {
  Connection *connection = lease->connection;
  TRY_SQL(connection_enter(connection, error));
  int code = find_and_refresh(lease, kind, error);
  connection_leave(connection);
  TRY_SQL(code);

  Table *table = lease->table, *map = table_retain(kind == TABLE_MAP ? table : table->map);
  table_release(lease->map_table);
  lease->map_table = map;
  lease->map = &map->cache->map;
  lease->sites = table->cache->sites;
  lease->changes = sqlite3_total_changes64(connection->db);
  if (!may_roll_back_unseen(table) && (map == table || !may_roll_back_unseen(map)))
    lease->epoch = connection->epoch;
  return SQLITE_OK;
}

typedef struct {
  const char *text; // NULL if memory ran out
  int size;
} Name;

static Name name_of(sqlite3_value *value) {
  const char *text = (const char *)sqlite3_value_text(value);
  return (Name){text, sqlite3_value_bytes(value)};
}

static bool is_for(const Lease *lease, TableKind kind, Name name) {
  return lease->name && lease->kind == kind && lease->name_size == name.size &&
         memcmp(lease->name, name.text, (size_t)name.size) == 0;
}

static int take(Lease *lease, Connection *connection, TableKind kind, Name name, char **error) {
  bool same = is_for(lease, kind, name);
  if (same && lease_is_current(lease))
    return SQLITE_OK;
  lease->connection = connection;
  lease->epoch = 0;
  if (!same) {
    if (strlen(name.text) != (size_t)name.size)
      return error_set(error, SQLITE_ERROR, "expected the name of a table, got a value with a NUL in it");
    TRY_SQL(text_replace(&lease->name, name.text));
    lease->name_size = name.size;
    lease->kind = kind;
  }
  return renew(lease, kind, error);
}

int lease_take(Lease *lease, Connection *connection, TableKind kind, sqlite3_value *name, char **error) {
  Name read = name_of(name);
  return read.text ? take(lease, connection, kind, read, error) : SQLITE_NOMEM;
}

void lease_release(Lease *lease) {
  table_release(lease->table);
  table_release(lease->map_table);
  sqlite3_free(lease->name);
  *lease = (Lease){0};
}

// ---- The leases of a statement's scalar calls: one for each name, at an address that slot 0 can keep

typedef struct Held {
  Lease lease;
  struct Held *next;
  int slot_attempts;
} Held;

static void release_held(void *first) {
  for (Held *held = first, *next; held; held = next) {
    next = held->next;
    lease_release(&held->lease);
    sqlite3_free(held);
  }
}

// Returns NULL if memory runs out.
static Held *find_held(sqlite3_context *context, TableKind kind, Name name) {
  Held *first = sqlite3_get_auxdata(context, STATEMENT_SLOT), *held = first;
  while (held && !is_for(&held->lease, kind, name))
    held = held->next;
  if (held)
    return held;
  held = sqlite3_malloc64(sizeof *held);
  if (!held)
    return NULL;
  *held = (Held){.next = first ? first->next : NULL};
  if (first)
    return first->next = held;
  sqlite3_set_auxdata(context, STATEMENT_SLOT, held, release_held);
  return sqlite3_get_auxdata(context, STATEMENT_SLOT);
}

int lease_renew_for_call(sqlite3_context *context, Connection *connection, TableKind kind,
                         sqlite3_value *name, const Lease **lease, char **error) {
  *lease = NULL;
  Name read = name_of(name);
  if (!read.text)
    return sqlite3_value_type(name) == SQLITE_NULL ? SQLITE_OK : SQLITE_NOMEM;
  Held *held = find_held(context, kind, read);
  if (!held)
    return SQLITE_NOMEM;
  TRY_SQL(take(&held->lease, connection, kind, read, error));
  if (held->slot_attempts < SLOT_ATTEMPTS) {
    held->slot_attempts++;
    sqlite3_set_auxdata(context, 0, &held->lease, NULL);
  }
  *lease = &held->lease;
  return SQLITE_OK;
}
