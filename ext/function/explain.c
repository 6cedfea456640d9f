// geodesic_explain: the core's findings, as a sentence.
#include "ext/format/number.h"
#include "ext/function/function.h"
#include "ext/function/result.h"

#include <string.h>

static void append_exactly(sqlite3_str *text, double number) {
  char digits[NUMBER_TEXT_SIZE];
  number_format(number, digits);
  sqlite3_str_appendall(text, digits);
}

// To six digits, unless that would make a distance beyond `snap` read as within it.
static void append_distance(sqlite3_str *text, double distance, double snap) {
  char digits[NUMBER_TEXT_SIZE];
  double rounded = distance;
  sqlite3_snprintf(sizeof digits, digits, "%.5e", distance);
  (void)number_scan(digits, digits + strlen(digits), &rounded);
  append_exactly(text, distance > snap && rounded <= snap ? distance : rounded);
}

static void append_stranded_end(sqlite3_str *text, const char *name, const EndExplanation *end, double snap) {
  sqlite3_str_appendf(text, "%s%s is not free: it is ", sqlite3_str_length(text) > 0 ? "; " : "", name);
  if (end->has_id)
    sqlite3_str_appendf(text, end->is_in_clearance ? "within the clearance of row %lld" : "in row %lld",
                        (long long)end->id);
  else
    sqlite3_str_appendall(text, end->is_in_clearance ? "within the clearance of a wall" : "in no polygon");
  if (isinf(end->distance)) {
    sqlite3_str_appendall(text, ", and no ground is free");
    return;
  }
  sqlite3_str_appendall(text, ", ");
  append_distance(text, end->distance, snap);
  sqlite3_str_appendall(text, " from free ground, and snap is ");
  append_exactly(text, snap);
}

static void append_parting(sqlite3_str *text, const Explanation *why) {
  sqlite3_str_appendall(text, "walls part p from q");
  if (why->has_path_without_clearance) {
    sqlite3_str_appendall(text, ", but only with the clearance of ");
    append_exactly(text, why->clearance);
  }
  if (why->toward.found) {
    sqlite3_str_appendall(text, ": q can be reached from ");
    append_distance(text, why->toward.distance, why->snap);
    sqlite3_str_appendf(text, " away from p, at row %lld", (long long)why->toward.id);
  }
  for (int i = 0; i < 2; i++)
    if (why->ends[i].kind == END_IS_SNAPPED) {
      sqlite3_str_appendf(text, "; %s is not free, and snap moves it no further than ", i ? "q" : "p");
      append_exactly(text, why->snap);
    }
}

static Status explain_scalar(sqlite3_context *context, const Call *call) {
  Explanation why;
  TRY(scene_explain(call->map->scene, call->p, call->q, &why));
  sqlite3_str *text = sqlite3_str_new(sqlite3_context_db_handle(context));
  bool is_stranded = false;
  for (int i = 0; i < 2; i++)
    if (why.ends[i].kind == END_IS_STRANDED) {
      append_stranded_end(text, i ? "q" : "p", &why.ends[i], why.snap);
      is_stranded = true;
    }
  if (why.has_path)
    sqlite3_str_appendall(text, "ok");
  else if (!is_stranded)
    append_parting(text, &why);
  if (lease_srid(call->lease) == SRID_WGS84 && !call->map->output.on_sphere)
    sqlite3_str_appendall(
        text, "; the map's SRID is 4326, so its answers are in degrees; surface=sphere gives metres");
  result_text(context, explain_function.name, text, SQLITE_OK, NULL);
  return STATUS_OK;
}

const Function explain_function = {
    .name = "geodesic_explain",
    .parameters = {PARAMETER_P, PARAMETER_Q},
    .required = 2,
    .scalar = explain_scalar,
};
