// Makes the chain, and carries each commit along it.
#include "core/ground/ground.h"

static Status link_walls(Ground *ground, const SceneOptions *options, Counters *counters) {
  Host host = ground->rows.host;
  WallsLink *link = host_allocate_zeroed(&host, 1, sizeof *link);
  if (!link)
    return STATUS_NO_MEMORY;
  ground->walls_link = link;
  ground->walls = ground->last = &link->walls;
  link->faces =
      (GroundFaces){.reader = &link->reader, .dissolve = options->dissolve, .has_roles = options->has_roles};
  link->extraction =
      (Extraction){.source = &link->reader, .target = &link->walls, .rule = roles_rule(&link->faces)};
  // The extraction polls between walls. Stopping within one would lose what was done for it.
  host.interrupted = NULL;
  reader_init(&link->reader, &host, counters);
  bool is_free_outside = options->free_mode != FREE_INSIDE && !is_sphere(options->surface);
  SceneOptions derived = {.grid = options->grid,
                          .free_mode = is_free_outside ? FREE_OUTSIDE : FREE_INSIDE,
                          .surface = options->surface};
  return subdivision_init(&link->walls, &ground->rows.host, &derived, counters);
}

static Status link_clearance(Ground *ground, const SceneOptions *options) {
  ground->clearance = host_allocate(&ground->rows.host, 1, sizeof *ground->clearance);
  if (!ground->clearance)
    return STATUS_NO_MEMORY;
  ground->last = &ground->clearance->grown;
  return clearance_init(ground->clearance, &ground->rows, ground->walls, options);
}

Status ground_init(Ground *ground, const Host *host, const SceneOptions *options, Counters *counters) {
  ASSERT(!options->dissolve || options->free_mode != FREE_ALL);
  *ground = (Ground){.walls = &ground->rows, .last = &ground->rows};
  TRY(subdivision_init(&ground->rows, host, options, counters));
  if (is_sphere(options->surface))
    TRY(rows_stage_outlines(&ground->rows.rows));
  if (options->dissolve || options->has_roles || is_sphere(options->surface))
    TRY(link_walls(ground, options, counters));
  if (options->clearance > 0)
    TRY(link_clearance(ground, options));
  // Each is followed by the next, and the last by a roadmap.
  ground->rows.lists_changes = ground->walls->lists_changes = ground->last->lists_changes = true;
  return STATUS_OK;
}

void ground_free(Ground *ground) {
  WallsLink *link = ground->walls_link;
  if (ground->clearance)
    clearance_free(ground->clearance);
  host_release(&ground->rows.host, ground->clearance);
  if (link) {
    extraction_free(&link->extraction);
    ground_faces_free(&link->faces);
    reader_free(&link->reader);
    subdivision_free(&link->walls);
    host_release(&ground->rows.host, link);
  }
  subdivision_free(&ground->rows);
}

void ground_copy(Ground *copy, const Ground *ground, Copier *copier) {
  subdivision_copy(&copy->rows, &ground->rows, copier);
  if (ground->walls_link)
    subdivision_copy(copy->walls, ground->walls, copier);
  if (ground->clearance) {
    subdivision_copy(copy->last, ground->last, copier);
    grown_walls_copy(&copy->clearance->set, &ground->clearance->set, copier);
  }
}

// ---- A commit's stages. Each sets `can_resume` if it was interrupted and can go on.

static Status commit_subdivision(Ground *ground, Subdivision *subdivision) {
  Status status = subdivision_commit(subdivision);
  ground->can_resume = subdivision->build != NULL;
  return status;
}

static Status commit_rows(Ground *ground) { return commit_subdivision(ground, &ground->rows); }

static Status extract_walls(Ground *ground) {
  WallsLink *link = ground->walls_link;
  if (!link)
    return STATUS_OK;
  reader_open(&link->reader, &ground->rows);
  Status status = extraction_stage(&link->extraction, &ground->rows.changes, false);
  ground->can_resume = status == STATUS_INTERRUPTED;
  return status;
}

static Status commit_extracted(Ground *ground) {
  return ground->walls_link ? commit_subdivision(ground, ground->walls) : STATUS_OK;
}

static Status grow_walls(Ground *ground) {
  Status status = ground->clearance ? clearance_stage(ground->clearance) : STATUS_OK;
  ground->can_resume = status == STATUS_INTERRUPTED;
  return status;
}

static Status commit_grown(Ground *ground) {
  return ground->clearance ? commit_subdivision(ground, ground->last) : STATUS_OK;
}

Status ground_commit(Ground *ground) {
  static Status (*const stages[])(Ground *) = {commit_rows, extract_walls, commit_extracted, grow_walls,
                                               commit_grown};
  Counters *counters = ground->rows.tri.counters;
  if (!ground->can_resume) {
    ground->progress = (WorkProgress){.host = &ground->rows.host};
    ground->builds_before = counters->builds;
  }
  RUN_STAGES(&ground->progress, stages, ground);
  counters->builds = ground->builds_before + (counters->builds > ground->builds_before);
  return STATUS_OK;
}

// ---- Inspection

// Replaces the statistics with those of the next subdivision, but adds up the bytes.
static void add_link_stats(const Subdivision *subdivision, size_t link_bytes, SceneStats *stats) {
  uint64_t bytes = stats->bytes + link_bytes;
  subdivision_stats(subdivision, stats);
  stats->bytes += bytes;
}

void ground_stats(const Ground *ground, SceneStats *stats) {
  const WallsLink *link = ground->walls_link;
  subdivision_stats(&ground->rows, stats);
  if (link)
    add_link_stats(&link->walls,
                   sizeof *link + reader_bytes(&link->reader) + ground_faces_bytes(&link->faces) +
                       extraction_bytes(&link->extraction),
                   stats);
  if (ground->clearance)
    add_link_stats(ground->last, clearance_bytes(ground->clearance), stats);
}

static Status check_walls_link(WallsLink *link, const Subdivision *rows, Faults *faults) {
  reader_open(&link->reader, rows);
  TRY(subdivision_check(&link->walls, faults));
  if (faults->count == 0)
    TRY(cover_check(&link->reader.cover, faults));
  return faults->count == 0 ? extraction_check(&link->extraction, faults) : STATUS_OK;
}

Status ground_check(Ground *ground, Faults *faults) {
  TRY(subdivision_check(&ground->rows, faults));
  if (ground->walls_link && faults->count == 0)
    TRY(check_walls_link(ground->walls_link, &ground->rows, faults));
  if (!ground->clearance || faults->count > 0)
    return STATUS_OK;
  TRY(subdivision_check(ground->last, faults));
  return faults->count == 0 ? clearance_check(ground->clearance, faults) : STATUS_OK;
}
