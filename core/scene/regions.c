// Reach and catchments.
#include "core/field/regions.h"
#include "core/nearest/displaced.h"
#include "core/nearest/disturbed.h"
#include "core/nearest/site_field.h"
#include "core/reader/face_snaps.h"
#include "core/scene/points.h"

// The point in each face that it stands for.
static Status add_snapped_sources(FaceSnaps *snaps, SourceArray *sources) {
  for (;;) {
    FaceSnap next;
    TRY(face_snaps_next(snaps, INFINITY, &next));
    if (next.face == NONE)
      return STATUS_OK;
    TRY(ARRAY_PUSH(&snaps->reader->host, sources, (Source){next.to.point, 0}));
  }
}

Status scene_reach(Scene *scene, Point point, double distance, Shape *reach) {
  Reader *reader = &scene->reader;
  FaceSnaps snaps;
  SourceArray sources = {0};
  RegionRecordArray regions = {0};
  Status status = face_snaps_begin(&snaps, reader, scene_inward(scene, point), scene->snap);
  if (status == STATUS_OK)
    status = add_snapped_sources(&snaps, &sources);
  if (status == STATUS_OK)
    status = regions_of_sources(reader, &scene->paths.near, &sources, reader_steps(reader, distance),
                                &regions, reach);
  face_snaps_free(&snaps);
  ARRAY_FREE(&reader->host, &sources);
  ARRAY_FREE(&reader->host, &regions);
  return end_query(scene, status == STATUS_OK ? shape_outward(scene, reach) : status);
}

Status sites_catchments(Sites *sites, Scene *scene, double distance, RegionRecordArray *regions,
                        Shape *rings) {
  Reader *reader = &scene->reader;
  TRY(sites_catch_up(sites, reader, scene->snap));
  TRY(sites_place_displaced(sites, reader, scene->snap));
  TRY(site_field_regions(sites, reader, &scene->paths.near, reader_steps(reader, distance), regions, rings));
  return end_query(scene, shape_outward(scene, rings));
}
