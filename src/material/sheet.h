// A material's response within the plane of a thin sheet.
#pragma once

#include "material/material.h"

namespace sinew {

template <class T>
struct SheetStress : Stress<T> {
  T tension;  ///< The larger principal stress, or zero. It is what stiffens a sheet against a push.
};

template <class T>
SINEW_FN SheetStress<T> select(Mask<T> mask, const SheetStress<T>& yes, const SheetStress<T>& no) {
  return {select<T>(mask, static_cast<const Stress<T>&>(yes), no), select(mask, yes.tension, no.tension)};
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

/// Calls `add(direction, beta)` for each fibre, projected onto the sheet's plane. β is scaled by the fourth
/// power of the projected length.
template <class T, class Tangents, class Add>
SINEW_FN void for_each_sheet_fibre(const Material& material, Tangents tangents, Add add) {
  for (int k = 0; k < 3; ++k) {
    if (!(material.fibres[k] > 0)) continue;
    const auto [u, v] = tangents();
    const Vec3<T> shadow{dot(u, as<T>(material.axes[k])), dot(v, as<T>(material.axes[k])), 0};
    add(normalized(shadow), material.fibres[k] * square(squared_length(shadow)));
  }
}

/// Two dimensions have a closed form, so no SVD is needed.
template <class T, class Tangents>
SINEW_FN SheetStress<T> sheet_far_from_rest(const Material& material, const Mat3<T>& f, Tangents tangents) {
  const T mean = 0.5F * (dot(f.x, f.x) + dot(f.y, f.y));
  const T half_gap = 0.5F * (dot(f.x, f.x) - dot(f.y, f.y));
  const T shear = dot(f.x, f.y);
  const T squared_radius = square(half_gap) + square(shear);
  const T inverse_radius = inverse_sqrt(squared_radius + 1e-30F);
  const T first_squared = mean + squared_radius * inverse_radius + 1e-12F;
  const T second_squared = squared_length(cross(f.x, f.y)) / first_squared + 1e-12F;
  const T inverse_first = inverse_sqrt(first_squared);
  const T inverse_second = inverse_sqrt(second_squared);
  const Vec3<T> sigma{first_squared * inverse_first, second_squared * inverse_second, 1};

  Response<T> response = respond(material.law, sigma);
  response = {response.energy * material.scale,
              response.stress * material.scale,
              {response.tangent.mu * material.scale, response.tangent.lambda * material.scale}};
  if (material.strain_limit > 0) limit_strain(material, sigma, response);

  // The second Piola–Kirchhoff stress, from its principal values.
  const T first = response.stress.x * inverse_first;
  const T second = response.stress.y * inverse_second;
  const T middle = 0.5F * (first + second);
  const T lean = 0.5F * (first - second) * inverse_radius;
  const Mat3<T> piola{f.x * (middle + lean * half_gap) + f.y * (lean * shear),
                      f.y * (middle - lean * half_gap) + f.x * (lean * shear), Vec3<T>::zero()};
  SheetStress<T> stress{
      {response.energy, piola, abs(dot(response.stress, sigma - Vec3<T>::all(1))), response.tangent},
      max(first, T(0))};
  for_each_sheet_fibre<T>(material, tangents, [&](const Vec3<T>& direction, T beta) SINEW_INLINE_LAMBDA {
    Material::add_fibre(f, direction, beta, stress);
    stress.tension += beta * max(T(1) - T(1) / first_squared, T(0));
  });
  return stress;
}

template <class T, class Tangents>
SINEW_FN SheetStress<T> sheet_near_rest(const Material& material, const Strained<T>& strained,
                                        Tangents tangents) {
  SmallStrainLaw::Answer<T> answer = material.small(strained.strain);
  for_each_sheet_fibre<T>(material, tangents, [&](const Vec3<T>& direction, T beta) SINEW_INLINE_LAMBDA {
    SmallStrainLaw::add_fibre(strained.strain, direction, beta, answer);
  });
  const Sym3<T>& stress = answer.stress;
  return {material.near_rest(strained, answer),
          max(max(stress.diagonal.x, stress.diagonal.y) + abs(stress.off.z), T(0))};
}

/// `f.x` and `f.y` are the images of two rest tangents, and the third column of F and the strain's z entries
/// are zero. `tangents()` returns the rest tangents in the body's frame.
template <class T, class Tangents>
SINEW_FN SheetStress<T> sheet_stress(const Material& material, const Strained<T>& strained,
                                     Tangents tangents) {
  const Mask<T> is_small = material.small.covers(strained.strain);
  SheetStress<T> stress{};
  if (any(!is_small)) stress = sheet_far_from_rest(material, strained.f, tangents);
  if (any(is_small)) stress = select(is_small, sheet_near_rest(material, strained, tangents), stress);
  stress.tangent.mu += 0.83F * largest(material.fibres);
  return stress;
}

}  // namespace sinew
