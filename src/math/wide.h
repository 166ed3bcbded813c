// The SIMD lane type, for whichever instruction set the including file is compiled for.
#pragma once

#include <array>
#include <cstdint>
#include <xsimd/xsimd.hpp>

#include "math/lanes.h"

namespace sinew {

namespace detail {

/// For each mask of eight lanes, the numbers of its lanes, a byte each from the lowest on.
inline constexpr auto kLanesOfMask = [] {
  std::array<uint64_t, 256> table{};
  for (unsigned bits = 0; bits < table.size(); ++bits) {
    for (int lane = 7; lane >= 0; --lane) {
      if ((bits >> lane & 1) != 0) table[bits] = table[bits] << 8 | lane;
    }
  }
  return table;
}();

}  // namespace detail

/// Simd is a template so that each instruction set gets symbols of its own.
template <class Arch>
struct Simd {
  using Batch = xsimd::batch<float, Arch>;

  struct Bits {
    typename Batch::batch_bool_type bits;

    friend SINEW_FN Bits operator&&(Bits a, Bits b) { return {a.bits & b.bits}; }
    friend SINEW_FN Bits operator||(Bits a, Bits b) { return {a.bits | b.bits}; }
    friend SINEW_FN Bits operator!(Bits a) { return {~a.bits}; }
    friend SINEW_FN bool any(Bits a) { return xsimd::any(a.bits); }
    friend SINEW_FN unsigned bits_of(Bits a) {
#if defined(__AVX512F__)
      return a.bits.data;
#elif defined(__AVX__)
      return _mm256_movemask_ps(a.bits);
#else
      static_assert(Batch::size == 4);
      return static_cast<unsigned>(lane_sum(select(a, Batch{1.0F, 2.0F, 4.0F, 8.0F}, 0)));
#endif
    }
    friend SINEW_FN int pack(int* to, Bits a, int first) {
#if defined(__AVX512F__)
      const __m512i lanes = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
      _mm512_storeu_si512(
          to, _mm512_add_epi32(_mm512_maskz_compress_epi32(a.bits.data, lanes), _mm512_set1_epi32(first)));
      return __builtin_popcount(a.bits.data);
#elif defined(__AVX2__)
      const unsigned bits = bits_of(a);
      const __m256i lanes = _mm256_cvtepu8_epi32(_mm_loadu_si64(&detail::kLanesOfMask[bits]));
      _mm256_storeu_si256(reinterpret_cast<__m256i*>(to), _mm256_add_epi32(lanes, _mm256_set1_epi32(first)));
      return __builtin_popcount(bits);
#else
      const unsigned bits = bits_of(a);
      int count = 0;
      SINEW_UNROLL
      for (int lane = 0; lane < static_cast<int>(Batch::size); ++lane) {
        to[count] = first + lane;
        count += static_cast<int>(bits >> lane & 1);
      }
      return count;
#endif
    }
  };

  Batch batch;

  Simd() = default;
  SINEW_FN Simd(float value) : batch(value) {}
  SINEW_FN Simd(Batch value) : batch(value) {}

  static SINEW_FN Simd load(const float* from) { return Batch::load_aligned(from); }
  static SINEW_FN Simd load_unaligned(const float* from) { return Batch::load_unaligned(from); }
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
  friend SINEW_FN Bits differ(Simd a, Simd b) { return {a.batch != b.batch}; }

  friend SINEW_FN Simd select(Bits mask, Simd yes, Simd no) {
    return xsimd::select(mask.bits, yes.batch, no.batch);
  }
  friend SINEW_FN Simd min(Simd a, Simd b) { return xsimd::min(a.batch, b.batch); }
  friend SINEW_FN Simd max(Simd a, Simd b) { return xsimd::max(a.batch, b.batch); }
  friend SINEW_FN Simd abs(Simd a) { return xsimd::abs(a.batch); }
  friend SINEW_FN Simd copysign(Simd a, Simd sign) { return xsimd::copysign(a.batch, sign.batch); }
  friend SINEW_FN Simd sqrt(Simd a) { return xsimd::sqrt(a.batch); }
  friend SINEW_FN Simd log(Simd a) { return xsimd::log(a.batch); }
  friend SINEW_FN Simd exp(Simd a) { return xsimd::exp(a.batch); }
  friend SINEW_FN Simd floor(Simd a) { return xsimd::floor(a.batch); }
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

  friend SINEW_FN float lane_max(Simd a) {
#if defined(__AVX512F__)
    return _mm512_reduce_max_ps(a.batch);
#elif defined(__AVX__)
    const __m128 four = _mm_max_ps(_mm256_castps256_ps128(a.batch), _mm256_extractf128_ps(a.batch, 1));
    const __m128 two = _mm_max_ps(four, _mm_movehl_ps(four, four));
    return _mm_cvtss_f32(_mm_max_ss(two, _mm_movehdup_ps(two)));
#else
    alignas(Batch) float lanes[Batch::size];
    store(lanes, a);
    SINEW_UNROLL
    for (size_t half = Batch::size / 2; half > 0; half /= 2) {
      SINEW_UNROLL
      for (size_t k = 0; k < half; ++k) lanes[k] = lanes[k] < lanes[k + half] ? lanes[k + half] : lanes[k];
    }
    return lanes[0];
#endif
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

}  // namespace sinew
