#include "viewer/session/edits.h"

#include "scene/parse_material.h"
#include "scene/parse_parts.h"

namespace sinew {
namespace {

std::string json_number(double number) { return fmt::format("{:.7g}", abs(number) < 1e-12 ? 0 : number); }

std::string json_dab(const Dab& dab, const Pose& frame = {}) {
  const Vec3d own = transposed(frame.rotation) * (dab.centre - frame.position);
  return fmt::format("[{:.5g}, {:.5g}, {:.5g}, {:.3g}]", own.x, own.y, own.z,
                     dab.erases ? -dab.radius : dab.radius);
}

void set_pose(Edit& edit, const std::string& key, const Pose& pose, const Placement& placement,
              const Pose& map) {
  edit.set(key + ".position", json_vector(map(pose.position)));
  if (trace(placement.turn) != 3)
    edit.set(key + ".rotate", json_vector(degrees_of(placement.turn * pose.rotation)));
}

/// Applies a body's placement to one of its pins, regions, forces or attachments.
void place_part(Edit& edit, const std::string& key, const JsonNode& part, const Placement& placement,
                const Pose& map) {
  set_pose(edit, key + ".frame", part.find("frame") ? parse_pose(part["frame"]) : Pose{}, placement, map);
  const double factor = placement.scale.x;
  if (factor == 1) return;
  for (const char* name : {"min", "max", "pivot", "point"}) {
    if (const auto point = part.find(name))
      edit.set(key + "." + name,
               json_vector(min(max(point->vector() * factor, Pin().box.low), Pin().box.high)));
  }
  int number = 0;
  for (const JsonNode& dab : part.items_of("paint")) {
    const std::vector<double> n = dab.numbers(4);
    edit.set(fmt::format("{}.paint.{}", key, number++),
             json_dab({Vec3d{n[0], n[1], n[2]} * factor, n[3] * factor}));
  }
}

Object object_of(const Scene& scene, int b) { return {Object::Kind::body, scene.bodies[b].entry}; }

/// Moves a dab from copy `b` to the body's first copy, for which the scene file gives the paint.
Dab on_first_copy(const Scene& scene, int b, Dab dab) {
  dab.centre += object_of(scene, b).pose(scene).position - scene.bodies[b].pose.position;
  return dab;
}

/// Calls `visit` with the key of each pin that follows a collider.
template <class Visit>
void for_each_follower(const Scene& scene, int collider, Visit visit) {
  for (const BodyDescription& body : scene.bodies) {
    for (size_t k = 0; k < body.pins.size(); ++k) {
      if (body.pins[k].follow == collider) visit(fmt::format("bodies.{}.pins.{}.follow", body.entry, k));
    }
  }
}

}  // namespace

bool Object::is_in(const Scene& scene) const {
  return kind == Kind::world ||
         (is_body() ? index <= scene.bodies.back().entry : index < std::ssize(scene.colliders));
}

Object Object::next(const Scene& scene, Kind kind) {
  return {kind,
          kind == Kind::body ? scene.bodies.back().entry + 1 : static_cast<int>(scene.colliders.size())};
}

int Object::first_copy(const Scene& scene) const {
  return static_cast<int>(std::ranges::find(scene.bodies, index, &BodyDescription::entry) -
                          scene.bodies.begin());
}

Pose Placement::map_for(const Pose& pose) const {
  const Mat3d linear = turn * pose.rotation * Mat3d::diagonal(scale) * transposed(pose.rotation);
  return {linear, pivot + move - linear * pivot};
}

std::string json_vector(const Vec3d& vector) {
  return fmt::format("[{}, {}, {}]", json_number(vector.x), json_number(vector.y), json_number(vector.z));
}

Vec3d degrees_of(const Mat3d& rotation) {
  const auto& [x, y, z] = rotation;
  const double level = std::hypot(x.x, x.y);
  // In gimbal lock, when x points along z, the first and the last rotation are about one axis.
  const Vec3d radians = level > 1e-7
                            ? Vec3d{std::atan2(y.z, z.z), std::atan2(-x.z, level), std::atan2(x.y, x.x)}
                            : Vec3d{std::atan2(-z.y, y.y), std::atan2(-x.z, level), 0};
  return radians / kRadiansPerDegree;
}

bool can_stretch(const Scene& scene, Object object) {
  if (object.shape(scene).kind == Shape::Kind::sphere) return false;
  if (!object.is_body()) return true;
  const int b = object.first_copy(scene);
  const BodyDescription& body = scene.bodies[b];
  return body.pins.empty() && body.regions.empty() && body.forces.empty() &&
         std::ranges::count(scene.attachments, b, &Attachment::first) == 0;
}

Edit placing(const Editor& editor, Object object, const Placement& placement) {
  const Scene& scene = editor.scene();
  const JsonNode node = object.node(editor.file());
  const std::string key = object.key();
  const Pose map = placement.map_for(object.pose(scene));
  const bool scales = placement.scale != Vec3d::all(1);
  Edit edit{scales ? "scaling" : trace(placement.turn) != 3 ? "turning" : "moving"};
  set_pose(edit, key, object.pose(scene), placement, map);
  if (scales) {
    const Vec3d scale = Mat3d::diagonal(placement.scale) * parse_scale(node);
    edit.set(key + ".scale", smallest(scale) == largest(scale) ? json_number(scale.x) : json_vector(scale));
    if (const auto spacing = node.find("spacing"))
      edit.set(key + ".spacing", json_number(spacing->number() * std::cbrt(determinant(map.rotation))));
  }
  if (!object.is_body()) return edit;
  for (const char* list : {"pins", "regions", "forces"}) {
    int number = 0;
    for (const JsonNode& part : node.items_of(list))
      place_part(edit, fmt::format("{}.{}.{}", key, list, number++), part, placement, map);
  }
  const std::vector<JsonNode> attachments = editor.file().root().items_of("attachments");
  for (size_t k = 0; k < attachments.size(); ++k) {
    if (scene.bodies[scene.attachments[k].first].entry == object.index)
      place_part(edit, fmt::format("attachments.{}", k), attachments[k], placement, map);
  }
  return edit;
}

Edit removing(const Editor& editor, Object object) {
  const Scene& scene = editor.scene();
  Edit edit{"removing"};
  for (Object later{object.kind, object.index + 1}; later.is_in(scene); ++later.index) {
    const JsonNode node = later.node(editor.file());
    if (!node.find("name"))
      edit.set(later.key() + ".name", fmt::format(R"("{}{}{}")", later.is_body() ? "body" : "collider",
                                                  later.index, node.find("copies") ? "_" : ""));
    if (later.is_body() && !node.find("palette"))
      edit.set(later.key() + ".palette", std::to_string(later.first_copy(scene)));
  }
  for (size_t k = scene.attachments.size(); object.is_body() && k-- > 0;) {
    if (scene.bodies[scene.attachments[k].first].entry == object.index ||
        scene.bodies[scene.attachments[k].second].entry == object.index)
      edit.set(fmt::format("attachments.{}", k), "null");
  }
  if (!object.is_body())
    for_each_follower(scene, object.index, [&](const std::string& key) { edit.set(key, "null"); });
  edit.set(object.key(), "null");
  return edit;
}

Edit renaming(const Editor& editor, Object object, const std::string& name) {
  const Scene& scene = editor.scene();
  Edit edit{"renaming"};
  edit.set(object.key() + ".name", json_quoted(name));
  if (!object.is_body())
    for_each_follower(scene, object.index, [&](const std::string& key) { edit.set(key, json_quoted(name)); });
  for (size_t k = 0; object.is_body() && k < 2 * scene.attachments.size(); ++k) {
    const int b = k % 2 == 0 ? scene.attachments[k / 2].first : scene.attachments[k / 2].second;
    if (scene.bodies[b].entry != object.index) continue;
    const std::string copy =
        object.node(editor.file()).find("copies") ? std::to_string(b - object.first_copy(scene)) : "";
    edit.set(fmt::format("attachments.{}.bodies.{}", k / 2, k % 2), json_quoted(name + copy));
  }
  return edit;
}

Edit adding(const Scene& scene, Object::Kind kind, const std::string& stem, const std::string& members) {
  std::string name;
  for (int number = 1;
       name.empty() || std::ranges::count(scene.bodies, name, &BodyDescription::name) +
                               std::ranges::count(scene.colliders, name, &ColliderDescription::name) >
                           0;
       ++number)
    name = stem + std::to_string(number);
  Edit edit{"adding " + name};
  edit.set(Object::next(scene, kind).key(), fmt::format(R"({{"name": {}, {}}})", json_quoted(name), members));
  return edit;
}

Edit setting_material(const Scene& scene, Object body, int region, const MaterialSettings& material) {
  BodySettings changed = scene.bodies[body.first_copy(scene)];
  changed.material_in(region) = material;
  Edit edit{"the change of material"};
  // Regions are written out whole, or they would take on what has changed in the body.
  for (int k = 0; k < changed.region_count(); ++k) {
    edit.set(body.key() + (k == 0 ? ".material" : fmt::format(".regions.{}.material", k - 1)),
             format_material(changed.material_in(k), changed.is_cloth(), k == 0));
  }
  if (changed.is_cloth()) edit.set(body.key() + ".thickness", fmt::format("{}", changed.material.thickness));
  // The default horizon depends on the material.
  edit.set(body.key() + ".horizon", fmt::format("{}", changed.horizon));
  return edit;
}

Edit attaching(const Scene& scene, const Body& first, const Body& second) {
  Bounds<double> box;
  for (const Vec3d& vertex : second.surface.vertices) box.add(second.pose(vertex));
  const Vec3d margin = Vec3d::all(first.spacing);
  Edit edit{"attaching"};
  edit.set(
      fmt::format("attachments.{}", scene.attachments.size()),
      fmt::format(R"({{"bodies": [{}, {}], "min": {}, "max": {}}})", json_quoted(first.name),
                  json_quoted(second.name), json_vector(box.low - margin), json_vector(box.high + margin)));
  return edit;
}

Edit painting_pins(const Session& session, int b, const Dab& dab) {
  const Body& body = session.bodies()[b];
  const Object object = object_of(session.scene(), b);
  const Dab written = on_first_copy(session.scene(), b, dab);
  Edit edit{"painting pins"};
  const auto is_under = [&](int i) { return length(body.rest_position(i) - dab.centre) <= dab.radius; };
  const auto add_dab = [&](size_t k) {
    const Stencil& stencil = body.pins[k].stencil;
    // A pin with paint and no box holds only what is painted, so an unbounded box must be written out.
    if (body.pins[k].box.low == Pin().box.low)
      edit.set(fmt::format("{}.pins.{}.min", object.key(), k), json_vector(Pin().box.low));
    edit.set(fmt::format("{}.pins.{}.paint.{}", object.key(), k, stencil.paint.size()),
             json_dab(written, stencil.frame));
  };
  std::vector<bool> is_held(body.count());
  for (size_t k = body.pins.size(); k-- > 0;) {
    const std::vector<int> held = body.particles_in(body.pins[k].box, body.pins[k].stencil);
    for (const int i : held) is_held[i] = true;
    const auto covered = std::ranges::count_if(held, is_under);
    if (!dab.erases || covered == 0) continue;
    covered < std::ssize(held) ? add_dab(k) : edit.set(fmt::format("{}.pins.{}", object.key(), k), "null");
  }
  bool adds = false;
  for (int i = 0; i < body.count() && !dab.erases; ++i) adds = adds || (!is_held[i] && is_under(i));
  if (!adds) return edit;
  const Pin* last = body.pins.empty() ? nullptr : &body.pins.back();
  if (last && !last->stencil.paint.empty() && last->motion.keys.empty() && !last->follow &&
      std::isinf(last->until)) {
    add_dab(body.pins.size() - 1);
  } else {
    edit.set(fmt::format("{}.pins.{}", object.key(), body.pins.size()),
             fmt::format(R"({{"paint": [{}]}})", json_dab(written)));
  }
  return edit;
}

Edit painting_region(const Session& session, int b, int region, std::span<const Dab> dabs) {
  const Body& body = session.bodies()[b];
  const Object object = object_of(session.scene(), b);
  Edit edit{"painting a material"};
  const std::string key =
      fmt::format("{}.regions.{}", object.key(), region == 0 ? std::ssize(body.regions) : region - 1);
  const Stencil stencil = region == 0 ? Stencil{} : body.regions[region - 1].stencil;
  if (region == 0) edit.set(key + ".material", format_material(body.material, body.is_cloth(), false));
  size_t number = stencil.paint.size();
  for (const Dab& dab : dabs)
    edit.set(fmt::format("{}.paint.{}", key, number++),
             json_dab(on_first_copy(session.scene(), b, dab), stencil.frame));
  return edit;
}

}  // namespace sinew
