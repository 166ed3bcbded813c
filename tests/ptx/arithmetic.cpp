#include <cmath>
#include <limits>
#include <map>
#include <utility>

#include "operations.h"
#include "warp.h"

namespace ptx {
namespace {

using Table = std::map<std::string, Operation>;

template <class Function, class Result, class... Sources>
Operation for_each_lane(Result (Function::* /*signature*/)(Sources...) const) {
  return [](Warp& warp, const Instruction& instruction, Mask chosen) {
    [&]<size_t... k>(std::index_sequence<k...>) {
      const auto slots = instruction.sources;
      warp.write<Result>(instruction.results[0], chosen,
                         [&](int lane) { return Function{}(warp.read<Sources>(slots[k], lane)...); });
    }
    (std::index_sequence_for<Sources...>{});
  };
}

/// The operation that applies a function to each lane. Its signature gives the types of the registers.
template <class Function>
Operation lanewise(Function /*function*/) {
  return for_each_lane(&Function::operator());
}

/// Looks for the name with each of its modifiers, as in "mul.wide", and then by itself.
Operation look_up(const Table& table, const Opcode& opcode) {
  for (const std::string& part : opcode.parts) {
    if (const auto found = table.find(opcode.name() + "." + part); found != table.end()) return found->second;
  }
  const auto found = table.find(opcode.name());
  return found == table.end() ? nullptr : found->second;
}

/// Calls `make` with a value of the integer type that has this name.
template <class Make>
Operation for_integer(const std::string& type, Make make) {
  if (type[0] == 'f') return nullptr;
  const bool is_signed = type[0] == 's';
  if (type.ends_with("64")) return is_signed ? make(int64_t{}) : make(uint64_t{});
  if (type.ends_with("32")) return is_signed ? make(int32_t{}) : make(uint32_t{});
  if (type.ends_with("16")) return is_signed ? make(int16_t{}) : make(uint16_t{});
  return is_signed ? make(int8_t{}) : make(uint8_t{});
}

template <class U>
U lowest_bits(uint32_t count) {
  return count >= 8 * sizeof(U) ? ~U{0} : (U{1} << count) - 1;
}

template <class T>
Table integer_operations() {
  using U = BitsOf<T>;  // Unsigned arithmetic wraps, as the GPU's does.
  using Twice = std::conditional_t<std::is_signed_v<T>, std::conditional_t<sizeof(T) == 2, int32_t, int64_t>,
                                   std::conditional_t<sizeof(T) == 2, uint32_t, uint64_t>>;
  static constexpr uint32_t kBits = 8 * sizeof(T);
  Table table{
      {"mov", lanewise([](T a) { return a; })},
      {"add", lanewise([](T a, T b) -> T { return U(a) + U(b); })},
      {"sub", lanewise([](T a, T b) -> T { return U(a) - U(b); })},
      {"neg", lanewise([](T a) -> T { return -U(a); })},
      {"abs", lanewise([](T a) -> T { return std::cmp_less(a, 0) ? -U(a) : U(a); })},
      {"mul.lo", lanewise([](T a, T b) -> T { return U(a) * U(b); })},
      {"mad.lo", lanewise([](T a, T b, T c) -> T { return U(a) * U(b) + U(c); })},
      // Idle lanes hold anything, so these two must not trap.
      {"div", lanewise([](T a, T b) -> T { return b == 0 || std::cmp_equal(b, -1) ? T(-U(a)) : a / b; })},
      {"rem", lanewise([](T a, T b) -> T { return b == 0 || std::cmp_equal(b, -1) ? 0 : a % b; })},
      {"min", lanewise([](T a, T b) -> T { return std::min(a, b); })},
      {"max", lanewise([](T a, T b) -> T { return std::max(a, b); })},
      {"and", lanewise([](T a, T b) -> T { return a & b; })},
      {"or", lanewise([](T a, T b) -> T { return a | b; })},
      {"xor", lanewise([](T a, T b) -> T { return a ^ b; })},
      {"not", lanewise([](T a) -> T { return ~a; })},
      {"shl", lanewise([](T a, uint32_t by) -> T { return by >= kBits ? 0 : U(a) << by; })},
      {"shr", lanewise([](T a, uint32_t by) -> T {
         return by < kBits ? a >> by : std::cmp_less(a, 0) ? -1 : 0;
       })},
      {"bfi", lanewise([](T field, T into, uint32_t at, uint32_t size) -> T {
         const U kept = at < kBits ? lowest_bits<U>(size) << at : 0;
         return (U(into) & ~kept) | (U(field) << (at % kBits) & kept);
       })},
      {"selp", lanewise([](T a, T b, bool takes_a) { return takes_a ? a : b; })},
      {"setp.eq", lanewise([](T a, T b) { return a == b; })},
      {"setp.ne", lanewise([](T a, T b) { return a != b; })},
      {"setp.lt", lanewise([](T a, T b) { return a < b; })},
      {"setp.le", lanewise([](T a, T b) { return a <= b; })},
      {"setp.gt", lanewise([](T a, T b) { return a > b; })},
      {"setp.ge", lanewise([](T a, T b) { return a >= b; })},
  };
  if constexpr (sizeof(T) < 8) {
    table["mul.wide"] = lanewise([](T a, T b) { return Twice(a) * Twice(b); });
    table["mad.wide"] =
        lanewise([](T a, T b, Twice c) -> Twice { return BitsOf<Twice>(Twice(a) * Twice(b)) + c; });
    table["mul.hi"] = lanewise([](T a, T b) -> T { return Twice(a) * Twice(b) >> kBits; });
  }
  if constexpr (std::is_unsigned_v<T>) {
    table["bfe"] = lanewise(
        [](T a, uint32_t at, uint32_t size) -> T { return at < kBits ? a >> at & lowest_bits<U>(size) : 0; });
  }
  if constexpr (std::is_same_v<T, uint32_t>) {
    table["clz"] = lanewise([](T a) -> T { return std::countl_zero(a); });
    table["popc"] = lanewise([](T a) -> T { return std::popcount(a); });
    table["bfind.shiftamt"] = lanewise([](T a) -> T { return a == 0 ? -1 : std::countl_zero(a); });
    table["brev"] = lanewise([](T a) {
      T reversed = 0;
      for (int bit = 0; bit < 32; ++bit) reversed |= (a >> bit & 1) << (31 - bit);
      return reversed;
    });
    table["prmt.b32"] = lanewise([](T low, T high, T selectors) {
      T picked = 0;
      for (int k = 0; k < 4; ++k, selectors >>= 4) {
        const auto byte = static_cast<uint8_t>((uint64_t{high} << 32 | low) >> 8 * (selectors & 7));
        picked |= T((selectors & 8) == 0 ? byte : byte < 128 ? 0 : 255) << 8 * k;
      }
      return picked;
    });
  }
  return table;
}

float fma_rounded_down(float a, float b, float c) {
  const long double exact = static_cast<long double>(a) * b + c;
  const auto nearest = static_cast<float>(exact);
  return nearest > exact ? std::nextafter(nearest, -std::numeric_limits<float>::infinity()) : nearest;
}

/// The approximate instructions give the rounded result here, which is within their stated error.
Operation float_operation(const Opcode& opcode) {
  static const Table table{
      {"mov", lanewise([](uint32_t a) { return a; })},
      {"selp", lanewise([](uint32_t a, uint32_t b, bool takes_a) { return takes_a ? a : b; })},
      {"add", lanewise([](float a, float b) { return a + b; })},
      {"sub", lanewise([](float a, float b) { return a - b; })},
      {"mul", lanewise([](float a, float b) { return a * b; })},
      {"div", lanewise([](float a, float b) { return a / b; })},
      {"fma.rn", lanewise([](float a, float b, float c) { return std::fma(a, b, c); })},
      {"fma.rm", lanewise([](float a, float b, float c) { return fma_rounded_down(a, b, c); })},
      {"rcp", lanewise([](float a) { return 1 / a; })},
      {"sqrt", lanewise([](float a) { return std::sqrt(a); })},
      {"ex2", lanewise([](float a) { return std::exp2(a); })},
      {"neg", lanewise([](float a) { return -a; })},
      {"abs", lanewise([](float a) { return std::abs(a); })},
      {"min", lanewise([](float a, float b) { return std::isnan(a) || b < a ? b : a; })},
      {"max", lanewise([](float a, float b) { return std::isnan(a) || b > a ? b : a; })},
      {"copysign", lanewise([](float sign, float a) { return std::copysign(a, sign); })},
      {"setp.eq", lanewise([](float a, float b) { return a == b; })},
      {"setp.ne", lanewise([](float a, float b) { return a < b || a > b; })},
      {"setp.lt", lanewise([](float a, float b) { return a < b; })},
      {"setp.le", lanewise([](float a, float b) { return a <= b; })},
      {"setp.gt", lanewise([](float a, float b) { return a > b; })},
      {"setp.ge", lanewise([](float a, float b) { return a >= b; })},
      {"setp.equ", lanewise([](float a, float b) { return !(a < b || a > b); })},
      {"setp.neu", lanewise([](float a, float b) { return a != b; })},
      {"setp.ltu", lanewise([](float a, float b) { return !(a >= b); })},
      {"setp.leu", lanewise([](float a, float b) { return !(a > b); })},
      {"setp.gtu", lanewise([](float a, float b) { return !(a <= b); })},
      {"setp.geu", lanewise([](float a, float b) { return !(a < b); })},
      {"setp.nan", lanewise([](float a, float b) { return std::isunordered(a, b); })},
      {"setp.num", lanewise([](float a, float b) { return !std::isunordered(a, b); })},
  };
  const bool rounds_oddly =
      opcode.has("rz") || opcode.has("rp") || (opcode.has("rm") && opcode.name() != "fma");
  return rounds_oddly || opcode.has("sat") || opcode.has("NaN") ? nullptr : look_up(table, opcode);
}

template <class Function>
Operation on_predicates(Function /*function*/) {
  return [](Warp& warp, const Instruction& instruction, Mask chosen) {
    warp.write_predicate(
        instruction.results[0], chosen,
        Function{}(warp.predicates[instruction.sources[0]], warp.predicates[instruction.sources[1]]));
  };
}

Operation predicate_operation(const Opcode& opcode) {
  static const Table table{{"and", on_predicates(std::bit_and<Mask>())},
                           {"or", on_predicates(std::bit_or<Mask>())},
                           {"xor", on_predicates(std::bit_xor<Mask>())},
                           {"not", on_predicates([](Mask a, Mask) { return ~a; })},
                           {"mov", on_predicates([](Mask a, Mask) { return a; })}};
  return look_up(table, opcode);
}

/// Division and roots become several machine instructions. Moves and signs become none.
void set_costs(const Opcode& opcode, Instruction& instruction) {
  static const std::map<std::string, std::pair<int, int>> of_floats{
      {"div", {9, 55}}, {"rcp", {7, 45}}, {"sqrt", {8, 50}}, {"ex2", {1, 20}},
      {"neg", {0, 0}},  {"abs", {0, 0}},  {"mov", {0, 0}}};
  static const std::map<std::string, std::pair<int, int>> of_others{
      {"div", {20, 100}}, {"rem", {20, 100}}, {"mov", {0, 0}}};
  const auto& costs = opcode.type() == "f32" ? of_floats : of_others;
  if (const auto found = costs.find(opcode.name()); found != costs.end())
    std::tie(instruction.issue_cycles, instruction.latency) = found->second;
}

template <class T>
T saturated(float value) {
  using Limits = std::numeric_limits<T>;
  if (std::isnan(value)) return 0;
  if (value >= static_cast<float>(Limits::max())) return Limits::max();
  return value <= static_cast<float>(Limits::min()) ? Limits::min() : static_cast<T>(value);
}

}  // namespace

Operation arithmetic_operation(const Opcode& opcode, Instruction& instruction) {
  set_costs(opcode, instruction);
  if (opcode.name() == "setp" && instruction.source_count != 2) return nullptr;
  if (opcode.type() == "pred") return predicate_operation(opcode);
  if (opcode.type() == "f32") return float_operation(opcode);
  return for_integer(opcode.type(), [&]<class T>(T) -> Operation {
    if constexpr (sizeof(T) == 1) {
      return nullptr;
    } else {
      static const Table table = integer_operations<T>();
      return look_up(table, opcode);
    }
  });
}

Operation conversion(const Opcode& opcode, bool has_wide_source) {
  static const Table among_floats{
      {"cvt.sat", lanewise([](float a) { return a > 0 ? std::min(a, 1.0F) : 0.0F; })},
      {"cvt.rmi", lanewise([](float a) { return std::floor(a); })},
      {"cvt.rni", lanewise([](float a) { return std::nearbyint(a); })},
      {"cvt.rzi", lanewise([](float a) { return std::trunc(a); })}};
  const std::string& from = opcode.type();
  const std::string& to = opcode.parts[opcode.parts.size() - 2];
  if (from == "f32" && to == "f32") return look_up(among_floats, opcode);
  if (from == "f32" && opcode.has("rzi"))
    return for_integer(to, []<class T>(T) { return lanewise([](float a) { return saturated<T>(a); }); });
  if (to == "f32" && opcode.has("rn"))
    return for_integer(from, []<class T>(T) { return lanewise([](T a) { return static_cast<float>(a); }); });
  if (opcode.has("sat")) return nullptr;
  return for_integer(to, [&]<class To>(To) {
    return for_integer(from, [&]<class From>(From) {
      return has_wide_source ? lanewise([](uint64_t a) { return To(From(a)); })
                             : lanewise([](uint32_t a) { return To(From(a)); });
    });
  });
}

Operation join_halves() {
  return lanewise([](uint32_t low, uint32_t high) { return uint64_t{high} << 32 | low; });
}

Operation split_halves() {
  return [](Warp& warp, const Instruction& instruction, Mask chosen) {
    for (const int half : {0, 1}) {
      warp.write<uint32_t>(instruction.results[half], chosen, [&](int lane) {
        return static_cast<uint32_t>(warp.read<uint64_t>(instruction.sources[0], lane) >> 32 * half);
      });
    }
  };
}

}  // namespace ptx
