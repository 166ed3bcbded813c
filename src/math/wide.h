// The SIMD lane type, for whichever instruction set the including file is compiled for.
#pragma once

#include <xsimd/xsimd.hpp>

#include "math/lanes.h"

namespace sinew {

/// A template, so that each instruction set gets symbols of its own.
template <class Arch>
struct Simd {
  using Batch = xsimd::batch<float, Arch>;

  struct Bits {
    typename Batch::batch_bool_type bits;

    friend SINEW_FN Bits operator&&(Bits a, Bits b) { return {a.bits & b.bits}; }
    friend SINEW_FN Bits operator||(Bits a, Bits b) { return {a.bits | b.bits}; }
    friend SINEW_FN Bits operator!(Bits a) { return {~a.bits}; }
    friend SINEW_FN bool any(Bits a) { return xsimd::any(a.bits); }
  };

  Batch batch;

  Simd() = default;
  SINEW_FN Simd(float value) : batch(value) {}
  SINEW_FN Simd(Batch value) : batch(value) {}

  static SINEW_FN Simd load(const float* from) { return Batch::load_aligned(from); }
  friend SINEW_FN void store(float* to, Simd a) { a.batch.store_aligned(to); }

  friend SINEW_FN Simd operator+(Simd a, Simd b) { return a.batch + b.batch; }
  friend SINEW_FN Simd operator-(Simd a, Simd b) { return a.batch - b.batch; }
  friend SINEW_FN Simd operator*(Simd a, Simd b) { return a.batch * b.batch; }
  friend SINEW_FN Simd operator/(Simd a, Simd b) { return a.batch / b.batch; }
  friend SINEW_FN Simd operator-(Simd a) { return Simd(0.0F) - a; }
  friend SINEW_FN Simd& operator+=(Simd& a, Simd b) { return a = a + b; }
  friend SINEW_FN Simd& operator-=(Simd& a, Simd b) { return a = a - b; }
  friend SINEW_FN Simd& operator*=(Simd& a, Simd b) { return a = a * b; }
  friend SINEW_FN Bits operator<(Simd a, Simd b) { return {a.batch < b.batch}; }
  friend SINEW_FN Bits operator>(Simd a, Simd b) { return b < a; }

  friend SINEW_FN Simd select(Bits mask, Simd yes, Simd no) {
    return xsimd::select(mask.bits, yes.batch, no.batch);
  }
  friend SINEW_FN Simd min(Simd a, Simd b) { return xsimd::min(a.batch, b.batch); }
  friend SINEW_FN Simd max(Simd a, Simd b) { return xsimd::max(a.batch, b.batch); }
  friend SINEW_FN Simd abs(Simd a) { return xsimd::abs(a.batch); }
  friend SINEW_FN Simd copysign(Simd a, Simd sign) { return xsimd::copysign(a.batch, sign.batch); }
  friend SINEW_FN Simd sqrt(Simd a) { return xsimd::sqrt(a.batch); }
  friend SINEW_FN Simd log(Simd a) { return xsimd::log(a.batch); }
  friend SINEW_FN Simd atan(Simd a) { return xsimd::atan(a.batch); }
  friend SINEW_FN Simd sin(Simd a) { return xsimd::sin(a.batch); }

  friend SINEW_FN Simd inverse_sqrt(Simd a) {
#if defined(__AVX512F__)
    const Simd estimate(Batch(_mm512_rsqrt14_ps(a.batch)));
#elif defined(__AVX__)
    const Simd estimate(Batch(_mm256_rsqrt_ps(a.batch)));
#else
    const Simd estimate = 1.0F / sqrt(a);
#endif
    return estimate + (0.5F * estimate) * (1.0F - estimate * (a * estimate));
  }

  friend SINEW_FN float lane_sum(Simd a) {
#if XSIMD_VERSION_MAJOR >= 9
    return xsimd::reduce_add(a.batch);
#else
    return xsimd::hadd(a.batch);
#endif
  }
};

#ifdef __AVX512F__
using Wide = Simd<xsimd::avx512f>;  // xsimd 8 cannot compile for the later extensions.
#else
using Wide = Simd<xsimd::default_arch>;
#endif

template <>
struct Quad<Wide> {
  Wide parts[4];

#ifdef __x86_64__
  template <class Address>
  static SINEW_FN Quad load(Address address) {
    return Quad{{ row(address, 0), row(address, 1), row(address, 2), row(address, 3) }}.transposed();
  }

  template <class Address>
  SINEW_FN void store(Address address) const {
    const Quad rows = transposed();
    SINEW_UNROLL
    for (int k = 0; k < 4; ++k) store_row(address, k, rows.parts[k].batch);
  }

 private:
  // Row k holds the floats of lanes k, k + 4, k + 8 and k + 12, in as far as there are so many.
#if defined(__AVX512F__)
#define SINEW_WIDEST(operation) _mm512_##operation##_ps
  static SINEW_FN Wide::Batch row(auto address, int k) {
    const __m512 one = _mm512_castps128_ps512(_mm_load_ps(address(k)));
    const __m512 two = _mm512_insertf32x4(one, _mm_load_ps(address(k + 4)), 1);
    const __m512 three = _mm512_insertf32x4(two, _mm_load_ps(address(k + 8)), 2);
    return _mm512_insertf32x4(three, _mm_load_ps(address(k + 12)), 3);
  }
  static SINEW_FN void store_row(auto address, int k, __m512 row) {
    _mm_store_ps(address(k), _mm512_castps512_ps128(row));
    _mm_store_ps(address(k + 4), _mm512_extractf32x4_ps(row, 1));
    _mm_store_ps(address(k + 8), _mm512_extractf32x4_ps(row, 2));
    _mm_store_ps(address(k + 12), _mm512_extractf32x4_ps(row, 3));
  }
#elif defined(__AVX__)
#define SINEW_WIDEST(operation) _mm256_##operation##_ps
  static SINEW_FN Wide::Batch row(auto address, int k) {
    return _mm256_loadu2_m128(address(k + 4), address(k));
  }
  static SINEW_FN void store_row(auto address, int k, __m256 row) {
    _mm256_storeu2_m128(address(k + 4), address(k), row);
  }
#else
#define SINEW_WIDEST(operation) _mm_##operation##_ps
  static SINEW_FN Wide::Batch row(auto address, int k) { return _mm_load_ps(address(k)); }
  static SINEW_FN void store_row(auto address, int k, __m128 row) { _mm_store_ps(address(k), row); }
#endif

  /// Each 4 × 4 block by itself.
  SINEW_FN Quad transposed() const {
    const auto a = SINEW_WIDEST(unpacklo)(parts[0].batch, parts[1].batch);
    const auto b = SINEW_WIDEST(unpacklo)(parts[2].batch, parts[3].batch);
    const auto c = SINEW_WIDEST(unpackhi)(parts[0].batch, parts[1].batch);
    const auto d = SINEW_WIDEST(unpackhi)(parts[2].batch, parts[3].batch);
    return {
        { Wide::Batch(SINEW_WIDEST(shuffle)(a, b, 0x44)),
          Wide::Batch(SINEW_WIDEST(shuffle)(a, b, 0xEE)),
          Wide::Batch(SINEW_WIDEST(shuffle)(c, d, 0x44)),
          Wide::Batch(SINEW_WIDEST(shuffle)(c, d, 0xEE)) }};
  }
#undef SINEW_WIDEST

#else
  template <class Address>
  static SINEW_FN Quad load(Address address) {
    Quad quad;
    for (int k = 0; k < 4; ++k) {
      alignas(Wide) float part[kWidth<Wide>];
      for (int lane = 0; lane < kWidth<Wide>; ++lane) part[lane] = address(lane)[k];
      quad.parts[k] = Wide::load(part);
    }
    return quad;
  }

  template <class Address>
  SINEW_FN void store(Address address) const {
    for (int k = 0; k < 4; ++k) {
      for (int lane = 0; lane < kWidth<Wide>; ++lane) address(lane)[k] = parts[k].batch.get(lane);
    }
  }
#endif
};

}  // namespace sinew
