#pragma once

#include "math/mat.h"

namespace sinew {

/// F = U diag(sigma) Vᵀ, where U and V are rotations. The values descend in size, and only the last
/// may be negative (Irving et al. 2004).
template <class T>
struct Svd {
  Mat3<T> u;
  Vec3<T> sigma;
  Mat3<T> v;

  /// U diag(values) Vᵀ
  SINEW_FN Mat3<T> with(const Vec3<T>& values) const {
    return Mat3<T>{u.x * values.x, u.y * values.y, u.z * values.z} * transposed(v);
  }

  /// V diag(values) Vᵀ
  SINEW_FN Mat3<T> along_v(const Vec3<T>& values) const { return Svd{v, sigma, v}.with(values); }
};

/// The first `rank` values, and `otherwise` for the rest.
template <class T>
SINEW_FN Vec3<T> spanned(const Vec3<T>& values, T rank, Like<T> otherwise) {
  return {select(rank > 0.5F, values.x, otherwise), select(rank > 1.5F, values.y, otherwise),
          select(rank > 2.5F, values.z, otherwise)};
}

namespace detail {

/// One Jacobi rotation: clears the entry that couples axes P and Q, and turns V alike.
template <int P, int Q, class T>
SINEW_FN void jacobi_rotate(Sym3<T>& a, Mat3<T>& v) {
  constexpr int kOther = 3 - P - Q;
  const T coupling = a.off[kOther];
  const T half_gap = 0.5F * (a.diagonal[P] - a.diagonal[Q]);
  const T size = abs(half_gap) + 1e-15F;
  const T inverse_radius = inverse_sqrt(size * size + coupling * coupling);
  const T cosine_squared = 0.5F + 0.5F * size * inverse_radius;
  const T secant = inverse_sqrt(cosine_squared);
  const T cosine = cosine_squared * secant;
  const T sine = copysign(T(0.5F), half_gap) * coupling * inverse_radius * secant;

  const T shift = sine * (secant * coupling);
  a.diagonal[P] += shift;
  a.diagonal[Q] -= shift;
  a.off[kOther] = 0;
  const T with_p = a.off[Q];
  a.off[Q] = cosine * with_p + sine * a.off[P];
  a.off[P] = cosine * a.off[P] - sine * with_p;
  const Vec3<T> p = v[P];
  v[P] = cosine * p + sine * v[Q];
  v[Q] = cosine * v[Q] - sine * p;
}

/// Puts the larger eigenvalue first, by a quarter turn so that V stays a rotation.
template <int P, int Q, class T>
SINEW_FN void order(Vec3<T>& values, Mat3<T>& v) {
  const Mask<T> swap = values[P] < values[Q];
  const Vec3<T> p = v[P];
  v[P] = select(swap, v[Q], p);
  v[Q] = select(swap, -p, v[Q]);
  const T low = min(values[P], values[Q]);
  values[P] = max(values[P], values[Q]);
  values[Q] = low;
}

}  // namespace detail

/// For a dimensionless F. Diagonalises FᵀF for V, then takes U from F V by Gram–Schmidt, which holds up
/// when F is flat or inverted.
template <class T>
SINEW_FN Svd<T> signed_svd(const Mat3<T>& f) {
  constexpr int kMostSweeps = 6;
  constexpr float kPrecision = std::is_same_v<T, double> ? 1e-15F : 2e-8F;
  Sym3<T> a = gram(f);
  Mat3<T> v = Mat3<T>::identity();
  const T negligible = square(kPrecision * trace(a));
  for (int sweep = 0; sweep < kMostSweeps && any(squared_length(a.off) > negligible); ++sweep) {
    detail::jacobi_rotate<0, 1>(a, v);
    detail::jacobi_rotate<1, 2>(a, v);
    detail::jacobi_rotate<2, 0>(a, v);
  }
  detail::order<0, 1>(a.diagonal, v);
  detail::order<1, 2>(a.diagonal, v);
  detail::order<0, 1>(a.diagonal, v);

  const Mat3<T> b = f * v;
  const Vec3<T> second = b.y - b.x * (dot(b.x, b.y) / (squared_length(b.x) + kTiny));
  Mat3<T> u{normalized(b.x), normalized(second), {}};
  const Mask<T> collapsed = squared_length(second) < 1e-10F * squared_length(b.x) + 1e-20F;
  if (any(collapsed)) {
    u.x = select(squared_length(b.x) < 1e-20F, Vec3<T>{1, 0, 0}, u.x);
    u.y = select(collapsed, perpendicular(u.x), u.y);
  }
  u.z = cross(u.x, u.y);
  return {u, {dot(u.x, b.x), dot(u.y, b.y), dot(u.z, b.z)}, v};
}

}  // namespace sinew
