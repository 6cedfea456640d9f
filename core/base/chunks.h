// A stream of integers, stored in numbered chunks whose bytes are the same on every platform.
//
// A chunk is one or more bytes of the stream, and then a checksum in 8 bytes, the least significant first.
// That is of those bytes and of the checksum before, so chunks that are lost, or are of another stream, show
// too. A chunk may end anywhere in the stream.
//
// The stream is a list of *runs*, whose lengths its reader knows. A run is a byte that gives a width in bits,
// and then each of its numbers in so many, the least significant first, filled up to a whole byte with zeros.
// The numbers 0, -1, 1, -2 ... are written as 0, 1, 2, 3 ...
#ifndef GEODESIC_CHUNKS_H
#define GEODESIC_CHUNKS_H

#include "core/base/array.h"

#define CHECKSUM_BYTES 8
#define MOST_CHUNK_BYTES 16384
// With the sign.
#define MOST_RUN_WIDTH 56

typedef ARRAY(uint8_t) ChunkBytes;

typedef struct {
  Status (*write)(void *context, const uint8_t *chunk, size_t size);
  size_t chunk_size; // above CHECKSUM_BYTES, and at most MOST_CHUNK_BYTES
  void *context;
} ChunkSink;

typedef struct {
  // Gives NULL if there is no such chunk. It is valid until the next call. The numbers go up by one, until
  // `finish` is called.
  Status (*read)(void *context, Index number, const uint8_t **chunk, size_t *size);
  void (*finish)(void *context);
  void *context;
} ChunkSource;

// One step of a hash. It is one to one in either argument.
static inline uint64_t hash_step(uint64_t hash, uint64_t word) {
  hash = (hash ^ word) * 0x9E3779B97F4A7C15U;
  return hash ^ hash >> 32;
}

// Puts the checksum after so many bytes, and returns it. The one before the first is 0.
uint64_t chunk_seal(uint8_t *chunk, size_t size, uint64_t last_checksum);

// ---- Writing. Set `host` and `sink`, and zero the rest. It polls the host after each chunk.

typedef struct {
  const Host *host;
  const ChunkSink *sink;
  ChunkBytes bytes; // not yet in a chunk
  uint64_t checksum;
} ChunkWriter;

Status chunks_write_run(ChunkWriter *writer, const int64_t *numbers, Index count);
// Writes what is left.
Status chunks_flush(ChunkWriter *writer);

// ---- Reading. It begins zeroed, and its `host` and `source` may change between calls. Any bytes are safe to
// read: STATUS_BROKEN says that they are no such stream. It polls the host after each chunk.

typedef struct {
  const Host *host;
  const ChunkSource *source;
  ChunkBytes bytes; // followed by a checksum, so that a word can be read at any of them
  Index at, mark;   // the bytes from the mark on are kept
  Index chunks;     // how many it has read
  uint64_t checksum;
} ChunkReader;

// After an interrupt the reader is back at its mark, and can go on from there.
Status chunks_read_run(ChunkReader *reader, int64_t *numbers, Index count);

static inline void chunks_mark(ChunkReader *reader) { reader->mark = reader->at; }

// Fails unless the stream ends here.
Status chunks_expect_end(ChunkReader *reader);

#endif
