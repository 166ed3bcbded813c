// What an instruction can reach as it runs.
#pragma once

#include <bit>
#include <functional>
#include <type_traits>

#include "caches.h"
#include "memory.h"
#include "program.h"
#include "races.h"

namespace ptx {

/// What all warps of a launch share.
struct LaunchState {
  const Kernel& kernel;
  DeviceMemory& memory;
  Caches* caches;    ///< Null unless time is being modelled.
  Races* races;      ///< Null unless accesses are being checked.
  bool is_reversed;  ///< Atomics take the highest lane first.
  std::function<void(uint64_t handle, unsigned value)> set_conditional;
  std::vector<std::byte> parameters, shared;
};

struct alignas(64) NarrowRegister {
  uint32_t lanes[kWarpSize];
};

struct alignas(64) WideRegister {
  uint64_t lanes[kWarpSize];
};

/// The unsigned type that a register keeps a value of type T in.
template <class T>
using BitsOf = std::conditional_t<sizeof(T) == 8, uint64_t, uint32_t>;

struct Warp {
  LaunchState* launch = nullptr;
  int first_thread = 0;

  // A slot has a place in each of these three, and its type says which one is used.
  std::vector<NarrowRegister> narrow;
  std::vector<WideRegister> wide;
  std::vector<Mask> predicates;

  std::vector<std::byte> local;  ///< Lane after lane.
  int latency = 0;  ///< Of the present instruction. A load sets it, by what it finds in the caches.

  template <class T>
  BitsOf<T>* lanes_of(int slot) {
    if constexpr (sizeof(T) == 8) {
      return wide[slot].lanes;
    } else {
      return narrow[slot].lanes;
    }
  }

  template <class T>
  T read(int slot, int lane) {
    if constexpr (std::is_same_v<T, bool>) {
      return (predicates[slot] & 1U << lane) != 0;
    } else if constexpr (std::is_same_v<T, float>) {
      return std::bit_cast<float>(narrow[slot].lanes[lane]);
    } else {
      return static_cast<T>(lanes_of<T>(slot)[lane]);
    }
  }

  /// Sets the chosen lanes of a slot to `value(lane)`, which is called for all lanes so that it vectorises.
  template <class T, class Value>
  void write(int slot, Mask chosen, Value value) {
    if constexpr (std::is_same_v<T, bool>) {
      Mask bits = 0;
      for (int lane = 0; lane < kWarpSize; ++lane) bits |= static_cast<Mask>(value(lane)) << lane;
      write_predicate(slot, chosen, bits);
    } else {
      alignas(64) BitsOf<T> values[kWarpSize];
      for (int lane = 0; lane < kWarpSize; ++lane) values[lane] = bits_of<T>(value(lane));
      BitsOf<T>* to = lanes_of<T>(slot);
      for (int lane = 0; lane < kWarpSize; ++lane) {
        const BitsOf<T> taken = 0 - static_cast<BitsOf<T>>(chosen >> lane & 1);
        to[lane] = (values[lane] & taken) | (to[lane] & ~taken);
      }
    }
  }

  void write_predicate(int slot, Mask chosen, Mask bits) {
    predicates[slot] = (predicates[slot] & ~chosen) | (bits & chosen);
  }

  template <class T>
  static BitsOf<T> bits_of(T value) {
    if constexpr (std::is_same_v<T, float>) {
      return std::bit_cast<uint32_t>(value);
    } else {
      return static_cast<BitsOf<T>>(value);
    }
  }
};

}  // namespace ptx
