#pragma once

#include <map>
#include <string_view>

#include "operations.h"

namespace ptx {

using Words = std::vector<std::string>;

/// The parts of a text between any of these characters, without empty ones.
Words split(std::string_view text, std::string_view separators);

/// Builds one kernel from its statements. It throws std::runtime_error at any that it does not know.
class Decoder {
 public:
  /// `shared_variables` are the declarations outside any kernel, by the name that they declare.
  explicit Decoder(const std::map<std::string, Words>& shared_variables)
      : shared_variables_(shared_variables) {}

  /// Takes a declaration or an instruction, with any labels before it, and without its semicolon.
  void add(std::string_view statement, int line);
  void add_parameter(const Words& declaration);
  Kernel finish();

 private:
  struct Register {
    int slot = -1;
    int bits = 0;
  };

  void declare(const Words& words);
  int place_variable(const Words& declaration, int& top);
  Register find_register(const std::string& name);
  int slot_of(const std::string& operand);
  int slot_of_constant(uint64_t bits);

  void decode(const Opcode& opcode, std::string_view text, Instruction& instruction);
  void decode_access(const Opcode& opcode, const Words& operands, Instruction& instruction);
  bool decode_address(const Opcode& opcode, const std::string& address, Instruction& instruction);
  void add_operands(const Words& operands, size_t results, Instruction& instruction);

  const std::map<std::string, Words>& shared_variables_;
  Kernel kernel_;
  std::map<std::string, int> bits_by_name_;  ///< A family of registers, such as %r<9>, goes by "%r<".
  std::map<std::string, int> slots_;
  std::map<uint64_t, int> constants_;
  std::map<std::string, int> addresses_;  ///< Of variables, each in its own space.
  std::map<std::string, int> labels_;
  std::map<int, std::string> jumps_;
};

}  // namespace ptx
