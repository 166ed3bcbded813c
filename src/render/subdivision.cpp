#include "render/subdivision.h"

#include <unordered_map>

namespace sinew {

Subdivision::Subdivision(std::vector<Triangle> triangles, std::vector<bool> is_on_crease,
                         std::vector<bool> is_on_hem)
    : levels_{{std::move(triangles), 0}},
      is_on_crease_(std::move(is_on_crease)),
      is_on_hem_(std::move(is_on_hem)) {}

void Subdivision::deepen(int level) {
  while (std::ssize(levels_) <= level) {
    std::unordered_map<uint64_t, int> known;
    const auto midpoint = [&](int a, int b) {
      const auto [entry, is_new] =
          known.try_emplace(static_cast<uint64_t>(min(a, b)) << 32 | max(a, b), is_on_hem_.size());
      if (is_new) {
        halved_.push_back({a, b});
        is_on_crease_.push_back(is_on_crease_[a] && is_on_crease_[b]);
        is_on_hem_.push_back(is_on_hem_[a] && is_on_hem_[b]);
      }
      return entry->second;
    };
    std::vector<Triangle> parts;
    for (const auto& [a, b, c] : levels_.back().triangles) {
      const int ab = midpoint(a, b), bc = midpoint(b, c), ca = midpoint(c, a);
      parts.insert(parts.end(), {{a, ab, ca}, {ab, b, bc}, {ca, bc, c}, {ab, bc, ca}});
    }
    levels_.push_back({std::move(parts), halved_.size()});
  }
}

void Subdivision::interpolate(int level, std::vector<Vec3f>& values) const {
  for (const auto& [a, b] : std::span(halved_).first(levels_[level].midpoints))
    values.push_back((values[a] + values[b]) / 2);
}

std::vector<Vec3f> Subdivision::curve(int level, std::span<const Vec3f> positions,
                                      std::vector<Vec3f>& normals) const {
  std::vector<Vec3f> bulges(normals.size());
  for (const auto& [a, b] : std::span(halved_).first(levels_[level].midpoints)) {
    const Vec3f edge = positions[b] + bulges[b] - positions[a] - bulges[a];
    const Vec3f bend = (normals[b] * dot(edge, normals[b]) - normals[a] * dot(edge, normals[a])) / 8;
    bulges.push_back((bulges[a] + bulges[b]) / 2 + (is_on_crease_[a] || is_on_crease_[b] ? Vec3f{} : bend));
    normals.push_back(normalized(normals[a] + normals[b]));
  }
  return bulges;
}

}  // namespace sinew
