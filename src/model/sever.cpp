#include "model/sever.h"

#include <set>

#include "geometry/poisson_disk.h"

namespace sinew {
namespace {

void remove_bond(Body& body, const Break& broken) {
  Cloud& cloud = body.cloud;
  if (!cloud.are_bonded(broken.i, broken.j)) return;
  body.breaks.push_back(broken);
  // In spacings. The balls on the two faces of a cut just meet.
  const double depth = cloud.is_lattice ? 0.5 : kPoissonDisk / 2;
  for (const auto& [i, j] : {std::pair(broken.i, broken.j), std::pair(broken.j, broken.i)}) {
    std::erase(cloud.families[i], j);
    Cloud::Particle& particle = cloud.particles[i];
    const bool is_inner_node = body.has_shell() && !particle.is_outer;
    particle.depth = is_inner_node ? depth * body.spacing : min(particle.depth, depth * body.spacing);
    particle.is_outer = true;
    ++particle.lost;
  }
}

/// Cloth holds together by its triangles, each of which gives way with any of its edges.
class Weave {
 public:
  explicit Weave(const Body& body) : cloud_(body.cloud), whole_(body.count()), torn_(body.count()) {
    for (const Triangle& t : body.shell.triangles) {
      auto& edges = body.is_torn(t) ? torn_ : whole_;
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

/// After the breaks from `first` on.
void fray(Body& body, size_t first) {
  std::set<int> near;
  for (size_t k = first; k < body.breaks.size(); ++k) {
    for (const int i : {body.breaks[k].i, body.breaks[k].j}) {
      near.insert(i);
      near.insert(body.cloud.families[i].begin(), body.cloud.families[i].end());
    }
  }
  const Weave weave(body);
  for (const int i : near) {
    for (const int j : std::vector(body.cloud.families[i])) {
      if (!weave.bears_out(min(i, j), max(i, j))) remove_bond(body, plain_break(body.cloud, i, j));
    }
  }
}

}  // namespace

Break plain_break(const Cloud& cloud, int i, int j) {
  return {i, j, cloud.particles[i].position + cloud.bond(i, j) / 2, normalized(cloud.bond(i, j))};
}

void sever_exactly(Body& body, const std::vector<Break>& breaks) {
  for (const Break& broken : breaks) remove_bond(body, broken);
  body.pieces = body.cloud.pieces();
}

void sever(Body& body, const std::vector<Break>& breaks) {
  const size_t before = body.breaks.size();
  for (const Break& broken : breaks) remove_bond(body, broken);
  if (body.is_cloth()) fray(body, before);
  body.pieces = body.cloud.pieces();
}

}  // namespace sinew
