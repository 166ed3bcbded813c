#include "material/material.h"

#include "sinew/matrices.h"

namespace sinew {
namespace {

/// Young's modulus along each axis, for an isotropic matrix with fibres along the axes.
Vec3d axial_moduli(const Lame<float>& lame, double scale, const Vec3d& fibres) {
  const Sym3<double> stiffness{Vec3d::all(scale * (2 * lame.mu + lame.lambda)) + fibres * 2,
                               Vec3d::all(scale * lame.lambda)};
  Vec3d moduli{};
  for (int k = 0; k < 3; ++k) moduli[k] = 1 / solve(stiffness, Mat3d::identity()[k])[k];
  return moduli;
}

/// Softens the matrix to suit the softest axis, and adds fibres along the others. Fibres of negative
/// stiffness would be simpler, but can leave the energy without a minimum.
void fit_anisotropy(const Anisotropy& anisotropy, Material& material) {
  const Vec3d& ratios = anisotropy.ratios;
  const Vec3d wanted = ratios * axial_moduli(material.at_rest, 1, {}).x;
  const int softest = ratios.x == smallest(ratios) ? 0 : ratios.y == smallest(ratios) ? 1 : 2;
  double scale = ratios[softest];
  Vec3d fibres{};
  for (int round = 0; round < 100; ++round) {
    for (int k = 0; k < 3; ++k) {
      const double modulus = axial_moduli(material.at_rest, scale, fibres)[k];
      if (k == softest) scale *= wanted[k] / modulus;
      if (ratios[k] > ratios[softest]) fibres[k] = max(0.0, fibres[k] + (wanted[k] - modulus) / 2);
    }
  }
  material.scale = static_cast<float>(scale);
  material.axes = as<float>(rotation_from_degrees(anisotropy.rotate));
  material.fibres = as<float>(fibres);
  material.at_rest = {material.at_rest.mu * material.scale, material.at_rest.lambda * material.scale};
}

}  // namespace

Material Material::from(const MaterialSettings& settings) {
  Material material{.law = law_named(settings.model).make(settings),
                    .density = static_cast<float>(settings.density)};
  if (material.bond_law()) {
    material.at_rest = material.bond_law()->lame;
    material.small.range = SmallStrainLaw::kRange;
    material.inversion_modulus = material.bond_law()->inversion_modulus;
    material.untangling = 5 * material.at_rest.mu;  // The bonds' own stiffness, as in Xu et al.'s eq. 24.
    return material;
  }
  material.at_rest = respond(material.law, Vec3f::all(1)).tangent;
  fit_anisotropy(settings.anisotropy, material);
  material.small = SmallStrainLaw::fit(material.law, material.scale);
  material.inversion_modulus = 10 * largest(material.fibres);
  material.stabiliser = 2 * (material.at_rest.mu + 2 * dot(material.fibres, Vec3f::all(1)) / 15);
  material.plasticity = Plasticity::from(settings, 1.5 * material.stabiliser);
  return material;
}

/// sheet_stress() keeps the stretch through the thickness at 1. Young's modulus and Poisson's ratio are
/// changed here so that this gives the response of plane stress.
Material Material::for_cloth(MaterialSettings settings) {
  const double poisson = settings.poisson / (1 + settings.poisson);
  settings.young *= (1 + poisson) / (1 + settings.poisson);
  settings.poisson = poisson;
  Material material = from(settings);
  if (!material.bond_law()) {
    const double mu = material.stabiliser / 2, lambda = material.at_rest.lambda;
    material.plasticity = Plasticity::from(settings, 4 * mu * (mu + lambda) / (2 * mu + lambda));
  }
  material.thickness = static_cast<float>(settings.thickness);
  material.rigidity = static_cast<float>(settings.k_b);
  material.strain_limit =
      settings.strain_limit > 0 ? max(static_cast<float>(settings.strain_limit), 1e-3F) : 0;
  material.series = SheetSeries::fit(material);
  return material;
}

}  // namespace sinew
