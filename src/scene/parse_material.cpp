#include "scene/parse_material.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "material/laws.h"
#include "material/presets.h"
#include "scene/definition.h"
#include "sinew/errors.h"
#include "sinew/scene.h"

namespace sinew {
namespace {

Basis parse_basis(const JsonNode& node) {
  Basis basis;
  const auto add = [&](const std::string& name, double weight) {
    basis.set(name[0], name[1] - '0', static_cast<float>(weight));
  };
  if (node.is_text()) {
    add(node.text(), 1);
  } else {
    for (const std::string& name : node.keys()) add(name, node[name].number());
  }
  if (basis.total() <= 0)
    node.fail("the weights must add up to more than zero, or the material has no stiffness");
  return basis;
}

std::string format_basis(const Basis& basis) {
  std::string terms;
  for (const char family : Basis::kFamilies) {
    for (int order = 1; order <= Basis::kHighestOrder; ++order) {
      if (basis.weight(family, order) != 0)
        terms += fmt::format(R"({}"{}{}": {})", terms.empty() ? "" : ", ", family, order,
                             basis.weight(family, order));
    }
  }
  return "{" + terms + "}";
}

Anisotropy parse_anisotropy(const JsonNode& node, Anisotropy anisotropy) {
  node.read("rotate", anisotropy.rotate);
  node.read("ratios", anisotropy.ratios);
  return anisotropy;
}

void read_parameter(const JsonNode& node, const Parameter& parameter, MaterialSettings& material) {
  node.read(parameter.key, material.*parameter.value);
}

void parse_plasticity(const JsonNode& node, MaterialSettings& material) {
  if (material.plastic_model == PlasticModel::none) material.plastic_model = PlasticModel::multiplicative;
  if (const auto model = node.find("model"))
    material.plastic_model =
        static_cast<PlasticModel>(model->choice({kPlasticModelNames.begin(), kPlasticModelNames.end()}));
  for (const Parameter& parameter : {kYieldStress, kHardening}) read_parameter(node, parameter, material);
}

/// A region that names one criterion, the energy or the critical stretch, does not inherit the other.
void parse_fracture(const JsonNode& node, MaterialSettings& material) {
  const bool has_energy = node.find(kFractureEnergy.key).has_value();
  const bool has_stretch = node.find(kCriticalStretch.key).has_value();
  const bool is_off = node.is_boolean() && !node.boolean();
  if (is_off || (has_stretch && !has_energy)) material.fracture_energy = material.strength = 0;
  material.breaks = !is_off && (has_stretch || (!has_energy && (material.breaks || !material.can_crack())));
  for (const Parameter& parameter : {kCriticalStretch, kFractureEnergy, kStrength})
    read_parameter(node, parameter, material);
  if (material.strength > 0 && material.fracture_energy == 0)
    node[kStrength.key].fail(
        "needs an \"energy\" beside it: the strength starts a crack, and the energy lets it run");
}

MaterialSettings parse_preset(const JsonNode& node, bool is_cloth) {
  const std::vector<Preset> all = presets();
  const Preset& preset = *std::ranges::find(all, node.text(), &Preset::name);
  if (preset.is_cloth != is_cloth)
    node.fail(fmt::format("\"{}\" is for {}, and this body is {}", preset.name, is_cloth ? "solids" : "cloth",
                          is_cloth ? "cloth" : "a solid"));
  return preset.material;
}

JsonNode::Names keys_of(const LawEntry& law, bool is_cloth = true) {
  JsonNode::Names keys{"preset", "model", "anisotropy", "fracture", "plasticity"};
  for (const Parameter& parameter : law.parameters) keys.emplace_back(parameter.key);
  for (const Parameter& parameter : kCommonParameters) keys.emplace_back(parameter.key);
  for (const Parameter& parameter : kClothParameters) {
    if (is_cloth) keys.emplace_back(parameter.key);
  }
  for (const BasisParameter& basis : law.bases) keys.emplace_back(basis.key);
  return keys;
}

/// The law that is named, or else the law that takes the most of the keys given.
const LawEntry& choose_law(const JsonNode& node, const std::string& usual) {
  JsonNode::Names names;
  for (const LawEntry& law : all_laws()) names.emplace_back(law.name);
  if (const auto model = node.find("model")) return all_laws()[model->choice(names)];
  return *std::ranges::max_element(all_laws(), {}, [&](const LawEntry& law) {
    const auto is_given = [&](std::string_view key) { return node.find(key).has_value(); };
    return std::pair(std::ranges::count_if(keys_of(law), is_given), law.name == usual);
  });
}

void check_region(const BodySettings& body, int region) {
  if (region < 0 || region >= body.region_count())
    throw InputError("\"{}\" has no region {}; it has {}, counted from 1, and 0 is the rest of it", body.name,
                     region, body.region_count() - 1);
}

}  // namespace

MaterialSettings parse_material(const JsonNode& node, MaterialSettings material, bool is_cloth,
                                std::vector<std::string>& warnings) {
  if (const auto preset = node.find("preset")) material = parse_preset(*preset, is_cloth);
  const LawEntry& chosen = choose_law(node, material.model);
  if (chosen.name != material.model && chosen.name == std::string_view(BondLaw::kName))
    material.basis = Basis::single('A', 1);
  material.model = chosen.name;
  const auto read_all = [&](std::span<const Parameter> parameters) {
    for (const Parameter& parameter : parameters) read_parameter(node, parameter, material);
  };
  for (const LawEntry& law : all_laws()) read_all(law.parameters);
  read_all(kCommonParameters);
  read_all(kClothParameters);
  for (const BasisParameter& parameter : {kBasis, kDilatationBasis}) {
    if (const auto basis = node.find(parameter.key)) material.*parameter.value = parse_basis(*basis);
  }
  if (const auto anisotropy = node.find("anisotropy"))
    material.anisotropy = parse_anisotropy(*anisotropy, material.anisotropy);

  if (const auto plasticity = node.find("plasticity")) parse_plasticity(*plasticity, material);
  if (const auto fracture = node.find("fracture")) parse_fracture(*fracture, material);

  JsonNode::Names used = keys_of(chosen, is_cloth);
  if (material.model == BondLaw::kName) std::erase(used, "plasticity");
  for (const std::string& key : node.keys()) {
    if (std::ranges::count(used, key) == 0)
      warnings.push_back(fmt::format("{}: has no effect on {} {}", node[key].place(), material.model,
                                     is_cloth ? "cloth" : "solids"));
  }
  return material;
}

std::string format_material(const MaterialSettings& material, bool is_cloth, bool is_whole_body) {
  std::string text = fmt::format(R"({{"model": "{}")", material.model);
  const auto field = [&](const Parameter& parameter) {
    return fmt::format(R"("{}": {})", parameter.key, material.*parameter.value);
  };
  const auto vector = [](const Vec3d& v) { return fmt::format("[{}, {}, {}]", v.x, v.y, v.z); };
  const LawEntry& law = law_named(material.model);
  for (const Parameter& parameter : law.parameters) text += ", " + field(parameter);
  for (const BasisParameter& parameter : law.bases)
    text += fmt::format(R"(, "{}": {})", parameter.key, format_basis(material.*parameter.value));
  text += ", " + field(kDensity) + (is_whole_body ? ", " + field(kDamping) : "");
  for (const Parameter& parameter : kClothParameters) text += is_cloth ? ", " + field(parameter) : "";

  // A region inherits from its body, so it must state even default anisotropy, plasticity and fracture.
  const auto& [rotate, ratios] = material.anisotropy;
  if (!is_whole_body || ratios != Vec3d::all(1))
    text += fmt::format(R"(, "anisotropy": {{"ratios": {}, "rotate": {}}})", vector(ratios), vector(rotate));
  if ((!is_whole_body || material.plastic_model != PlasticModel::none) && material.model != BondLaw::kName) {
    text += fmt::format(R"(, "plasticity": {{"model": "{}", {}, {}}})",
                        kPlasticModelNames[static_cast<int>(material.plastic_model)], field(kYieldStress),
                        field(kHardening));
  }
  std::string fracture = material.breaks ? ", " + field(kCriticalStretch) : "";
  if (material.fracture_energy > 0)
    fracture += ", " + field(kFractureEnergy) + (material.strength > 0 ? ", " + field(kStrength) : "");
  if (!fracture.empty()) return text + fmt::format(R"(, "fracture": {{{}}}}})", fracture.substr(2));
  return text + (is_whole_body ? "}" : R"(, "fracture": false})");
}

MaterialSettings changed_material(const BodySettings& body, int region, const std::string& changes,
                                  std::vector<std::string>& warnings) {
  const std::string source = fmt::format("the material of \"{}\"", body.name);
  check_region(body, region);
  const JsonNode node = JsonNode::parse(changes, source, {"thickness=null"});
  material_definition().check(node);
  const MaterialSettings& before = body.material_in(region);
  MaterialSettings material = parse_material(node, before, body.is_cloth(), warnings);
  if (material.model != before.model && !node.find("preset")) {
    // The `stretch` law and the others keep their stiffness under different keys.
    if (before.model == Stretch::kName && !node.find("young"))
      material.young = 2 * before.s0 * before.basis.total();
    if (material.model == Stretch::kName && !node.find("s0"))
      material.s0 = before.young / (2 * material.basis.total());
    if (!node.find("model"))
      warnings.push_back(
          fmt::format("{}: those keys turn its model from {} to {}; name the \"model\" if that is meant",
                      source, before.model, material.model));
  }
  const JsonNode given = JsonNode::parse(changes, source, {});
  given.read(kThickness.key, material.thickness, {kThickness.low, kThickness.high});
  if (given.find(kThickness.key) && (body.is_solid() || region > 0))
    warnings.push_back(given[kThickness.key].place() + ": has an effect only on a whole cloth");
  if (given.find(kDamping.key) && region > 0)
    warnings.push_back(given[kDamping.key].place() +
                       ": has no effect, because a body has one damping throughout");
  return material;
}

std::string material_json(const BodySettings& body, int region) {
  check_region(body, region);
  const MaterialSettings& material = body.material_in(region);
  // A region's form states even the defaults, so it undoes any later change. Only a body has damping.
  const std::string text = format_material(material, body.is_cloth(), false);
  return region > 0
             ? text
             : fmt::format(R"({}, "damping": {}}})", text.substr(0, text.size() - 1), material.damping);
}

}  // namespace sinew
