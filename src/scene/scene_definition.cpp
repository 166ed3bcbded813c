// Every key of a scene, with what it accepts.
#include <fmt/core.h>

#include "material/laws.h"
#include "material/presets.h"
#include "scene/definition.h"
#include "scene/parse_parts.h"
#include "sinew/scene.h"

namespace sinew {
namespace {

using Kind = Definition::Kind;
using Keys = std::vector<Definition::Key>;

constexpr bool kRequired = true;
constexpr Range kAny{-1e9, 1e9};
constexpr Range kTime{0, 1e9};
constexpr Range kPascals{-1e9, 1e9};

Definition number(Range range) { return {Kind::number, range}; }
Definition integer(Range range) { return {Kind::integer, range}; }
Definition vector(Range range) { return {Kind::numbers, range, 3}; }
Definition list(const Definition& item) { return {.kind = Kind::list, .parts = {item}}; }
Definition either(const Definition& plain, const Definition& other) {
  return {.kind = Kind::either, .parts = {plain, other}};
}
Definition object(Keys keys) { return {.kind = Kind::object, .keys = std::move(keys)}; }

template <class Names>
Definition choice(const Names& names) {
  return {.kind = Kind::choice, .choices = {names.begin(), names.end()}};
}

Keys operator+(Keys first, const Keys& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Definition::Key key_for(const Parameter& parameter) {
  return {parameter.key, number({parameter.low, parameter.high}), parameter.help};
}

Definition basis() {
  std::vector<std::string> names;
  Keys weights;
  for (const char family : Basis::kFamilies) {
    for (int order = 1; order <= Basis::kHighestOrder; ++order) {
      names.push_back(fmt::format("{}{}", family, order));
      weights.push_back({names.back(), number({-1e3, 1e3})});
    }
  }
  return either(choice(names), object(weights));
}

Definition material() {
  JsonNode::Names models;
  Keys keys;
  const auto add = [&](const Definition::Key& key) {
    if (std::ranges::count(keys, key.name, &Definition::Key::name) == 0) keys.push_back(key);
  };
  for (const LawEntry& law : all_laws()) {
    models.emplace_back(law.name);
    for (const Parameter& parameter : law.parameters) add(key_for(parameter));
    for (const BasisParameter& parameter : law.bases)
      add({parameter.key, basis(), "A basis function, or a weighted sum of them."});
  }
  for (const Parameter& parameter : kCommonParameters) add(key_for(parameter));
  for (const Parameter& parameter : kClothParameters) add(key_for(parameter));
  JsonNode::Names names;
  for (const Preset& preset : presets()) names.emplace_back(preset.name);
  return object(
      Keys{{"preset", choice(names), "A material to start from. The other keys change it."},
           {"model", choice(models), "The elastic law."}} +
      keys +
      Keys{
          {"anisotropy", object({{"rotate", vector(kAny), "The material axes, in degrees."},
                                 {"ratios", vector({1e-3, 1e3}), "Relative stiffness along each."}})},
          {"plasticity",
           object({{"model", choice(kPlasticModelNames)}, key_for(kYieldStress), key_for(kHardening)})},
          {"fracture", either({Kind::boolean}, object({key_for(kFractureEnergy), key_for(kStrength),
                                                       key_for(kCriticalStretch)}))},
      });
}

Keys box() {
  return {{"min", vector({-1e30, 1e30}), "A corner of a box of rest positions, in world space."},
          {"max", vector({-1e30, 1e30}), "The other corner."},
          {"paint", list({Kind::numbers, kPlace, 4}),
           "Balls, as x, y, z and radius, that add to the box. A negative radius erases."},
          {"frame", object({{"rotate", vector(kAny)}, {"position", vector(kPlace)}}),
           "Turns and moves the box and the paint."}};
}

Definition::Key motion() {
  return {"keys",
          list(object({{"time", number(kTime), "In seconds.", kRequired},
                       {"translate", vector(kPlace)},
                       {"rotate", vector(kAny)}})),
          "Offsets from the initial pose, linear in time."};
}

Definition force() {
  constexpr Range kNewtons{-1e12, 1e12};
  return object(box() + Keys{
                            {"point", vector(kPlace), "The nearest particle takes the whole force."},
                            {"force", vector(kNewtons), "In newtons, at time 0."},
                            {"keys", list(object({{"time", number(kTime), "", kRequired},
                                                  {"force", vector(kNewtons), "", kRequired}}))},
                            {"until", number(kTime), "When it stops."},
                        });
}

/// What bodies and colliders both have.
Keys placed_shape(const Keys& more_shapes) {
  constexpr Range kScale{1e-9, 1e9};
  const Keys shapes{
      {"box", vector(kLength), "Its edges."},
      {"sphere", number(kLength), "Its radius."},
      {"sheet", {Kind::numbers, kLength, 2}, "Its size along x and z."},
      {"mesh", {Kind::text}, "A path, relative to the scene file."},
  };
  return {
      {"shape", object(shapes + more_shapes), "Exactly one of these.", kRequired},
      {"units", choice(kUnitNames), "Those of a mesh file."},
      {"up", choice(JsonNode::Names{"y", "z"}), "The axis that points up in a mesh file."},
      {"fit", number(kLength), "Makes a mesh this long, and stands it on the origin."},
      {"scale", either(number(kScale), vector(kScale))},
      {"rotate", vector(kAny), "Degrees about x, then y, then z."},
      {"position", vector(kPlace), "In metres."},
      {"friction", number({0, 100}), "A contact uses the geometric mean of its two sides."},
      {"color", vector({0, 1}), "sRGB. It hides the colours of a mesh file."},
      {"texture", {Kind::text}, "The path of a picture, to show instead of the colour."},
      {"roughness", number({0, 1}), "Of the look alone: 0 is a mirror, and 1 is matt."},
      {"metallic", number({0, 1})},
  };
}

Definition body() {
  return object(
      placed_shape({}) +
      Keys{
          {"name", {Kind::text}, "Goes into file names."},
          {"palette", integer({0, 1e6}), "Which of the default colours it has."},
          {"type", choice(JsonNode::Names{"solid", "cloth"})},
          {"velocity", vector(kPlace), "Metres a second."},
          {"spin", vector(kPlace), "Degrees a second, about the centre of mass."},
          {"sampling", choice(kSamplingNames)},
          {"spacing", number(kLength), "Between particles."},
          {"particles", number({1, 1e7}), "About how many, instead of a spacing."},
          {"tetgen_seconds", number({1e-2, 1e6}), "The time limit for TetGen."},
          {"horizon", number({1.5, 4.5}), "How far bonds reach, in spacings."},
          {"weld", number({0, 1}),
           "Parts of a solid's mesh that are nearer than this many spacings are bonded into one."},
          {"weight_function", choice(kWeightFunctionNames)},
          key_for(kThickness),
          {"self_contact", {Kind::boolean}},
          {"material", material()},
          {"regions", list(object(box() + Keys{{"material", material(),
                                                "What it leaves out is as the body's.", kRequired}}))},
          {"pins",
           list(object(box() + Keys{motion(),
                                    {"until", number(kTime), "When it lets go."},
                                    {"pivot", vector(kPlace)},
                                    {"follow", {Kind::text}, "The name of a collider that it goes with."}}))},
          {"sew",
           either({Kind::boolean},
                  object({{"seconds", number({1e-3, 1e3}), "How long the seams take to shut."},
                          {"weightless", {Kind::boolean}, "Whether the cloth has no weight until then."}})),
           "Makes seams of the lines in an OBJ."},
          {"pressure",
           either(number(kPascals), list(object({{"time", number(kTime), "", kRequired},
                                                 {"pressure", number(kPascals), "", kRequired}}))),
           "In a closed cloth, in Pa above the outside."},
          {"forces", list(force())},
          {"deform", object({{"scale", vector({-100, 100})}, {"ball", number({0, kLength.high})}}),
           "Starts it out of shape."},
          {"copies",
           list(object({{"count", integer({1, kMostBodies}), "", kRequired},
                        {"translate", vector(kPlace)},
                        {"rotate", vector(kAny)}})),
           "Each repeats all that those before it made."},
      });
}

Definition collider() {
  const Keys shapes{{"plane", vector(kAny), "Its normal."},
                    {"sequence", {Kind::text}, "Numbered meshes of one topology, with # for the digits."},
                    {"fps", number({1e-3, 1e7}), "Beside a sequence: its meshes in a second."}};
  const Definition animation =
      object({{"clip", either(integer({0, 1e6}), {Kind::text}), "Its number or its name."},
              {"speed", number({0, 1e3})},
              {"loop", {Kind::boolean}},
              {"start", number(kTime), "When it begins to play."}});
  return object(placed_shape(shapes) + Keys{{"name", {Kind::text}, "Goes into forces.csv, and file names."},
                                            motion(),
                                            {"animation", either({Kind::boolean}, animation),
                                             "Plays a glTF file's clip, or a sequence."},
                                            {"cuts", {Kind::boolean}, "Makes it a blade."}});
}

Definition attachment() {
  return object(
      box() + Keys{{"bodies", list({Kind::text}),
                    "Two names. The first body's particles in the box are tied to the second.", kRequired}});
}

Definition solver() {
  return object({
      {"method", choice(kMethodNames)},
      {"integrator", choice(kIntegratorNames)},
      {"accelerator", choice(kAcceleratorNames)},
      {"substeps", integer({1, 1e5}), "Steps in each frame."},
      {"max_iterations", integer({1, 1e7}), "For each step."},
      {"tolerance", number({1e-12, 1}), "The relative error at which a step stops."},
      {"sleep", {Kind::boolean}, "Whether bodies at rest take no steps until something disturbs them."},
      {"flip", number({0, 1}), "For mpm: how much of FLIP is blended into APIC."},
  });
}

}  // namespace

const Definition& material_definition() {
  static const Definition definition = material();
  return definition;
}

const Definition& scene_definition() {
  static const Definition scene = object({
      {"$schema", {Kind::text}, "For editors. Sinew passes over it."},
      {"version", integer({1, kSceneVersion})},
      {"gravity", vector(kPlace), "In m/s²."},
      {"fps", number({1e-2, 1e7}), "Frames a second."},
      {"frames", integer({0, kMostFrames}), "The last frame of a run."},
      {"camera", object({{"position", vector(kPlace), "", kRequired}, {"target", vector(kPlace)}})},
      {"air",
       object({{"wind", vector({-1e3, 1e3})},
               {"density", number({0, 1e5})},
               {"gusts", number({0, 10})},
               {"gust_size", number({1e-4, 1e6})}}),
       "It drags on cloth."},
      {"solver", solver()},
      {"bodies", list(body()), "", kRequired},
      {"colliders", list(collider())},
      {"attachments", list(attachment())},
  });
  return scene;
}

}  // namespace sinew
