// Turning records of four floats into lanes, and back.
#pragma once

#include "math/wide.h"

namespace sinew {

template <>
struct Quad<Wide> {
  Wide parts[4];

#ifdef __AVX512F__
  static SINEW_FN Quad load_run(const float* from) {
    Quad quad;
    SINEW_UNROLL
    for (int k = 0; k < 4; ++k) quad.parts[k] = Wide::load_unaligned(from + 16 * k);
    const __m512i even = _mm512_setr_epi32(0, 4, 8, 12, 16, 20, 24, 28, 1, 5, 9, 13, 17, 21, 25, 29);
    const __m512i odd = _mm512_setr_epi32(2, 6, 10, 14, 18, 22, 26, 30, 3, 7, 11, 15, 19, 23, 27, 31);
    return quad.mixed(even, odd).swapped_halves();
  }

  SINEW_FN void store_run(float* to) const {
    const __m512i low = _mm512_setr_epi32(0, 8, 16, 24, 1, 9, 17, 25, 2, 10, 18, 26, 3, 11, 19, 27);
    const __m512i high = _mm512_setr_epi32(4, 12, 20, 28, 5, 13, 21, 29, 6, 14, 22, 30, 7, 15, 23, 31);
    const Quad h = Quad{{ parts[0], parts[2], parts[1], parts[3] }}.swapped_halves();
    const Quad rows = Quad{{ h.parts[0], h.parts[2], h.parts[1], h.parts[3] }}.mixed(low, high);
    SINEW_UNROLL
    for (int k = 0; k < 4; ++k) rows.parts[k].batch.store_unaligned(to + 16 * k);
  }

  /// Applies the permutations `first` and `second` to registers 0 and 1, and then to registers 2 and 3.
  SINEW_FN Quad mixed(__m512i first, __m512i second) const {
    const auto pick = [&](int pair, __m512i lanes) {
      return Wide(Wide::Batch(_mm512_permutex2var_ps(parts[pair].batch, lanes, parts[pair + 1].batch)));
    };
    return {{ pick(0, first), pick(0, second), pick(2, first), pick(2, second) }};
  }

  /// The low halves of registers 0 and 2, then their high halves, and likewise for 1 and 3.
  SINEW_FN Quad swapped_halves() const {
    const auto lows = [&](int k) {
      return Wide(Wide::Batch(_mm512_shuffle_f32x4(parts[k].batch, parts[k + 2].batch, 0x44)));
    };
    const auto highs = [&](int k) {
      return Wide(Wide::Batch(_mm512_shuffle_f32x4(parts[k].batch, parts[k + 2].batch, 0xEE)));
    };
    return {{ lows(0), highs(0), lows(1), highs(1) }};
  }
#else
  static SINEW_FN Quad load_run(const float* from) {
    return load([&](int lane) { return from + 4 * lane; });
  }
  SINEW_FN void store_run(float* to) const {
    store([&](int lane) { return to + 4 * lane; });
  }
#endif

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
  // Row k holds the floats of lanes k, k + 4, k + 8 and k + 12, as far as the register has those lanes.
#if defined(__AVX512F__)
#define SINEW_INTRINSIC(operation) _mm512_##operation##_ps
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
#define SINEW_INTRINSIC(operation) _mm256_##operation##_ps
  static SINEW_FN Wide::Batch row(auto address, int k) {
    return _mm256_loadu2_m128(address(k + 4), address(k));
  }
  static SINEW_FN void store_row(auto address, int k, __m256 row) {
    _mm256_storeu2_m128(address(k + 4), address(k), row);
  }
#else
#define SINEW_INTRINSIC(operation) _mm_##operation##_ps
  static SINEW_FN Wide::Batch row(auto address, int k) { return _mm_load_ps(address(k)); }
  static SINEW_FN void store_row(auto address, int k, __m128 row) { _mm_store_ps(address(k), row); }
#endif

  /// Transposes each 4 × 4 block by itself.
  SINEW_FN Quad transposed() const {
    const auto a = SINEW_INTRINSIC(unpacklo)(parts[0].batch, parts[1].batch);
    const auto b = SINEW_INTRINSIC(unpacklo)(parts[2].batch, parts[3].batch);
    const auto c = SINEW_INTRINSIC(unpackhi)(parts[0].batch, parts[1].batch);
    const auto d = SINEW_INTRINSIC(unpackhi)(parts[2].batch, parts[3].batch);
    return {
        { Wide::Batch(SINEW_INTRINSIC(shuffle)(a, b, 0x44)),
          Wide::Batch(SINEW_INTRINSIC(shuffle)(a, b, 0xEE)),
          Wide::Batch(SINEW_INTRINSIC(shuffle)(c, d, 0x44)),
          Wide::Batch(SINEW_INTRINSIC(shuffle)(c, d, 0xEE)) }};
  }
#undef SINEW_INTRINSIC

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
