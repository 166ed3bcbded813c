#include "scene/thin_warnings.h"

#include <algorithm>

#include <fmt/core.h>

#include "elastic/solid/thin_parts.h"

namespace sinew {
namespace {

/// A rigidity that is off by more than this factor is worth a warning.
constexpr double kMostError = 1.5;

/// A body gets a warning only if this fraction of its particles is affected, since a small thin tip bears no
/// load.
constexpr double kLeastPart = 0.05;

/// A wall this many spacings thick has the right bending rigidity in any material.
constexpr double kEnoughSpacings = 4;

struct Fault {
  const Wall* wall;
  double stiffness;  ///< The simulated rigidity over the true one, or zero if that is not known.
};

/// Whether ThinParts cannot predict a wall's rigidity. The bond law has no second energy term to scale, and a
/// single layer of particles that is oblique to the lattice bends at its weakest stair steps.
bool is_unpredictable(const LiveBody& body, const Wall& wall, const Material& material) {
  const bool is_level = body.cloud().is_lattice && largest(max(wall.normal, -wall.normal)) > 0.9999;
  return wall.thickness < (material.bond_law() ? 2.5 : is_level ? 0 : 1.5) * body.spacing;
}

}  // namespace

std::vector<std::string> find_parts_too_thin(const Scene& scene, const Model& model) {
  std::vector<std::string> warnings;
  for (int b = 0; b < std::ssize(scene.bodies); ++b) {
    if (model.walls_of(b).empty()) continue;
    const BodyTopology whole(model.bodies()[b]);
    const LiveBody body(model.bodies()[b], whole, model.walls_of(b));
    const ThinParts parts(body, model.walls_of(b));
    std::vector<Material> materials(body.region_count());
    for (int region = 0; region < body.region_count(); ++region)
      materials[region] = body.material_for(region);
    std::vector<Fault> faults;
    for (int k = 0; const Wall& wall : model.walls_of(b)) {
      const Material& material = materials[body.rest.region_of(wall.particle)];
      const double stiffness = parts.fit(k++, material).stiffness;
      if (is_unpredictable(body, wall, material)) {
        faults.push_back({&wall, 0});
      } else if (!material.bond_law() && max(stiffness, 1 / stiffness) > kMostError) {
        faults.push_back({&wall, stiffness});
      }
    }
    if (faults.empty() || static_cast<double>(faults.size()) < kLeastPart * body.count()) continue;

    const auto typical = faults.begin() + std::ssize(faults) / 2;
    std::nth_element(faults.begin(), typical, faults.end(), [](const Fault& one, const Fault& other) {
      return std::pair(one.wall->thickness, one.wall->particle) <
             std::pair(other.wall->thickness, other.wall->particle);
    });
    const auto [wall, stiffness] = *typical;
    const Vec3d at = body.rest.rest_position(wall->particle);
    const std::string effect =
        stiffness == 0 ? "may be several times too stiff or too soft in bending"
                       : fmt::format("is about {:.2g} times too {} in bending", max(stiffness, 1 / stiffness),
                                     stiffness > 1 ? "stiff" : "soft");
    warnings.push_back(fmt::format(
        "{}: {}: {:.0f} % of it is too thin for its spacing: at ({:.4g}, {:.4g}, {:.4g}) it is {:.2g} m "
        "thick, or {:.2g} spacings, and {}; "
        "use a spacing of {:.2g} m or less, or make a thin sheet cloth",
        scene.source, scene.bodies[b].place, 100.0 * static_cast<double>(faults.size()) / body.count(), at.x,
        at.y, at.z, wall->thickness, wall->thickness / body.spacing, effect,
        wall->thickness / kEnoughSpacings));
  }
  return warnings;
}

}  // namespace sinew
