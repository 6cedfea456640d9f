// Compares the way in which a site was found with the others that it has.
#include "core/nearest/snapped_query.h"

#include "core/base/sort.h"
#include "core/reader/ends.h"
#include "core/reader/snap_pair.h"

static bool origin_precedes(const void *a, const void *b, const void *context) {
  (void)context;
  return point_less(*(const Point *)a, *(const Point *)b);
}

Status snapped_query_begin(SnappedQuery *query, Reader *reader, FreeFaces *free_faces, Point given,
                           double snap) {
  PointArray *origins = &query->origins;
  *query = (SnappedQuery){.given = given};
  TRY(face_snaps_begin(&query->snaps, reader, given, snap));
  TRY(face_snaps_complete(&query->snaps, free_faces));
  for (;;) {
    FaceSnap next;
    TRY(face_snaps_next(&query->snaps, INFINITY, &next));
    if (next.face == NONE)
      break;
    TRY(ARRAY_PUSH(&reader->host, origins, next.to.point));
  }
  Index distinct = 0;
  sort_items(origins->at, origins->count, sizeof *origins->at, origin_precedes, NULL);
  for (Index i = 0; i < origins->count; i++)
    if (distinct == 0 || !point_equal(origins->at[distinct - 1], origins->at[i]))
      origins->at[distinct++] = origins->at[i];
  origins->count = distinct;
  return STATUS_OK;
}

void snapped_query_free(SnappedQuery *query) {
  ARRAY_FREE(&query->snaps.reader->host, &query->origins);
  ARRAY_FREE(&query->snaps.reader->host, &query->ends);
  face_snaps_free(&query->snaps);
}

// The query's point and a site's, which has moved so far into the face. The move is INFINITY if the query has
// no point there.
static Status pair_in_face(SnappedQuery *query, Index face, Point point, double move, MovedPair *pair) {
  FaceSnap own;
  TRY(face_snaps_find(&query->snaps, face, INFINITY, &own));
  *pair =
      own.face == NONE ? (MovedPair){.move = INFINITY} : (MovedPair){own.move + move, {own.to.point, point}};
  query->snaps.reader->counters->scanned++;
  return STATUS_OK;
}

static Status choose_free_site(SnappedQuery *query, const PlacedSite *site, Point origin, bool *is_chosen) {
  const Point given[2] = {query->given, site_given_point(query->snaps.reader, site)};
  MovedPair best = {.move = INFINITY}, pair;
  Place place;
  TRY(reader_find(query->snaps.reader, given[1], true, &place));
  TRY(ends_of_place(query->snaps.reader, &place, &query->ends));
  for (Index i = 0; i < query->ends.count; i++) {
    TRY(pair_in_face(query, query->ends.at[i].face, place.point, 0, &pair));
    best = moved_pair_precedes(given, &pair, &best) ? pair : best;
  }
  *is_chosen = !isinf(best.move) && point_equal(best.points[0], origin);
  return STATUS_OK;
}

// Two faces may give the very same pair. Then the one that is listed first counts.
static Status choose_moved_site(SnappedQuery *query, const Sites *sites, const SiteSnap *found, Point origin,
                                bool *is_chosen) {
  const PlacedSite *all = sites->placed.at;
  const Point given[2] = {query->given, site_given_point(query->snaps.reader, &all[found->site])};
  MovedPair own, pair;
  TRY(pair_in_face(query, found->face, all[found->slot].site.point, found->move, &own));
  *is_chosen = !isinf(own.move) && point_equal(own.points[0], origin);
  bool is_earlier = true;
  for (Index at = all[found->site].snap; at != NONE && *is_chosen; at = sites->snaps.at[at].next) {
    const SiteSnap *other = &sites->snaps.at[at];
    is_earlier &= other != found;
    TRY(pair_in_face(query, other->face, all[other->slot].site.point, other->move, &pair));
    *is_chosen =
        is_earlier ? moved_pair_precedes(given, &own, &pair) : !moved_pair_precedes(given, &pair, &own);
  }
  return STATUS_OK;
}

Status snapped_query_choose(SnappedQuery *query, const Sites *sites, Point origin, Index slot,
                            const Site **site) {
  const PlacedSite *placed = &sites->placed.at[slot];
  bool is_chosen = true;
  *site = &placed->site;
  if (placed->is_moved) {
    const SiteSnap *found = &sites->snaps.at[placed->snap];
    *site = &sites->placed.at[found->site].site;
    TRY(choose_moved_site(query, sites, found, origin, &is_chosen));
  } else if (!query->snaps.is_free) {
    TRY(choose_free_site(query, placed, origin, &is_chosen));
  }
  *site = is_chosen ? *site : NULL;
  return STATUS_OK;
}
