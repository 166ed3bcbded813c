#include "viewer/session/session.h"

#include <fmt/core.h>

#include "solver/suitability.h"

namespace sinew {
namespace {

using KeyList = std::initializer_list<const char*>;

const KeyList kLookKeys{"color", "palette", "texture", "roughness", "metallic"};

/// A scene's text without the keys that can change while it runs.
std::string fixed_part(const SceneFile& file) {
  std::vector<std::string> removals{"gravity=null", "air=null", "camera=null", "frames=null",
                                    "solver.method=null"};
  const JsonNode root = file.root();
  for (const char* list : {"bodies", "colliders"}) {
    const std::vector<JsonNode> items = root.items_of(list);
    for (size_t k = 0; k < items.size(); ++k) {
      const auto remove = [&](const std::string& key) {
        removals.push_back(fmt::format("{}.{}.{}=null", list, k, key));
      };
      std::ranges::for_each(kLookKeys, remove);
      std::ranges::for_each(KeyList{"friction", "material", "thickness", "horizon", "pins"}, remove);
      for (size_t region = 0; region < items[k].items_of("regions").size(); ++region)
        remove(fmt::format("regions.{}.material", region));
    }
  }
  return file.root(removals).dump();
}

bool differ_in(const JsonNode& before, const JsonNode& after, KeyList keys) {
  const auto text = [](const std::optional<JsonNode>& value) { return value ? value->dump() : ""; };
  return std::ranges::any_of(
      keys, [&](const char* key) { return text(before.find(key)) != text(after.find(key)); });
}

}  // namespace

Session::Session(std::unique_ptr<Loaded> loaded, bool is_paused)
    : loaded_(std::move(loaded)),
      scene_(loaded_->simulation.scene()),
      bodies_(loaded_->simulation.copy_bodies()),
      physics(loaded_->simulation, loaded_->device, is_paused) {}

bool Session::adopt(const SceneFile& file, const Scene& scene) {
  if (!file.shares_meshes_with(loaded_->file) || fixed_part(file) != fixed_part(loaded_->file) ||
      !std::ranges::equal(scene.bodies, scene_.bodies, {}, &BodySettings::horizon, &BodySettings::horizon))
    return false;
  const Method method = scene.solver.method;
  const bool has_new_method = method != scene_.solver.method;
  if (has_new_method) check_solver(scene.solver, bodies_);
  if (method == Method::mpm) std::ranges::for_each(scene.bodies, check_for_mpm);

  const JsonNode before = loaded_->file.root(), after = file.root();
  if (has_new_method) physics.send([method](Simulation& simulation) { simulation.set_method(method); });
  if (differ_in(before, after, {"gravity", "air"})) {
    physics.send([gravity = scene.gravity, air = scene.air](Simulation& simulation) {
      simulation.set_gravity(gravity);
      simulation.set_air(air);
    });
  }
  const std::vector<JsonNode> old_bodies = before.items_of("bodies"), new_bodies = after.items_of("bodies");
  for (int b = 0; b < std::ssize(bodies_); ++b)
    adopt_body(b, scene.bodies[b], old_bodies[scene.bodies[b].entry], new_bodies[scene.bodies[b].entry]);
  const std::vector<JsonNode> old_colliders = before.items_of("colliders"),
                              new_colliders = after.items_of("colliders");
  for (int k = 0; k < std::ssize(scene.colliders); ++k) {
    if (const double friction = scene.colliders[k].friction; friction != scene_.colliders[k].friction)
      physics.send([k, friction](Simulation& simulation) { simulation.set_collider_friction(k, friction); });
    if (differ_in(old_colliders[k], new_colliders[k], kLookKeys)) ++looks_revision_;
  }
  scene_ = scene;
  loaded_->file = file;
  return true;
}

void Session::adopt_body(int b, const BodySettings& wanted, const JsonNode& before, const JsonNode& after) {
  if (differ_in(before, after, {"material", "thickness", "regions"})) {
    physics.send([b, wanted](Simulation& simulation) {
      for (int region = 0; region < wanted.region_count(); ++region)
        simulation.set_material(b, wanted.material_in(region), region);
    });
  }
  if (differ_in(before, after, {"pins"})) {
    physics.send([b, pins = wanted.pins](Simulation& simulation) { simulation.set_pins(b, pins); });
    ++pins_revision_;
  }
  if (wanted.friction != bodies_[b].friction)
    physics.send(
        [b, friction = wanted.friction](Simulation& simulation) { simulation.set_friction(b, friction); });
  if (differ_in(before, after, kLookKeys)) ++looks_revision_;
  static_cast<BodySettings&>(bodies_[b]) = wanted;
}

}  // namespace sinew
