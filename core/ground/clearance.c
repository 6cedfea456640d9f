// The stages of growing: find the changed zones, trim the offsets in them, and stage what differs.
#include "core/ground/clearance.h"

// No two points of the range are farther apart, so a greater clearance blocks nothing more.
#define LARGEST_RADIUS (3 * (double)GRID_RANGE)
// A weld may get another row's id and not be listed. It lies within this of a wall that is.
#define WELD_EXTENT (REACH + 2)
// Zones may overlap. Past finding each source this often, it is cheaper to take them all.
#define MOST_FINDS_PER_SOURCE 4
#define STEPS_PER_STAGED_WALL 8

static FreeMode usual_free_mode(const Clearance *clearance) {
  return clearance->walls->free_mode == FREE_INSIDE ? FREE_INSIDE : FREE_OUTSIDE;
}

static FreeMode free_mode_now(const Clearance *clearance) {
  return clearance->set.leaving_range > 0 ? FREE_INSIDE : usual_free_mode(clearance);
}

Status clearance_init(Clearance *clearance, const Subdivision *rows, const Subdivision *walls,
                      const SceneOptions *options) {
  *clearance = (Clearance){.rows = rows, .walls = walls};
  // Polls come between sources. Stopping within one would lose what was done for it.
  Host host = walls->host;
  host.interrupted = NULL;
  reader_init(&clearance->reader, &host, walls->tri.counters);
  Surface surface = options->surface;
  double radius = fmin(grid_steps(&options->grid, options->clearance), LARGEST_RADIUS);
  trimmer_init(&clearance->trimmer, surface, &clearance->reader, options->has_roles ? &rows->rows : NULL,
               radius);
  grown_walls_init(&clearance->set, &clearance->reader.host, surface);
  clearance->zones = (ChangedZones){.host = &clearance->reader.host, .surface = surface};
  SceneOptions derived = {.grid = options->grid, .free_mode = usual_free_mode(clearance), .surface = surface};
  TRY(subdivision_init(&clearance->grown, &walls->host, &derived, walls->tri.counters));
  clearance->grown.segments.without_welds = true;
  return STATUS_OK;
}

static void release_staging(Clearance *clearance) {
  const Host *host = &clearance->reader.host;
  trimmer_release(&clearance->trimmer);
  ARRAY_FREE(host, &clearance->zones.list);
  ARRAY_FREE(host, &clearance->sources);
  ARRAY_FREE(host, &clearance->dropped);
  ARRAY_FREE(host, &clearance->touched);
}

void clearance_free(Clearance *clearance) {
  release_staging(clearance);
  grown_walls_clear(&clearance->set);
  reader_free(&clearance->reader);
  subdivision_free(&clearance->grown);
}

size_t clearance_bytes(const Clearance *clearance) {
  return sizeof *clearance + reader_bytes(&clearance->reader) + trimmer_bytes(&clearance->trimmer) +
         grown_walls_bytes(&clearance->set) + ARRAY_BYTES(&clearance->zones.list) +
         ARRAY_BYTES(&clearance->sources) + ARRAY_BYTES(&clearance->dropped) +
         ARRAY_BYTES(&clearance->touched);
}

// ---- The stages

static Status find_zones(Clearance *clearance) {
  const Changes *of_walls = &clearance->walls->changes, *of_rows = &clearance->rows->changes;
  bool has_roles = clearance->trimmer.rows;
  int64_t reach = clearance->trimmer.band.flat.reach;
  clearance->is_whole = of_walls->is_whole || (has_roles && of_rows->is_whole);
  if (clearance->is_whole)
    return STATUS_OK;
  TRY(zones_add_walls(&clearance->zones, of_walls, reach + WELD_EXTENT));
  TRY(zones_add_cover(&clearance->zones, of_walls, reach));
  // A strip or a closed row may change and leave the walls as they were.
  return has_roles ? zones_add_walls(&clearance->zones, of_rows, reach + STRIP_REACH + 1) : STATUS_OK;
}

static Status touch(Clearance *clearance, SegmentEnds ends) {
  return ARRAY_PUSH(&clearance->reader.host, &clearance->touched, ends);
}

// Adds a source's walls to the set, and counts that as a turn's work.
static Status grow_source(Clearance *clearance, Index source, const ZoneChoice *zones) {
  Trimmer *trimmer = &clearance->trimmer;
  uint64_t before = clearance->reader.counters->steps;
  trimmer->found.count = 0;
  TRY(offsets_trim(trimmer, source, zones));
  for (Index i = 0; i < trimmer->found.count; i++) {
    TRY(grown_walls_add(&clearance->set, &trimmer->found.at[i]));
    TRY(touch(clearance, trimmer->found.at[i].ends));
  }
  clearance->progress.steps += clearance->reader.counters->steps - before;
  return STATUS_OK;
}

static Status drop_in_zone(Clearance *clearance, Zone zone) {
  TRY(grown_walls_find(&clearance->set, zone, &clearance->dropped, &clearance->reader.counters->steps));
  for (Index i = 0; i < clearance->dropped.count; i++) {
    TRY(touch(clearance, clearance->set.slots.at[clearance->dropped.at[i]].wall.ends));
    TRY(grown_walls_remove(&clearance->set, clearance->dropped.at[i]));
  }
  return STATUS_OK;
}

// It also lists the sources, in order. So a long offset that meets many zones is trimmed only once.
static Status drop_in_zones(Clearance *clearance) {
  WorkProgress *progress = &clearance->progress;
  NearSourceArray *sources = &clearance->sources;
  while (progress->turn < clearance->zones.list.count && !clearance->is_whole) {
    uint64_t before = clearance->reader.counters->steps;
    TRY(drop_in_zone(clearance, clearance->zones.list.at[progress->turn]));
    TRY(offsets_find_sources(&clearance->trimmer, clearance->zones.list.at, progress->turn, sources));
    clearance->is_whole = sources->count / MOST_FINDS_PER_SOURCE > offsets_source_count(&clearance->trimmer);
    progress->steps += clearance->reader.counters->steps - before;
    TRY(progress_next_turn(progress));
  }
  return clearance->is_whole ? STATUS_OK : sort_keyed(&clearance->reader.host, sources->at, sources->count);
}

static Status grow_in_zones(Clearance *clearance) {
  WorkProgress *progress = &clearance->progress;
  const NearSourceArray *sources = &clearance->sources;
  while (progress->turn < sources->count && !clearance->is_whole) {
    ZoneChoice choice = {clearance->zones.list.at, sources->at + progress->turn, 0};
    for (; progress->turn < sources->count && sources->at[progress->turn].key == choice.near->key;
         progress->turn++)
      choice.count++;
    TRY(grow_source(clearance, choice.near->key, &choice));
    TRY(progress_count(progress, choice.count));
  }
  return STATUS_OK;
}

static Status drop_all(Clearance *clearance) {
  if (!clearance->is_whole)
    return STATUS_OK;
  for (Index slot = 0; slot < clearance->set.slots.count; slot++)
    if (clearance->set.slots.at[slot].is_live)
      TRY(touch(clearance, clearance->set.slots.at[slot].wall.ends));
  grown_walls_clear(&clearance->set);
  return STATUS_OK;
}

static Status grow_all(Clearance *clearance) {
  if (!clearance->is_whole)
    return STATUS_OK;
  while (clearance->progress.turn < offsets_source_count(&clearance->trimmer)) {
    TRY(grow_source(clearance, clearance->progress.turn, NULL));
    TRY(progress_next_turn(&clearance->progress));
  }
  for (Index i = 0; i < outline_count(clearance->trimmer.surface); i++)
    TRY(touch(clearance, ends_in_order(outline_side(clearance->trimmer.surface, i))));
  return grown_walls_build_tree(&clearance->set);
}

static Status settle_range(Clearance *clearance) {
  Subdivision *grown = &clearance->grown;
  if (clearance->set.leaving_range > 0 && clearance->set.meeting_range > 0)
    return STATUS_OUT_OF_RANGE;
  // The mode may be all that changes, and the version must still move.
  grown->rows.changes += grown->free_mode != free_mode_now(clearance);
  grown->free_mode = free_mode_now(clearance);
  return STATUS_OK;
}

static Status stage_touched(Clearance *clearance) {
  WorkProgress *progress = &clearance->progress;
  while (progress->turn < clearance->touched.count) {
    SegmentEnds ends = clearance->touched.at[progress->turn];
    bool changed;
    TRY(derived_rows_set(&clearance->grown.rows, ends.a, ends.b, grown_walls_between(&clearance->set, ends),
                         &changed));
    progress->steps += STEPS_PER_STAGED_WALL;
    TRY(progress_next_turn(progress));
  }
  return STATUS_OK;
}

Status clearance_stage(Clearance *clearance) {
  static Status (*const stages[])(Clearance *) = {find_zones, drop_in_zones, grow_in_zones, drop_all,
                                                  grow_all,   settle_range,  stage_touched};
  reader_open(&clearance->reader, clearance->walls);
  clearance->progress.host = &clearance->grown.host;
  RUN_STAGES(&clearance->progress, stages, clearance);
  release_staging(clearance);
  clearance->progress = (WorkProgress){0};
  return STATUS_OK;
}

// ---- The check

static Status check_set(Clearance *clearance, Faults *faults) {
  Trimmer *trimmer = &clearance->trimmer;
  const GrownWalls *set = &clearance->set;
  Index expected = 0;
  for (Index source = 0; source < offsets_source_count(trimmer); source++) {
    trimmer->found.count = 0;
    TRY(offsets_trim(trimmer, source, NULL));
    expected += trimmer->found.count;
    for (Index i = 0; i < trimmer->found.count; i++)
      expect(faults, grown_walls_count(set, &trimmer->found.at[i]) > 0,
             "W1: a wall grown from source # is missing", source);
    TRY(host_poll_at(&clearance->grown.host, source));
  }
  expect(faults, set->slots.live == expected, "W1: # grown walls are held, and not as many are due",
         set->slots.live);
  expect(faults, box_tree_check(&set->forest, set->tree) == set->slots.live,
         "W1: the tree does not hold the # grown walls", set->slots.live);
  return STATUS_OK;
}

static Status check_staged(const Clearance *clearance, Faults *faults) {
  const Subdivision *grown = &clearance->grown;
  const GrownWalls *set = &clearance->set;
  for (Index slot = 0; slot < set->slots.count; slot++) {
    SegmentEnds ends = set->slots.at[slot].wall.ends;
    if (set->slots.at[slot].is_live)
      expect(
          faults,
          derived_walls_equal(grown_walls_between(set, ends), derived_rows_get(&grown->rows, ends.a, ends.b)),
          "W2: grown wall # is not staged as it is held", slot);
    TRY(host_poll_at(&grown->host, slot));
  }
  for (Index segment = 0; segment < grown->segments.segments.count; segment++) {
    if (!(grown->segments.segments.at[segment].flags & SEGMENT_LIVE))
      continue;
    SegmentEnds ends = ends_in_order(segment_ends(&grown->segments, segment));
    expect(faults, grown_walls_between(set, ends).kind != WALL_ABSENT, "W2: segment # is no grown wall",
           segment);
    TRY(host_poll_at(&grown->host, segment));
  }
  expect(faults, grown->free_mode == free_mode_now(clearance) && !(set->leaving_range && set->meeting_range),
         "W3: # grown walls leave the range, and the free ground does not fit that", set->leaving_range);
  return STATUS_OK;
}

Status clearance_check(Clearance *clearance, Faults *faults) {
  reader_open(&clearance->reader, clearance->walls);
  Status status = cover_check(&clearance->reader.cover, faults);
  if (status == STATUS_OK && faults->count == 0)
    status = check_set(clearance, faults);
  trimmer_release(&clearance->trimmer);
  TRY(status);
  return check_staged(clearance, faults);
}
