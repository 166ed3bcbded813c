#include "viewer/session.h"

#include <fmt/core.h>

#include "scene/parse_material.h"
#include "solver/suitability.h"

namespace sinew {

std::string json_vector(const Vec3d& vector) {
  return fmt::format("[{:.6g}, {:.6g}, {:.6g}]", vector.x, vector.y, vector.z);
}

Session::Session(std::unique_ptr<Loaded> loaded, bool is_paused)
    : loaded_(std::move(loaded)),
      bodies(loaded_->simulation.copy_bodies()),
      physics(loaded_->simulation, loaded_->device, is_paused),
      solver_(scene().solver) {}

void Session::set_material(int body, int region, const MaterialSettings& material) {
  BodySettings changed = bodies[body];
  changed.material_in(region) = material;
  if (solver_.method == Method::mpm) check_for_mpm(changed);

  const int entry = scene().bodies[body].entry;
  for (int b = 0; b < std::ssize(bodies); ++b) {
    if (scene().bodies[b].entry != entry) continue;
    bodies[b].material_in(region) = material;
    physics.send(
        [b, region, material](Simulation& simulation) { simulation.set_material(b, material, region); });
  }
  // Regions are written out whole, or they would take on what has changed in the body.
  for (int k = 0; k < changed.region_count(); ++k) {
    file().set(fmt::format("bodies.{}.{}material", entry, k == 0 ? "" : fmt::format("regions.{}.", k - 1)),
               format_material(changed.material_in(k), changed.is_cloth(), k == 0));
  }
  if (changed.is_cloth())
    file().set(fmt::format("bodies.{}.thickness", entry), fmt::format("{}", changed.material.thickness));
  file().set(fmt::format("bodies.{}.horizon", entry),
             fmt::format("{}", changed.horizon));  // Its default goes by the material.
}

void Session::set_method(Method method) {
  SolverSettings wanted = solver_;
  wanted.method = method;
  check_solver(wanted, bodies);
  solver_ = wanted;
  physics.send([method](Simulation& simulation) { simulation.set_method(method); });
  file().set("solver.method", kMethodNames[static_cast<int>(method)]);
}

void Session::toggle_pin(int body, int particle) {
  const Body& own = bodies[body];
  const int entry = scene().bodies[body].entry;
  const Vec3d rest = own.rest_position(particle);
  bool was_pinned = false;
  for (size_t k = own.pins.size(); k-- > 0;) {
    if (own.pins[k].box.distance(rest) > own.spacing) continue;
    file().set(fmt::format("bodies.{}.pins.{}", entry, k), "null");
    was_pinned = true;
  }
  if (!was_pinned) {
    // A scene gives the pins of the first copy.
    const Vec3d centre = rest - own.pose.position +
                         std::ranges::find(scene().bodies, entry, &BodyDescription::entry)->pose.position;
    const Vec3d reach = Vec3d::all((own.is_cloth() ? 0.6 : 1.6) * own.spacing);
    file().set(
        fmt::format("bodies.{}.pins.{}", entry, own.pins.size()),
        fmt::format(R"({{"min": {}, "max": {}}})", json_vector(centre - reach), json_vector(centre + reach)));
  }
  const Scene edited = file().parse();
  for (int b = 0; b < std::ssize(bodies); ++b) {
    if (scene().bodies[b].entry != entry) continue;
    bodies[b].pins = edited.bodies[b].pins;
    physics.send([b, pins = bodies[b].pins](Simulation& simulation) { simulation.set_pins(b, pins); });
  }
}

}  // namespace sinew
