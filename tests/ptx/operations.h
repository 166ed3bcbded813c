// What each instruction does, after NVIDIA's "Parallel Thread Execution ISA". Only those that nvcc emits for
// Sinew are here, and a null Operation stands for any other.
#pragma once

#include <algorithm>

#include "program.h"

namespace ptx {

/// An instruction's name in parts, as in {"mul", "wide", "s32"}.
struct Opcode {
  std::vector<std::string> parts;

  const std::string& name() const { return parts.front(); }
  const std::string& type() const { return parts.back(); }
  bool has(const char* part) const { return std::ranges::count(parts, part) > 0; }
};

/// It also sets the instruction's costs.
Operation arithmetic_operation(const Opcode& opcode, Instruction& instruction);
Operation conversion(const Opcode& opcode, bool has_wide_source);
Operation join_halves();
Operation split_halves();

Operation load_operation(bool is_constant_parameter);
Operation store_operation();
Operation atomic_operation(const Opcode& opcode);
Operation shuffle_operation(const Opcode& opcode);

/// The call of cudaGraphSetConditional.
Operation set_conditional_operation();

}  // namespace ptx
