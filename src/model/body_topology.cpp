#include "model/body_topology.h"

#include <queue>
#include <set>
#include <span>
#include <unordered_map>
#include <unordered_set>

namespace sinew {
namespace {

/// Cloth holds together by its triangles, each of which gives way with any of its edges.
class TearCheck {
 public:
  TearCheck(const Cloud& cloud, const Mesh& shell, const Groups& corners)
      : cloud_(cloud), shell_(shell), corners_(corners) {}

  /// Whether untorn triangles still support a bond. A bond that is not an edge needs a fairly straight path
  /// along their edges.
  bool supports(int i, int j) {
    if (std::ranges::binary_search(around(i).whole, j)) return true;
    return std::ranges::count(around(i).torn, j) == 0 && leads_to(i, j, 1.5 * length(cloud_.bond(i, j)), 6);
  }

 private:
  /// A vertex's neighbours in its whole triangles, and in its torn ones.
  struct Neighbours {
    std::vector<int> whole, torn;
  };

  const Neighbours& around(int i) {
    const auto [entry, is_new] = neighbours_.try_emplace(i);
    auto& [whole, torn] = entry->second;
    if (!is_new) return entry->second;
    for (const int corner : corners_[i]) {
      const Triangle& t = shell_.triangles[corner / 3];
      std::vector<int>& list = cloud_.is_torn(t) ? torn : whole;
      list.insert(list.end(), {t[(corner + 1) % 3], t[(corner + 2) % 3]});
    }
    sort_without_repeats(whole);
    return entry->second;
  }

  bool leads_to(int from, int goal, double within, int steps) {
    if (steps < 0 || length(cloud_.bond(from, goal)) > within) return false;
    return from == goal || std::ranges::any_of(around(from).whole, [&](int next) {
             return leads_to(next, goal, within - length(cloud_.bond(from, next)), steps - 1);
           });
  }

  const Cloud& cloud_;
  const Mesh& shell_;
  const Groups& corners_;
  std::unordered_map<int, Neighbours> neighbours_;
};

/// Whether the ends of each break are sure to be in one piece still. It looks for a way from one to the
/// other, nearest first, and gives up when labelling the whole body would be quicker.
bool are_still_joined(const Cloud& cloud, std::span<const Break> breaks) {
  int budget = cloud.count() / 16;
  return std::ranges::all_of(breaks, [&](const Break& broken) {
    const auto is_bonded_to_goal = [&](int i) { return cloud.are_bonded(broken.j, i); };
    if (std::ranges::any_of(cloud.families[broken.i], is_bonded_to_goal)) return true;
    std::unordered_set<int> seen{broken.i};
    std::priority_queue<std::pair<double, int>> nearest;
    for (nearest.emplace(0, broken.i); !nearest.empty() && --budget > 0;) {
      const int i = nearest.top().second;
      nearest.pop();
      if (is_bonded_to_goal(i)) return true;
      for (const int j : cloud.families[i]) {
        if (seen.insert(j).second) nearest.emplace(-squared_length(cloud.bond(j, broken.j)), j);
      }
    }
    return false;
  });
}

}  // namespace

Break plain_break(const Cloud& cloud, int i, int j) {
  return {i, j, cloud.particles[i].position + cloud.bond(i, j) / 2, normalized(cloud.bond(i, j))};
}

BodyTopology::BodyTopology(const RestBody& rest) : rest_(&rest) {
  if (rest.is_collider()) return;
  if (rest.has_shell()) {
    const std::vector<Triangle>& triangles = rest.shell.triangles;
    shell_corners_.emplace(rest.count(), 3 * triangles.size(),
                           [&](int corner) { return triangles[corner / 3][corner % 3]; });
  }
  if (Labels parts = rest.cloud.pieces(); parts.count > 1) pieces_ = std::move(parts);
}

std::vector<int> BodyTopology::particles_broken_since(size_t& known) const {
  std::vector<int> ends;
  for (; known < breaks_.size(); ++known) ends.insert(ends.end(), {breaks_[known].i, breaks_[known].j});
  sort_without_repeats(ends);
  return ends;
}

void BodyTopology::sever(const std::vector<Break>& breaks) {
  const size_t before = breaks_.size();
  for (const Break& broken : breaks) remove_bond(broken);
  if (rest_->is_cloth()) fray(before);
  if (is_broken() && (before == 0 || !are_still_joined(cloud(), std::span(breaks_).subspan(before))))
    pieces_ = cloud().pieces();
}

void BodyTopology::sever_exactly(const std::vector<Break>& breaks) {
  for (const Break& broken : breaks) remove_bond(broken);
  if (is_broken()) pieces_ = cloud().pieces();
}

void BodyTopology::remove_bond(const Break& broken) {
  if (!cloud().are_bonded(broken.i, broken.j)) return;
  if (!damaged_) {
    damaged_ = rest_->cloud;
    breaks_at_.resize(rest_->count());
  }
  breaks_.push_back(broken);
  for (const auto& [i, j] : {std::pair(broken.i, broken.j), std::pair(broken.j, broken.i)}) {
    std::erase(damaged_->families[i], j);
    breaks_at_[i].push_back(static_cast<int>(breaks_.size()) - 1);
    Cloud::Particle& particle = damaged_->particles[i];
    // The depth is the distance to the crack, so that the contact balls on its two faces just meet.
    const double depth = clamp(abs(dot(broken.point - particle.position, broken.normal)),
                               0.1 * rest_->spacing, 0.5 * rest_->spacing);
    const bool is_inner_node = rest_->has_shell() && !particle.is_outer;
    particle.depth = is_inner_node ? depth : min(particle.depth, depth);
    particle.is_outer = true;
    ++particle.lost;
  }
}

/// Removes the bonds that would bridge a tear, looking only near the breaks from `first_break` on.
void BodyTopology::fray(size_t first_break) {
  std::set<int> near;
  for (size_t k = first_break; k < breaks_.size(); ++k) {
    for (const int i : {breaks_[k].i, breaks_[k].j}) {
      near.insert(i);
      near.insert(cloud().families[i].begin(), cloud().families[i].end());
    }
  }
  if (near.empty()) return;
  TearCheck weave(cloud(), rest_->shell, *shell_corners_);
  std::vector<Break> bridges;
  for (const int i : near) {
    for (const int j : cloud().families[i]) {
      if (!weave.supports(min(i, j), max(i, j))) bridges.push_back(plain_break(cloud(), i, j));
    }
  }
  for (const Break& bridge : bridges) remove_bond(bridge);
}

}  // namespace sinew
