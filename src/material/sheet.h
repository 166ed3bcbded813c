// A material's response within the plane of a thin sheet.
#pragma once

#include "material/material.h"

namespace sinew {

template <class T>
struct SheetStress {
  T energy, work;  ///< See Stress.
  Vec3<T> second;  ///< The second Piola–Kirchhoff stress: uu, vv and uv.
  Lame<T> tangent;
  T tension;  ///< The larger principal stress, or zero. It is what stiffens a sheet against a push.

  /// The first Piola–Kirchhoff stress.
  SINEW_FN Mat3<T> piola(const Mat3<T>& f) const {
    return {f.x * second.x + f.y * second.z, f.y * second.y + f.x * second.z, Vec3<T>::zero()};
  }
};

template <class T>
SINEW_FN SheetStress<T> select(Mask<T> mask, const SheetStress<T>& yes, const SheetStress<T>& no) {
  return {select(mask, yes.energy, no.energy),
          select(mask, yes.work, no.work),
          select(mask, yes.second, no.second),
          {select(mask, yes.tangent.mu, no.tangent.mu), select(mask, yes.tangent.lambda, no.tangent.lambda)},
          select(mask, yes.tension, no.tension)};
}

/// Adds an energy that rises steeply from half the strain limit on. At the limit, its stress is thirty times
/// the linear stress 2 μ ε.
template <class T>
SINEW_FN void limit_strain(const Material& material, const Vec3<T>& sigma, Response<T>& response) {
  const float half = 0.5F * material.strain_limit;
  const float stress_at_limit = 60 * material.at_rest.mu * material.strain_limit;
  for (int k = 0; k < 2; ++k) {
    const T excess = max(sigma[k] - (1 + half), T(0)) / half;
    response.energy += (stress_at_limit * half / 3) * excess * square(excess);
    response.stress[k] += stress_at_limit * square(excess);
    if (k == 0) response.tangent.mu += (stress_at_limit / half) * excess;
  }
}

/// A symmetric tensor in the sheet's plane: `mean` times the identity, plus a deviator.
template <class T>
struct Planar {
  T mean, half_gap, shear;

  static SINEW_FN Planar of(const Sym3<T>& a) {
    return {0.5F * (a.diagonal.x + a.diagonal.y), 0.5F * (a.diagonal.x - a.diagonal.y), a.off.z};
  }

  /// The principal values are `mean` plus and minus the root of this.
  SINEW_FN T squared_radius() const { return square(half_gap) + square(shear); }
};

/// An isotropic law's answer to a strain. The second Piola–Kirchhoff stress has the strain's axes, so it is
/// `mean` times the identity, plus `lean` times the strain's deviator.
template <class T>
struct SheetResponse {
  T energy, work;
  T mean, lean;
  Lame<T> tangent;
};

template <class T>
SINEW_FN SheetResponse<T> select(Mask<T> mask, const SheetResponse<T>& yes, const SheetResponse<T>& no) {
  return {select(mask, yes.energy, no.energy),
          select(mask, yes.work, no.work),
          select(mask, yes.mean, no.mean),
          select(mask, yes.lean, no.lean),
          {select(mask, yes.tangent.mu, no.tangent.mu), select(mask, yes.tangent.lambda, no.tangent.lambda)}};
}

/// Two dimensions have a closed form, so no SVD is needed. `squared_area` is (σ₁ σ₂)².
template <class T>
SINEW_FN SheetResponse<T> sheet_far_from_rest(const Material& material, const Planar<T>& strain,
                                              T squared_area) {
  const T inverse_radius = inverse_sqrt(strain.squared_radius() + 1e-30F);
  const T first_squared =
      max(1.0F + 2.0F * (strain.mean + strain.squared_radius() * inverse_radius), T(1e-7F));
  const T inverse_first = inverse_sqrt(first_squared);
  const T inverse_area = inverse_sqrt(squared_area + 1e-19F);
  const T first = first_squared * inverse_first;
  const Vec3<T> sigma{first, squared_area * inverse_area * inverse_first, 1};

  Response<T> response = respond(material.law, sigma);
  response = {response.energy * material.scale,
              response.stress * material.scale,
              {response.tangent.mu * material.scale, response.tangent.lambda * material.scale}};
  if (material.strain_limit > 0) limit_strain(material, sigma, response);

  const T along = response.stress.x * inverse_first;
  const T across = response.stress.y * min(first * inverse_area, T(1e6F));
  return {response.energy, abs(response.stress.x * (sigma.x - 1.0F) + response.stress.y * (sigma.y - 1.0F)),
          0.5F * (along + across), 0.5F * (along - across) * inverse_radius, response.tangent};
}

template <class T>
SINEW_FN SheetResponse<T> sheet_near_rest(const Material& material, const Planar<T>& strain) {
  const T m = strain.mean;
  const T q = strain.squared_radius();
  const T mean = material.series.mean(m, q);
  const T lean = material.series.lean(m, q);
  return {material.series.energy(m, q),
          2.0F * abs(mean * m + lean * q),
          mean,
          lean,
          {material.small.lame.mu, material.small.lame.lambda}};
}

/// Adds a fibre, as Material::add_fibre() does, but from the strain. `shadow` is its direction projected onto
/// the plane, and β is scaled by the fourth power of that length.
template <class T>
SINEW_FN void add_sheet_fibre(const Strained<T>& strained, const Vec3<T>& shadow, float stiffness,
                              SheetStress<T>& stress) {
  const Vec3<T> axis = normalized(shadow);
  const T beta = stiffness * square(squared_length(shadow));
  const T along = dot(axis, strained.strain * axis);
  const T growth = max(2.0F * along, T(kFlat * kFlat - 1));  // Of the squared length.
  const T tension = beta * growth / (1.0F + growth);
  stress.energy +=
      select(abs(along) < T(SmallStrainLaw::kRange), beta * square(along) * (1.0F - along * (4.0F / 3)),
             0.5F * (tension * (1.0F + 2.0F * along) - beta * log(1.0F + growth)));
  stress.second += Vec3<T>{square(axis.x), square(axis.y), axis.x * axis.y} * tension;
  stress.work += tension * along;
  stress.tension += max(tension, T(0));
}

/// `f.x` and `f.y` are the images of two rest tangents, and the third column of F and the strain's z entries
/// are zero. `tangents()` returns the rest tangents in the body's frame.
template <class T, class Tangents>
SINEW_FN SheetStress<T> sheet_stress(const Material& material, const Strained<T>& strained,
                                     Tangents tangents) {
  const Mat3<T>& f = strained.f;
  const auto strain = Planar<T>::of(strained.strain);
  const Mask<T> is_small =
      2.0F * (square(strain.mean) + strain.squared_radius()) < T(square(material.series.range));
  SheetResponse<T> response{};
  if (any(is_small)) response = sheet_near_rest(material, strain);
  if (any(!is_small))
    response =
        select(is_small, response, sheet_far_from_rest(material, strain, squared_length(cross(f.x, f.y))));

  const auto& [energy, work, mean, lean, tangent] = response;
  SheetStress<T> stress{energy,
                        work,
                        {mean + lean * strain.half_gap, mean - lean * strain.half_gap, lean * strain.shear},
                        tangent,
                        max(mean + lean * sqrt(strain.squared_radius()), T(0))};
  const float stiffest_fibre = largest(material.fibres);
  if (!(stiffest_fibre > 0)) return stress;
  stress.tangent.mu += 0.83F * stiffest_fibre;
  for (int k = 0; k < 3; ++k) {
    if (!(material.fibres[k] > 0)) continue;
    const auto [u, v] = tangents();
    const auto axis = as<T>(material.axes[k]);
    add_sheet_fibre(strained, {dot(u, axis), dot(v, axis), 0}, material.fibres[k], stress);
  }
  return stress;
}

}  // namespace sinew
