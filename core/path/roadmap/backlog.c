// Walls that touch make one area, so an island is one however many edges it has.
#include "core/path/roadmap/backlog.h"

#include "core/path/roadmap/arc_finder.h"

#include <string.h>

// Past this many, looking at each would cost more than finding all arcs again, so they are merged.
#define MOST_AREAS 256
// Beside a wall that crosses a seam, a portal may open or shut too.
#define AREA_MARGIN 4
#define VERTICES_HELD_AT_ONCE 1024
#define HORIZONS_FETCHED_AHEAD 32
// Holding this many against an area takes as long as one step.
#define VERTICES_HELD_PER_STEP 8

void backlog_free(const Host *host, Backlog *backlog) {
  ARRAY_FREE(host, &backlog->corners);
  ARRAY_FREE(host, &backlog->areas);
  backlog->next_vertex = 0;
}

void copy_backlog(Copier *copier, Backlog *backlog) {
  COPY_ARRAY(copier, &backlog->corners);
  COPY_ARRAY(copier, &backlog->areas);
}

size_t backlog_bytes(const Backlog *backlog) {
  return ARRAY_BYTES(&backlog->corners) + ARRAY_BYTES(&backlog->areas);
}

// ---- Taking changes

static Box area_box(const ChangedArea *area) { return box_union(area->ends[0], area->ends[1]); }

static int64_t width_and_height(Box box) { return (box.max.x - box.min.x) + (box.max.y - box.min.y); }

// Of the areas that no vertex has been held against, one that the box touches. If there are too many, the
// one that it enlarges least. Otherwise NONE.
static Index area_to_join(const Backlog *backlog, Surface surface, Box box) {
  Index nearest = NONE;
  int64_t least = INT64_MAX;
  for (Index i = backlog->areas.count; i-- > (backlog->next_vertex > 0);) {
    Box other = area_box(&backlog->areas.at[i]);
    if (boxes_meet(box, other))
      return i;
    int64_t growth = width_and_height(box_union(box, other)) - width_and_height(other);
    if (growth < least && surface_in_one_chart(surface, box.min, other.min)) {
      least = growth;
      nearest = i;
    }
  }
  return backlog->areas.count < MOST_AREAS ? NONE : nearest;
}

static Status add_area(Backlog *backlog, const Triangulation *tri, SegmentEnds wall) {
  ChangedArea area = {{box_grown(box_at(wall.a), AREA_MARGIN), box_grown(box_at(wall.b), AREA_MARGIN)}};
  for (Index i; (i = area_to_join(backlog, tri->surface, area_box(&area))) != NONE;) {
    area.ends[0] = area.ends[1] = box_union(area_box(&area), area_box(&backlog->areas.at[i]));
    backlog->areas.at[i] = backlog->areas.at[--backlog->areas.count];
  }
  return ARRAY_PUSH(tri->host, &backlog->areas, area);
}

static Status forget_corners_at(Backlog *backlog, Graph *graph, const Triangulation *tri, Point point) {
  Index vertex = segments_find_vertex(tri->map->segments, point);
  MAP_AROUND (h, tri->map, vertex == NONE ? NONE : tri->map->leaving.at[vertex])
    if (map_is_wall(tri->map, h)) {
      TRY(graph_forget(tri->host, graph, h));
      TRY(ARRAY_PUSH(tri->host, &backlog->corners, h));
    }
  return STATUS_OK;
}

static Status take_changed_walls(Backlog *backlog, Graph *graph, const Triangulation *tri,
                                 const SegmentEndsArray *walls) {
  for (Index i = 0; i < walls->count; i++) {
    TRY(forget_corners_at(backlog, graph, tri, walls->at[i].a));
    TRY(forget_corners_at(backlog, graph, tri, walls->at[i].b));
    TRY(add_area(backlog, tri, walls->at[i]));
  }
  return STATUS_OK;
}

Status backlog_add(Backlog *backlog, Graph *graph, const Triangulation *tri, const Changes *changes) {
  TRY(graph_cover_map(graph, tri));
  for (Index i = 0; i < changes->removed_edges.count; i++) {
    TRY(graph_forget(tri->host, graph, changes->removed_edges.at[i]));
    TRY(graph_forget(tri->host, graph, changes->removed_edges.at[i] ^ 1));
  }
  TRY(take_changed_walls(backlog, graph, tri, &changes->removed));
  return take_changed_walls(backlog, graph, tri, &changes->added);
}

// ---- Finding who may see an area

// All of them if the point, or its antipode, is within the area.
static HeadingRange area_headings(const ChangedArea *area, Surface surface, Point from) {
  Heading first = 0;
  int least = 0, most = 0;
  for (int i = 0; i < 8; i++) {
    Box box = area->ends[i / 4];
    Point direction = surface_direction(
        surface, from, (Point){i & 1 ? box.max.x : box.min.x, i & 2 ? box.max.y : box.min.y});
    if (direction.x == 0 && direction.y == 0)
      return ALL_HEADINGS;
    first = i == 0 ? heading_of(direction) : first;
    int turned = (Heading)(heading_of(direction) - first + HALF_HEADING) - HALF_HEADING;
    least = turned < least ? turned : least;
    most = turned > most ? turned : most;
  }
  return most - least >= HALF_HEADING - 2 * HEADING_ERROR
             ? ALL_HEADINGS
             : headings_between((Heading)(first + least), (Heading)(first + most));
}

// The same, roughly, for a disc around the area. From another chart, a step moves a direction by less than
// three half-sides.
static HeadingRange disc_headings(Point centre, double radius, Surface surface, Point from) {
  Point direction = surface_direction(surface, from, centre);
  double sine = radius / vector_length(direction) *
                (surface_in_one_chart(surface, from, centre) ? 1 : 3 * (double)surface.half_side);
  if (!(sine < 0.5))
    return ALL_HEADINGS;
  int half_width = (int)(sine * (HALF_HEADING * 0.6)) + 1; // a radian is at most a quarter of all headings
  return headings_between((Heading)(heading_of(direction) - half_width),
                          (Heading)(heading_of(direction) + half_width));
}

static bool horizon_reaches(const Horizon *horizon, HeadingRange headings, uint8_t level) {
  for (int i = horizon_sectors(headings); i-- > 0;)
    if (horizon->levels[(horizon_sector(headings.first) + i) % HORIZON_SECTORS] >= level)
      return true;
  return false;
}

static bool may_see(const Graph *graph, Index vertex, const ChangedArea *area, uint8_t level,
                    HeadingRange *headings) {
  const Wedge *wedge = &graph->wedges.at[vertex];
  *headings = area_headings(area, graph->surface, graph->vertices.at[vertex].point);
  return horizon_reaches(&graph->horizons.at[vertex], *headings, level) &&
         (wedge_is_on_seam(wedge) || headings_overlap(*headings, taut_headings(wedge, TURN_RIGHT)) ||
          headings_overlap(*headings, taut_headings(wedge, TURN_LEFT)));
}

Look backlog_advance(Backlog *backlog, const Graph *graph, Counters *counters) {
  const ChangedArea *area = &backlog->areas.at[0];
  Box box = area_box(area);
  Point centre = box_centre(box);
  double radius = point_distance(box.min, box.max) / 2 + 1; // an arc is no longer than it is drawn
  Look look = {.vertex = NONE};
  Index start = backlog->next_vertex;
  Index end = (Index)lesser(graph->vertices.count, (int64_t)start + VERTICES_HELD_AT_ONCE), vertex = start;
  for (; vertex < end && look.vertex == NONE; vertex++) {
    const GraphVertex *at = &graph->vertices.at[vertex];
    prefetch(&graph->horizons.at[lesser(vertex + HORIZONS_FETCHED_AHEAD, graph->vertices.count)]);
    look.to_edit = surface_distance(graph->surface, at->point, centre);
    double gap = look.to_edit * (2 - LENGTH_TIE) - radius;
    uint8_t level = horizon_level(gap > 0 ? gap * gap : 0);
    if (level > at->farthest ||
        !horizon_reaches(&graph->horizons.at[vertex],
                         disc_headings(centre, radius, graph->surface, at->point), level))
      continue;
    counters->steps++;
    look.vertex = may_see(graph, vertex, area, level, &look.headings) ? vertex : NONE;
  }
  counters->steps += vertex / VERTICES_HELD_PER_STEP - start / VERTICES_HELD_PER_STEP;
  backlog->next_vertex = vertex < graph->vertices.count ? vertex : 0;
  if (backlog->next_vertex == 0)
    backlog->areas.at[0] = backlog->areas.at[--backlog->areas.count];
  return look;
}
