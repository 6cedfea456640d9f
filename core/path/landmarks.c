// Each landmark takes one run of Dijkstra's search over the arcs.
#include "core/path/landmarks.h"

#include "core/base/sort.h"
#include "core/path/stops.h"

#define MOST_LANDMARKS (MOST_GROUPS * GROUP_SIZE)
// Rows of bearings in one region: 256 MB.
#define MOST_ROWS (1U << 23)

typedef struct {
  Roadmap *roadmap;
  Region *region;
  Scene *scene;
  Sight *sight;
  const Index *corners;
  const Stop *stops; // the region's, which this file numbers from zero
  Box box;
  double *remoteness; // by stop: the distance to the nearest landmark so far
} Compass;

Index landmarks_groups(Index stops) {
  return (Index)greater(1, lesser(lesser((int64_t)sqrt(stops) / 5, MOST_GROUPS), MOST_ROWS / (stops + 1)));
}

static inline Status reach_stop(Roadmap *roadmap, const Host *host, Index before, double distance, Arc by) {
  Stop *s = stop_touch(roadmap, by.to / 4);
  if (!stop_improve(s, before, distance, by))
    return STATUS_OK;
  prefetch(&roadmap->arcs.at[stop_first_arc(s)]);
  return heap_push(host, &roadmap->queue, s->distance, by.to / 4, s->turn);
}

static End end_at_stop(const Compass *compass, Index stop) {
  return (End){compass->stops[stop].point, END_CORNER, compass->corners[stop], NONE};
}

static Status set_out(const Compass *compass, const End *landmark) {
  Roadmap *roadmap = compass->roadmap;
  Sight *sight = compass->sight;
  stops_begin(roadmap);
  if (landmark->kind == END_CORNER)
    stop_touch(roadmap, roadmap->corners.stop_at.at[landmark->at])->distance = 0;
  sight_clear(sight);
  TRY(sight_from_end(sight, landmark));
  TRY(sight_follow(sight));
  for (Index i = 0; i < sight->seen.count; i++) {
    Index to = arc_to_seen(roadmap, sight, sight->seen.at[i]);
    if (to != NONE)
      TRY(reach_stop(roadmap, sight->tri->host, SIGHTED,
                     point_distance(landmark->point, roadmap->stops.at[to / 4].point),
                     (Arc){to, 0, UNCOUNTED}));
  }
  return STATUS_OK;
}

// Leaves each of the region's stops with its distance from the landmark.
static Status spread_from(const Compass *compass, End landmark) {
  Roadmap *roadmap = compass->roadmap;
  const Triangulation *tri = compass->sight->tri;
  TRY(set_out(compass, &landmark));
  while (roadmap->queue.count > 0) {
    HeapEntry entry = heap_pop(&roadmap->queue);
    const Stop *s = &roadmap->stops.at[entry.item];
    TRY(host_poll_at(tri->host, tri->counters->steps++));
    if (entry.key > s->distance || entry.tag != s->turn)
      continue;
    Index first = stop_first_arc(s),
          end = stop_arcs_end(roadmap, s,
                              s->before == SIGHTED ? &landmark.point : &roadmap->stops.at[s->before].point);
    for (Index i = first; i < end; i++)
      prefetch(&roadmap->stops.at[roadmap->arcs.at[i].to / 4].distance);
    for (Index i = first; i < end; i++) {
      Arc arc = roadmap->arcs.at[i];
      TRY(reach_stop(roadmap, tri->host, entry.item,
                     s->distance + point_distance(s->point, roadmap->stops.at[arc.to / 4].point), arc));
    }
  }
  return STATUS_OK;
}

// About the middle of the region, as if that were square. From 0 to 1.
static double heading_of(const Compass *compass, Point point) {
  Point offset = point_minus(point, box_centre(compass->box));
  Point size = point_minus(compass->box.max, compass->box.min);
  return atan2((double)offset.y / (double)(size.y + 1), (double)offset.x / (double)(size.x + 1)) / FULL_TURN +
         0.5;
}

static Index middle_stop(const Compass *compass) {
  Point centre = box_centre(compass->box);
  Index middle = 0;
  for (Index stop = 0; stop < compass->region->count; stop++)
    if (distance_squared(compass->stops[stop].point, centre) <
        distance_squared(compass->stops[middle].point, centre))
      middle = stop;
  return middle;
}

// By the last search.
static Index farthest_stop(const Compass *compass) {
  Index farthest = 0;
  for (Index stop = 0; stop < compass->region->count; stop++)
    farthest = compass->stops[stop].distance > compass->stops[farthest].distance ? stop : farthest;
  return farthest;
}

// Moves the landmark out to sea at that heading, if the face goes on so far past its stops.
static Status move_offshore(const Compass *compass, double heading, End *landmark) {
  const Triangulation *tri = &compass->scene->tri;
  Point centre = box_centre(compass->box), size = point_minus(compass->box.max, compass->box.min);
  Point point = {centre.x - (int64_t)((double)size.x * cos(heading * FULL_TURN)),
                 centre.y - (int64_t)((double)size.y * sin(heading * FULL_TURN))};
  const Place *place;
  if (!point_in_range(point))
    return STATUS_OK;
  TRY(scene_place(compass->scene, point, &place));
  if (place->kind == PLACE_FACE && !place->on_side && place->face == face_of(tri, compass->corners[0]))
    *landmark = (End){place->point, END_INSIDE, place->side, place->face};
  return STATUS_OK;
}

// A landmark helps paths that point at it, so some belong on the outskirts: in each sector, out at sea, or
// else at the stop farthest from the middle.
static Status choose_outskirts(const Compass *compass, Index sectors, End landmarks[]) {
  double farthest[MOST_LANDMARKS] = {0};
  TRY(spread_from(compass, end_at_stop(compass, middle_stop(compass))));
  for (Index stop = 0; stop < compass->region->count; stop++) {
    Index sector = (Index)(heading_of(compass, compass->stops[stop].point) * sectors) % sectors;
    if (compass->stops[stop].distance > farthest[sector]) {
      farthest[sector] = compass->stops[stop].distance;
      landmarks[sector] = end_at_stop(compass, stop);
    }
    TRY(host_poll_at(compass->sight->tri->host, stop));
  }
  for (Index sector = 0; sector < sectors; sector++)
    TRY(move_offshore(compass, (sector + 0.5) / sectors, &landmarks[sector]));
  return STATUS_OK;
}

static inline int16_t *bearing_at(const Region *region, Index stop, Index number) {
  return &bearings_in(region, number / GROUP_SIZE)[stop].to[number % GROUP_SIZE];
}

// Also finds the stop that is now farthest from all landmarks.
static Status take_bearings(const Compass *compass, End landmark, Index number, Index *remotest) {
  const Region *region = compass->region;
  double *remoteness = compass->remoteness;
  TRY(spread_from(compass, landmark));
  double least = INFINITY; // only differences count, and these fit even for a landmark far offshore
  for (Index stop = 0; stop < region->count; stop++)
    least = compass->stops[stop].distance < least ? compass->stops[stop].distance : least;
  *remotest = 0;
  for (Index stop = 0; stop < region->count; stop++) {
    const Stop *s = &compass->stops[stop];
    if (s->stamp != compass->roadmap->stamp)
      return STATUS_BROKEN;
    *bearing_at(region, stop, number) = bearing_of((s->distance - least) / region->unit);
    remoteness[stop] = number == 0 || s->distance < remoteness[stop] ? s->distance : remoteness[stop];
    *remotest = remoteness[stop] > remoteness[*remotest] ? stop : *remotest;
    TRY(host_poll_at(compass->sight->tri->host, stop));
  }
  return STATUS_OK;
}

// Renumbers the landmarks by heading, so that those of a group serve the same paths.
static Status form_groups(const Compass *compass, const End landmarks[], Index count) {
  const Host *host = compass->sight->tri->host;
  Keyed order[MOST_LANDMARKS];
  for (Index i = 0; i < count; i++)
    order[i] = (Keyed){(uint32_t)(heading_of(compass, landmarks[i].point) * UINT16_MAX), i};
  TRY(sort_keyed(host, order, count));
  for (Index stop = 0; stop < compass->region->count; stop++) {
    int16_t bearings[MOST_LANDMARKS];
    for (Index i = 0; i < count; i++)
      bearings[i] = *bearing_at(compass->region, stop, order[i].item);
    for (Index i = 0; i < count; i++)
      *bearing_at(compass->region, stop, i) = bearings[i];
    TRY(host_poll_at(host, stop));
  }
  return STATUS_OK;
}

static Status place_landmarks(const Compass *compass) {
  Index count = compass->region->groups * GROUP_SIZE;
  End landmarks[MOST_LANDMARKS];
  for (Index i = 0; i < MOST_LANDMARKS; i++)
    landmarks[i] = (End){.at = NONE};
  TRY(choose_outskirts(compass, count * 3 / 8, landmarks));
  TRY(spread_from(compass, end_at_stop(compass, farthest_stop(compass))));
  Index remotest = farthest_stop(compass); // about a diameter away
  compass->region->unit = fmax(compass->stops[remotest].distance, 1) / MOST_BEARING;
  for (Index i = 0; i < count; i++) {
    landmarks[i] = landmarks[i].at == NONE ? end_at_stop(compass, remotest) : landmarks[i];
    TRY(take_bearings(compass, landmarks[i], i, &remotest));
  }
  return form_groups(compass, landmarks, count);
}

Status landmarks_add(Roadmap *roadmap, Region *region, Scene *scene, const Index *corners, Sight *scratch) {
  const Host *host = scratch->tri->host;
  Compass compass = {roadmap,   region, scene, scratch, corners, roadmap->stops.at + region->first,
                     BOX_EMPTY, NULL};
  for (Index stop = 0; stop < region->count; stop++)
    compass.box = box_union(compass.box, box_at(compass.stops[stop].point));
  region->groups = landmarks_groups(region->count);
  region->block = host_allocate(host, (size_t)region->groups * region->count + 1, sizeof(Bearings));
  if (!region->block)
    return STATUS_NO_MEMORY;
  region->bearings = (Bearings *)((char *)region->block + -(uintptr_t)region->block % sizeof(Bearings));
  compass.remoteness = host_allocate(host, region->count, sizeof(double));
  Status status = compass.remoteness ? place_landmarks(&compass) : STATUS_NO_MEMORY;
  host_release(host, compass.remoteness);
  return status;
}
