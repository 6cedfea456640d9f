// A site's terminals are in order of face, so two sites are matched by a merge.
#include "core/matrix/terminals.h"

#include "core/base/sort.h"
#include "core/reader/ends.h"
#include "core/reader/snap_pair.h"

void terminals_free(const Host *host, Terminals *terminals) {
  ARRAY_FREE(host, &terminals->all);
  ARRAY_FREE(host, &terminals->ends);
  free_faces_clear(host, &terminals->free_faces);
}

Status terminals_open(Terminals *terminals, Reader *reader) {
  for (Index i = 0; terminals->layout != reader->layout && i < terminals->all.count; i++) {
    Place *place = &terminals->all.at[i].place;
    TRY(reader_find(reader, place->point, true, place));
    TRY(host_poll_at(&reader->host, i));
  }
  terminals->layout = reader->layout;
  return STATUS_OK;
}

static Status add_terminal(Terminals *terminals, Reader *reader, const FaceSnap *snap, bool is_free) {
  Terminal terminal = {.face = snap->face, .move = snap->move, .first_leg = NONE};
  TRY(reader_find(reader, snap->to.point, true, &terminal.place));
  TRY(ends_of_place(reader, &terminal.place, &terminals->ends));
  terminal.suits_graph = face_has_islands(&reader->tri, snap->face);
  for (Index i = 0; i < terminals->ends.count && !is_free; i++)
    terminal.suits_graph &= terminals->ends.at[i].face == snap->face;
  return ARRAY_PUSH(&reader->host, &terminals->all, terminal);
}

static Status add_terminals(Terminals *terminals, Reader *reader, FaceSnaps *snaps, MatrixSite *site) {
  TRY(face_snaps_begin(snaps, reader, site->point, terminals->snap));
  TRY(face_snaps_complete(snaps, &terminals->free_faces));
  site->is_free = snaps->is_free;
  for (;;) {
    FaceSnap snap;
    TRY(face_snaps_next(snaps, INFINITY, &snap));
    if (snap.face == NONE)
      return STATUS_OK;
    TRY(add_terminal(terminals, reader, &snap, site->is_free));
  }
}

static bool terminal_precedes(const void *a, const void *b, const void *context) {
  (void)context;
  return ((const Terminal *)a)->face < ((const Terminal *)b)->face;
}

Status terminals_find(Terminals *terminals, Reader *reader, MatrixSite *site) {
  if (site->first != NONE)
    return STATUS_OK;
  Index first = terminals->all.count;
  FaceSnaps snaps;
  Status status = add_terminals(terminals, reader, &snaps, site);
  face_snaps_free(&snaps);
  TRY(status);
  site->first = first;
  site->count = terminals->all.count - first;
  if (site->count > 1)
    sort_items(terminals->all.at + first, site->count, sizeof(Terminal), terminal_precedes, NULL);
  return STATUS_OK;
}

static bool next_shared_face(TerminalPairs *pairs, Index pair[2]) {
  const Terminal *all = pairs->terminals->all.at;
  while (pairs->passed[0] < pairs->sites[0]->count && pairs->passed[1] < pairs->sites[1]->count) {
    for (int end = 0; end < 2; end++)
      pair[end] = pairs->sites[end]->first + pairs->passed[end];
    Index a = all[pair[0]].face, b = all[pair[1]].face;
    pairs->passed[0] += a <= b;
    pairs->passed[1] += b <= a;
    if (a == b)
      return true;
  }
  return false;
}

bool terminal_pairs_next(TerminalPairs *pairs) {
  if (pairs->sites[0]->is_free && pairs->sites[1]->is_free)
    return next_shared_face(pairs, pairs->pair);
  const Point given[2] = {pairs->sites[0]->point, pairs->sites[1]->point};
  MovedPair best = {.move = INFINITY};
  for (Index pair[2]; next_shared_face(pairs, pair);) {
    const Terminal *a = &pairs->terminals->all.at[pair[0]], *b = &pairs->terminals->all.at[pair[1]];
    MovedPair moved = {a->move + b->move, {a->place.point, b->place.point}};
    if (moved_pair_precedes(given, &moved, &best)) {
      best = moved;
      pairs->pair[0] = pair[0];
      pairs->pair[1] = pair[1];
    }
  }
  return !isinf(best.move);
}
