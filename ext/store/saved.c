// Writes, reads and deletes the saved chunks.
#include "ext/store/saved.h"
#include "ext/base/statement.h"
#include "ext/store/config.h"

#include <string.h>

#define SAVED_FORMAT 2
// These sort as their numbers do.
#define CHUNK_KEY "saved %010u"
#define FROM_CHUNK_ON "key >= '" CHUNK_KEY "' AND key < 'saved!'"
// SQLITE_LIMIT_LENGTH is for a whole row, which also has a header and the key.
#define BYTES_BESIDE_CHUNK 24

static int delete_chunks(Store *store, int version, char **error) {
  TRY_SQL(statement_run(store->connection->db, error, "DELETE FROM \"%w\".\"%w_config\" WHERE " FROM_CHUNK_ON,
                        store->schema, store->name, 0));
  return config_set_version(store, version, error);
}

int saved_delete(Store *store, char **error) {
  return delete_chunks(store, store->options.stored_format, error);
}

// ---- Writing

static int insert_chunk(SavedWriter *writer, const uint8_t *chunk, size_t size) {
  Store *store = writer->store;
  if (!writer->insert) {
    TRY_SQL(delete_chunks(store, SAVED_FORMAT, writer->error));
    TRY_SQL(statement_prepare(store->connection->db, &writer->insert, writer->error,
                              "INSERT INTO \"%w\".\"%w_config\"(key, value) VALUES (?, ?)", store->schema,
                              store->name));
  }
  char key[BYTES_BESIDE_CHUNK];
  sqlite3_snprintf(sizeof key, key, CHUNK_KEY, writer->chunks++);
  TRY_SQL(sqlite3_bind_text(writer->insert, 1, key, -1, SQLITE_STATIC));
  TRY_SQL(sqlite3_bind_blob(writer->insert, 2, chunk, (int)size, SQLITE_STATIC));
  int code = SQLITE_OK;
  statement_next(writer->insert, &code, writer->error);
  sqlite3_reset(writer->insert);
  sqlite3_clear_bindings(writer->insert);
  return code;
}

static Status write_saved_chunk(void *context, const uint8_t *chunk, size_t size) {
  SavedWriter *writer = context;
  writer->code = insert_chunk(writer, chunk, size);
  return writer->code == SQLITE_OK ? STATUS_OK : STATUS_INTERRUPTED;
}

// In a database of UTF-16 the key takes twice the bytes.
ChunkSink saved_sink(SavedWriter *writer) {
  int room = sqlite3_limit(writer->store->connection->db, SQLITE_LIMIT_LENGTH, -1) - 2 * BYTES_BESIDE_CHUNK;
  int size = room > MOST_CHUNK_BYTES ? MOST_CHUNK_BYTES : room > CHECKSUM_BYTES ? room : CHECKSUM_BYTES + 1;
  return (ChunkSink){write_saved_chunk, (size_t)size, writer};
}

int saved_writer_finish(SavedWriter *writer, Status status) {
  sqlite3_finalize(writer->insert);
  return writer->code != SQLITE_OK ? writer->code : error_from_status(writer->error, status);
}

// ---- Reading

int saved_reader_open(SavedReader *reader, const Store *store) {
  saved_reader_free(reader);
  reader->connection = store->connection;
  if (strcmp(store->schema, "temp") == 0)
    return SQLITE_OK;
  reader->table = sqlite3_mprintf("\"%w\".\"%w_config\"", store->schema, store->name);
  return reader->table ? SQLITE_OK : SQLITE_NOMEM;
}

void saved_reader_free(SavedReader *reader) {
  ASSERT(!reader->query);
  sqlite3_free(reader->table);
  reader->table = NULL;
}

// A value that is no blob is given as an empty chunk.
static int select_chunk(SavedReader *reader, Index number, const uint8_t **chunk, size_t *size,
                        char **error) {
  if (!reader->query)
    TRY_SQL(statement_prepare(reader->connection->db, &reader->query, error,
                              "SELECT value FROM %s WHERE " FROM_CHUNK_ON " ORDER BY key", reader->table,
                              number));
  int code = SQLITE_OK;
  if (!statement_next(reader->query, &code, error))
    return code;
  bool is_blob = sqlite3_column_type(reader->query, 0) == SQLITE_BLOB;
  *size = is_blob ? (size_t)sqlite3_column_bytes(reader->query, 0) : 0;
  *chunk = *size > 0 ? sqlite3_column_blob(reader->query, 0) : (const void *)"";
  return *chunk ? SQLITE_OK : SQLITE_NOMEM;
}

// This comes in the middle of a query, so no callback may use the connection's maps.
static Status read_saved_chunk(void *context, Index number, const uint8_t **chunk, size_t *size) {
  SavedReader *reader = context;
  *chunk = NULL;
  if (!reader->table)
    return STATUS_OK;
  char *error = NULL;
  bool was_busy = reader->connection->busy;
  reader->connection->busy = true;
  reader->code = select_chunk(reader, number, chunk, size, &error);
  reader->connection->busy = was_busy;
  sqlite3_free(error);
  return reader->code == SQLITE_INTERRUPT ? STATUS_INTERRUPTED
         : reader->code == SQLITE_NOMEM   ? STATUS_NO_MEMORY
                                          : STATUS_OK;
}

static void finish_reading_saved(void *context) {
  SavedReader *reader = context;
  sqlite3_finalize(reader->query);
  reader->query = NULL;
}

ChunkSource saved_source(SavedReader *reader) {
  return (ChunkSource){read_saved_chunk, finish_reading_saved, reader};
}
