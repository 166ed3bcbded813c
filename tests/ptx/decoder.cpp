#include "decoder.h"

#include <optional>

namespace ptx {
namespace {

constexpr std::string_view kBlank = " \t\n";

int bits_in(const std::string& type) {
  return type.ends_with("pred") ? 1 : std::stoi(type.substr(type.find_first_of("0123456789")));
}

Space space_of(const Opcode& opcode) {
  if (opcode.has("global")) return Space::global;
  if (opcode.has("local")) return Space::local;
  if (opcode.has("shared")) return Space::shared;
  return opcode.has("param") ? Space::param : Space::generic;
}

std::optional<uint64_t> number_in(const std::string& text) {
  if (text.starts_with("0f")) return std::stoull(text.substr(2), nullptr, 16);
  if (text[0] == '-' || std::isdigit(text[0]) != 0) return std::stoull(text, nullptr, 0);
  return std::nullopt;
}

}  // namespace

Words split(std::string_view text, std::string_view separators) {
  Words words;
  for (size_t begin = text.find_first_not_of(separators); begin != text.npos;) {
    const size_t end = text.find_first_of(separators, begin);
    words.emplace_back(text.substr(begin, end - begin));
    begin = text.find_first_not_of(separators, end);
  }
  return words;
}

void Decoder::add(std::string_view statement, int line) {
  // Braces only open and close scopes here, and no name is used in two scopes at once.
  statement.remove_prefix(std::min(statement.find_first_not_of("{} \t\n"), statement.size()));
  if (statement.empty()) return;
  if (statement[0] == '.') return declare(split(statement, " \t\n,"));
  const auto take_word = [&] {
    std::string word(statement.substr(0, statement.find_first_of(kBlank)));
    statement.remove_prefix(std::min(statement.find_first_not_of(kBlank, word.size()), statement.size()));
    return word;
  };
  std::string word = take_word();
  if (word.ends_with(':')) {
    labels_[word.substr(0, word.size() - 1)] = static_cast<int>(kernel_.code.size());
    return add(statement, line);
  }
  Instruction instruction{.line = line};
  if (word[0] == '@') {
    instruction.is_guard_negated = word[1] == '!';
    instruction.guard = slot_of(word.substr(instruction.is_guard_negated ? 2 : 1));
    word = take_word();
  }
  decode({split(word, ".")}, statement, instruction);
  if (!instruction.operation && instruction.kind < Instruction::Kind::fence)
    throw std::runtime_error("the interpreter does not have " + word + ", at line " + std::to_string(line));
  kernel_.code.push_back(instruction);
}

void Decoder::add_parameter(const Words& declaration) {
  const int offset = place_variable(declaration, kernel_.parameter_bytes);
  kernel_.parameters.push_back({offset, kernel_.parameter_bytes - offset});
}

Kernel Decoder::finish() {
  for (const auto& [at, label] : jumps_) kernel_.code[at].target = labels_.at(label);
  find_joins(kernel_.code);
  return std::move(kernel_);
}

void Decoder::declare(const Words& words) {
  if (words[0] == ".local") place_variable(words, kernel_.local_bytes);
  if (words[0] == ".shared") place_variable(words, kernel_.shared_bytes);
  // The arguments of a call are treated as registers.
  if (words[0] != ".reg" && words[0] != ".param") return;
  for (size_t k = 2; k < words.size(); ++k) {
    const size_t family = words[k].find('<');
    bits_by_name_[family == std::string::npos ? words[k] : words[k].substr(0, family + 1)] =
        bits_in(words[1]);
  }
}

/// Gives a variable the next place in a space whose first `top` bytes are taken.
int Decoder::place_variable(const Words& declaration, int& top) {
  const Words name_and_length = split(declaration.back(), "[]");
  const bool is_array = name_and_length.size() > 1;
  const bool has_alignment = declaration[1] == ".align";
  const int item_bytes = bits_in(declaration[has_alignment ? 3 : 1]) / 8;
  const int alignment = has_alignment ? std::stoi(declaration[2]) : item_bytes;
  const int address = (top + alignment - 1) / alignment * alignment;
  top = address + item_bytes * (is_array ? std::stoi(name_and_length[1]) : 1);
  return addresses_[name_and_length[0]] = address;
}

Decoder::Register Decoder::find_register(const std::string& name) {
  auto declared = bits_by_name_.find(name);
  if (declared == bits_by_name_.end())
    declared = bits_by_name_.find(name.substr(0, name.find_last_not_of("0123456789") + 1) + "<");
  if (declared == bits_by_name_.end()) return {};
  const auto [entry, is_new] = slots_.try_emplace(name, kernel_.slots);
  kernel_.slots += is_new ? 1 : 0;
  return {entry->second, declared->second};
}

int Decoder::slot_of_constant(uint64_t bits) {
  const auto [entry, is_new] = constants_.try_emplace(bits, kernel_.slots);
  if (is_new) kernel_.constants.push_back({kernel_.slots++, bits});
  return entry->second;
}

int Decoder::slot_of(const std::string& operand) {
  static const std::map<std::string, int> special{{"%tid.x", kThreadIndex},
                                                  {"%laneid", kLaneIndex},
                                                  {"%ctaid.x", kBlockIndex},
                                                  {"%nctaid.x", kBlockCount}};
  if (const auto number = number_in(operand)) return slot_of_constant(*number);
  if (const Register own = find_register(operand); own.slot >= 0) return own.slot;
  if (special.contains(operand)) return special.at(operand);
  if (operand == "_") return kernel_.slots++;
  if (addresses_.contains(operand)) return slot_of_constant(addresses_.at(operand));
  if (!shared_variables_.contains(operand))
    throw std::runtime_error("the interpreter does not know the operand " + operand);
  return slot_of_constant(place_variable(shared_variables_.at(operand), kernel_.shared_bytes));
}

void Decoder::add_operands(const Words& operands, size_t results, Instruction& instruction) {
  for (size_t k = 0; k < operands.size(); ++k)
    k < results ? instruction.add_result(slot_of(operands[k])) : instruction.add_source(slot_of(operands[k]));
}

void Decoder::decode(const Opcode& opcode, std::string_view text, Instruction& instruction) {
  using enum Instruction::Kind;
  const Words operands = split(text, " \t\n,{}|()");
  const std::string& name = opcode.name();
  if (name == "ld" || name == "st" || name == "atom") {
    decode_access(opcode, operands, instruction);
  } else if (name == "bra") {
    instruction.kind = branch;
    instruction.is_uniform = opcode.has("uni");
    jumps_[static_cast<int>(kernel_.code.size())] = operands[0];
  } else if (name == "ret") {
    instruction.kind = exit;
  } else if (name == "bar" && opcode.type() == "sync") {
    instruction.kind = barrier;
    kernel_.has_barrier = true;
  } else if (name == "membar") {
    instruction.kind = fence;
  } else if (name == "call" && operands[0] == "cudaGraphSetConditional") {
    add_operands({operands[1], operands[2]}, 0, instruction);
    instruction.operation = set_conditional_operation();
    instruction.issue_cycles = cycles::kL2;
  } else if (name == "shfl") {
    add_operands(operands, operands.size() - 4, instruction);
    instruction.operation = shuffle_operation(opcode);
    instruction.latency = cycles::kShared;
  } else if (name == "mov" && operands.size() == 3 && opcode.type() == "b64") {
    const bool splits = text[0] == '{';
    add_operands(operands, splits ? 2 : 1, instruction);
    instruction.operation = splits ? split_halves() : join_halves();
    instruction.make_free();
  } else if (name == "cvta") {
    add_operands(operands, 1, instruction);
    instruction.add_source(slot_of_constant(window_of(space_of(opcode))));
    instruction.operation = arithmetic_operation({{opcode.has("to") ? "sub" : "add", "u64"}}, instruction);
    instruction.make_free();
  } else if (name == "cvt") {
    add_operands(operands, 1, instruction);
    instruction.operation = conversion(opcode, find_register(operands[1]).bits == 64);
  } else if (name != "mov" || operands.size() == 2) {
    add_operands(operands, 1, instruction);
    instruction.operation = arithmetic_operation(opcode, instruction);
  }
}

/// Returns whether it is a parameter at a fixed place, which the machine has at no cost.
bool Decoder::decode_address(const Opcode& opcode, const std::string& address, Instruction& instruction) {
  const Words terms = split(address, "[]+");
  instruction.space = space_of(opcode);
  instruction.offset = terms.size() > 1 ? std::stoll(terms[1]) : 0;
  instruction.item_bytes = bits_in(opcode.type()) / 8;
  instruction.item_count = opcode.has("v4") ? 4 : opcode.has("v2") ? 2 : 1;
  instruction.is_signed = opcode.type()[0] == 's';
  if (instruction.space == Space::param && addresses_.contains(terms[0])) {
    instruction.offset += addresses_.at(terms[0]);
    return true;
  }
  instruction.has_wide_address = find_register(terms[0]).bits != 32;
  instruction.add_source(slot_of(terms[0]));
  return false;
}

void Decoder::decode_access(const Opcode& opcode, const Words& operands, Instruction& instruction) {
  if (opcode.name() == "st" && opcode.has("param"))
    return decode({{"mov", opcode.type()}}, split(operands[0], "[]+")[0] + "," + operands[1], instruction);
  const auto address =
      std::ranges::find_if(operands, [](const std::string& operand) { return operand[0] == '['; });
  const bool is_constant_parameter = decode_address(opcode, *address, instruction);
  Words items(operands.begin(), address);
  items.insert(items.end(), address + 1, operands.end());
  add_operands(items, address - operands.begin(), instruction);
  instruction.has_wide_items = instruction.item_bytes == 8 || find_register(items[0]).bits == 64;

  if (opcode.name() == "st") {
    instruction.kind = Instruction::Kind::store;
    instruction.operation = store_operation();
    return;
  }
  instruction.operation =
      opcode.name() == "atom" ? atomic_operation(opcode) : load_operation(is_constant_parameter);
  if (instruction.space == Space::param) return instruction.make_free();
  instruction.kind = Instruction::Kind::load;
}

}  // namespace ptx
