// Vectors of three numbers. Kernels use them too, so T may be float, double, int or a SIMD register.
#pragma once

#include <cmath>
#include <concepts>
#include <type_traits>

// SINEW_FN marks a function that kernels may call. It is always inlined, because kernels are compiled once
// per instruction set: an out-of-line copy built for AVX-512 could otherwise be the one that the linker keeps
// for everybody.
#ifdef __CUDACC__
#define SINEW_FN __host__ __device__ __forceinline__
#else
#define SINEW_FN inline __attribute__((always_inline))
#endif

namespace sinew {

/// A parameter that converts to `T` instead of taking part in deducing it.
template <class T>
using Like = std::type_identity_t<T>;

template <class T>
using Mask = decltype(T{} < T{});

template <std::floating_point T>
SINEW_FN T select(bool mask, T yes, Like<T> no) {
  return mask ? yes : no;
}
template <class T>
requires std::is_arithmetic_v<T> SINEW_FN T min(T a, Like<T> b) { return b < a ? b : a; }
template <class T>
requires std::is_arithmetic_v<T> SINEW_FN T max(T a, Like<T> b) { return a < b ? b : a; }

using std::abs;
using std::atan;
using std::copysign;
using std::exp;
using std::floor;
using std::log;
using std::sin;
using std::sqrt;

template <std::floating_point T>
SINEW_FN T inverse_sqrt(T x) {
  return 1 / sqrt(x);
}

template <class T>
SINEW_FN T square(T x) {
  return x * x;
}
template <class T>
SINEW_FN T clamp(T x, Like<T> low, Like<T> high) {
  return min(max(x, low), high);
}

/// Added to a divisor that may be exactly zero. It is a property of `float`, and has no unit.
inline constexpr float kTiny = 1e-36F;

template <class T>
struct Vec3 {
  static constexpr int kComponents = 3;
  T x, y, z;

  SINEW_FN T& operator[](int k) { return k == 0 ? x : k == 1 ? y : z; }
  SINEW_FN const T& operator[](int k) const { return k == 0 ? x : k == 1 ? y : z; }
  SINEW_FN T& component(int k) { return (*this)[k]; }
  static SINEW_FN Vec3 all(T value) { return {value, value, value}; }
  static SINEW_FN Vec3 zero() { return all(0); }

  friend SINEW_FN Vec3 operator+(const Vec3& a, const Vec3& b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
  friend SINEW_FN Vec3 operator-(const Vec3& a, const Vec3& b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
  friend SINEW_FN Vec3 operator-(const Vec3& a) { return {-a.x, -a.y, -a.z}; }
  friend SINEW_FN Vec3 operator*(const Vec3& a, T s) { return {a.x * s, a.y * s, a.z * s}; }
  friend SINEW_FN Vec3 operator*(T s, const Vec3& a) { return a * s; }
  friend SINEW_FN Vec3 operator/(const Vec3& a, T s) { return a * (T(1) / s); }
  friend SINEW_FN Vec3& operator+=(Vec3& a, const Vec3& b) { return a = a + b; }
  friend SINEW_FN Vec3& operator-=(Vec3& a, const Vec3& b) { return a = a - b; }
  friend SINEW_FN bool operator==(const Vec3& a, const Vec3& b) {
    return a.x == b.x && a.y == b.y && a.z == b.z;
  }
};

using Vec3f = Vec3<float>;
using Vec3d = Vec3<double>;
using Vec3i = Vec3<int>;

/// Converts precision, or broadcasts one vector to all SIMD lanes.
template <class T, class From>
SINEW_FN Vec3<T> as(const Vec3<From>& a) {
  return {T(a.x), T(a.y), T(a.z)};
}

template <class T>
SINEW_FN T dot(const Vec3<T>& a, const Vec3<T>& b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}
template <class T>
SINEW_FN Vec3<T> cross(const Vec3<T>& a, const Vec3<T>& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
template <class T>
SINEW_FN T squared_length(const Vec3<T>& a) {
  return dot(a, a);
}
template <class T>
SINEW_FN T length(const Vec3<T>& a) {
  return sqrt(dot(a, a));
}

/// The zero vector stays zero.
template <class T>
SINEW_FN Vec3<T> normalized(const Vec3<T>& a) {
  return a * inverse_sqrt(dot(a, a) + kTiny);
}

/// The component of `a` perpendicular to a unit vector.
template <class T>
SINEW_FN Vec3<T> across(const Vec3<T>& a, const Vec3<T>& unit) {
  return a - unit * dot(a, unit);
}

template <class T>
SINEW_FN Vec3<T> select(Mask<T> mask, const Vec3<T>& yes, const Vec3<T>& no) {
  return {select(mask, yes.x, no.x), select(mask, yes.y, no.y), select(mask, yes.z, no.z)};
}
template <class T>
SINEW_FN Vec3<T> min(const Vec3<T>& a, const Vec3<T>& b) {
  return {min(a.x, b.x), min(a.y, b.y), min(a.z, b.z)};
}
template <class T>
SINEW_FN Vec3<T> max(const Vec3<T>& a, const Vec3<T>& b) {
  return {max(a.x, b.x), max(a.y, b.y), max(a.z, b.z)};
}
template <class T>
SINEW_FN T largest(const Vec3<T>& a) {
  return max(a.x, max(a.y, a.z));
}
template <class T>
SINEW_FN T smallest(const Vec3<T>& a) {
  return min(a.x, min(a.y, a.z));
}

/// Some unit vector at right angles to a unit vector.
template <class T>
SINEW_FN Vec3<T> perpendicular(const Vec3<T>& a) {
  return normalized(select(abs(a.x) > abs(a.z), Vec3<T>{-a.y, a.x, 0}, Vec3<T>{0, -a.z, a.y}));
}

}  // namespace sinew
