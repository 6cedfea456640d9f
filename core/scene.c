// A scene's life: staging rows, and committing them by edits or by a build.
#include "core/layers.h"

#include "core/edit/editor.h"
#include "core/noding/noding.h"
#include "core/path/router.h"

// An edit costs about as much for each segment as a build does for this many edges.
#define EDGES_PER_EDIT 32
// Fewer edits than one for this many edges leave the layout good enough.
#define EDGES_PER_SCATTERING_EDIT 256
// One step of a query costs about as much as setting up outlines for this many edges.
#define EDGES_PER_OUTLINED_STEP 16
// An update of 1,000 segments removes 1,000 and adds 1,000.
#define ALWAYS_EDITED 2048

Status scene_create(const Host *host, const SceneOptions *options, Counters *counters, Scene **scene) {
  Scene *made = host_allocate_zeroed(host, 1, sizeof *made);
  *scene = NULL;
  if (!made)
    return STATUS_NO_MEMORY;
  made->host = *host;
  made->options = *options;
  made->counters = counters;
  made->map.host = made->tri.host = &made->host;
  Status status = segments_init(&made->segments, &made->host);
  rows_init(&made->rows, &made->segments);
  cover_init(&made->cover, &made->tri, &made->rows);
  made->witness = host_allocate(host, 1, sizeof *made->witness);
  if (made->witness)
    *made->witness = (Witness){*host, 1};
  else
    status = STATUS_NO_MEMORY;
  if (status == STATUS_OK)
    *scene = made;
  else
    scene_destroy(made);
  return status;
}

// For when sides change or move.
static void drop_outlines(Scene *scene) {
  launcher_free(&scene->host, &scene->launcher);
  scene->outline_after = scene->counters->steps + scene->map.edges.live / EDGES_PER_OUTLINED_STEP;
}

static void free_built_layers(Scene *scene) {
  launcher_free(&scene->host, &scene->launcher);
  router_free(scene);
  cover_free(&scene->cover);
  locator_free(&scene->locator);
  triangulation_free(&scene->tri);
  map_free(&scene->map);
}

void scene_destroy(Scene *scene) {
  if (!scene)
    return;
  Host host = scene->host;
  free_built_layers(scene);
  witness_release(scene->witness);
  rows_destroy(&scene->rows);
  segments_free(&scene->segments);
  ARRAY_FREE(&host, &scene->place_scratch.nearby);
  ARRAY_FREE(&host, &scene->place_scratch.path);
  host_release(&host, scene);
}

Status scene_stage_row(Scene *scene, int64_t id, const Shape *shape) {
  return rows_stage(&scene->rows, id, shape);
}

static Status build(Scene *scene) {
  const Host *host = &scene->host;
  free_built_layers(scene);
  ARRAY_FREE(host, &scene->rows.staging);
  TRY(noding_commit(&scene->segments, true));
  TRY(noding_end(&scene->segments));
  ARRAY_SHRINK(host, &scene->segments.points, scene->segments.points.count / 256);
  ARRAY_SHRINK(host, &scene->segments.segments, scene->segments.segments.count / 256);
  TRY(map_build(&scene->map, &scene->segments));
  TRY(triangulation_build(&scene->tri, &scene->map, scene->counters));
  ARRAY_SHRINK(host, &scene->map.edges, scene->map.edges.count / 256);
  ARRAY_SHRINK(host, &scene->tri.leaves, scene->tri.leaves.count / 256);
  TRY(locator_build(&scene->locator, &scene->tri));
  cover_init(&scene->cover, &scene->tri, &scene->rows);
  scene->is_built = true;
  scene->edited = 0;
  scene->tidy_after = UINT64_MAX;
  drop_outlines(scene);
  scene->counters->builds++;
  return cover_note_commit(&scene->cover, BOX_EMPTY);
}

Status scene_tidy(Scene *scene) {
  if (scene->edited == 0)
    return STATUS_OK;
  scene->has_last = false;
  scene->tidy_after = UINT64_MAX;
  drop_outlines(scene);
  TRY(triangulation_pack(&scene->tri));
  locator_note_edit(&scene->locator);
  TRY(locator_build(&scene->locator, &scene->tri));
  scene->edited = 0;
  return STATUS_OK;
}

static Status edit(Scene *scene) {
  Box changed = scene->rows.changed;
  scene->edited += scene->segments.pending.count;
  router_note_edit(scene);
  drop_outlines(scene);
  TRY(noding_commit(&scene->segments, false));
  TRY(editor_apply(&scene->locator, &changed));
  TRY(noding_end(&scene->segments));
  if (scene->edited > scene->map.edges.live / EDGES_PER_SCATTERING_EDIT)
    scene->tidy_after = scene->counters->steps + scene->map.edges.live;
  // A map that grows by edits outgrows its hints. Doubling pays for laying them out again.
  if (scene->map.edges.live > 2 * scene->locator.built_for + 16)
    TRY(locator_build(&scene->locator, &scene->tri));
  return cover_note_commit(&scene->cover, box_grown(changed, 1));
}

Status scene_commit(Scene *scene) {
  if (scene->is_built && scene->rows.changes == 0)
    return STATUS_OK;
  Index changes = scene->segments.pending.count;
  bool is_large = changes > ALWAYS_EDITED && changes > scene->map.edges.live / EDGES_PER_EDIT;
  scene->has_last = false;
  TRY(!scene->is_built || is_large ? build(scene) : edit(scene));
  scene->rows.changes = 0;
  scene->rows.changed = BOX_EMPTY;
  scene->version++;
  return STATUS_OK;
}

Status scene_row_ids(const Scene *scene, IdArray *ids) {
  ids->count = 0;
  for (Index part = 0; part < scene->rows.parts.count; part++)
    if (scene->rows.parts.at[part].is_first)
      TRY(ARRAY_PUSH(&scene->host, ids, scene->rows.parts.at[part].id));
  return STATUS_OK;
}

bool scene_row_matches(const Scene *scene, int64_t id, const Shape *shape) {
  return rows_match(&scene->rows, id, shape);
}

int64_t scene_wall_id(const Scene *scene, Index h) {
  int64_t lowest = INT64_MAX;
  BAG_EACH (rest, &scene->map.bags, scene->map.edges.at[h / 2].segments)
    lowest = lesser(lowest, rows_lowest_id(&scene->rows, bag_first(&scene->map.bags, rest)));
  return lowest;
}

int64_t scene_vertex_id(const Scene *scene, Index h) {
  int64_t lowest = INT64_MAX;
  MAP_AROUND (leaving, &scene->map, h)
    lowest = lesser(lowest, scene_wall_id(scene, leaving));
  return lowest;
}

static uint64_t tree_height(const Triangulation *tri, Index child) {
  if (child & LEAF)
    return 0;
  uint64_t left = tree_height(tri, node_at(tri, child)->child[0]),
           right = tree_height(tri, node_at(tri, child)->child[1]);
  return 1 + (left > right ? left : right);
}

void scene_stats(const Scene *scene, SceneStats *stats) {
  const Triangulation *tri = &scene->tri;
  *stats = (SceneStats){.vertices = scene->segments.vertex_set.count,
                        .edges = scene->map.edges.live - tri->bridges - FRAME_CORNERS,
                        .faces = tri->faces.live,
                        .bridges = tri->bridges,
                        .bytes = sizeof *scene + segments_bytes(&scene->segments) + rows_bytes(&scene->rows) +
                                 map_bytes(&scene->map) + triangulation_bytes(tri) +
                                 locator_bytes(&scene->locator) + cover_bytes(&scene->cover) +
                                 launcher_bytes(&scene->launcher) + router_bytes(scene)};
  for (Index face = 0; face < tri->faces.count; face++) {
    uint64_t height = tri->faces.at[face].root == NONE ? 0 : tree_height(tri, tri->faces.at[face].root);
    stats->height = height > stats->height ? height : stats->height;
  }
}

// A layer's check relies on those before it, so the first layer with a fault ends the whole.
Status scene_check(Scene *scene, FaultReport report, void *context) {
  Faults faults = {report, context, 0};
  TRY(noding_check(&scene->segments, &faults));
  if (faults.count == 0)
    TRY(rows_check(&scene->rows, &faults));
  if (faults.count == 0)
    TRY(map_check(&scene->map, &faults));
  if (faults.count == 0)
    TRY(triangulation_check(&scene->tri, &faults));
  return faults.count == 0 ? cover_check(&scene->cover, &faults) : STATUS_OK;
}
