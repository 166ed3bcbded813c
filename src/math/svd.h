#pragma once

#include "math/lanes.h"
#include "sinew/matrices.h"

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

/// A unit eigenvector of a symmetric matrix: that whose eigenvalue lies farthest from the other two, which is
/// always well defined (Scherzinger and Dohrmann 2008).
template <class T>
struct LoneAxis {
  Vec3<T> direction;
  Mask<T> is_largest;  ///< Whether the eigenvalue is the largest, and not the smallest.

  static SINEW_FN LoneAxis of(const Sym3<T>& a) {
    // The shifted matrix is formed from differences, so that its trace is zero however near the matrix is to
    // a multiple of I.
    const Vec3<T> gaps{a.diagonal.y - a.diagonal.z, a.diagonal.z - a.diagonal.x, a.diagonal.x - a.diagonal.y};
    Sym3<T> b{{gaps.z - gaps.y, gaps.x - gaps.z, gaps.y - gaps.x}, a.off * T(3)};
    b = b *
        inverse_sqrt(squared_length(b.diagonal) * T(1.0 / 6) + squared_length(b.off) * T(1.0 / 3) + 1e-30F);

    // Now its eigenvalues solve x³ − 3x = det B. The lone one is from √3 to 2 in size.
    const T product = determinant(b.full());
    const T d = abs(product);
    T x = (1.73212F + 0.16540F * d) + square(d) * (0.00236F * d - 0.02044F);
    for (int round = 0; round < (std::is_same_v<T, double> ? 3 : 1); ++round)
      x = (2.0F * x * square(x) + d) / (3.0F * square(x) - 3.0F);

    // Each column of the cofactors lies along the eigenvector. The longest is the most accurate.
    const Mat3<T> c = cofactors((b - Sym3<T>::identity(copysign(x, product))).full());
    const Vec3<T> longest = select(c.z.z > max(c.x.x, c.y.y), c.z, select(c.y.y > c.x.x, c.y, c.x));
    return {normalized(longest), product > T(0)};
  }
};

/// A rotation whose last column is the unit vector n (Duff et al. 2017).
template <class T>
SINEW_FN Mat3<T> frame_around(const Vec3<T>& n) {
  const T side = copysign(T(1), n.z);
  const T a = T(-1) / (side + n.z);
  const T b = n.x * n.y * a;
  return {{1.0F + side * square(n.x) * a, side * b, -(side * n.x)}, {b, side + square(n.y) * a, -n.y}, n};
}

/// The eigenvectors of FᵀF as a rotation, the largest first. The method is closed-form, so lanes never
/// diverge.
template <class T>
SINEW_FN Mat3<T> principal_axes(const Mat3<T>& f) {
  const auto lone = LoneAxis<T>::of(gram(f));
  const Mat3<T> frame = frame_around(lone.direction);

  // One Jacobi rotation about the lone axis finds the other two. Using F instead of FᵀF keeps small singular
  // values accurate.
  const Vec3<T> p = f * frame.x;
  const Vec3<T> q = f * frame.y;
  const T half_gap = 0.5F * (squared_length(p) - squared_length(q));
  const T coupling = dot(p, q);
  const T squared_radius = square(half_gap) + square(coupling) + 1e-30F;
  const T rise = abs(half_gap) + squared_radius * inverse_sqrt(squared_radius);
  const T scale = inverse_sqrt(square(rise) + square(coupling));
  const T cosine = select(half_gap < T(0), coupling, rise) * scale;
  const T sine = select(half_gap < T(0), rise, coupling) * scale;
  const Vec3<T> longer = frame.x * cosine + frame.y * sine;
  const Vec3<T> shorter = frame.y * cosine - frame.x * sine;
  return select(lone.is_largest, Mat3<T>{frame.z, longer, shorter}, Mat3<T>{longer, shorter, frame.z});
}

}  // namespace detail

/// The singular value decomposition of a dimensionless F. It takes U from F V by Gram–Schmidt, which holds up
/// when F is flat or inverted.
template <class T>
SINEW_FN Svd<T> signed_svd(const Mat3<T>& f) {
  const Mat3<T> v = detail::principal_axes(f);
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
