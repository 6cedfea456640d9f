// A cluster is formed from the top down, and dissolved again once it has had as many changes as it had
// members.
#include "core/nearest/clusters.h"

#include "core/base/sort.h"

#include <string.h>

// Members that are tried for a pivot.
#define PIVOTS_TRIED 4

static Cluster *cluster_at(const Clusters *clusters, Index cluster) {
  return &clusters->clusters.at[cluster];
}

static Member *member_at(const Clusters *clusters, Index member) { return &clusters->members.at[member]; }

void clusters_free(const Host *host, Clusters *clusters) {
  for (Index i = 0; i < clusters->clusters.count; i++) {
    ARRAY_FREE(host, &cluster_at(clusters, i)->members);
    ARRAY_FREE(host, &cluster_at(clusters, i)->values);
  }
  POOL_FREE(host, &clusters->members);
  POOL_FREE(host, &clusters->clusters);
  ARRAY_FREE(host, &clusters->root_at);
  ARRAY_FREE(host, &clusters->spans);
  *clusters = (Clusters){0};
}

static Status new_cluster(Clusters *clusters, const Host *host, Index parent, Index *cluster) {
  TRY(POOL_RESERVE(host, &clusters->clusters, 1));
  *cluster = POOL_TAKE(&clusters->clusters, parent);
  *cluster_at(clusters, *cluster) = (Cluster){.parent = parent, .box = BOX_EMPTY};
  return STATUS_OK;
}

static void put_member(Clusters *clusters, Index cluster, Index position, Index member) {
  cluster_at(clusters, cluster)->members.at[position] = member;
  member_at(clusters, member)->cluster = cluster;
  member_at(clusters, member)->position = position;
}

static Status append_member(Clusters *clusters, const Host *host, Index cluster, Index member) {
  IndexArray *members = &cluster_at(clusters, cluster)->members;
  TRY(ARRAY_RESERVE(host, members, 1));
  put_member(clusters, cluster, members->count++, member);
  return STATUS_OK;
}

// ---- Values

// How many of the cluster's values are below this one, or with `or_equal` no more.
static Index values_below(const Cluster *cluster, double value, bool or_equal) {
  Index low = 0, high = cluster->values.count;
  while (low < high) {
    Index middle = (low + high) / 2;
    bool is_below = or_equal ? cluster->values.at[middle] <= value : cluster->values.at[middle] < value;
    *(is_below ? &low : &high) = middle + is_below;
  }
  return low;
}

static Status gather_values(const Clusters *clusters, const Host *host, const Cluster *from, Cluster *into) {
  for (Index i = 0; i < from->members.count; i++)
    if (!isnan(member_at(clusters, from->members.at[i])->value))
      TRY(ARRAY_PUSH(host, &into->values, member_at(clusters, from->members.at[i])->value));
  for (Index i = 0; i < from->children; i++)
    TRY(gather_values(clusters, host, cluster_at(clusters, from->child[i]), into));
  return STATUS_OK;
}

static bool value_precedes(const void *a, const void *b, const void *context) {
  (void)context;
  return *(const double *)a < *(const double *)b;
}

Status cluster_count_values(Clusters *clusters, Reader *reader, Index cluster, double low, double high,
                            Index *count) {
  Cluster *c = cluster_at(clusters, cluster);
  if (!c->has_values) {
    TRY(gather_values(clusters, &reader->host, c, c));
    sort_items(c->values.at, c->values.count, sizeof(double), value_precedes, NULL);
    reader->counters->steps += c->count;
    c->has_values = true;
  }
  *count = low <= high ? values_below(c, high, true) - values_below(c, low, false) : 0;
  return STATUS_OK;
}

static Status count_in(const Host *host, Cluster *cluster, double value) {
  cluster->count++;
  cluster->changes -= cluster->changes > 0;
  if (!cluster->has_values || isnan(value))
    return STATUS_OK;
  Index place = values_below(cluster, value, true);
  TRY(ARRAY_RESERVE(host, &cluster->values, 1));
  memmove(cluster->values.at + place + 1, cluster->values.at + place,
          (cluster->values.count++ - place) * sizeof value);
  cluster->values.at[place] = value;
  return STATUS_OK;
}

static void count_out(Cluster *cluster, double value) {
  cluster->count--;
  cluster->changes -= cluster->changes > 0;
  if (!cluster->has_values || isnan(value))
    return;
  Index after = values_below(cluster, value, true);
  memmove(cluster->values.at + after - 1, cluster->values.at + after,
          (cluster->values.count-- - after) * sizeof value);
}

// ---- Forming clusters

Status cluster_unfold(Clusters *clusters, Reader *reader, Index cluster, const End *end, Vector *unfolded) {
  const End *pivot = &cluster_at(clusters, cluster)->pivot;
  *unfolded = vector_of(point_minus(end->point, pivot->point));
  return pivot->at == NONE ? STATUS_OK : sleeve_unfold(&reader->tri, &clusters->spans, pivot, end, unfolded);
}

// Sets the pivot to the end itself or to a point close by, if one of those is strictly inside a deltoid of
// its face.
static Status try_pivot(Reader *reader, const End *end, End *pivot) {
  static const Point OFFSETS[] = {{5, 2},   {-2, 5},   {-5, -2},   {2, -5},
                                  {90, 70}, {-70, 90}, {-90, -70}, {70, -90}};
  if (end->kind == END_INSIDE)
    *pivot = *end;
  for (size_t i = 0; i < sizeof OFFSETS / sizeof *OFFSETS && pivot->at == NONE; i++) {
    Point point = point_minus(end->point, OFFSETS[i]);
    Place place = {.kind = PLACE_VERTEX};
    if (point_in_range(point))
      TRY(reader_find(reader, point, true, &place));
    if (place.kind == PLACE_FACE && !place.on_side && place.face == end->face)
      *pivot = (End){point, END_INSIDE, place.side, place.face};
  }
  return STATUS_OK;
}

// Near the member that is nearest to the middle of them all.
static Status choose_pivot(const Clusters *clusters, Reader *reader, Cluster *cluster) {
  const IndexArray *members = &cluster->members;
  Point middle = box_centre(cluster->box);
  Index best = 0;
  for (Index i = 1; i < members->count; i++)
    if (distance_squared(member_at(clusters, members->at[i])->end.point, middle) <
        distance_squared(member_at(clusters, members->at[best])->end.point, middle))
      best = i;
  reader->counters->scanned += members->count;
  cluster->pivot = (End){.point = middle, .at = NONE};
  for (Index i = 0; i < PIVOTS_TRIED && i < members->count && cluster->pivot.at == NONE; i++)
    TRY(try_pivot(reader, &member_at(clusters, members->at[(best + i) % members->count])->end,
                  &cluster->pivot));
  return STATUS_OK;
}

// Members are told apart by four coordinates: two as they lie, and two as they unfold.
static double coordinate_of(const Member *member, int axis) {
  Vector v = axis < 2 ? vector_of(member->end.point) : member->unfolded;
  return axis % 2 ? v.y : v.x;
}

// Parts the members at the mean of their widest coordinate, and returns how many come first.
static Index part_members(const Clusters *clusters, Index *members, Index count) {
  double widest = 0, mean = 0;
  int chosen = 0;
  for (int axis = 0; axis < 4; axis++) {
    double low = INFINITY, high = -INFINITY, sum = 0;
    for (Index i = 0; i < count; i++) {
      double coordinate = coordinate_of(member_at(clusters, members[i]), axis);
      low = coordinate < low ? coordinate : low;
      high = coordinate > high ? coordinate : high;
      sum += coordinate;
    }
    if (high - low > widest) {
      widest = high - low;
      mean = sum / count;
      chosen = axis;
    }
  }
  Index before = 0;
  for (Index i = 0; i < count; i++)
    if (coordinate_of(member_at(clusters, members[i]), chosen) < mean) {
      Index held = members[before];
      members[before++] = members[i];
      members[i] = held;
    }
  return before > 0 && before < count ? before : count / 2;
}

static Moments moments_of(const Clusters *clusters, const Index *members, Index count) {
  Moments moments = {.origin = member_at(clusters, members[0])->unfolded};
  for (Index i = 0; i < count; i++)
    moments_add(&moments, member_at(clusters, members[i])->unfolded);
  return moments;
}

static void enclose_member(const Clusters *clusters, Cluster *cluster, const Member *member) {
  cluster->box = box_union(cluster->box, box_at(member->end.point));
  if (cluster->parent != NONE)
    enclosure_add(&cluster->enclosure, cluster_at(clusters, cluster->parent)->centre, member->unfolded);
}

static Status add_child(Clusters *clusters, const Host *host, Index parent, const Index *members,
                        Index count) {
  Index child;
  TRY(new_cluster(clusters, host, parent, &child));
  Cluster *above = cluster_at(clusters, parent), *c = cluster_at(clusters, child);
  Moments moments = moments_of(clusters, members, count);
  above->child[above->children++] = child;
  c->enclosure = enclosure_empty(moments_axis(&moments));
  c->count = count;
  TRY(ARRAY_RESERVE(host, &c->members, count));
  for (Index i = 0; i < count; i++) {
    enclose_member(clusters, c, member_at(clusters, members[i]));
    put_member(clusters, child, c->members.count++, members[i]);
  }
  return STATUS_OK;
}

// The largest part is parted again, until there are enough or all are small.
static Status split_cluster(Clusters *clusters, const Host *host, Index cluster) {
  Cluster *c = cluster_at(clusters, cluster);
  Index *members = c->members.at, parts = 1;

  struct {
    Index first, count;
  } part[MOST_CHILDREN] = {{0, c->count}};

  Moments moments = moments_of(clusters, members, c->count);
  c->centre = moments_centre(&moments);
  c->changes = c->count;
  for (Index largest = 0; parts < MOST_CHILDREN && part[largest].count > MOST_IN_LEAF / 2;) {
    Index before = part_members(clusters, members + part[largest].first, part[largest].count);
    part[parts].first = part[largest].first + before;
    part[parts++].count = part[largest].count - before;
    part[largest].count = before;
    for (Index i = 0; i < parts; i++)
      largest = part[i].count > part[largest].count ? i : largest;
  }
  for (Index i = 0; i < parts; i++)
    TRY(add_child(clusters, host, cluster, members + part[i].first, part[i].count));
  ARRAY_FREE(host, &cluster_at(clusters, cluster)->members);
  cluster_at(clusters, cluster)->unfolded = 0;
  return STATUS_OK;
}

// Moves the members of all that is below `from` into a cluster, and releases what they leave.
static Status dissolve_children(Clusters *clusters, const Host *host, Index from, Index into) {
  for (Cluster *above = cluster_at(clusters, from); above->children > 0;) {
    Index child = above->child[--above->children];
    Cluster *c = cluster_at(clusters, child);
    TRY(dissolve_children(clusters, host, child, into));
    for (Index i = 0; i < c->members.count; i++)
      TRY(append_member(clusters, host, into, c->members.at[i]));
    ARRAY_FREE(host, &c->members);
    ARRAY_FREE(host, &c->values);
    POOL_RELEASE(&clusters->clusters, parent, child);
  }
  return STATUS_OK;
}

Status cluster_prepare(Clusters *clusters, Reader *reader, Index cluster) {
  Cluster *c = cluster_at(clusters, cluster);
  ASSERT(!cluster_is_ready(c));
  if (c->children > 0 || c->unfolded == c->count) {
    reader->counters->steps += c->count;
    return c->children > 0 ? dissolve_children(clusters, &reader->host, cluster, cluster)
                           : split_cluster(clusters, &reader->host, cluster);
  }
  if (c->unfolded == 0)
    TRY(choose_pivot(clusters, reader, c));
  Member *member = member_at(clusters, c->members.at[c->unfolded++]);
  reader->counters->steps++;
  return cluster_unfold(clusters, reader, cluster, &member->end, &member->unfolded);
}

// ---- Changes

static Index nearest_child(const Clusters *clusters, const Cluster *cluster, const Member *member) {
  Index nearest = NONE;
  double least = INFINITY;
  for (Index i = 0; i < cluster->children; i++) {
    const Cluster *child = cluster_at(clusters, cluster->child[i]);
    double gap = box_distance(child->box, member->end.point) +
                 enclosure_distance(&child->enclosure, cluster->centre, member->unfolded);
    nearest = gap < least ? cluster->child[i] : nearest;
    least = gap < least ? gap : least;
  }
  return nearest;
}

Status clusters_add(Clusters *clusters, Reader *reader, Index site, double value, const End *end,
                    Index *first) {
  const Host *host = &reader->host;
  ASSERT(!face_has_islands(&reader->tri, end->face));
  Index cluster = clusters_root(clusters, end->face);
  if (cluster == NONE) {
    TRY(ARRAY_ZERO_UP_TO(host, &clusters->root_at, end->face + 1));
    TRY(new_cluster(clusters, host, NONE, &cluster));
    clusters->root_at.at[end->face] = cluster + 1;
  }
  TRY(POOL_RESERVE(host, &clusters->members, 1));
  Index added = POOL_TAKE(&clusters->members, next);
  Member *member = member_at(clusters, added);
  *member = (Member){.end = *end, .value = value, .site = site, .next = *first};
  *first = added;
  for (;;) {
    Cluster *c = cluster_at(clusters, cluster);
    enclose_member(clusters, c, member);
    TRY(count_in(host, c, value));
    if (c->changes == 0)
      TRY(dissolve_children(clusters, host, cluster, cluster));
    if (c->children == 0)
      return append_member(clusters, host, cluster, added);
    TRY(cluster_unfold(clusters, reader, cluster, end, &member->unfolded));
    cluster = nearest_child(clusters, c, member);
  }
}

void clusters_remove(Clusters *clusters, Index first) {
  while (first != NONE) {
    const Member gone = *member_at(clusters, first);
    Cluster *leaf = cluster_at(clusters, gone.cluster);
    Index hole = gone.position;
    if (hole < leaf->unfolded) { // those that are unfolded stay together
      put_member(clusters, gone.cluster, hole, leaf->members.at[--leaf->unfolded]);
      hole = leaf->unfolded;
    }
    if (hole < --leaf->members.count)
      put_member(clusters, gone.cluster, hole, leaf->members.at[leaf->members.count]);
    for (Index cluster = gone.cluster; cluster != NONE; cluster = cluster_at(clusters, cluster)->parent)
      count_out(cluster_at(clusters, cluster), gone.value);
    POOL_RELEASE(&clusters->members, next, first);
    first = gone.next;
  }
}
