// Plays steps on a scene and on the oracle.
#include "test/core/judge/trial.h"

// A change to fewer segments than this is never a reason to rebuild.
#define SMALL_CHANGE 1000

void trial_begin(Trial *trial, const SceneOptions *options) {
  *trial = (Trial){.options = *options};
  trial->host = watched_host(&trial->watch);
  must(scene_create(&trial->host, options, &trial->counters, &trial->scene));
  must(sites_create(&trial->host, &trial->sites));
}

static void free_answers(Trial *trial) {
  const Host *host = &trial->host;
  ARRAY_FREE(host, &trial->ids);
  ARRAY_FREE(host, &trial->edges);
  ARRAY_FREE(host, &trial->faces);
  ARRAY_FREE(host, &trial->deltoids);
  ARRAY_FREE(host, &trial->corners);
  ARRAY_FREE(host, &trial->contacts);
  ARRAY_FREE(host, &trial->path);
  ARRAY_FREE(host, &trial->cuts);
  ARRAY_FREE(host, &trial->neighbours);
  shape_free(host, &trial->shape);
}

bool trial_end(Trial *trial) {
  scene_destroy(trial->scene);
  scene_destroy(trial->fresh);
  sites_destroy(trial->sites);
  free_answers(trial);
  for (Index i = 0; i < trial->rows.count; i++)
    shape_free(&plain_host, &trial->rows.at[i].shape);
  oracle_free(&trial->oracle);
  sphere_oracle_free(&trial->sphere);
  RELEASE(&trial->route);
  RELEASE(&trial->rows);
  RELEASE(&trial->placed);
  RELEASE(&trial->face_numbers);
  RELEASE(&trial->touches);
  RELEASE(&trial->ends);
  RELEASE(&trial->expected_ids);
  RELEASE(&trial->reach);
  RELEASE(&trial->least);
  RELEASE(&trial->most);
  RELEASE(&trial->stops);
  REQUIRE(trial->watch.blocks == 0, "%lld blocks leaked", (long long)trial->watch.blocks);
  return true;
}

static void note_fault(void *sound, const char *fault) {
  if (*(bool *)sound)
    *(bool *)sound = fail("scene_check: %s", fault);
}

bool scene_is_sound(Scene *scene) {
  bool sound = true;
  REQUIRE_OK(scene_check(scene, note_fault, &sound));
  return sound;
}

bool sites_are_sound(Sites *sites, Scene *scene) {
  bool sound = true;
  REQUIRE_OK(sites_check(sites, scene, note_fault, &sound));
  return sound;
}

static bool stage_row(Trial *trial, int64_t id, const Shape *shape) {
  Index i = 0;
  while (i < trial->rows.count && trial->rows.at[i].id != id)
    i++;
  if (i == trial->rows.count)
    PUSH(&trial->rows, (ModelRow){.id = id});
  Shape *kept = &trial->rows.at[i].shape;
  trial->staged_points += kept->points.count + shape->points.count;
  shape_free(&plain_host, kept);
  *kept = copy_shape(shape);
  trial->committed = false;
  REQUIRE_OK(scene_stage_row(trial->scene, id, shape->runs.count == 0 && id % 2 ? NULL : shape));
  return true;
}

static bool build_fresh_scene(Trial *trial) {
  scene_destroy(trial->fresh);
  trial->fresh = NULL;
  REQUIRE_OK(scene_create(&trial->host, &trial->options, &trial->fresh_counters, &trial->fresh));
  for (Index i = trial->rows.count; i-- > 0;)
    REQUIRE_OK(scene_stage_row(trial->fresh, trial->rows.at[i].id, &trial->rows.at[i].shape));
  REQUIRE_OK(scene_commit(trial->fresh));
  return true;
}

static bool commit(Trial *trial) {
  if (trial->committed)
    return true;
  uint64_t builds = trial->counters.builds;
  REQUIRE_OK(scene_commit(trial->scene));
  REQUIRE(builds == 0 || trial->staged_points >= SMALL_CHANGE || trial->counters.builds == builds,
          "a small change made a build");
  trial->committed = true;
  trial->staged_points = 0;
  trial->reach.count = 0;
  if (!scene_is_sound(trial->scene) || !build_fresh_scene(trial))
    return false;
  if (is_sphere(trial->options.surface)) {
    sphere_oracle_free(&trial->sphere);
    sphere_oracle_build(&trial->sphere, &trial->rows, &trial->options);
    return true;
  }
  oracle_free(&trial->oracle);
  oracle_build_ground(&trial->oracle, &trial->rows, &trial->options);
  return judge_subdivision(trial);
}

static bool edit_sites(Trial *trial, const Step *step) {
  Site site = {step->number, step->p, step->amount};
  for (Index i = 0; i < trial->placed.count; i++)
    if (trial->placed.at[i].id == site.id)
      trial->placed.at[i] = trial->placed.at[--trial->placed.count];
  if (step->kind == STEP_SITE) {
    PUSH(&trial->placed, site);
    REQUIRE_OK(sites_put(trial->sites, &site));
  } else {
    sites_remove(trial->sites, site.id);
  }
  const Site *found = sites_find(trial->sites, site.id);
  REQUIRE(step->kind == STEP_SITE ? found && same(found->point, site.point) : !found, "sites_find is wrong");
  REQUIRE_OK(sites_ids(trial->sites, &trial->ids));
  REQUIRE(trial->ids.count == trial->placed.count, "%u site ids, not %u", trial->ids.count,
          trial->placed.count);
  return true;
}

// Shrinking may leave rows whose meaning the rules do not fix.
static bool query_sphere(Trial *trial, const Step *step) {
  if (!trial->sphere.is_defined)
    return true;
  switch (step->kind) {
  case STEP_POINT:
    return judge_sphere_point(trial, step->p);
  case STEP_RAY:
    return judge_sphere_ray(trial, step->p, step->q, step->amount);
  case STEP_PATH:
    return judge_sphere_path(trial, step->p, step->q);
  default:
    return step->kind == STEP_COMMIT || fail("it has no judge on a sphere");
  }
}

static bool take_step(Trial *trial, const Step *step) {
  if (step->kind == STEP_ROW)
    return stage_row(trial, step->number, &step->shape);
  if (!commit(trial))
    return false;
  if (is_sphere(trial->options.surface) && step->kind != STEP_PREPARE)
    return query_sphere(trial, step);
  switch (step->kind) {
  case STEP_WALL:
    return judge_permanent_ray(trial, step->p, step->q, step->amount) &&
           stage_row(trial, step->number, &trial->shape);
  case STEP_PREPARE:
    REQUIRE_OK(scene_prepare(trial->scene));
    return scene_is_sound(trial->scene);
  case STEP_SITE:
  case STEP_UNSITE:
    return edit_sites(trial, step);
  case STEP_POINT:
    return judge_point(trial, step->p);
  case STEP_RAY:
    return judge_ray(trial, step->p, step->q, step->amount);
  case STEP_PATH:
    return judge_path(trial, step->p, step->q);
  case STEP_VIEW:
    return judge_view(trial, step->p, step->amount);
  case STEP_PARTITION:
    return judge_partition(trial, (uint64_t)step->number);
  case STEP_NEAREST:
    return judge_nearest(trial, step);
  default:
    return true;
  }
}

bool trial_step(Trial *trial, const Step *step) {
  REQUIRE(take_step(trial, step), "%s", step_text(step));
  return true;
}

bool trial_play(const Script *script) {
  Trial trial;
  trial_begin(&trial, &script->options);
  bool passed = true;
  for (Index i = 0; passed && i < script->steps.count; i++)
    passed = trial_step(&trial, &script->steps.at[i]);
  passed = passed && commit(&trial) && scene_is_sound(trial.scene);
  return trial_end(&trial) && passed;
}
