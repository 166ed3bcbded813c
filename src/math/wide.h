// The SIMD lane type, for whichever instruction set the including file is compiled for.
#pragma once

#include <xsimd/xsimd.hpp>

#include "math/lanes.h"

namespace sinew {

/// A template, so that each instruction set gets symbols of its own.
template <class Arch>
struct Simd {
  using Batch = xsimd::batch<float, Arch>;
  static constexpr int kWidth = Batch::size;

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

  friend SINEW_FN Simd inverse_sqrt(Simd a) {
#ifdef __AVX512F__
    const Simd estimate(Batch(_mm512_rsqrt14_ps(a.batch)));
    return estimate + estimate * (0.5F - 0.5F * estimate * (a * estimate));
#else
    return 1.0F / sqrt(a);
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

template <>
struct Picks<Wide> {
  const int* indices;
  TileWindow window;

  SINEW_FN Picks(const int* indices, TileWindow window) : indices(indices), window(window) {}

  template <int N, class Store>
  SINEW_FN void gather(const float* data, Store store) const {
#if defined(__AVX512F__)
    __m512i index = _mm512_load_si512(indices);
    if (window.first_tile >= 0) {
      static_assert(TileWindow::kTiles == 3);
      index = _mm512_sub_epi32(index, _mm512_set1_epi32(window.first_tile * kTile));
      const __mmask16 in_third = _mm512_cmpge_epi32_mask(index, _mm512_set1_epi32(2 * kTile));
      const auto* tiles = reinterpret_cast<const __m512*>(data) + static_cast<long>(window.first_tile) * N;
      SINEW_UNROLL
      for (int k = 0; k < N; ++k) {
        const __m512 two = _mm512_permutex2var_ps(tiles[k], index, tiles[N + k]);
        store(k, Wide::Batch(_mm512_mask_permutexvar_ps(two, in_third, index, tiles[2 * N + k])));
      }
      return;
    }
    const __m512i tile_start = _mm512_and_si512(index, _mm512_set1_epi32(-kTile));
    index = _mm512_add_epi32(index, _mm512_mullo_epi32(tile_start, _mm512_set1_epi32(N - 1)));
    SINEW_UNROLL
    for (int k = 0; k < N; ++k) store(k, Wide::Batch(_mm512_i32gather_ps(index, data + k * kTile, 4)));
#elif defined(__AVX2__)
    __m256i index = _mm256_load_si256(reinterpret_cast<const __m256i*>(indices));
    const __m256i tile_start = _mm256_and_si256(index, _mm256_set1_epi32(-kTile));
    index = _mm256_add_epi32(index, _mm256_mullo_epi32(tile_start, _mm256_set1_epi32(N - 1)));
    SINEW_UNROLL
    for (int k = 0; k < N; ++k) store(k, Wide::Batch(_mm256_i32gather_ps(data + k * kTile, index, 4)));
#else
    alignas(Wide) float rows[N][Wide::kWidth];
    for (int lane = 0; lane < Wide::kWidth; ++lane) {
      Picks<float>(indices + lane, window).gather<N>(data, [&](int k, float value) {
        rows[k][lane] = value;
      });
    }
    for (int k = 0; k < N; ++k) store(k, Wide::load(rows[k]));
#endif
  }
};

}  // namespace sinew
