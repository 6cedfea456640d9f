// reader/ holds what one thread needs to query a subdivision: its host, its count of steps, its scratch, and
// what it has learnt of hints and cover. Every query takes a reader, and writes only there or in a cache that
// it is given. The queries about single points are here too.
//
//   reader_init(&reader, &host, &counters);
//   reader_open(&reader, &subdivision);
//   TRY(reader_locate(&reader, point, &location, &ids));
#ifndef GEODESIC_READER_H
#define GEODESIC_READER_H

#include "core/location/end.h"
#include "core/location/place.h"
#include "core/reader/cover.h"
#include "core/reader/whole_faces.h"

typedef struct {
  Host host;
  Counters *counters;
  const Subdivision *subdivision;
  uint64_t version, layout; // the subdivision's, when it was opened
  Triangulation tri;        // a view, which charges this reader
  Cover cover;
  WholeFaces whole_faces;

  Hint *hints;               // its own copy, which it improves; NULL until its steps have paid for one
  uint64_t copy_hints_after; // steps
  uint64_t overrun;          // steps of its long walks

  bool has_last; // whether `last_place` is that of `last_point`
  Point last_point;
  Place last_place;

  // Scratch.
  PlaceScratch place_scratch;
  EndArray ends[2];
} Reader;

// It holds its own address, so it may not move. The host is copied; the counters must outlive it.
void reader_init(Reader *reader, const Host *host, Counters *counters);
void reader_free(Reader *reader);
size_t reader_bytes(const Reader *reader);
// The slow part of reader_open.
void reader_catch_up(Reader *reader, const Subdivision *subdivision);

// Comes before the first query, and again after any change to the subdivision.
static inline void reader_open(Reader *reader, const Subdivision *subdivision) {
  ASSERT(!subdivision_has_staged(subdivision));
  if (reader->version != subdivision->version || reader->layout != subdivision->layout)
    reader_catch_up(reader, subdivision);
}

// Where the point counts as being. The face is left out unless it is asked for.
Status reader_find(Reader *reader, Point point, bool with_face, Place *place);

// The same with the face, and quick for the same point again. Valid until the next call.
static inline Status reader_place(Reader *reader, Point point, const Place **place) {
  *place = &reader->last_place;
  if (reader->has_last && point_equal(point, reader->last_point))
    return STATUS_OK;
  reader->has_last = false;
  TRY(reader_find(reader, point, true, &reader->last_place));
  reader->last_point = point;
  reader->has_last = true;
  return STATUS_OK;
}

static inline Status reader_face_is_free(Reader *reader, Index face, bool *is_free) {
  Index list = NONE;
  if (reader->subdivision->free_mode != FREE_ALL)
    TRY(cover_of(&reader->cover, face, &list));
  *is_free = (list != NONE) == (reader->subdivision->free_mode == FREE_INSIDE);
  return STATUS_OK;
}

// The face that stands for the whole one that this is a part of. In the plane that is itself.
static inline Status reader_whole_face(Reader *reader, Index face, Index *whole) {
  if (reader->subdivision->seams.stretches.count > 0)
    TRY(whole_faces_update(&reader->whole_faces, &reader->tri, reader->version));
  *whole = whole_face_of(&reader->whole_faces, face);
  return STATUS_OK;
}

static inline Status reader_face_number(Reader *reader, Index face, int64_t *number) {
  TRY(reader_whole_face(reader, face, &face));
  *number = subdivision_face_number(reader->subdivision, face);
  return STATUS_OK;
}

// Whether the face on the half-edge's left is free.
static inline Status reader_left_is_free(Reader *reader, Index h, bool *is_free) {
  *is_free = true;
  return reader->subdivision->free_mode == FREE_ALL
             ? STATUS_OK
             : reader_face_is_free(reader, face_of(&reader->tri, h), is_free);
}

static inline Status reader_either_is_free(Reader *reader, Index h, bool *is_free) {
  TRY(reader_left_is_free(reader, h, is_free));
  return *is_free ? STATUS_OK : reader_left_is_free(reader, h ^ 1, is_free);
}

// A length in steps, in the map's units; and back.
static inline double reader_units(const Reader *reader, double steps) {
  return grid_length(&reader->subdivision->grid, steps);
}

static inline double reader_steps(const Reader *reader, double units) {
  return grid_steps(&reader->subdivision->grid, units);
}

#endif
