#include "scene/parse_material.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "material/laws.h"

namespace sinew {
namespace {

Basis parse_basis(const JsonNode& node) {
  Basis basis;
  const auto add = [&](const std::string& name, double weight) {
    if (name.size() != 2 || (name[0] != 'A' && name[0] != 'B') || name[1] < '1' ||
        name[1] - '0' > Basis::kHighestOrder) {
      node.fail(fmt::format("\"{0}\" is no basis function; they are A1 to A{1} and B1 to B{1}", excerpt(name),
                            Basis::kHighestOrder));
    }
    basis.set(name[0], name[1] - '0', static_cast<float>(weight));
  };
  if (node.is_text()) {
    add(node.text(), 1);
  } else {
    for (const std::string& name : node.keys()) add(name, node[name].number({-1e3, 1e3}));
  }
  if (basis.total() <= 0)
    node.fail("the weights must add up to more than zero, or the material has no stiffness");
  return basis;
}

Anisotropy parse_anisotropy(const JsonNode& node, Anisotropy anisotropy) {
  node.allow({"rotate", "ratios"});
  node.read("rotate", anisotropy.rotate);
  node.read("ratios", anisotropy.ratios, {1e-3, 1e3});
  return anisotropy;
}

void read_parameter(const JsonNode& node, const Parameter& parameter, MaterialSettings& material) {
  node.read(parameter.key, material.*parameter.value, {parameter.low, parameter.high});
}

void parse_plasticity(const JsonNode& node, MaterialSettings& material) {
  node.allow({"model", kYieldStress.key, kHardening.key});
  if (material.plastic_model == PlasticModel::none) material.plastic_model = PlasticModel::multiplicative;
  if (const auto model = node.find("model"))
    material.plastic_model =
        static_cast<PlasticModel>(model->choice({kPlasticModelNames.begin(), kPlasticModelNames.end()}));
  for (const Parameter& parameter : {kYieldStress, kHardening}) read_parameter(node, parameter, material);
}

void parse_fracture(const JsonNode& node, MaterialSettings& material) {
  node.allow({kCriticalStretch.key});
  material.breaks = true;
  read_parameter(node, kCriticalStretch, material);
}

JsonNode::Names keys_of(const LawEntry& law, bool is_cloth = true) {
  JsonNode::Names keys{"model", "anisotropy", "fracture", "plasticity"};
  for (const Parameter& parameter : law.parameters) keys.emplace_back(parameter.key);
  for (const Parameter& parameter : kCommonParameters) keys.emplace_back(parameter.key);
  for (const Parameter& parameter : kClothParameters) {
    if (is_cloth) keys.emplace_back(parameter.key);
  }
  for (const BasisParameter& basis : law.bases) keys.emplace_back(basis.key);
  return keys;
}

/// The one named, or else the one that takes the most of the keys given.
const LawEntry& choose_law(const JsonNode& node, const std::string& usual) {
  JsonNode::Names names;
  for (const LawEntry& law : all_laws()) names.emplace_back(law.name);
  if (const auto model = node.find("model")) return all_laws()[model->choice(names)];
  return *std::ranges::max_element(all_laws(), {}, [&](const LawEntry& law) {
    const auto is_given = [&](std::string_view key) { return node.find(key).has_value(); };
    return std::pair(std::ranges::count_if(keys_of(law), is_given), law.name == usual);
  });
}

}  // namespace

MaterialSettings parse_material(const JsonNode& node, MaterialSettings material, bool is_cloth,
                                std::vector<std::string>& warnings) {
  JsonNode::Names known;
  for (const LawEntry& law : all_laws()) {
    for (const std::string_view key : keys_of(law)) {
      if (std::ranges::count(known, key) == 0) known.push_back(key);
    }
  }
  node.allow(known);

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
  if (is_cloth || material.model == BondLaw::kName) std::erase(used, "plasticity");
  for (const std::string& key : node.keys()) {
    if (std::ranges::count(used, key) == 0)
      warnings.push_back(fmt::format("{}: has no effect on {} {}", node[key].place(), material.model,
                                     is_cloth ? "cloth" : "solids"));
  }
  return material;
}

}  // namespace sinew
