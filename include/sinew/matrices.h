// Matrices of three by three numbers, and poses.
#pragma once

#include <numbers>

#include "sinew/vectors.h"

namespace sinew {

/// A 3 × 3 matrix, by columns.
template <class T>
struct Mat3 {
  static constexpr int kComponents = 9;
  Vec3<T> x, y, z;

  SINEW_FN Vec3<T>& operator[](int k) { return k == 0 ? x : k == 1 ? y : z; }
  SINEW_FN const Vec3<T>& operator[](int k) const { return k == 0 ? x : k == 1 ? y : z; }
  SINEW_FN T& component(int k) { return (*this)[k / 3][k % 3]; }
  static SINEW_FN Mat3 diagonal(const Vec3<T>& d) { return {{d.x, 0, 0}, {0, d.y, 0}, {0, 0, d.z}}; }
  static SINEW_FN Mat3 identity(T scale = 1) { return diagonal(Vec3<T>::all(scale)); }
  static SINEW_FN Mat3 zero() { return identity(0); }

  friend SINEW_FN Mat3 operator+(const Mat3& a, const Mat3& b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
  friend SINEW_FN Mat3 operator-(const Mat3& a, const Mat3& b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
  friend SINEW_FN Mat3 operator*(const Mat3& a, T s) { return {a.x * s, a.y * s, a.z * s}; }
  friend SINEW_FN Vec3<T> operator*(const Mat3& a, const Vec3<T>& v) {
    return a.x * v.x + a.y * v.y + a.z * v.z;
  }
  friend SINEW_FN Mat3 operator*(const Mat3& a, const Mat3& b) { return {a * b.x, a * b.y, a * b.z}; }
  friend SINEW_FN Mat3& operator+=(Mat3& a, const Mat3& b) { return a = a + b; }
};

/// A symmetric 3 × 3 matrix.
template <class T>
struct Sym3 {
  static constexpr int kComponents = 6;
  Vec3<T> diagonal;
  Vec3<T> off;  ///< yz, zx, xy

  SINEW_FN T& component(int k) { return k < 3 ? diagonal[k] : off[k - 3]; }
  static SINEW_FN Sym3 identity(T scale = 1) { return {Vec3<T>::all(scale), Vec3<T>::zero()}; }
  static SINEW_FN Sym3 zero() { return identity(0); }
  SINEW_FN Mat3<T> full() const {
    return {{diagonal.x, off.z, off.y}, {off.z, diagonal.y, off.x}, {off.y, off.x, diagonal.z}};
  }

  friend SINEW_FN Sym3 operator+(const Sym3& a, const Sym3& b) {
    return {a.diagonal + b.diagonal, a.off + b.off};
  }
  friend SINEW_FN Sym3 operator-(const Sym3& a, const Sym3& b) {
    return {a.diagonal - b.diagonal, a.off - b.off};
  }
  friend SINEW_FN Sym3 operator*(const Sym3& a, T s) { return {a.diagonal * s, a.off * s}; }
  friend SINEW_FN Vec3<T> operator*(const Sym3& a, const Vec3<T>& v) { return a.full() * v; }
  friend SINEW_FN Sym3& operator+=(Sym3& a, const Sym3& b) { return a = a + b; }
};

using Mat3f = Mat3<float>;
using Mat3d = Mat3<double>;
using Sym3f = Sym3<float>;

template <class T, class From>
SINEW_FN Mat3<T> as(const Mat3<From>& a) {
  return {as<T>(a.x), as<T>(a.y), as<T>(a.z)};
}
template <class T, class From>
SINEW_FN Sym3<T> as(const Sym3<From>& a) {
  return {as<T>(a.diagonal), as<T>(a.off)};
}

template <class T>
SINEW_FN Mat3<T> transposed(const Mat3<T>& a) {
  return {{a.x.x, a.y.x, a.z.x}, {a.x.y, a.y.y, a.z.y}, {a.x.z, a.y.z, a.z.z}};
}

template <class T>
SINEW_FN Mat3<T> select(Mask<T> mask, const Mat3<T>& yes, const Mat3<T>& no) {
  return {select(mask, yes.x, no.x), select(mask, yes.y, no.y), select(mask, yes.z, no.z)};
}

/// a bᵀ
template <class T>
SINEW_FN Mat3<T> outer(const Vec3<T>& a, const Vec3<T>& b) {
  return {a * b.x, a * b.y, a * b.z};
}

/// a aᵀ
template <class T>
SINEW_FN Sym3<T> outer(const Vec3<T>& a) {
  return {{a.x * a.x, a.y * a.y, a.z * a.z}, {a.y * a.z, a.z * a.x, a.x * a.y}};
}

/// Aᵀ A
template <class T>
SINEW_FN Sym3<T> gram(const Mat3<T>& a) {
  return {{dot(a.x, a.x), dot(a.y, a.y), dot(a.z, a.z)}, {dot(a.y, a.z), dot(a.z, a.x), dot(a.x, a.y)}};
}

template <class T>
SINEW_FN T trace(const Mat3<T>& a) {
  return a.x.x + a.y.y + a.z.z;
}
template <class T>
SINEW_FN T trace(const Sym3<T>& a) {
  return a.diagonal.x + a.diagonal.y + a.diagonal.z;
}
template <class T>
SINEW_FN T determinant(const Mat3<T>& a) {
  return dot(a.x, cross(a.y, a.z));
}

/// det A · A⁻ᵀ
template <class T>
SINEW_FN Mat3<T> cofactors(const Mat3<T>& a) {
  return {cross(a.y, a.z), cross(a.z, a.x), cross(a.x, a.y)};
}

template <class T>
SINEW_FN Mat3<T> inverted(const Mat3<T>& a) {
  return transposed(cofactors(a)) * (T(1) / determinant(a));
}

template <class T>
SINEW_FN Sym3<T> symmetric_part(const Mat3<T>& a) {
  return {{a.x.x, a.y.y, a.z.z}, Vec3<T>{a.y.z + a.z.y, a.z.x + a.x.z, a.x.y + a.y.x} * T(0.5F)};
}

/// A : B
template <class T>
SINEW_FN T contract(const Mat3<T>& a, const Mat3<T>& b) {
  return dot(a.x, b.x) + dot(a.y, b.y) + dot(a.z, b.z);
}

/// A⁻¹ b for a positive definite A, by LDLᵀ, which unlike a determinant keeps within `float`'s range.
template <class T>
SINEW_FN Vec3<T> solve(const Sym3<T>& a, const Vec3<T>& b) {
  const T inverse_x = T(1) / a.diagonal.x;
  const T yx = a.off.z * inverse_x;
  const T zx = a.off.y * inverse_x;
  const T inverse_y = T(1) / (a.diagonal.y - yx * a.off.z);
  const T coupling = a.off.x - zx * a.off.z;
  const T zy = coupling * inverse_y;
  const T rest_y = b.y - yx * b.x;
  const T z = (b.z - zx * b.x - zy * rest_y) / (a.diagonal.z - zx * a.off.y - zy * coupling);
  const T y = rest_y * inverse_y - zy * z;
  return {b.x * inverse_x - yx * y - zx * z, y, z};
}

inline constexpr double kRadiansPerDegree = std::numbers::pi / 180;

/// The rotation by Euler angles in degrees: about x, then y, then z.
inline Mat3d rotation_from_degrees(const Vec3d& degrees) {
  const Vec3d a = degrees * kRadiansPerDegree;
  const Vec3d c{std::cos(a.x), std::cos(a.y), std::cos(a.z)};
  const Vec3d s{std::sin(a.x), std::sin(a.y), std::sin(a.z)};
  return Mat3d{{c.z, s.z, 0}, {-s.z, c.z, 0}, {0, 0, 1}} * Mat3d{{c.y, 0, -s.y}, {0, 1, 0}, {s.y, 0, c.y}} *
         Mat3d{{1, 0, 0}, {0, c.x, s.x}, {0, -s.x, c.x}};
}

/// A rotation followed by a translation.
struct Pose {
  Mat3d rotation = Mat3d::identity();
  Vec3d position{};

  Vec3d operator()(const Vec3d& point) const { return rotation * point + position; }
};

}  // namespace sinew
