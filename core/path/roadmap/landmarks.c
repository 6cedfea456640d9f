// A decrease spreads for a whole group at once. It goes outwards from the edit, as it does for each landmark,
// so most vertices are visited once.
#include "core/path/roadmap/landmarks.h"

#include <string.h>

#define MENDED_AT_ONCE 64
// So that they wait for memory together.
#define SPREAD_AT_ONCE 8
#define ARCS_FETCHED_AHEAD 12
#define BYTES_OF_ARCS_AHEAD 1024
// Holding this many arcs to P3 takes as long as one step.
#define ARCS_HELD_PER_STEP 16
// Past this many visits to each vertex, finding the group's distances afresh is quicker.
#define MOST_SPREAD 16
// The same for new arcs.
#define MOST_NEW_ARCS 256

// ---- Memory

void landmarks_free(const Host *host, Landmarks *landmarks) {
  for (Index group = 0; group < MOST_GROUPS; group++)
    host_release(host, landmarks->groups[group].block);
  ARRAY_FREE(host, &landmarks->new_arcs);
  ARRAY_FREE(host, &landmarks->queue);
  ARRAY_FREE(host, &landmarks->is_queued);
  *landmarks = (Landmarks){0};
}

// Moves the first so many distances to a new block.
static Status place_group(const Host *host, LandmarkGroup *group, const LandmarkDistances *distances,
                          Index count, Index capacity) {
  char *block = host_allocate(host, (size_t)capacity + 1, sizeof *distances);
  if (!block)
    return STATUS_NO_MEMORY;
  group->distances = (LandmarkDistances *)(void *)(block + -(uintptr_t)block % sizeof *distances);
  if (count > 0)
    memcpy(group->distances, distances, count * sizeof *distances);
  host_release(host, group->block);
  group->block = block;
  return STATUS_OK;
}

void copy_landmarks(Copier *copier, Landmarks *landmarks) {
  for (LandmarkGroup *group = landmarks->groups; group < landmarks->groups + MOST_GROUPS; group++) {
    const LandmarkDistances *distances = group->distances;
    group->block = group->distances = NULL;
    if (distances && copier->status == STATUS_OK)
      copier->status = place_group(copier->host, group, distances, landmarks->count, landmarks->capacity);
  }
  COPY_ARRAY(copier, &landmarks->new_arcs);
  COPY_ARRAY(copier, &landmarks->queue);
  COPY_ARRAY(copier, &landmarks->is_queued);
}

size_t landmarks_bytes(const Landmarks *landmarks) {
  size_t bytes =
      ARRAY_BYTES(&landmarks->new_arcs) + ARRAY_BYTES(&landmarks->queue) + ARRAY_BYTES(&landmarks->is_queued);
  for (Index group = 0; group < MOST_GROUPS; group++)
    bytes += landmarks->groups[group].block ? sizeof(LandmarkDistances) * landmarks->capacity : 0;
  return bytes;
}

void landmarks_forget(Landmarks *landmarks, Index vertex) {
  for (Index group = 0; group < MOST_GROUPS; group++)
    for (int i = 0; i < GROUP_SIZE && landmarks->groups[group].distances; i++)
      landmarks->groups[group].distances[vertex].to[i] = MOST_UNITS;
}

Status landmarks_cover(const Host *host, Landmarks *landmarks, Index vertices) {
  if (vertices > landmarks->capacity) {
    landmarks->capacity = vertices + vertices / 32 + GROUP_SIZE; // room for some edits
    for (LandmarkGroup *group = landmarks->groups; group < landmarks->groups + MOST_GROUPS; group++)
      if (group->distances)
        TRY(place_group(host, group, group->distances, landmarks->count, landmarks->capacity));
  }
  while (landmarks->count < vertices)
    landmarks_forget(landmarks, landmarks->count++);
  return ARRAY_ZERO_UP_TO(host, &landmarks->is_queued, vertices);
}

static void end_spreading(Landmarks *landmarks) {
  for (Index i = 0; i < landmarks->queue.count; i++)
    landmarks->is_queued.at[landmarks->queue.at[i].item] = false;
  landmarks->queue.count = 0;
}

// Forgets the new arcs once every group has taken them.
static void tidy_new_arcs(Landmarks *landmarks) {
  if (landmarks_unmended(landmarks) != NONE)
    return;
  landmarks->new_arcs.count = 0;
  for (Index group = 0; group < MOST_GROUPS; group++)
    landmarks->groups[group].taken = 0;
}

static void empty_group(Landmarks *landmarks, Index group) {
  landmarks->groups[group].is_filled = false;
  if (landmarks->spreading == group)
    end_spreading(landmarks);
}

void landmarks_drop_group(const Host *host, Landmarks *landmarks, Index group) {
  empty_group(landmarks, group);
  host_release(host, landmarks->groups[group].block);
  landmarks->groups[group] = (LandmarkGroup){0};
}

Status landmarks_open_group(const Host *host, Landmarks *landmarks, Index group) {
  LandmarkGroup *own = &landmarks->groups[group];
  empty_group(landmarks, group);
  return own->distances ? STATUS_OK : place_group(host, own, NULL, 0, landmarks->capacity);
}

void landmarks_close_group(Landmarks *landmarks, Index group) {
  LandmarkGroup *own = &landmarks->groups[group];
  own->is_filled = true;
  own->unverified = landmarks->count;
  own->taken = landmarks->new_arcs.count;
}

// ---- Mending

Status landmarks_note_arcs(const Host *host, Landmarks *landmarks, Index from, const ArcArray *arcs,
                           double to_edit) {
  bool is_wanted = false;
  for (Index group = 0; group < MOST_GROUPS; group++) {
    if (landmarks->new_arcs.count / MOST_NEW_ARCS > landmarks->count)
      landmarks_drop_group(host, landmarks, group);
    is_wanted |= landmarks->groups[group].is_filled;
  }
  if (!is_wanted)
    ARRAY_FREE(host, &landmarks->new_arcs);
  for (Index i = 0; i < arcs->count && is_wanted; i++)
    TRY(ARRAY_PUSH(
        host, &landmarks->new_arcs,
        (NewArc){from, arc_end(arcs->at[i]), arcs->at[i].length, arcs->at[i].length - (float)to_edit}));
  return STATUS_OK;
}

static Status lower_distances(const Host *host, Landmarks *landmarks, Index from, Index to, int32_t length,
                              double past_edit) {
  LandmarkDistances *distances = landmarks->groups[landmarks->spreading].distances;
  for (size_t i = 0; i < GROUP_SIZE / LANES; i++) {
    LaneMask gap = distances[to].lanes[i] - distances[from].lanes[i], excess = gap > length;
    distances[to].lanes[i] -= (gap & excess) - (length & excess);
  }
  if (landmarks->is_queued.at[to])
    return STATUS_OK;
  landmarks->is_queued.at[to] = true;
  return heap_push(host, &landmarks->queue, past_edit, to, 0);
}

static Status hold_arcs_of(const Host *host, Landmarks *landmarks, const Graph *graph, Index vertex,
                           double past_edit, Counters *counters) {
  const LandmarkDistances *distances = landmarks->groups[landmarks->spreading].distances,
                          own = distances[vertex];
  ArcRange arcs = arcs_by_turn(graph, vertex, TURN_ANY);
  double per_step = 1 / landmarks->unit;
  for (const Arc *arc = arcs.first; arc < arcs.end; arc++) {
    prefetch_past(arc, BYTES_OF_ARCS_AHEAD);
    int32_t length = units_of(arc->length * per_step);
    if (distances_exceed(&distances[arc_end(*arc)], &own, length))
      TRY(lower_distances(host, landmarks, vertex, arc_end(*arc), length, past_edit + arc->length));
  }
  counters->steps += 1 + (Index)(arcs.end - arcs.first) / ARCS_HELD_PER_STEP;
  return STATUS_OK;
}

static Status take_new_arcs(const Host *host, Landmarks *landmarks, LandmarkGroup *group,
                            Counters *counters) {
  for (int i = 0; i < ARCS_HELD_PER_STEP * MENDED_AT_ONCE && group->taken < landmarks->new_arcs.count; i++) {
    NewArc arc = landmarks->new_arcs.at[group->taken++];
    if (group->taken + ARCS_FETCHED_AHEAD < landmarks->new_arcs.count) {
      prefetch(&group->distances[landmarks->new_arcs.at[group->taken + ARCS_FETCHED_AHEAD].from]);
      prefetch(&group->distances[landmarks->new_arcs.at[group->taken + ARCS_FETCHED_AHEAD].to]);
    }
    int32_t length = units_of(arc.length / landmarks->unit);
    if (distances_exceed(&group->distances[arc.to], &group->distances[arc.from], length))
      TRY(lower_distances(host, landmarks, arc.from, arc.to, length, arc.past_edit));
    counters->steps += i % (ARCS_HELD_PER_STEP / 4) == 0; // they are scattered
  }
  return STATUS_OK;
}

// Forwards, as their arcs lie in memory.
static Status verify_some(const Host *host, Landmarks *landmarks, const Graph *graph, LandmarkGroup *group,
                          Counters *counters) {
  Index end = group->unverified;
  group->unverified -= (Index)lesser(end, MENDED_AT_ONCE);
  for (Index vertex = group->unverified; vertex < end; vertex++)
    TRY(hold_arcs_of(host, landmarks, graph, vertex, 0, counters));
  return STATUS_OK;
}

static Status spread_some(const Host *host, Landmarks *landmarks, const Graph *graph, Counters *counters) {
  const LandmarkDistances *distances = landmarks->groups[landmarks->spreading].distances;
  HeapEntry nearest[SPREAD_AT_ONCE];
  Index count = 0;
  for (; count < SPREAD_AT_ONCE && landmarks->queue.count > 0; count++) {
    nearest[count] = heap_pop(&landmarks->queue);
    lines_prefetch(arcs_by_turn(graph, nearest[count].item, TURN_ANY).first, 4);
  }
  for (Index i = 0; i < count; i++) {
    ArcRange arcs = arcs_by_turn(graph, nearest[i].item, TURN_ANY);
    for (const Arc *arc = arcs.first; arc < arcs.end; arc++)
      prefetch(&distances[arc_end(*arc)]);
  }
  for (Index i = 0; i < count; i++, landmarks->spread++) {
    landmarks->is_queued.at[nearest[i].item] = false;
    TRY(hold_arcs_of(host, landmarks, graph, nearest[i].item, nearest[i].key, counters));
  }
  return STATUS_OK;
}

Status landmarks_mend_some(const Host *host, Landmarks *landmarks, const Graph *graph, Counters *counters) {
  if (landmarks->queue.count == 0) {
    landmarks->spreading = landmarks_unmended(landmarks);
    landmarks->spread = 0;
  }
  LandmarkGroup *group = &landmarks->groups[landmarks->spreading];
  if (group->taken < landmarks->new_arcs.count)
    TRY(take_new_arcs(host, landmarks, group, counters));
  else if (group->unverified > 0)
    TRY(verify_some(host, landmarks, graph, group, counters));
  else
    TRY(spread_some(host, landmarks, graph, counters));
  if (landmarks->spread > (uint64_t)MOST_SPREAD * landmarks->count)
    landmarks_drop_group(host, landmarks, landmarks->spreading);
  tidy_new_arcs(landmarks);
  return STATUS_OK;
}
