// Each due row goes through three stages, any of which can be interrupted.
#include "core/projection/sphere_rows.h"

void sphere_rows_init(SphereRows *sphere, const Host *host, Surface surface, bool has_arcs) {
  *sphere = (SphereRows){.progress = {.host = host}, .search = {.drawn = &sphere->drawn}};
  drawn_rows_init(&sphere->drawn, host, surface, has_arcs);
  inward_init(&sphere->projection, &sphere->progress, surface, has_arcs);
}

static void free_staging_scratch(SphereRows *sphere) {
  const Host *host = sphere->drawn.host;
  ARRAY_FREE(host, &sphere->drawn.due);
  ARRAY_FREE(host, &sphere->drawn.moved);
  junction_search_end(&sphere->search);
  sphere->counted = 0;
  ARRAY_FREE(host, &sphere->junctions);
  inward_free(&sphere->projection);
}

void sphere_rows_free(SphereRows *sphere) {
  free_staging_scratch(sphere);
  drawn_rows_free(&sphere->drawn);
}

static Status count_search(SphereRows *sphere) {
  uint64_t steps = sphere->search.steps - sphere->counted;
  sphere->counted = sphere->search.steps;
  return progress_count(&sphere->progress, steps);
}

// ---- One row

static DrawnRow *row_in_progress(const SphereRows *sphere) {
  return &sphere->drawn.rows.at[sphere->drawn.due.at[sphere->rows_done]];
}

static Status find_row_junctions(SphereRows *sphere) {
  const DrawnRow *row = row_in_progress(sphere);
  while (sphere->progress.turn < row->blocks.count) {
    Index block = row->blocks.at[sphere->progress.turn++], before = sphere->junctions.count;
    if (!sphere->drawn.blocks.at[block].may_have_junctions)
      continue;
    TRY(junctions_of_block(&sphere->search, block, &sphere->junctions));
    sphere->drawn.blocks.at[block].may_have_junctions = sphere->junctions.count > before;
    TRY(count_search(sphere));
  }
  inward_begin(&sphere->projection, &row->shape, &sphere->junctions, row->ends);
  return STATUS_OK;
}

static Status project_row(SphereRows *sphere) { return inward_run(&sphere->projection); }

static Status stage_projected_row(SphereRows *sphere) {
  return rows_stage(sphere->target, row_in_progress(sphere)->id, &sphere->projection.projected);
}

// ---- All rows

static Status stage_due_rows(SphereRows *sphere) {
  static Status (*const stages[])(SphereRows *) = {find_row_junctions, project_row, stage_projected_row};
  DrawnRows *drawn = &sphere->drawn;
  TRY(drawn_rows_index(drawn));
  while (drawn->moved.count > 0) {
    TRY(junctions_mark_next(&sphere->search));
    TRY(count_search(sphere));
  }
  for (; sphere->rows_done < drawn->due.count; sphere->rows_done++) {
    RUN_STAGES(&sphere->progress, stages, sphere);
    drawn_rows_settle(drawn, drawn->due.at[sphere->rows_done]);
    sphere->progress.stage = sphere->junctions.count = 0;
  }
  return STATUS_OK;
}

Status sphere_rows_stage(SphereRows *sphere, Rows *target, uint64_t *steps) {
  uint64_t before = sphere->progress.steps;
  sphere->target = target;
  Status status = stage_due_rows(sphere);
  *steps += sphere->progress.steps - before;
  sphere->is_interrupted = status == STATUS_INTERRUPTED;
  if (status == STATUS_OK) {
    sphere->rows_done = 0;
    free_staging_scratch(sphere);
  }
  return status;
}

// ---- The check

static Status check_drawn_row(SphereRows *sphere, Index slot, const Rows *target, Faults *faults) {
  const DrawnRow *row = &sphere->drawn.rows.at[slot];
  Index covered = 0;
  bool is_in_order = true;
  sphere->junctions.count = 0;
  for (Index i = 0; i < row->blocks.count && is_in_order; i++) {
    const DrawnBlock *block = &sphere->drawn.blocks.at[row->blocks.at[i]];
    Index before = sphere->junctions.count;
    is_in_order = block->row == slot && block->first == covered;
    covered += block->count;
    if (is_in_order && covered <= row->shape.points.count)
      TRY(junctions_of_block(&sphere->search, row->blocks.at[i], &sphere->junctions));
    expect(faults, block->may_have_junctions || sphere->junctions.count == before,
           "J2: block # has a junction, and is not marked", row->blocks.at[i]);
    TRY(count_search(sphere));
  }
  expect(faults, is_in_order && covered == row->shape.points.count,
         "J1: the blocks of drawn row # do not hold its segments", slot);
  inward_begin(&sphere->projection, &row->shape, &sphere->junctions, NULL);
  TRY(inward_run(&sphere->projection));
  expect(faults, rows_match(target, row->id, &sphere->projection.projected),
         "J3: drawn row # does not have the walls that it projects to", slot);
  return STATUS_OK;
}

Status sphere_rows_check(SphereRows *sphere, const Rows *target, Faults *faults) {
  const DrawnRows *drawn = &sphere->drawn;
  Status status = STATUS_OK;
  expect(faults, box_tree_check(&drawn->forest, drawn->tree) == drawn->blocks.live,
         "J1: the tree does not hold the # blocks", drawn->blocks.live);
  for (Index row = 0; row < drawn->rows.count && status == STATUS_OK && faults->count == 0; row++)
    if (drawn->rows.at[row].shape.points.count > 0)
      status = check_drawn_row(sphere, row, target, faults);
  free_staging_scratch(sphere);
  return status;
}
