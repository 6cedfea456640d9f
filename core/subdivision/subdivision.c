// A subdivision's life: committing staged rows by edits or by a build, and compacting after many edits.
#include "core/subdivision/subdivision.h"

#include "core/edit/editor.h"
#include "core/geometry/proximity.h"
#include "core/map/check.h"
#include "core/noding/noding.h"
#include "core/triangulation/check.h"

#include <stdatomic.h>

// An edit costs about as much for each segment as a build does for this many edges.
#define EDGES_PER_EDIT 32
// Fewer edits than one for this many edges leave the layout good enough.
#define EDGES_PER_SCATTERING_EDIT 256
// An update of 1,000 segments removes 1,000 and adds 1,000.
#define ALWAYS_EDITED 2048
// Setting a hint takes about as long as copying this many sides.
#define SIDES_PER_HINT 8

// The core's one mutable global. An address could not stand for a subdivision, since it may be reused.
uint64_t fresh_version(void) {
  static _Atomic uint64_t last;
  return atomic_fetch_add_explicit(&last, 1, memory_order_relaxed) + 1;
}

Status subdivision_init(Subdivision *subdivision, const Host *host, const SceneOptions *options,
                        Counters *counters) {
  *subdivision = (Subdivision){.host = *host, .grid = options->grid, .free_mode = options->free_mode};
  subdivision->map.host = subdivision->tri.host = &subdivision->host;
  subdivision->tri.counters = counters;
  Status status = segments_init(&subdivision->segments, &subdivision->host);
  subdivision->segments.surface = subdivision->tri.surface = options->surface;
  subdivision->tri.seams = &subdivision->seams;
  rows_init(&subdivision->rows, &subdivision->segments);
  return status;
}

static void abandon_compaction(Subdivision *subdivision) {
  packer_free(&subdivision->host, &subdivision->packer);
  locator_free(&subdivision->next_locator);
}

static void free_built_layers(Subdivision *subdivision) {
  abandon_compaction(subdivision);
  ARRAY_FREE(&subdivision->host, &subdivision->journal.entries);
  subdivision->journal = JOURNAL_EMPTY;
  locator_free(&subdivision->locator);
  triangulation_free(&subdivision->tri);
  map_free(&subdivision->map);
}

void subdivision_free(Subdivision *subdivision) {
  bulk_build_destroy(subdivision->build);
  free_built_layers(subdivision);
  changes_free(&subdivision->host, &subdivision->changes);
  ARRAY_FREE(&subdivision->host, &subdivision->seams.stretches);
  rows_destroy(&subdivision->rows);
  segments_free(&subdivision->segments);
}

void subdivision_copy(Subdivision *copy, const Subdivision *subdivision, Copier *copier) {
  ASSERT(!subdivision_has_staged(subdivision));
  Host host = copy->host;
  Counters *counters = copy->tri.counters;
  subdivision_free(copy);
  *copy = *subdivision;
  copy->host = host;
  copy->layout = fresh_version();
  segments_copy(&copy->segments, &subdivision->segments, &copy->host, copier);
  rows_copy(&copy->rows, &subdivision->rows, &copy->segments, copier);
  map_copy(&copy->map, &subdivision->map, &copy->segments, copier);
  triangulation_copy(&copy->tri, &subdivision->tri, &copy->map, copier);
  copy->tri.counters = counters;
  copy->tri.seams = &copy->seams;
  copy->locator.hints = copy_block(copier, copy->locator.hints, locator_bytes(&copy->locator));
  copy->locator.tri = &copy->tri;
  COPY_ARRAY(copier, &copy->journal.entries);
  COPY_ARRAY(copier, &copy->seams.stretches);
  copy->changes = (Changes){.is_whole = true};
  copy->packer = (Packer){0};
  copy->next_locator = (Locator){0};
}

static Status lay_out_hints(Subdivision *subdivision) {
  locator_free(&subdivision->locator);
  subdivision->layout = fresh_version();
  TRY(locator_begin(&subdivision->locator, &subdivision->tri));
  return locator_fill(&subdivision->locator, NONE);
}

static Status go_on_building(Subdivision *subdivision) {
  TRY(bulk_build_run(subdivision->build));
  return subdivision->locator.hints ? locator_fill(&subdivision->locator, NONE) : lay_out_hints(subdivision);
}

static bool has_seams(const Subdivision *subdivision) {
  return is_sphere(subdivision->tri.surface) && subdivision->rows.boundary != NONE;
}

static Status glue_seams(Subdivision *subdivision) {
  return has_seams(subdivision) ? seams_glue(&subdivision->seams, &subdivision->map, &subdivision->rows)
                                : STATUS_OK;
}

static Status commit_by_build(Subdivision *subdivision) {
  if (!subdivision->build) {
    free_built_layers(subdivision);
    ARRAY_FREE(&subdivision->host, &subdivision->rows.staging);
    TRY(bulk_build_create(&subdivision->segments, &subdivision->map, &subdivision->tri, &subdivision->build));
  }
  Status status = go_on_building(subdivision);
  if (status == STATUS_INTERRUPTED)
    return status;
  bulk_build_destroy(subdivision->build);
  subdivision->build = NULL;
  subdivision->edited = 0;
  subdivision->tri.counters->builds += status == STATUS_OK;
  return status == STATUS_OK ? glue_seams(subdivision) : status;
}

static Status node_edits(Subdivision *subdivision) {
  WorkProgress progress = {.host = &subdivision->host};
  Commit commit = commit_begin(&subdivision->segments, &progress);
  Status status = noding_edit(&commit);
  commit_free(&commit);
  subdivision->tri.counters->steps += progress.steps;
  return status;
}

static bool any_piece_is_of_polygon(const Subdivision *subdivision, const PieceArray *pieces) {
  const Segments *segments = &subdivision->segments;
  for (Index i = 0; i < pieces->count; i++) {
    const Segment *segment = &segments->segments.at[pieces->at[i].segment];
    BAG_EACH (owners, &segments->bags, segment->flags & SEGMENT_WELD ? NONE : segment->owners)
      if (subdivision->rows.parts.at[bag_first(&segments->bags, owners)].kind.is_polygon)
        return true;
  }
  return false;
}

static Status commit_by_edits(Subdivision *subdivision) {
  Box changed = subdivision->rows.changed;
  abandon_compaction(subdivision);
  subdivision->edited += subdivision->segments.pending.count;
  subdivision->tri.commit++;
  subdivision->tri.node_changes.count = 0;
  TRY(node_edits(subdivision));
  if (!subdivision->changes.is_whole)
    TRY(changes_list(&subdivision->changes, &subdivision->rows, &subdivision->map));
  bool moves_cover = subdivision->rows.polygon_changed ||
                     any_piece_is_of_polygon(subdivision, &subdivision->segments.removed) ||
                     any_piece_is_of_polygon(subdivision, &subdivision->segments.added);
  TRY(editor_apply(&subdivision->locator, moves_cover, &changed));
  TRY(noding_end(&subdivision->segments));
  if (has_seams(subdivision) && !atlas_keeps_off_seams(subdivision->tri.surface, changed))
    TRY(glue_seams(subdivision));
  // A map that grows by edits outgrows its hints. Doubling pays for laying them out again.
  if (subdivision->map.edges.live > 2 * subdivision->locator.built_for + 16)
    TRY(lay_out_hints(subdivision));
  if (!moves_cover)
    return STATUS_OK;
  return journal_record(&subdivision->host, &subdivision->journal, subdivision->tri.commit,
                        box_grown(changed, 1));
}

bool subdivision_will_build(const Subdivision *subdivision) {
  Index changes = subdivision->segments.pending.count;
  return subdivision->version == 0 || subdivision->build ||
         (changes > ALWAYS_EDITED && changes > subdivision->map.edges.live / EDGES_PER_EDIT);
}

Status subdivision_commit(Subdivision *subdivision) {
  changes_free(&subdivision->host, &subdivision->changes);
  if (!subdivision_has_staged(subdivision))
    return STATUS_OK;
  bool builds = subdivision_will_build(subdivision);
  subdivision->changes.since = subdivision->version;
  subdivision->changes.is_whole = builds || !subdivision->rows.lists_changes;
  TRY(builds ? commit_by_build(subdivision) : commit_by_edits(subdivision));
  subdivision->outer_face = face_of(&subdivision->tri, 0);
  rows_end_commit(&subdivision->rows, subdivision->lists_changes);
  subdivision->version = fresh_version();
  return STATUS_OK;
}

bool subdivision_is_scattered(const Subdivision *subdivision) {
  return subdivision->edited > subdivision->map.edges.live / EDGES_PER_SCATTERING_EDIT;
}

static Status compact_sides(Subdivision *subdivision, Index most) {
  Triangulation *tri = &subdivision->tri;
  Packer *packer = &subdivision->packer;
  if (!packer_is_ready(packer, tri))
    return packer_advance(packer, tri, most);
  TRY(locator_begin(&subdivision->next_locator, tri));
  locator_renumber(&subdivision->locator, packer->moved_to, tri->sides.count);
  packer_adopt(packer, tri);
  subdivision->layout = fresh_version();
  return STATUS_OK;
}

Status subdivision_compact(Subdivision *subdivision, Index most) {
  ASSERT(!subdivision_has_staged(subdivision) && !subdivision_is_compact(subdivision));
  Locator *next = &subdivision->next_locator;
  if (!next->hints)
    return compact_sides(subdivision, most);
  TRY(locator_fill(next, most / SIDES_PER_HINT + 1));
  if (locator_is_filled(next)) {
    locator_free(&subdivision->locator);
    subdivision->locator = *next;
    *next = (Locator){0};
    subdivision->layout = fresh_version();
    subdivision->edited = 0;
  }
  return STATUS_OK;
}

int64_t subdivision_wall_id(const Subdivision *subdivision, Index h) {
  int64_t lowest = INT64_MAX;
  BAG_EACH (rest, &subdivision->map.bags, subdivision->map.edges.at[h / 2].segments)
    lowest = lesser(lowest, rows_lowest_id(&subdivision->rows, bag_first(&subdivision->map.bags, rest)));
  return lowest;
}

int64_t subdivision_vertex_id(const Subdivision *subdivision, Index h) {
  int64_t lowest = INT64_MAX;
  MAP_AROUND (leaving, &subdivision->map, h)
    lowest = lesser(lowest, subdivision_wall_id(subdivision, leaving));
  return lowest;
}

void subdivision_stats(const Subdivision *subdivision, SceneStats *stats) {
  const Triangulation *tri = &subdivision->tri;
  *stats = (SceneStats){.vertices = subdivision->segments.vertex_set.count,
                        .edges = subdivision->map.edges.live - tri->bridges - FRAME_CORNERS,
                        .faces = tri->faces.live,
                        .bridges = tri->bridges,
                        .height = triangulation_height(tri),
                        .bytes = segments_bytes(&subdivision->segments) + rows_bytes(&subdivision->rows) +
                                 map_bytes(&subdivision->map) + triangulation_bytes(tri) +
                                 locator_bytes(&subdivision->locator) + changes_bytes(&subdivision->changes) +
                                 ARRAY_BYTES(&subdivision->journal.entries) +
                                 ARRAY_BYTES(&subdivision->seams.stretches)};
}

// A layer's check relies on those before it, so the first layer with a fault ends the whole.
Status subdivision_check(const Subdivision *subdivision, Faults *faults) {
  TRY(noding_check(&subdivision->segments, faults));
  if (faults->count == 0)
    TRY(rows_check(&subdivision->rows, faults));
  if (faults->count == 0)
    TRY(map_check(&subdivision->map, faults));
  if (faults->count == 0 && has_seams(subdivision))
    TRY(seams_check(&subdivision->seams, &subdivision->map, &subdivision->rows, faults));
  return faults->count == 0 ? triangulation_check(&subdivision->tri, faults) : STATUS_OK;
}
