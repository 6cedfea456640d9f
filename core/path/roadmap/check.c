// The vertices are checked first, since the arcs are found by way of them.
#include "core/path/roadmap/check.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  const Roadmap *roadmap;
  Reader *reader;
  Faults *faults;
  Sight sight;
  ArcArray arcs;
} RoadmapChecker;

// NULL if the face has none.
static const Region *region_of_face(const Roadmap *roadmap, Index face) {
  bool has_region = face < roadmap->region_at.count && roadmap->region_at.at[face] < roadmap->regions.count;
  return has_region ? &roadmap->regions.at[roadmap->region_at.at[face]] : NULL;
}

static Index vertex_of_corner(const Roadmap *roadmap, Index corner) {
  return corner < roadmap->vertex_at.count ? roadmap->vertex_at.at[corner] : NONE;
}

static Status check_corner(RoadmapChecker *checker, Index corner) {
  const Roadmap *roadmap = checker->roadmap;
  const Triangulation *tri = &checker->reader->tri;
  Index face = face_of(tri, corner), vertex = vertex_of_corner(roadmap, corner);
  TRY(reader_whole_face(checker->reader, face, &face));
  const Region *region = region_of_face(roadmap, face);
  Wedge wedge = wedge_for_paths(tri, corner);
  bool is_wanted = face_has_islands(tri, face);
  if (is_wanted)
    TRY(reader_face_is_free(checker->reader, face, &is_wanted));
  is_wanted = is_wanted && corner_is_graph_vertex(tri, corner);
  bool is_sound = is_wanted
                      ? region && vertex - region->first < region->count &&
                            point_equal(roadmap->vertices.at[vertex].point, map_from(tri->map, corner)) &&
                            memcmp(&roadmap->wedges.at[vertex], &wedge, sizeof wedge) == 0
                      : vertex == NONE;
  if (expect(checker->faults, is_sound, "P1: corner # has the wrong vertex in the roadmap", corner) &&
      is_wanted) {
    const Index *bounds = roadmap->vertices.at[vertex].arcs;
    expect(checker->faults,
           bounds[0] <= bounds[1] && bounds[1] <= bounds[2] && bounds[2] <= roadmap->arcs.count,
           "P2: vertex # of the roadmap has the wrong arcs", vertex);
  }
  return STATUS_OK;
}

// Rounding each distance and the length down accounts for one unit, and floating point for another.
static bool fits_landmarks(const Region *region, Index from, Arc arc) {
  for (Index group = 0; group < region->groups; group++) {
    const int16_t *here = group_distances(region, group)[from - region->first].to,
                  *there = group_distances(region, group)[arc.to / 4 - region->first].to;
    int most = 0;
    for (int i = 0; i < GROUP_SIZE; i++)
      most = abs(here[i] - there[i]) > most ? abs(here[i] - there[i]) : most;
    if (most > arc.length + 2)
      return false;
  }
  return true;
}

static Status check_arcs(RoadmapChecker *checker, Index corner) {
  const Roadmap *roadmap = checker->roadmap;
  Index vertex = vertex_of_corner(roadmap, corner);
  if (vertex == NONE)
    return STATUS_OK;
  Index face;
  TRY(reader_whole_face(checker->reader, face_of(&checker->reader->tri, corner), &face));
  const Region *region = region_of_face(roadmap, face);
  const GraphVertex *from = &roadmap->vertices.at[vertex];
  bool are_right = true, fit = true;
  for (Turn turn = TURN_RIGHT; turn <= TURN_LEFT; turn++) {
    Index kept = from->arcs[turn];
    checker->arcs.count = 0;
    TRY(roadmap_find_arcs(roadmap, &checker->sight, vertex, corner, turn, &checker->arcs));
    for (Index i = 0; i < checker->arcs.count && are_right; i++) {
      if (checker->arcs.at[i].to % 4 == TURN_NONE)
        continue;
      Arc arc = arc_measured(roadmap, from->point, checker->arcs.at[i].to, region->unit);
      are_right = kept < from->arcs[turn + 1] && memcmp(&arc, &roadmap->arcs.at[kept++], sizeof arc) == 0;
      fit &= fits_landmarks(region, vertex, arc);
    }
    are_right &= kept == from->arcs[turn + 1];
  }
  expect(checker->faults, are_right, "P2: vertex # of the roadmap has the wrong arcs", vertex);
  expect(checker->faults, fit, "P3: vertex # of the roadmap has the wrong distance to a landmark", vertex);
  return STATUS_OK;
}

static Status check_each_corner(RoadmapChecker *checker,
                                Status (*check)(RoadmapChecker *checker, Index corner)) {
  const Triangulation *tri = &checker->reader->tri;
  for (Index corner = 0; corner < tri->leaves.count; corner++) {
    if (map_is_wall(tri->map, corner))
      TRY(check(checker, corner));
    TRY(host_poll_at(tri->host, corner));
  }
  return STATUS_OK;
}

Status roadmap_check(const Roadmap *roadmap, Reader *reader, Faults *faults) {
  RoadmapChecker checker = {
      .roadmap = roadmap, .reader = reader, .faults = faults, .sight = {.tri = &reader->tri}};
  Status status = check_each_corner(&checker, check_corner);
  for (Index arc = 0; arc < roadmap->arcs.count; arc++)
    expect(faults, roadmap->arcs.at[arc].to / 4 < roadmap->vertices.count,
           "P2: arc # of the roadmap leads nowhere", arc);
  if (status == STATUS_OK && faults->count == 0)
    status = check_each_corner(&checker, check_arcs);
  sight_free(&checker.sight);
  ARRAY_FREE(&reader->host, &checker.arcs);
  return status;
}
