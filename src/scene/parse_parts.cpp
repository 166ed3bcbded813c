#include "scene/parse_parts.h"

#include "scene/parse_material.h"

namespace sinew {
namespace {

Bounds<double> parse_box(const JsonNode& node) {
  Bounds<double> box = Pin().box;
  node.read("min", box.low);
  node.read("max", box.high);
  if (smallest(box.size()) < 0) node.fail("\"min\" must not be above \"max\" on any axis");
  return box;
}

double parse_time(const JsonNode& key, const Keyframes& earlier) {
  const double time = key["time"].number();
  if (!earlier.keys.empty() && time <= earlier.keys.back().time)
    key["time"].fail("must be later than the key before it");
  return time;
}

}  // namespace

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

Pin parse_pin(const JsonNode& node) {
  Pin pin{parse_box(node), parse_keys(node)};
  node.read("until", pin.until);
  if (const auto pivot = node.find("pivot")) pin.pivot = pivot->vector();
  return pin;
}

Force parse_force(const JsonNode& node) {
  Force force{parse_box(node)};
  if (const auto point = node.find("point")) force.point = point->vector();
  if (force.point && (node.find("min") || node.find("max"))) node.fail("give a \"point\" or a box, not both");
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
  Region region{parse_box(node), parse_material(material, body.material, body.is_cloth(), warnings)};
  if (region.material.damping != body.material.damping)
    warnings.push_back(material["damping"].place() +
                       ": has no effect, because a body has one damping throughout");
  return region;
}

}  // namespace sinew
