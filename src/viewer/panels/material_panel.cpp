#include "viewer/panels/material_panel.h"

#include <fmt/core.h>
#include <imgui.h>

#include "material/laws.h"
#include "material/presets.h"
#include "viewer/number_field.h"
#include "viewer/widgets.h"

namespace sinew {
namespace {

bool edit(const Parameter& parameter, MaterialSettings& material) {
  const bool changed = edit_number(parameter.label, material.*parameter.value,
                                   {parameter.slider_low, parameter.slider_high, parameter.is_logarithmic});
  explain(parameter.help);
  return changed;
}

/// The new law starts as stiff as the old one.
bool edit_model(MaterialSettings& material) {
  std::string& model = material.model;
  if (!ImGui::BeginCombo("Model", model.c_str())) return false;
  bool changed = false;
  for (const LawEntry& law : all_laws()) {
    if (!ImGui::Selectable(law.name, model == law.name)) continue;
    if (model == Stretch::kName) {
      material.young = 2 * material.s0 * material.basis.total();
      material.poisson = 0;
    }
    material.s0 = material.young / (2 * material.basis.total());
    model = law.name;
    changed = true;
  }
  ImGui::EndCombo();
  return changed;
}

template <class Visit>
void for_each_basis_function(Visit visit) {
  for (const char family : Basis::kFamilies) {
    for (int order = 1; order <= Basis::kHighestOrder; ++order)
      visit(family, order, fmt::format("{}{}", family, order));
  }
}

/// A click picks one function. With Ctrl it joins or leaves a sum, whose terms then get sliders.
bool edit_basis(const char* label, Basis& basis) {
  Basis edited = basis;
  std::string sum;
  for_each_basis_function([&](char family, int order, const std::string& name) {
    if (basis.weight(family, order) != 0) sum += (sum.empty() ? "" : " + ") + name;
  });
  const bool is_open = ImGui::BeginCombo(label, sum.c_str());
  if (is_open) {
    for_each_basis_function([&](char family, int order, const std::string& name) {
      const bool is_used = basis.weight(family, order) != 0;
      if (!ImGui::Selectable(name.c_str(), is_used)) return;
      if (!ImGui::GetIO().KeyCtrl) edited = {};
      edited.set(family, order, is_used && ImGui::GetIO().KeyCtrl ? 0 : 1);
    });
    ImGui::EndCombo();
  } else {
    explain(
        "Higher orders of A and B stiffen sooner under strain, and C softens. A and C resist "
        "crushing.\nCtrl-click to add several "
        "together.");
  }
  for_each_basis_function([&](char family, int order, const std::string& name) {
    double weight = basis.weight(family, order);
    if (weight != 0 && (sum != name || weight != 1) && edit_number(name.c_str(), weight, {1e-3, 10, true}))
      edited.set(family, order, static_cast<float>(weight));
  });
  if (edited == basis || edited.total() <= 0) return false;
  basis = edited;
  return true;
}

/// A stress at which the material would break after stretching by about a third.
double likely_strength(const MaterialSettings& material) {
  return (material.model == Stretch::kName ? 2 * material.s0 : material.young) / 3;
}

bool edit_fracture(MaterialSettings& material, bool is_cloth) {
  bool cracks = material.can_crack();
  bool changed = ImGui::Checkbox(is_cloth ? "Tears" : "Breaks", &cracks);
  bool has_energy = cracks && material.fracture_energy > 0;
  if (cracks) {
    ImGui::SameLine();
    changed |= ImGui::Checkbox("by energy", &has_energy);
    explain("A fracture energy gives the same toughness at any spacing. A critical stretch does not.");
  }
  if (changed) {
    material.breaks = cracks && !has_energy;
    material.strength = has_energy ? likely_strength(material) : 0;
    material.fracture_energy = material.strength * 1e-3;
  }
  if (material.breaks) changed |= edit(kCriticalStretch, material);
  if (material.fracture_energy > 0) {
    for (const Parameter& parameter : {kFractureEnergy, kStrength}) changed |= edit(parameter, material);
  }
  return changed;
}

bool edit_damage(MaterialSettings& material, bool is_cloth) {
  bool changed = false;
  if (material.model != BondLaw::kName) {
    int model = static_cast<int>(material.plastic_model);
    changed |= ImGui::Combo("Plasticity", &model, kPlasticModelNames.data(), kPlasticModelNames.size());
    explain("Lets it keep a new shape once it has been pushed hard enough.");
    material.plastic_model = static_cast<PlasticModel>(model);
    if (material.plastic_model != PlasticModel::none) {
      for (const Parameter& parameter : {kYieldStress, kHardening}) changed |= edit(parameter, material);
    }
  }
  changed |= edit_fracture(material, is_cloth);
  return changed;
}

/// Applies a preset. A breakable material stays breakable, with its strength and fracture energy scaled to
/// the new stiffness, unless the preset has fracture settings of its own.
MaterialSettings from_preset(MaterialSettings preset, const MaterialSettings& old) {
  if (preset.can_crack() || !old.can_crack()) return preset;
  const double stiffening = likely_strength(preset) / likely_strength(old);
  preset.breaks = old.breaks;
  preset.critical_stretch = old.critical_stretch;
  preset.strength = old.strength * stiffening;
  preset.fracture_energy = old.fracture_energy * stiffening;
  return preset;
}

bool offer_presets(MaterialSettings& material, bool is_cloth) {
  if (!ImGui::BeginCombo("Preset", "Choose…")) return false;
  bool changed = false;
  for (const Preset& preset : presets()) {
    if (preset.is_cloth != is_cloth || !ImGui::Selectable(preset.name)) continue;
    material = from_preset(preset.material, material);
    changed = true;
  }
  ImGui::EndCombo();
  return changed;
}

}  // namespace

bool edit_material(MaterialSettings& material, bool is_cloth, bool is_whole_body) {
  bool changed = offer_presets(material, is_cloth);
  changed |= edit_model(material);
  const LawEntry& law = law_named(material.model);
  for (const Parameter& parameter : law.parameters) changed |= edit(parameter, material);
  for (const BasisParameter& basis : law.bases) {
    ImGui::PushID(basis.key);
    changed |= edit_basis(basis.label, material.*basis.value);
    ImGui::PopID();
  }
  if (is_cloth) changed |= edit(kRigidity, material);
  changed |= edit_vector("Anisotropy", material.anisotropy.ratios, {0.05, 20, true});
  explain("Stiffness along each material axis, as a multiple of the above.");
  changed |= edit_vector("Axes (°)", material.anisotropy.rotate, {-90, 90});
  explain("Turns the material axes about the body's x, then y, then z.");
  if (is_cloth) changed |= edit(kStrainLimit, material);
  if (is_cloth && is_whole_body) changed |= edit(kThickness, material);
  changed |= edit(kDensity, material);
  if (is_whole_body) changed |= edit(kDamping, material);
  changed |= edit_damage(material, is_cloth);
  return changed;
}

}  // namespace sinew
