#include "scene/parse_parts.h"

#include <fmt/core.h>

#include "base/text.h"
#include "scene/parse_material.h"

namespace sinew {
namespace {

Bounds<double> parse_box(const JsonNode& node) {
  if (node.find("paint") && !node.find("min") && !node.find("max")) return {};
  Bounds<double> box = Pin().box;
  node.read("min", box.low);
  node.read("max", box.high);
  if (smallest(box.size()) < 0) node.fail("\"min\" must not be above \"max\" on any axis");
  return box;
}

Stencil parse_stencil(const JsonNode& node) {
  Stencil stencil;
  if (const auto frame = node.find("frame")) stencil.frame = parse_pose(*frame);
  for (const JsonNode& dab : node.items_of("paint")) {
    const std::vector<double> numbers = dab.numbers(4);
    stencil.paint.push_back({{numbers[0], numbers[1], numbers[2]}, abs(numbers[3]), numbers[3] < 0});
  }
  return stencil;
}

double parse_time(const JsonNode& key, const auto& earlier) {
  const double time = key["time"].number();
  if (!earlier.keys.empty() && time <= earlier.keys.back().time)
    key["time"].fail("must be later than the key before it");
  return time;
}

}  // namespace

Pose parse_pose(const JsonNode& node) {
  Vec3d degrees{};
  Vec3d position{};
  node.read("rotate", degrees);
  node.read("position", position);
  return {rotation_from_degrees(degrees), position};
}

Vec3d parse_scale(const JsonNode& owner) {
  const auto given = owner.find("scale");
  if (!given) return Vec3d::all(1);
  return given->is_list() ? given->vector() : Vec3d::all(given->number());
}

Keyframes parse_keys(const JsonNode& owner) {
  Keyframes motion;
  Key key;  // What a key leaves out stays as the one before had it.
  for (const JsonNode& node : owner.items_of("keys")) {
    key.time = parse_time(node, motion);
    node.read("translate", key.translate);
    node.read("rotate", key.rotate);
    if (key.time == 0 && length(key.translate) + length(key.rotate) > 0) {
      node.fail("keys are offsets from the initial pose, so they are zero at time 0");
    }
    motion.keys.push_back(key);
  }
  return motion;
}

int find_name(const JsonNode& name, const std::vector<std::string>& names, const char* kind) {
  const auto found = std::ranges::find(names, name.text());
  if (found != names.end()) return static_cast<int>(found - names.begin());
  const std::string wanted = excerpt(name.text());
  const auto distance = [&](const std::string& other) { return edit_distance(wanted, other); };
  name.fail(fmt::format(
      "no {} is named \"{}\"{}", kind, wanted,
      names.empty() ? "" : fmt::format("; the nearest is \"{}\"", std::ranges::min(names, {}, distance))));
}

Pin parse_pin(const JsonNode& node, const std::vector<std::string>& colliders) {
  Pin pin{parse_box(node), parse_keys(node)};
  pin.stencil = parse_stencil(node);
  node.read("until", pin.until);
  if (const auto pivot = node.find("pivot")) pin.pivot = pin.stencil.frame(pivot->vector());
  if (const auto follow = node.find("follow")) {
    if (node.find("keys") || pin.pivot)
      follow->fail("a pin that follows a collider has no \"keys\" or \"pivot\" of its own");
    pin.follow = find_name(*follow, colliders, "collider");
  }
  return pin;
}

Attachment parse_attachment(const JsonNode& node, const std::vector<std::string>& bodies) {
  const std::vector<JsonNode> names = node["bodies"].items();
  if (names.size() != 2) node["bodies"].fail("expected the names of two bodies");
  Attachment attachment{find_name(names[0], bodies, "body"), find_name(names[1], bodies, "body"),
                        parse_box(node), parse_stencil(node)};
  if (attachment.first == attachment.second)
    node["bodies"].fail("a body cannot be attached to itself, but cloth can be sewn");
  return attachment;
}

std::optional<Sewing> parse_sewing(const JsonNode& node) {
  if (node.is_boolean()) return node.boolean() ? std::optional(Sewing{}) : std::nullopt;
  Sewing sewing;
  node.read("seconds", sewing.seconds);
  if (const auto weightless = node.find("weightless")) sewing.is_weightless = weightless->boolean();
  return sewing;
}

Pressure parse_pressure(const JsonNode& node) {
  Pressure pressure;
  if (node.is_number()) {
    if (node.number() != 0) pressure.keys = {{0, node.number()}};
    return pressure;
  }
  for (const JsonNode& key : node.items())
    pressure.keys.push_back({parse_time(key, pressure), key["pressure"].number()});
  return pressure;
}

Force parse_force(const JsonNode& node) {
  Force force{.box = parse_box(node), .stencil = parse_stencil(node)};
  if (const auto point = node.find("point")) force.point = point->vector();
  if (force.point && (node.find("min") || node.find("max") || node.find("paint")))
    node.fail("give a \"point\" or a box, not both");
  if (force.point) force.point = force.stencil.frame(*force.point);
  if (!node.find("force") && !node.find("keys"))
    node.fail("give a \"force\" in newtons, or \"keys\" that each have one");
  node.read("force", force.initial);
  node.read("until", force.until);
  for (const JsonNode& key : node.items_of("keys")) {
    force.change.keys.push_back({parse_time(key, force.change), key["force"].vector() - force.initial});
  }
  return force;
}

Deformation parse_deformation(const JsonNode& node) {
  Deformation deformation;
  node.read("scale", deformation.scale);
  node.read("ball", deformation.ball);
  return deformation;
}

Region parse_region(const JsonNode& node, const BodySettings& body, std::vector<std::string>& warnings) {
  const JsonNode material = node["material"];
  Region region{parse_box(node), parse_material(material, body.material, body.is_cloth(), warnings),
                parse_stencil(node)};
  if (material.find("damping") && region.material.damping != body.material.damping)
    warnings.push_back(material["damping"].place() +
                       ": has no effect, because a body has one damping throughout");
  return region;
}

}  // namespace sinew
