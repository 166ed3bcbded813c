#include "solver/coarse/dissection.h"

#include <algorithm>
#include <optional>
#include <span>

#include "base/groups.h"
#include "geometry/disjoint_sets.h"

namespace sinew {
namespace {

/// A set of at most this many nodes is eliminated as one front. Splitting it would save little work, and add
/// a level.
constexpr int kLeafSize = 24;

struct Plane {
  int axis, at;
};

class Dissector {
 public:
  explicit Dissector(const std::vector<Vec3i>& places) : number(places.size()), places_(places) {}

  /// Orders these nodes, and returns their root fronts. There are several if a separator is empty.
  std::vector<int> dissect(std::span<int> nodes) {
    const auto plane = std::ssize(nodes) > kLeafSize ? best_plane(nodes) : std::nullopt;
    if (!plane) return add_fronts(nodes, {});
    const auto height = [&](int node) { return places_[node][plane->axis] - plane->at; };
    const auto below_end =
        std::stable_partition(nodes.begin(), nodes.end(), [&](int node) { return height(node) < 0; });
    const auto above_end =
        std::stable_partition(below_end, nodes.end(), [&](int node) { return height(node) > 0; });
    std::vector<int> children = dissect({nodes.begin(), below_end});
    for (const int child : dissect({below_end, above_end})) children.push_back(child);
    return add_fronts({above_end, nodes.end()}, std::move(children));
  }

  Dissection result;
  std::vector<int> number;  ///< Each node's place in the order.

 private:
  /// Finds the separator with the fewest nodes relative to the size of its smaller side. That size is
  /// squared, because balanced halves give fewer levels.
  std::optional<Plane> best_plane(std::span<const int> nodes) const {
    Vec3i low = places_[nodes[0]], high = low;
    for (const int node : nodes) {
      low = min(low, places_[node]);
      high = max(high, places_[node]);
    }
    std::optional<Plane> best;
    double least = 0;
    for (int axis = 0; axis < 3; ++axis) {
      std::vector<int> counts(high[axis] - low[axis] + 1);
      for (const int node : nodes) ++counts[places_[node][axis] - low[axis]];
      for (int k = 1, below = counts[0]; k + 1 < std::ssize(counts); below += counts[k++]) {
        const double ratio = (counts[k] + 0.5) /
                             square<double>(min(below, static_cast<int>(nodes.size()) - below - counts[k]));
        if (best && ratio >= least) continue;
        best = {axis, low[axis] + k};
        least = ratio;
      }
    }
    return best;
  }

  /// More nodes than one front may have become a chain of fronts.
  std::vector<int> add_fronts(std::span<const int> nodes, std::vector<int> children) {
    for (size_t left = (nodes.size() + Dissection::kMostPivots - 1) / Dissection::kMostPivots; left > 0;
         --left) {
      Dissection::Front front{
          result.node_count, static_cast<int>(nodes.size() / left), {}, std::move(children)};
      for (const int child : front.children) front.level = max(front.level, result.fronts[child].level + 1);
      for (const int node : nodes.first(front.pivots)) number[node] = result.node_count++;
      nodes = nodes.subspan(front.pivots);
      children = {static_cast<int>(result.fronts.size())};
      result.fronts.push_back(std::move(front));
    }
    return children;
  }

  const std::vector<Vec3i>& places_;
};

/// A cell joins the front of its first node. What a front does not eliminate, it passes on to its parent.
void find_boundaries(const std::vector<CellNodes>& cells, Dissection& dissection) {
  std::vector<int> front_of(dissection.node_count);
  for (int f = 0; f < std::ssize(dissection.fronts); ++f)
    std::fill_n(front_of.begin() + dissection.fronts[f].first_node, dissection.fronts[f].pivots, f);
  for (const CellNodes& cell : cells) {
    std::vector<int>& boundary = dissection.fronts[front_of[std::ranges::min(cell)]].boundary;
    boundary.insert(boundary.end(), cell.begin(), cell.end());
  }
  for (Dissection::Front& front : dissection.fronts) {
    std::vector<int>& boundary = front.boundary;
    for (const int child : front.children)
      boundary.insert(boundary.end(), dissection.fronts[child].boundary.begin(),
                      dissection.fronts[child].boundary.end());
    std::erase_if(boundary, [&](int node) { return node < front.first_node + front.pivots; });
    sort_without_repeats(boundary);
  }
}

}  // namespace

Dissection Dissection::of(std::vector<CellNodes>& cells, const std::vector<Vec3i>& places) {
  DisjointSets joined(places.size());
  for (const CellNodes& cell : cells) {
    for (const int node : cell) joined.join(node, cell[0]);
  }
  const auto labels = joined.label();
  std::vector<std::vector<int>> pieces(labels.count);
  for (int node = 0; node < std::ssize(places); ++node) pieces[labels.of[node]].push_back(node);

  Dissector dissector(places);
  for (std::vector<int>& piece : pieces) dissector.dissect(piece);
  for (CellNodes& cell : cells) {
    for (int& node : cell) node = dissector.number[node];
  }
  find_boundaries(cells, dissector.result);
  return std::move(dissector.result);
}

double Dissection::cost() const {
  double products = 0;
  for (const Front& front : fronts) {
    const double pivots = front.pivots;
    products += pivots * square(pivots + static_cast<double>(front.boundary.size())) / 2;
  }
  return products;
}

}  // namespace sinew
