#include "scene/crack_warnings.h"

#include <algorithm>

#include <fmt/core.h>

#include "fracture/notches.h"

namespace sinew {
namespace {

/// A wall needs this many spacings for the stress at its faces to be found from its particles.
constexpr double kThinnestWall = 2.5;

/// Thin walls get a warning only if they hold this fraction of a body's particles, since a small thin tip
/// bears no load.
constexpr double kLeastThinPart = 0.2;

double young_of(const Material& material) {
  const auto [mu, lambda] = material.at_rest;
  return mu * (3 * lambda + 2 * mu) / (lambda + mu);
}

bool has_notch(const LiveBody& body) {
  const Notches notches(body);
  for (int i = 0; i < body.count(); ++i) {
    if (notches.is_beside(i)) return true;
  }
  return false;
}

std::optional<std::string> doubt_about(const LiveBody& body, int region, bool has_blade) {
  const MaterialSettings& settings = body.material_in(region);
  if (settings.fracture_energy == 0) return std::nullopt;
  const double squared_toughness = young_of(body.material_for(region)) * settings.fracture_energy;
  if (settings.strength == 0) {
    if (settings.breaks || has_blade || has_notch(body)) return std::nullopt;
    return fmt::format(
        "has no notch and no fracture.strength, so its first crack starts at about {:.2g} Pa, which depends "
        "on the spacing; give it a strength",
        std::sqrt(squared_toughness / body.spacing));
  }
  const double irwin = squared_toughness / square(settings.strength);
  const double size = largest(body.rest.surface.bounds().size());
  if (irwin > size / 2)
    return fmt::format(
        "is too small to hold its fracture energy when it reaches its strength, so it snaps there, and takes "
        "less work than crack_energy says; a strength of {:.2g} Pa or more would fit",
        std::sqrt(2 * squared_toughness / size));

  std::vector<double> thin;
  for (const Wall& wall : body.walls) {
    if (wall.thickness < kThinnestWall * body.spacing && body.rest.region_of(wall.particle) == region)
      thin.push_back(wall.thickness);
  }
  if (static_cast<double>(thin.size()) < kLeastThinPart * body.count()) return std::nullopt;
  std::ranges::sort(thin);
  return fmt::format(
      "has walls of under {} spacings, which bear about twice their strength or more in bending; use a "
      "spacing of {:.2g} m or less",
      kThinnestWall, thin[thin.size() / 2] / 3);
}

}  // namespace

std::vector<std::string> find_doubtful_cracks(const Scene& scene, const Model& model) {
  const bool has_blade =
      std::ranges::any_of(scene.colliders, [](const auto& collider) { return collider.cuts; });
  std::vector<std::string> warnings;
  for (int b = 0; b < std::ssize(scene.bodies); ++b) {
    const BodyTopology whole(model.bodies()[b]);
    const LiveBody body(model.bodies()[b], whole, model.walls_of(b));
    for (int region = 0; region < body.region_count(); ++region) {
      if (const auto doubt = doubt_about(body, region, has_blade))
        warnings.push_back(fmt::format("{}: {}{}: {}", scene.source, scene.bodies[b].place,
                                       region == 0 ? "" : fmt::format(".regions[{}]", region - 1), *doubt));
    }
  }
  return warnings;
}

}  // namespace sinew
