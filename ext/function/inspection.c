// geodesic_stats, geodesic_check and geodesic_version.
#include "ext/function/function.h"
#include "ext/function/result.h"
#include "ext/table/check.h"

#ifndef PACKAGE_VERSION // built without configure
#define PACKAGE_VERSION "unknown"
#endif

#define STATS_TEXT_SIZE 320

static Status stats_scalar(sqlite3_context *context, const Call *call) {
  SceneStats stats;
  scene_stats(call->map->scene, &stats);
  const Counters *counters = &call->map->counters;
  char text[STATS_TEXT_SIZE];
  sqlite3_snprintf(sizeof text, text,
                   "{\"vertices\":%llu,\"edges\":%llu,\"faces\":%llu,\"bridges\":%llu,\"height\":%llu,"
                   "\"bytes\":%llu,\"builds\":%llu,\"rotations\":%llu,\"steps\":%llu}",
                   stats.vertices, stats.edges, stats.faces, stats.bridges, stats.height, stats.bytes,
                   counters->builds, counters->rotations, counters_work(counters));
  sqlite3_result_text(context, text, -1, SQLITE_TRANSIENT);
  return STATUS_OK;
}

const Function stats_function = {.name = "geodesic_stats", .scalar = stats_scalar};

static void add_fault(void *faults, const char *fault) {
  sqlite3_str_appendf(faults, "%s%s", sqlite3_str_length(faults) > 0 ? "\n" : "", fault);
}

// It takes no lease, because it must report on tables too damaged to give one.
void check_call(sqlite3_context *context, int count, sqlite3_value **values) {
  (void)count;
  if (sqlite3_value_type(values[0]) == SQLITE_NULL)
    return;
  sqlite3_str *faults = sqlite3_str_new(sqlite3_context_db_handle(context));
  char *error = NULL;
  int code = table_check(sqlite3_user_data(context), values[0], add_fault, faults, &error);
  if (code == SQLITE_OK && sqlite3_str_length(faults) == 0)
    sqlite3_str_appendall(faults, "ok");
  result_text(context, "geodesic_check", faults, code, error);
}

void version_call(sqlite3_context *context, int count, sqlite3_value **values) {
  (void)count;
  (void)values;
  sqlite3_result_text(context, PACKAGE_VERSION, -1, SQLITE_STATIC);
}
