// Words are put together from bytes, which a compiler turns into one load where that is the same.
#include "core/base/chunks.h"

#include <string.h>

static inline uint64_t word_at(const uint8_t *at) {
  return (uint64_t)at[0] | (uint64_t)at[1] << 8 | (uint64_t)at[2] << 16 | (uint64_t)at[3] << 24 |
         (uint64_t)at[4] << 32 | (uint64_t)at[5] << 40 | (uint64_t)at[6] << 48 | (uint64_t)at[7] << 56;
}

static uint64_t checksum_of(const uint8_t *bytes, size_t size, uint64_t last_checksum) {
  uint64_t checksum = hash_step(last_checksum, size);
  size_t i = 0;
  for (; i + 8 <= size; i += 8)
    checksum = hash_step(checksum, word_at(bytes + i));
  for (; i < size; i++)
    checksum = hash_step(checksum, bytes[i]);
  return checksum;
}

uint64_t chunk_seal(uint8_t *chunk, size_t size, uint64_t last_checksum) {
  uint64_t checksum = checksum_of(chunk, size, last_checksum);
  for (size_t i = 0; i < CHECKSUM_BYTES; i++)
    chunk[size + i] = (uint8_t)(checksum >> 8 * i);
  return checksum;
}

static size_t run_bytes(Index count, uint32_t width) { return 1 + ((size_t)count * width + 7) / 8; }

// ---- Writing

static uint64_t with_sign_last(int64_t number) {
  return number < 0 ? ~((uint64_t)number << 1) : (uint64_t)number << 1;
}

// While there are at least so many bytes.
static Status write_chunks(ChunkWriter *writer, size_t least) {
  ChunkBytes *bytes = &writer->bytes;
  size_t done = 0, most = writer->sink->chunk_size - CHECKSUM_BYTES;
  while (bytes->count - done >= least) {
    uint8_t chunk[MOST_CHUNK_BYTES];
    size_t size = bytes->count - done < most ? bytes->count - done : most;
    memcpy(chunk, bytes->at + done, size);
    done += size;
    writer->checksum = chunk_seal(chunk, size, writer->checksum);
    TRY(writer->sink->write(writer->sink->context, chunk, size + CHECKSUM_BYTES));
    TRY(host_poll(writer->host));
  }
  bytes->count -= (Index)done;
  if (done > 0)
    memmove(bytes->at, bytes->at + done, bytes->count);
  return STATUS_OK;
}

Status chunks_write_run(ChunkWriter *writer, const int64_t *numbers, Index count) {
  uint64_t all = 0, bits = 0;
  for (Index i = 0; i < count; i++)
    all |= with_sign_last(numbers[i]);
  uint32_t width = all ? highest_bit(all) + 1 : 0, held = 0;
  ASSERT(width <= MOST_RUN_WIDTH);
  TRY(ARRAY_RESERVE(writer->host, &writer->bytes, run_bytes(count, width)));
  uint8_t *out = writer->bytes.at + writer->bytes.count;
  *out++ = (uint8_t)width;
  for (Index i = 0; i < count; i++) {
    bits |= with_sign_last(numbers[i]) << held;
    for (held += width; held >= 8; held -= 8, bits >>= 8)
      *out++ = (uint8_t)bits;
  }
  if (held > 0)
    *out = (uint8_t)bits;
  writer->bytes.count += (Index)run_bytes(count, width);
  return write_chunks(writer, writer->sink->chunk_size - CHECKSUM_BYTES);
}

Status chunks_flush(ChunkWriter *writer) { return write_chunks(writer, 1); }

// ---- Reading

static Status read_chunk(ChunkReader *reader) {
  ChunkBytes *bytes = &reader->bytes;
  const uint8_t *chunk;
  size_t size;
  TRY(reader->source->read(reader->source->context, reader->chunks, &chunk, &size));
  if (!chunk)
    return STATUS_BROKEN;
  reader->chunks++;
  if (size <= CHECKSUM_BYTES || size > MOST_CHUNK_BYTES)
    return STATUS_BROKEN;
  reader->checksum = checksum_of(chunk, size - CHECKSUM_BYTES, reader->checksum);
  if (reader->checksum != word_at(chunk + size - CHECKSUM_BYTES))
    return STATUS_BROKEN;
  if (reader->mark > 0)
    memmove(bytes->at, bytes->at + reader->mark, bytes->count - reader->mark);
  bytes->count -= reader->mark;
  reader->at -= reader->mark;
  reader->mark = 0;
  TRY(ARRAY_RESERVE(reader->host, bytes, size));
  memcpy(bytes->at + bytes->count, chunk, size);
  bytes->count += (Index)(size - CHECKSUM_BYTES);
  return host_poll(reader->host);
}

static inline Status require_bytes(ChunkReader *reader, size_t size) {
  while (reader->bytes.count - reader->at < size) {
    Status status = read_chunk(reader);
    if (status != STATUS_OK) {
      reader->at = reader->mark;
      return status;
    }
  }
  return STATUS_OK;
}

Status chunks_read_run(ChunkReader *reader, int64_t *numbers, Index count) {
  TRY(require_bytes(reader, 1));
  uint32_t width = reader->bytes.at[reader->at];
  if (width > MOST_RUN_WIDTH)
    return STATUS_BROKEN;
  TRY(require_bytes(reader, run_bytes(count, width)));
  const uint8_t *run = reader->bytes.at + reader->at + 1;
  uint64_t mask = ((uint64_t)1 << width) - 1;
  for (size_t i = 0, bit = 0; i < count; i++, bit += width) {
    int64_t written = (int64_t)(word_at(run + bit / 8) >> bit % 8 & mask);
    numbers[i] = written >> 1 ^ -(written & 1);
  }
  reader->at += (Index)run_bytes(count, width);
  return STATUS_OK;
}

Status chunks_expect_end(ChunkReader *reader) {
  const uint8_t *chunk;
  size_t size;
  TRY(reader->source->read(reader->source->context, reader->chunks, &chunk, &size));
  return chunk || reader->at < reader->bytes.count ? STATUS_BROKEN : STATUS_OK;
}
