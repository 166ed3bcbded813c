#include "contact/broad_phase.h"

#include <stdexcept>
#include <utility>

#include "contact/solid_surfaces.h"
#include "exec/scan.h"

namespace sinew {
namespace {

/// Swept spheres span at most this many steps. Cloth flutters, and so soon leaves a straight path.
double most_steps_ahead(const Particles& particles) {
  return particles.cloth_end > particles.solid_end ? 5 : 8;
}

/// See CheckSweptSpheres::cloth_slack.
constexpr float kSlackOfGuess = 3;

/// See PrimitiveList::overhang.
float overhang_of(const World& world, const Primitive& primitive) {
  if (is_absent(world, primitive)) return kNowhere;
  if (primitive[1] != primitive[2] && world.particles().solid_end > 0)
    return static_cast<float>(flap_reach(world, primitive));
  if (primitive[0] != primitive[1]) return 0;
  const int b = world.model().body_of_tile()[primitive[0] / kTile];
  const int i = primitive[0] - world.bodies()[b].first;
  return static_cast<float>(max(surfel_reach(world, b, i) - world.bodies()[b].radius(i), 0.0));
}

PrimitiveList upload_list(const World& world, const std::vector<Primitive>& primitives, int arity,
                          std::span<const Primitive> left_out, Storage& storage) {
  PrimitiveList list{static_cast<int>(primitives.size()), arity};
  std::vector<int> vertices(round_up_to_tile(list.count));
  for (int k = 0; k < 3; ++k) {
    for (int p = 0; p < std::ssize(vertices); ++p) vertices[p] = primitives[min(p, list.count - 1)][k];
    list.vertices[k] = storage.array(vertices);
  }
  std::vector<float> overhangs(vertices.size(), kNowhere);
  for (size_t k = 0; k < primitives.size(); ++k) {
    if (!std::ranges::binary_search(left_out, primitives[k]))
      overhangs[k] = overhang_of(world, primitives[k]);
  }
  list.overhang = storage.field(overhangs);
  return list;
}

long count_broken_solids(const World& world) {
  return std::ranges::count_if(world.bodies(),
                               [](const LiveBody& body) { return body.is_solid() && body.is_broken(); });
}

BoxTree plant_tree(const PrimitiveList& list, Storage& storage) {
  BoxTree tree{list};
  for (;; ++tree.top) {
    tree.level_start[tree.top + 1] = tree.level_start[tree.top] + round_up_to_tile(tree.size_of(tree.top));
    if (tree.size_of(tree.top) <= kTile) break;
  }
  storage.allocate(tree.level_start[tree.top + 1], tree.boxes);
  return tree;
}

}  // namespace

BroadPhase::BroadPhase(const World& world, const State& state, Records<Vec3f> move)
    : world_(world),
      watch_(world.topology()),
      device_(world.device()),
      storage_(device_),
      search_storage_(device_),
      tally_(device_),
      pairs_(device_),
      next_pairs_(device_) {
  const int count = world.particles().count;
  fields_ = {.particles = world.particles(),
             .state = state,
             .spheres = storage_.records<SweptSphere<float>>(count),
             .move = move,
             .ends = storage_.records<Vec3f>(count),
             .tally = tally_.data()};
  pairs_.has_solids = next_pairs_.has_solids = world.particles().solid_end > 0;
  pairs_.has_seats = next_pairs_.has_seats =
      pairs_.has_solids && world.particles().cloth_end > world.particles().solid_end;
  listings_ = storage_.array<int>(world.particles().count / kTile);
  plan_searches();
}

void BroadPhase::plan_searches() {
  search_storage_ = Storage(device_);
  searches_.clear();
  lists_.clear();
  owners_ = 0;
  broken_solids_ = count_broken_solids(world_);
  const Primitives all(world_);
  const auto add_search = [&](const auto& owners, int owner_arity, const auto& targets, int target_arity) {
    if (owners.empty() || targets.empty()) return;
    const int own_offset =
        owner_arity == target_arity ? static_cast<int>(targets.size() - owners.size()) : -1;
    searches_.push_back(
        {upload_list(world_, owners, owner_arity, {}, search_storage_),
         plant_tree(upload_list(world_, targets, target_arity, all.flat_edges, search_storage_),
                    search_storage_),
         own_offset, owners_});
    PairSearch& search = searches_.back();
    search.arrange_corners();
    // The triangles of bodies are the first leaves of the first tree.
    if (owner_arity == 3) search.owners_boxes = searches_.front().targets.boxes;
    if (own_offset >= 0 && own_offset % kTile == 0)
      search.owners_boxes = Field<MovingBox<float>>(search.targets.boxes.place_of(own_offset, 0));
    lists_.push_back({owners, search.owners.overhang});
    lists_.push_back({targets, search.targets.overhang});
    owners_ += round_up_to_tile(search.owners.count);
  };
  add_search(all.points, 1, all.triangles, 3);
  plan_flaps(all.triangles);
  add_search(all.body_triangles, 3, all.corners, 1);
  add_search(all.body_edges, 2, all.edges, 2);
  if (std::ranges::count_if(world_.bodies(), &LiveBody::is_solid) > 1 ||
      std::ranges::any_of(world_.bodies(),
                          [](const LiveBody& body) { return body.is_solid() && body.self_contact; })) {
    add_search(all.balls, 1, all.balls, 1);
  }
  pool_ = {.owners = owners_,
           .taken = &fields_.tally->spares_taken,
           .counts = search_storage_.array<int>(owners_)};
  enlarge_pool(owners_);
  next_starts_ = Buffer<int>(device_, owners_ + 1);
  restart();
}

void BroadPhase::plan_flaps(const std::vector<Primitive>& triangles) {
  flaps_ = {};
  if (fields_.particles.solid_end == 0 || fields_.particles.solid_end == fields_.particles.cloth_end) return;
  std::vector<Vec3f> widths(triangles.size());
  std::ranges::transform(triangles, widths.begin(),
                         [&](const Primitive& t) { return flap_widths(world_, t); });
  flaps_ = {static_cast<int>(widths.size()), search_storage_.field(widths)};
  lists_.back().has_flaps = true;
}

FlapTable BroadPhase::flaps() const {
  const auto is_torn = [](const LiveBody& body) { return body.is_cloth() && body.is_broken(); };
  return std::ranges::any_of(world_.bodies(), is_torn) ? flaps_ : FlapTable{};
}

void BroadPhase::update_overhangs(const std::vector<int>& particles, Patch& patch) {
  for (HostList& list : lists_) {
    if (!list.corners_of_particle) {
      list.corners_of_particle.emplace(fields_.particles.count, 3 * list.primitives.size(),
                                       [&](int corner) { return list.primitives[corner / 3][corner % 3]; });
    }
    std::vector<int> touched;
    for (const int i : particles) {
      for (const int corner : (*list.corners_of_particle)[i]) touched.push_back(corner / 3);
    }
    sort_without_repeats(touched);
    for (const int k : touched) {
      patch.set(list.overhang, k, overhang_of(world_, list.primitives[k]));
      if (list.has_flaps) patch.set(flaps_.widths, k, flap_widths(world_, list.primitives[k]));
    }
  }
}

/// Takes account of broken bonds. Pairs keep their memory, except at a solid's first break, which changes the
/// searches.
void BroadPhase::catch_up() {
  if (!watch_.take_change()) return;
  const std::vector<int> particles = world_.particles_broken_since(known_breaks_);
  if (count_broken_solids(world_) != broken_solids_) return plan_searches();
  Patch patch;
  update_overhangs(particles, patch);
  nodes_->follow_breaks(particles, patch);
  patch.apply(device_);
  laid_at_ = -1;
}

void BroadPhase::restart() {
  fields_.nodes = nodes_.emplace(world_).data();
  fields_.contact_sizes = nodes_->contact_sizes();
  starts_ = Buffer<int>(device_, owners_ + 1);
  pairs_.resize(0);
  laid_at_ = -1;
}

void BroadPhase::check(double begin, double end, bool is_search_likely, bool is_guess) {
  catch_up();
  begin_ = begin;
  end_ = end;
  // A search whose result was never read, as after a failed solve, has renewed the swept spheres, so they no
  // longer match the list.
  if (std::exchange(stage_, Stage::covered) >= Stage::searched) laid_at_ = -1;
  if (searches_.empty()) return;

  const auto along = [&](double time) {
    return static_cast<float>(horizon_ > 0 ? min((time - laid_at_) / horizon_, 1.0) : 0);
  };
  fields_.from = along(begin);
  fields_.to = along(end);
  // Steps may have been halved since the swept spheres were made. A path that is extrapolated from so short a
  // move over their whole horizon would be unreliable.
  const bool are_laid = laid_at_ >= 0;
  const bool will_last = are_laid && end < laid_at_ + horizon_ &&
                         horizon_ < 2.5 * most_steps_ahead(fields_.particles) * (end - begin);
  reduce(device_, world_.orders().all.items(),
         CheckSweptSpheres{fields_, are_laid, will_last, is_guess ? kSlackOfGuess : 1.0F});
  stage_ = Stage::checked;
  may_be_covered_ = are_laid;
  if (!are_laid || (is_search_likely && device_.is_remote())) search();
}

std::vector<BroadPhase::Candidate> BroadPhase::candidates() const {
  std::vector<Candidate> lists;
  if (stage_ >= Stage::searched)
    lists.push_back({next_pairs_, &fields_.tally->listed, {&fields_.tally->is_listed}});
  if (stage_ != Stage::covered && may_be_covered_)
    lists.push_back({pairs_, nullptr, {&fields_.tally->is_covered}});
  return lists;
}

bool BroadPhase::mend() {
  if (stage_ == Stage::covered) return false;
  const PairCounts tally = tally_.get();
  if (tally.is_listed) adopt_search(tally);
  if (tally.is_listed || tally.is_covered) {
    stage_ = Stage::covered;
    return false;
  }
  may_be_covered_ = false;
  switch (stage_) {
    case Stage::checked:
      ++unforeseen_searches_;
      search();
      return true;
    case Stage::searched:
      if (tally.spares_taken > pool_.spares) find_pairs_again(tally.spares_taken);
      list_pairs(tally.listed);
      stage_ = Stage::listed_again;
      return true;
    default:
      throw std::runtime_error("the device did not run the kernels that list pairs");
  }
}

void BroadPhase::adopt_search(const PairCounts& tally) {
  next_pairs_.resize(tally.listed);
  std::swap(starts_, next_starts_);
  std::swap(pairs_, next_pairs_);
  listing_ = last_listing_;
  if (!tally.lays_all) return;
  horizon_ = next_horizon();
  laid_at_ = begin_;
}

/// How long the last swept spheres held is the best guide to how far ahead the next can see.
double BroadPhase::next_horizon() const {
  const double step = end_ - begin_;
  const double held = laid_at_ < 0 ? step : begin_ - laid_at_;
  return held > 0 ? clamp(2 * held, 3 * step, most_steps_ahead(fields_.particles) * step) : step;
}

/// Returns the fraction of its leeway that cloth gets. Where cloth lies in layers, the number of pairs grows
/// with the square of the leeway, and the extra pairs cost more than the searches that they save.
float BroadPhase::cloth_leeway() const {
  constexpr float kPairsForEachVertex = 8;
  constexpr float kLeast = 0.3F;
  const Particles& particles = fields_.particles;
  return clamp(
      kPairsForEachVertex * static_cast<float>(particles.cloth_end) / static_cast<float>(pairs_.count + 1),
      kLeast, 1);
}

void BroadPhase::search() {
  const auto in_steps = [&](double time) {
    return static_cast<float>(end_ > begin_ ? time / (end_ - begin_) : 1);
  };
  for_each(device_, world_.orders().all.items(),
           LaySweptSpheres{fields_, in_steps(horizon_), in_steps(next_horizon()), cloth_leeway(),
                           laid_at_ >= 0 ? world_.idle() : IdleBodies{}},
           if_searching());
  for (const PairSearch& search : searches_) {
    for (int level = 0; level <= search.targets.top; ++level) {
      for_each(device_, round_up_to_tile(search.targets.size_of(level)),
               FitBoxes{search.targets, fields_.spheres, fields_.from, &fields_.tally->lays_all, level},
               if_searching());
    }
  }
  find_pairs();
  scan(device_, pool_.counts, owners_, next_starts_.data(), &fields_.tally->listed, if_searching());
  stage_ = Stage::searched;

  // Reading the number of pairs from a GPU would mean a wait, so the list's size is guessed.
  constexpr int kSpareRoom = 16'384;
  if (device_.is_remote()) return list_pairs(pairs_.count + pairs_.count / 4 + kSpareRoom);
  const PairCounts tally = tally_.read();
  list_pairs(tally.spares_taken <= pool_.spares ? tally.listed : 0);
}

void BroadPhase::enlarge_pool(int spares) {
  blocks_ = {};  // The old blocks and the new need not be there at once.
  blocks_ = Buffer<FindPool::Block>(device_, owners_ + spares);
  pool_.blocks = blocks_.data();
  pool_.spares = spares;
}

void BroadPhase::find_pairs() {
  int filtered_end = 0;
  for (const LiveBody& body : world_.bodies_without_colliders()) {
    if (body.is_solid() || !body.self_contact) filtered_end = max(filtered_end, body.end());
  }
  for (const PairSearch& search : searches_) {
    for_each(device_, round_up_to_tile(search.owners.count),
             FindPairs{fields_, search, pool_, starts_.data(), pairs_.targets, filtered_end}, if_searching());
  }
}

/// Repeats a search that ran out of room, and has told how many spare blocks it needs.
void BroadPhase::find_pairs_again(int spares) {
  constexpr int kMostPairs = 200'000'000;
  if (spares > kMostPairs / FindPool::Block::kRoom)
    throw std::runtime_error("too much is in contact at once; try coarser meshes or more substeps");
  enlarge_pool(spares + spares / 2);
  const int none = 0;
  device_.upload(pool_.taken, &none, sizeof none);
  find_pairs();
}

void BroadPhase::list_pairs(int room) {
  next_pairs_.resize(room);
  ++last_listing_;
  for (const PairSearch& search : searches_) {
    for_each(device_, round_up_to_tile(search.owners.count),
             ListPairs{fields_, search, pool_, next_pairs_, pairs_, next_starts_.data(), starts_.data(),
                       listings_, last_listing_},
             if_searching());
  }
}

}  // namespace sinew
