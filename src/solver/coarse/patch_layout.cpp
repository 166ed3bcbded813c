#include "solver/coarse/patch_layout.h"

#include <algorithm>
#include <utility>

#include "base/groups.h"

namespace sinew {
namespace {

using Weight = PatchLayout::Weight;

void add_to(std::vector<Weight>& list, int of, double value) {
  const auto known = std::ranges::find(list, of, &Weight::of);
  (known == list.end() ? list.emplace_back(Weight{of}) : *known).value += static_cast<float>(value);
}

/// Lays the patches of one body.
class PatchBuilder {
 public:
  PatchBuilder(const World& world, int b, PatchLayout& layout)
      : body_(world.bodies()[b]),
        number_(b),
        layout_(layout),
        weights_(layout.patches_of_particle.data() + (body_.first - world.particles().solid_end)),
        triangles_(whole_triangles(body_)),
        corners_(body_.count(), 3 * triangles_.size(),
                 [&](int corner) { return triangles_[corner / 3][corner % 3]; }),
        last_patch_(body_.count(), -1) {}

  void lay() {
    // Each new patch starts at the rim of an earlier one, so that they pack closely.
    std::vector<int> rim;
    for (int start = 0; start < body_.count(); ++start) {
      rim = {start};
      for (size_t next = 0; next < rim.size(); ++next) {
        if (weights_[rim[next]][0].value == 0 && !corners_[rim[next]].empty()) spread_patch(rim[next], rim);
      }
    }
    for (int i = 0; i < body_.count(); ++i) join_patches(i);
    for (const Triangle& t : triangles_) {
      for (int k = 0; k < 3; ++k) link_along(t[k], t[(k + 1) % 3], t[(k + 2) % 3]);
    }
  }

 private:
  static std::vector<Triangle> whole_triangles(const LiveBody& body) {
    std::vector<Triangle> triangles = body.rest.shell.triangles;
    if (body.is_broken())
      std::erase_if(triangles, [&](const Triangle& t) { return body.cloud().is_torn(t); });
    return triangles;
  }

  /// A patch's weight falls by one with each edge from its middle. Adds the ring where it reaches zero to
  /// `rim`.
  void spread_patch(int middle, std::vector<int>& rim) {
    constexpr int kRadius = 4;
    const auto patch = static_cast<int>(layout_.patches.size());
    layout_.patches.push_back({number_});
    std::vector<int> ring{middle};
    last_patch_[middle] = patch;
    for (int height = kRadius; height > 0; --height) {
      for (const int i : std::exchange(ring, {})) {
        auto& weights = weights_[i];
        if (static_cast<float>(height) > weights.back().value)
          weights.back() = {patch, static_cast<float>(height)};
        for (size_t k = weights.size() - 1; k > 0 && weights[k].value > weights[k - 1].value; --k)
          std::swap(weights[k], weights[k - 1]);
        for (const int corner : corners_[i]) {
          for (const int j : triangles_[corner / 3]) {
            if (std::exchange(last_patch_[j], patch) != patch) ring.push_back(j);
          }
        }
      }
    }
    std::ranges::sort(ring);
    std::ranges::copy(ring, std::back_inserter(rim));
  }

  void join_patches(int i) {
    float total = 0;
    for (const Weight& weight : weights_[i]) total += weight.value;
    for (Weight& weight : weights_[i]) {
      if (weight.value == 0) continue;
      weight.value /= total;
      layout_.patches[weight.of].members.push_back({body_.first + i, weight.value});
    }
  }

  /// Adds a triangle's share of the edge from i to j, by the cotangent of its angle at `tip`.
  void link_along(int i, int j, int tip) {
    const std::vector<Vec3d>& at = body_.rest.shell.vertices;
    const Vec3d u = at[i] - at[tip];
    const Vec3d v = at[j] - at[tip];
    const double tie = 0.5 * clamp(dot(u, v) / (length(cross(u, v)) + 1e-300), 1e-3, 100.0);
    rises_.clear();
    for (const int end : {i, j}) {
      for (const auto& [patch, value] : weights_[end]) {
        if (value == 0) continue;
        layout_.patches[patch].diagonal += tie * value;
        add_to(rises_, patch, end == i ? value : -value);
      }
    }
    for (const Weight& a : rises_) {
      for (const Weight& b : rises_) {
        if (a.of != b.of) add_to(layout_.patches[a.of].links, b.of, -tie * a.value * b.value);
      }
    }
  }

  const LiveBody& body_;
  int number_;
  PatchLayout& layout_;
  std::array<Weight, PatchLayout::kMostPatchesOfParticle>* weights_;
  std::vector<Triangle> triangles_;
  Groups corners_;
  std::vector<int> last_patch_;  ///< For each particle, the last patch that reached it.
  std::vector<Weight> rises_;    ///< The change of each patch's weight along the current edge.
};

/// Numbers the patches as the triangles under them are numbered, so that one CPU thread gets both.
void sort_by_place(const World& world, PatchLayout& layout) {
  const auto place_of = [&](int patch) {
    float sum = 0;
    float total = 0;
    for (const auto& [i, weight] : layout.patches[patch].members) {
      sum += world.orders().places_in_cloth[i - world.particles().solid_end] * weight;
      total += weight;
    }
    return sum / total;
  };
  const int count = static_cast<int>(layout.patches.size());
  std::vector<std::pair<float, int>> places(count);
  for (int patch = 0; patch < count; ++patch) places[patch] = {place_of(patch), patch};
  std::ranges::sort(places);

  std::vector<PatchLayout::Patch> sorted(count);
  std::vector<int> numbers(count);
  for (int k = 0; k < count; ++k) {
    sorted[k] = std::move(layout.patches[places[k].second]);
    numbers[places[k].second] = k;
  }
  layout.patches = std::move(sorted);
  const auto renumber = [&](auto& weights) {
    for (Weight& weight : weights) weight.of = weight.value == 0 ? 0 : numbers[weight.of];
  };
  for (PatchLayout::Patch& patch : layout.patches) renumber(patch.links);
  for (auto& weights : layout.patches_of_particle) renumber(weights);
}

}  // namespace

PatchLayout::PatchLayout(const World& world)
    : patches_of_particle(world.particles().cloth_end - world.particles().solid_end) {
  for (int b = 0; b < std::ssize(world.bodies()); ++b) {
    if (world.bodies()[b].is_cloth()) PatchBuilder(world, b, *this).lay();
  }
  // Dropping the few negative links makes the Laplacian slightly stiffer, and guarantees that it is positive
  // semi-definite.
  for (Patch& patch : patches) std::erase_if(patch.links, [](const Weight& link) { return link.value <= 0; });
  sort_by_place(world, *this);
}

}  // namespace sinew
