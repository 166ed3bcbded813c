// A kernel's PTX, decoded for the interpreter.
#pragma once

#include <array>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

#include "constants.h"

namespace ptx {

inline constexpr int kWarpSize = 32;

/// A bit for each lane of a warp.
using Mask = uint32_t;

/// A mistake in a kernel, after which a GPU would be of no more use or its results in doubt.
struct Fault : std::runtime_error {
  using std::runtime_error::runtime_error;
};

enum class Space { generic, global, local, shared, param };

/// Where a space lies among generic addresses. Global addresses are their own.
constexpr uint64_t window_of(Space space) {
  return space <= Space::global ? 0 : static_cast<uint64_t>(space) << 60;
}

/// The registers that hold the same thing in every kernel. Constants and the kernel's own registers follow
/// them.
enum SpecialRegister { kThreadIndex, kLaneIndex, kBlockIndex, kBlockCount, kSpecialRegisters };

struct Warp;
struct Instruction;
using Operation = void (*)(Warp&, const Instruction&, Mask);

struct Instruction {
  enum class Kind : uint8_t { arithmetic, load, store, fence, branch, barrier, exit };

  Operation operation = nullptr;
  Kind kind = Kind::arithmetic;
  int issue_cycles = 1;
  int latency = cycles::kArithmetic;
  int guard = -1;  ///< The predicate that chooses its lanes, if any.
  bool is_guard_negated = false;
  int result_count = 0, source_count = 0;
  std::array<int, 4> results{};
  std::array<int, 6> sources{};

  // These are for loads, stores and atomics, whose first source is the address.
  Space space = Space::generic;
  int item_bytes = 4, item_count = 1;
  bool is_signed = false, has_wide_address = true, has_wide_items = false;
  int64_t offset = 0;

  // These are for branches.
  int target = 0;
  int join = 0;  ///< The first instruction that every path from here reaches.
  bool is_uniform = false;

  int line = 0;

  void add_result(int slot) { results.at(result_count++) = slot; }
  void add_source(int slot) { sources.at(source_count++) = slot; }
  void make_free() { issue_cycles = latency = 0; }
};

struct Kernel {
  struct Parameter {
    int offset, bytes;
  };
  struct Constant {
    int slot;
    uint64_t bits;
  };

  std::string name;
  std::vector<Instruction> code;
  std::vector<Parameter> parameters;
  std::vector<Constant> constants;
  int slots = kSpecialRegisters;
  int parameter_bytes = 0, local_bytes = 0, shared_bytes = 0;
  int machine_registers = 0;  ///< As ptxas reports them.
  bool has_barrier = false;
};

/// Fills in each instruction's `join`.
void find_joins(std::vector<Instruction>& code);

}  // namespace ptx
