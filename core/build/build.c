// The phases of a bulk build. Each is a list of stages, as progress.h describes, and its scratch is freed
// before the next begins.
#include "core/build/build.h"

#include "core/build/connect.h"
#include "core/build/halve.h"
#include "core/build/sweep.h"
#include "core/build/walls.h"
#include "core/noding/noding.h"

struct BulkBuild {
  Segments *segments;
  Triangulation *tri;
  Index phase;
  WorkProgress progress; // within the phase
  Mesh mesh;
  Commit commit;
  Sweep *sweep;
  Connector *connector;
  FaceBuilder *face_builder;
};

// Leaves room for the first edits.
#define TRIM(host, array) ARRAY_SHRINK(host, array, (array)->count / 256)

Status bulk_build_create(Segments *segments, PlanarMap *map, Triangulation *tri, BulkBuild **build) {
  const Host *host = segments->host;
  ASSERT(map->edges.count == 0 && tri->nodes.count == 0);
  *map = (PlanarMap){.host = host, .segments = segments};
  *tri = (Triangulation){.host = host,
                         .map = map,
                         .counters = tri->counters,
                         .commit = 1,
                         .surface = segments->surface,
                         .seams = tri->seams};
  BulkBuild *made = *build = host_allocate(host, 1, sizeof *made);
  if (!made)
    return STATUS_NO_MEMORY;
  *made = (BulkBuild){.segments = segments,
                      .tri = tri,
                      .progress = {.host = host},
                      .mesh = {.map = map, .progress = &made->progress},
                      .commit = commit_begin(segments, &made->progress)};
  return STATUS_OK;
}

static void free_phase_scratch(BulkBuild *build) {
  commit_free(&build->commit);
  sweep_destroy(build->sweep);
  connector_destroy(build->connector);
  face_builder_destroy(build->face_builder);
  build->sweep = NULL;
  build->connector = NULL;
  build->face_builder = NULL;
}

static void free_mesh(BulkBuild *build) {
  ARRAY_FREE(build->tri->host, &build->mesh.edges);
  ARRAY_FREE(build->tri->host, &build->mesh.edge_of);
}

static Status noding_phase(BulkBuild *build) {
  Segments *segments = build->segments;
  TRY(noding_build(&build->commit));
  TRY(noding_end(segments));
  TRIM(segments->host, &segments->points);
  TRIM(segments->host, &segments->segments);
  return STATUS_OK;
}

static Status walls_phase(BulkBuild *build) { return map_build(build->mesh.map, &build->progress); }

static Status sweep_phase(BulkBuild *build) { return mesh_sweep(&build->mesh, &build->sweep); }

static Status bridges_phase(BulkBuild *build) { return mesh_connect(&build->mesh, &build->connector); }

static Status halving_phase(BulkBuild *build) {
  return halve_faces(build->tri, &build->mesh, &build->face_builder);
}

static Status trimming_phase(BulkBuild *build) {
  Triangulation *tri = build->tri;
  free_mesh(build);
  TRIM(tri->host, &tri->sides);
  TRIM(tri->host, &tri->nodes);
  TRIM(tri->host, &tri->map->edges);
  TRIM(tri->host, &tri->leaves);
  return STATUS_OK;
}

static Status run_phases(BulkBuild *build) {
  static Status (*const phases[])(BulkBuild *) = {noding_phase,  walls_phase,   sweep_phase,
                                                  bridges_phase, halving_phase, trimming_phase};
  for (; build->phase < sizeof phases / sizeof *phases; build->phase++) {
    TRY(phases[build->phase](build));
    free_phase_scratch(build);
    build->progress.stage = 0;
  }
  return STATUS_OK;
}

Status bulk_build_run(BulkBuild *build) {
  uint64_t before = build->progress.steps;
  Status status = run_phases(build);
  build->tri->counters->steps += build->progress.steps - before;
  return status;
}

void bulk_build_destroy(BulkBuild *build) {
  if (!build)
    return;
  free_phase_scratch(build);
  free_mesh(build);
  host_release(build->tri->host, build);
}
