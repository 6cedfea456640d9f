// What the command 'save' stores: the chunks of core/path/roadmap/saved.h, in NAME_config.
//
// They have no table of their own because a command cannot drop one, and after 'forget' the map must be as
// earlier releases know it.
#ifndef GEODESIC_STORE_SAVED_H
#define GEODESIC_STORE_SAVED_H

#include "core/base/chunks.h"
#include "ext/store/store.h"

// Deletes them, and puts the version back to that of the options.
int saved_delete(Store *store, char **error);

// Set `store` and `error`, and zero the rest. The first chunk replaces all that was saved.
typedef struct {
  Store *store;
  char **error;
  int code; // of its failure
  sqlite3_stmt *insert;
  Index chunks;
} SavedWriter;

ChunkSink saved_sink(SavedWriter *writer);
// Returns the code for the status of the work that used it.
int saved_writer_finish(SavedWriter *writer, Status status);

// It refers to no store, so that a cache can keep it. A zeroed one has no chunks.
typedef struct {
  Connection *connection;
  char *table;         // with its schema, and quoted
  sqlite3_stmt *query; // during a load
  int code;            // of the last read. A chunk that cannot be read is given as missing.
} SavedReader;

int saved_reader_open(SavedReader *reader, const Store *store);
void saved_reader_free(SavedReader *reader);
ChunkSource saved_source(SavedReader *reader);

#endif
