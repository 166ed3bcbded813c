#include "model/body_topology.h"

#include <set>

#include "geometry/poisson_disk.h"

namespace sinew {
namespace {

/// Cloth holds together by its triangles, each of which gives way with any of its edges.
class Weave {
 public:
  Weave(const Cloud& cloud, const Mesh& shell) : cloud_(cloud), whole_(cloud.count()), torn_(cloud.count()) {
    for (const Triangle& t : shell.triangles) {
      auto& edges = cloud.is_torn(t) ? torn_ : whole_;
      for (int k = 0; k < 3; ++k) edges[t[k]].insert(edges[t[k]].end(), {t[(k + 1) % 3], t[(k + 2) % 3]});
    }
    for (std::vector<int>& list : whole_) {
      std::ranges::sort(list);
      list.erase(std::unique(list.begin(), list.end()), list.end());
    }
  }

  /// A bond that is longer than an edge needs a fairly straight way along edges.
  bool bears_out(int i, int j) const {
    if (std::ranges::binary_search(whole_[i], j)) return true;
    return std::ranges::count(torn_[i], j) == 0 && leads_to(i, j, 1.5 * length(cloud_.bond(i, j)), 6);
  }

 private:
  bool leads_to(int from, int goal, double within, int steps) const {
    if (steps < 0 || length(cloud_.bond(from, goal)) > within) return false;
    return from == goal || std::ranges::any_of(whole_[from], [&](int next) {
             return leads_to(next, goal, within - length(cloud_.bond(from, next)), steps - 1);
           });
  }

  const Cloud& cloud_;
  std::vector<std::vector<int>> whole_, torn_;  ///< Each vertex's neighbours in triangles of that kind.
};

}  // namespace

Break plain_break(const Cloud& cloud, int i, int j) {
  return {i, j, cloud.particles[i].position + cloud.bond(i, j) / 2, normalized(cloud.bond(i, j))};
}

void BodyTopology::sever(const std::vector<Break>& breaks) {
  const size_t before = breaks_.size();
  for (const Break& broken : breaks) remove_bond(broken);
  if (rest_->is_cloth()) fray(before);
  if (is_broken()) pieces_ = cloud().pieces();
}

void BodyTopology::sever_exactly(const std::vector<Break>& breaks) {
  for (const Break& broken : breaks) remove_bond(broken);
  if (is_broken()) pieces_ = cloud().pieces();
}

void BodyTopology::remove_bond(const Break& broken) {
  if (!cloud().are_bonded(broken.i, broken.j)) return;
  if (!damaged_) damaged_ = rest_->cloud;
  breaks_.push_back(broken);
  // At this depth below the surface, the contact balls on the two faces of a cut just meet.
  const double depth = (damaged_->is_lattice ? 0.5 : kPoissonDisk / 2) * rest_->spacing;
  for (const auto& [i, j] : {std::pair(broken.i, broken.j), std::pair(broken.j, broken.i)}) {
    std::erase(damaged_->families[i], j);
    Cloud::Particle& particle = damaged_->particles[i];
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
  const Weave weave(cloud(), rest_->shell);
  for (const int i : near) {
    for (const int j : std::vector(cloud().families[i])) {
      if (!weave.bears_out(min(i, j), max(i, j))) remove_bond(plain_break(cloud(), i, j));
    }
  }
}

}  // namespace sinew
