// Nodes are taken as in Dijkstra's search, by the least distance that they have yet to pass on. By that
// alone, each source's wave would follow the nearest one's for ever. So the search goes in rounds: the front
// waits at a bound until all the lanes have caught up. Within a round, a node is taken about once for each
// lane at most.
#include "core/matrix/multi_search.h"

#include "core/base/progress.h"

#define FETCHED_BYTES 64 // by one prefetch
// A way that is shortest but for this share may be the true shortest, so the turns after it are followed too.
#define ROUNDING_ROOM 1e-10
// A round takes the bound on by this share of the sources' spread, and this share of itself.
#define ROUND_BY_SPREAD 0.1
#define ROUND_BY_BOUND 0.02
// Passing over this many links takes as long as one step.
#define LINKS_PASSED_PER_STEP 16

static const DoublePair NO_DISTANCES = {INFINITY, INFINITY};

static inline LaneDistances no_lane_distances(void) {
  LaneDistances distances;
  EACH_PAIR (i, LANE_PAIRS)
    distances.pairs[i] = NO_DISTANCES;
  return distances;
}

static inline double least_of_pair(DoublePair pair) { return pair[0] < pair[1] ? pair[0] : pair[1]; }

static inline double least_distance(const LaneDistances *distances) {
  DoublePair least = NO_DISTANCES;
  EACH_PAIR (i, LANE_PAIRS)
    least = pair_min(least, distances->pairs[i]);
  return least_of_pair(least);
}

static void clear_node(MultiSearch *search, Index node) {
  search->labels[node] = no_lane_distances();
  search->states.at[node] = (NodeState){.key = INFINITY};
}

Status multi_search_begin(MultiSearch *search, const Host *host, const Network *network, double limit) {
  Index nodes = network_nodes(network);
  if (!search->block) {
    TRY(ARRAY_ZERO_UP_TO(host, &search->states, nodes));
    TRY(ARRAY_RESERVE(host, &search->touched, nodes));
    TRY(ARRAY_RESERVE(host, &search->waiting, nodes));
    search->block = host_allocate(host, (size_t)nodes + 1, sizeof(LaneDistances));
    if (!search->block)
      return STATUS_NO_MEMORY;
    search->labels = (LaneDistances *)((char *)search->block + -(uintptr_t)search->block % FETCHED_BYTES);
    for (Index node = 0; node < nodes; node++)
      clear_node(search, node);
  }
  while (search->touched.count > 0)
    clear_node(search, search->touched.at[--search->touched.count]);
  search->limit = limit;
  search->bound = -1;
  return STATUS_OK;
}

void multi_search_free(const Host *host, MultiSearch *search) {
  host_release(host, search->block);
  ARRAY_FREE(host, &search->states);
  ARRAY_FREE(host, &search->touched);
  ARRAY_FREE(host, &search->waiting);
  ARRAY_FREE(host, &search->queue);
}

static inline Status queue_node(MultiSearch *search, const Host *host, Index node, double key) {
  NodeState *state = &search->states.at[node];
  bool is_sooner = key < state->key;
  state->key = is_sooner ? key : state->key;
  if (least_distance(&search->labels[node]) <= search->bound)
    return is_sooner || state->is_waiting ? heap_push(host, &search->queue, state->key, node, 0) : STATUS_OK;
  if (!state->is_waiting)
    search->waiting.at[search->waiting.count++] = node;
  state->is_waiting = true;
  return STATUS_OK;
}

// Returns whether that leaves more links to be followed than before.
static inline bool widen_turns(NodeState *state, const Link *link) {
  Turn turn = (Turn)(link->to % 4);
  bool has_widened = false;
  for (Turn side = TURN_RIGHT; side <= TURN_LEFT; side++) {
    bool widens = (turn == side || turn == TURN_ANY) & (link->onward > state->onward[side]);
    state->onward[side] = widens ? link->onward : state->onward[side];
    has_widened |= widens;
  }
  return has_widened;
}

// Takes the link, from a node or a source with those distances. In some lane it is at least nearly shortest.
static inline Status take_link(MultiSearch *search, const Host *host, const LaneDistances *from,
                               const Link *link) {
  Index node = link->to / 4;
  LaneDistances *label = &search->labels[node];
  NodeState *state = &search->states.at[node];
  DoublePair least_shorter = NO_DISTANCES, least_offered = NO_DISTANCES;
  PairMask stands = {0}; // an earlier way is still nearly shortest
  EACH_PAIR (i, LANE_PAIRS) {
    DoublePair offered = from->pairs[i] + link->length, held = label->pairs[i];
    least_shorter = pair_min(least_shorter, pair_choose(offered < held, offered, NO_DISTANCES));
    least_offered = pair_min(least_offered, offered);
    stands |= held * (1 - ROUNDING_ROOM) < offered;
    label->pairs[i] = pair_min(offered, held);
  }
  if (!state->is_touched)
    search->touched.at[search->touched.count++] = node;
  state->is_touched = true;
  if (!sign_bits((LaneMask)stands))
    state->onward[TURN_RIGHT] = state->onward[TURN_LEFT] = 0;
  double key = least_of_pair(widen_turns(state, link) ? least_offered : least_shorter);
  bool goes_on = key < search->limit && (state->onward[TURN_RIGHT] | state->onward[TURN_LEFT]);
  return goes_on ? queue_node(search, host, node, key) : STATUS_OK;
}

Status multi_search_start(MultiSearch *search, const Host *host, int lane, LegRange legs) {
  LaneDistances source = no_lane_distances();
  source.pairs[lane / 2][lane % 2] = 0;
  for (Index i = 0; i < legs.count; i++)
    TRY(take_link(search, host, &source, &legs.at[i]));
  return STATUS_OK;
}

typedef struct {
  const Link *first, *end;
} LinkRange;

static inline LinkRange links_onward(const MultiSearch *search, const Network *network, Index node,
                                     Turn turn) {
  const Index *bounds = &network->first_links.at[2 * node + turn];
  const Link *first = network->links.at + bounds[0];
  return (LinkRange){first, first + lesser(search->states.at[node].onward[turn], bounds[1] - bounds[0])};
}

static ALWAYS_INLINE void prefetch_links(const MultiSearch *search, const Network *network, Index node) {
  for (Turn turn = TURN_RIGHT; turn <= TURN_LEFT; turn++) {
    LinkRange links = links_onward(search, network, node, turn);
    for (size_t at = 0; at < (size_t)(links.end - links.first); at += FETCHED_BYTES / sizeof(Link))
      prefetch(links.first + at);
  }
}

static ALWAYS_INLINE void prefetch_node(const MultiSearch *search, Index node) {
  for (size_t at = 0; at < sizeof(LaneDistances); at += FETCHED_BYTES)
    prefetch((const char *)&search->labels[node] + at);
  prefetch(&search->states.at[node]);
}

static inline Status pass_on(MultiSearch *search, const Host *host, const Network *network, Index node,
                             uint64_t *links_passed) {
  const LaneDistances from = search->labels[node], *labels = search->labels;
  LaneDistances lowered;
  EACH_PAIR (i, LANE_PAIRS)
    lowered.pairs[i] = from.pairs[i] * (1 - ROUNDING_ROOM) - 1;
  search->states.at[node].key = INFINITY;
  for (Turn turn = TURN_RIGHT; turn <= TURN_LEFT; turn++) {
    LinkRange links = links_onward(search, network, node, turn);
    for (const Link *link = links.first; link < links.end; link++)
      prefetch_node(search, link->to / 4);
    for (const Link *link = links.first; link < links.end; link++) {
      PairMask competes = {0};
      EACH_PAIR (i, LANE_PAIRS)
        competes |= lowered.pairs[i] + link->length < labels[link->to / 4].pairs[i];
      if (sign_bits((LaneMask)competes))
        TRY(take_link(search, host, &from, link));
    }
    *links_passed += (uint64_t)(links.end - links.first);
  }
  return STATUS_OK;
}

static Status begin_round(MultiSearch *search, const Host *host, double spread) {
  IndexArray *waiting = &search->waiting;
  double nearest = INFINITY;
  for (Index i = 0; i < waiting->count; i++)
    nearest = fmin(nearest, least_distance(&search->labels[waiting->at[i]]));
  search->bound = fmax(nearest, search->bound) * (1 + ROUND_BY_BOUND) + spread * ROUND_BY_SPREAD;
  Index count = waiting->count;
  waiting->count = 0;
  for (Index i = 0; i < count; i++) {
    NodeState *state = &search->states.at[waiting->at[i]];
    double key = state->key;
    state->is_waiting = false;
    state->key = INFINITY;
    if (!isinf(key))
      TRY(queue_node(search, host, waiting->at[i], key));
  }
  return STATUS_OK;
}

Status multi_search_finish(MultiSearch *search, const Triangulation *tri, const Network *network,
                           double spread) {
  WorkProgress progress = {.host = tri->host};
  while (search->waiting.count > 0) {
    TRY(progress_count(&progress, search->waiting.count / LINKS_PASSED_PER_STEP));
    TRY(begin_round(search, tri->host, spread));
    while (search->queue.count > 0) {
      HeapEntry entry = heap_pop(&search->queue);
      uint64_t links_passed = 0;
      if (search->queue.count > 0)
        prefetch_links(search, network, search->queue.at[0].item);
      if (entry.key == search->states.at[entry.item].key)
        TRY(pass_on(search, tri->host, network, entry.item, &links_passed));
      TRY(progress_count(&progress, 1 + links_passed / LINKS_PASSED_PER_STEP));
    }
  }
  tri->counters->steps += progress.steps;
  return STATUS_OK;
}

LaneDistances multi_search_arrivals(const MultiSearch *search, LegRange legs) {
  LaneDistances least = no_lane_distances();
  for (const Link *leg = legs.at; leg && leg < legs.at + legs.count; leg++)
    EACH_PAIR (i, LANE_PAIRS)
      least.pairs[i] = pair_min(least.pairs[i], search->labels[leg->to / 4].pairs[i] + leg->length);
  return least;
}
