// base/ holds what knows no geometry: memory, containers, sorting, counters and the platform's builtins.
//
// This header is what the core needs from its caller (memory, and leave to go on), and how it reports
// failure. Every allocation goes through a host and may fail, and every long loop polls it:
//
//   for (Index i = 0; i < count; i++) {
//     TRY(ARRAY_PUSH(host, &found, i));
//     TRY(host_poll_at(host, i));
//   }
#ifndef GEODESIC_HOST_H
#define GEODESIC_HOST_H

#include "core/base/platform.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum {
  STATUS_OK = 0,
  STATUS_NO_MEMORY,
  STATUS_INTERRUPTED,
  STATUS_TOO_MANY_EDGES,     // past LIMIT_EDGES
  STATUS_TOO_MANY_CROSSINGS, // past LIMIT_CROSSINGS
  STATUS_TOO_CROWDED,        // past LIMIT_CLOSE_PAIRS
  STATUS_TOO_MUCH_OVERLAP,   // past LIMIT_PASSAGES
  STATUS_OUT_OF_RANGE,       // a clearance takes walls beyond GRID_RANGE
  STATUS_UNBOUNDED,          // a view that no wall or radius bounds
  STATUS_UNBOUNDED_REACH,    // the same for the ground that a field reaches
  STATUS_NEEDS_PLANE,        // a query that has no meaning on a sphere
  STATUS_BROKEN              // an invariant failed: our mistake, reported instead of a wrong answer
} Status;

// SQLite gives at most 2 GB in one piece, and the largest array takes 192 bytes a vertex.
#define LIMIT_EDGES 10000000
// Grid cells that hold a crossing and no input vertex.
#define LIMIT_CROSSINGS 2500000
// Pairs of segments that noding cannot tell apart by its index, in one commit.
#define LIMIT_CLOSE_PAIRS 1000000000
// Times that a segment is found to pass through a crossing or another's end, in one commit.
#define LIMIT_PASSAGES 50000000

typedef struct {
  // As realloc, with size > 0. On failure returns NULL and leaves the block alone. 8-byte alignment will do.
  void *(*resize)(void *context, void *block, size_t size);
  // As free; never given NULL.
  void (*release)(void *context, void *block);
  // Polled during long work; true stops it with STATUS_INTERRUPTED. May be NULL.
  bool (*interrupted)(void *context);
  void *context;
} Host;

// Called with one line for each broken invariant, such as "M2: half-edge 17 is not the one before its next".
typedef void (*FaultReport)(void *context, const char *fault);

// Passes a failure on to the caller. Only for code that holds nothing to free.
#define TRY(call)                                                                                            \
  do {                                                                                                       \
    Status tried = (call);                                                                                   \
    if (tried != STATUS_OK)                                                                                  \
      return tried;                                                                                          \
  } while (0)

// Returns NULL if the memory cannot be had.
void *host_allocate(const Host *host, size_t count, size_t size);
void *host_allocate_zeroed(const Host *host, size_t count, size_t size);
// Accepts NULL.
void host_release(const Host *host, void *block);

static inline Status host_poll(const Host *host) {
  return host->interrupted && host->interrupted(host->context) ? STATUS_INTERRUPTED : STATUS_OK;
}

// Polls on every 4096th turn of a loop.
static inline Status host_poll_at(const Host *host, uint64_t turn) {
  return (turn & 4095) == 4095 ? host_poll(host) : STATUS_OK;
}

#endif
