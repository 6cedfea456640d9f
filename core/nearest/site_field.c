// A site's moved copies are sources too, so it starts in every face that `snap` gives it.
#include "core/nearest/site_field.h"

#include "core/base/sort.h"
#include "core/field/regions.h"

// Each is owned by its slot.
static Status list_site_sources(const Sites *sites, const Reader *reader, SourceArray *sources) {
  for (Index slot = 0; slot < sites->placed.count; slot++) {
    const PlacedSite *placed = &sites->placed.at[slot];
    if (placed->is_live)
      TRY(ARRAY_PUSH(&sites->host, sources, (Source){site_given_point(reader, placed), slot}));
    TRY(host_poll_at(&sites->host, slot));
  }
  return STATUS_OK;
}

// ---- Catchments

static bool source_has_lower_id(const void *a, const void *b, const void *context) {
  const PlacedSite *placed = context;
  return placed[((const Source *)a)->owner].site.id < placed[((const Source *)b)->owner].site.id;
}

// Gives the sources one owner for each site, in order of id.
static Status list_sources_by_id(const Sites *sites, const Reader *reader, SourceArray *sources,
                                 IdArray *ids) {
  TRY(list_site_sources(sites, reader, sources));
  TRY(sort_items_polling(&sites->host, sources->at, sources->count, sizeof(Source), source_has_lower_id,
                         sites->placed.at));
  for (Index i = 0; i < sources->count; i++) {
    int64_t id = sites->placed.at[sources->at[i].owner].site.id;
    if (ids->count == 0 || ids->at[ids->count - 1] != id)
      TRY(ARRAY_PUSH(&sites->host, ids, id));
    sources->at[i].owner = ids->count - 1;
  }
  return STATUS_OK;
}

Status site_field_regions(Sites *sites, Reader *reader, Search *search, double limit,
                          RegionRecordArray *regions, Shape *rings) {
  SourceArray sources = {0};
  IdArray ids = {0};
  Status status = list_sources_by_id(sites, reader, &sources, &ids);
  if (status == STATUS_OK)
    status = regions_of_sources(reader, search, &sources, limit, regions, rings);
  for (Index i = 0; status == STATUS_OK && ids.count > 0 && i < regions->count; i++)
    regions->at[i].id = ids.at[regions->at[i].id];
  ARRAY_FREE(&sites->host, &sources);
  ARRAY_FREE(&sites->host, &ids);
  return status;
}

// ---- The nearest site

static bool field_would_serve(const Finder *finder) {
  return finder->wanted == 1 && !finder->query->by_value && finder->cache->autoprepare &&
         finder->sites->placed.live <= MOST_KEPT_SOURCES && finder->sites->displaced.count == 0;
}

// With snap, the nearest may count only from another origin. Then the next is needed, and takes a search.
Status site_field_answer(Finder *finder) {
  Sites *sites = finder->sites;
  if (!field_would_serve(finder))
    return STATUS_OK;
  kept_field_open(&sites->field, &sites->host, finder->reader);
  if (!kept_field_is_begun(&sites->field))
    return STATUS_OK;
  FieldValue nearest = field_look_up(&sites->field.field, &finder->place, &sites->ends);
  if (!nearest.is_known || finder_ends_at(finder, nearest.distance))
    return STATUS_OK;
  TRY(finder_keep(finder, nearest.owner, nearest.distance));
  finder->is_done = finder->found->count > 0;
  return STATUS_OK;
}

Status site_field_note_search(const Finder *finder, uint64_t steps) {
  KeptField *kept = &finder->sites->field;
  if (!field_would_serve(finder) || !kept_field_note_search(kept, steps))
    return STATUS_OK;
  SourceArray sources = {0};
  Status status =
      kept_field_is_begun(kept) ? STATUS_OK : list_site_sources(finder->sites, finder->reader, &sources);
  if (status == STATUS_OK)
    status = kept_field_spread(kept, finder->reader, &sources, steps);
  ARRAY_FREE(&finder->sites->host, &sources);
  return status;
}
