#include "io/table/heading.h"

#include <map>

#include "base/text.h"

namespace sinew {
namespace {

bool mentions_any(const std::string& text, std::string_view words) {
  return std::ranges::any_of(split(words, " "),
                             [&](std::string_view word) { return text.find(word) != std::string::npos; });
}

}  // namespace

Heading::Heading(std::string_view given) {
  const std::string text = lower_case(given);
  // A letter with an accent is spelt differently by each encoding, so the words here stop short of those.
  quantity = mentions_any(text, "stress spannung contrainte tensi\u00F3 tension esfuerzo sigma \u03C3") &&
                     !mentions_any(text, "extension")
                 ? Quantity::stress
             : mentions_any(text, "stretch streckung lambda \u03BB") ? Quantity::stretch
             : mentions_any(text, "strain dehnung formation deformaci epsilon \u03B5") ||
                     (mentions_any(text, "elongation allongement") && mentions_any(text, "%"))
                 ? Quantity::strain
                 : Quantity::other;
  is_true = mentions_any(text, "true cauchy log hencky wahr vrai real");
  is_aside = mentions_any(text, "transv lateral shear rate plastic quer");

  const size_t opening = text.find_last_of("([");
  const std::string bracketed = opening == std::string::npos ? "" : unit_in(text.substr(opening));
  // As in "stress/MPa", "stress_kPa" and "strain in %".
  for (size_t start = text.size(); start-- > 0;) {
    const bool begins_word =
        text[start] == '%' ||
        (start > 0 && std::string_view(" _/,:-").find(text[start - 1]) != std::string_view::npos);
    const std::string ending = unit_in(text.substr(start));
    if (begins_word && ending != "1" && !ending.empty() && factor_of(ending, quantity)) unit = ending;
    if (text.size() - start > 20) break;
  }
  for (const std::string_view word : split(text, " _/,:-()[]")) {
    const std::string own(word);
    if (unit.empty() && own.size() > 1 && own != "strain" && factor_of(own, quantity)) unit = own;
  }
  // Brackets may hold a remark instead.
  const bool is_remark = mentions_any(
      bracketed, "nominal eng true cauchy log axial displacement extensometer \u03C3 \u03B5 \u03BB");
  if (factor_of(bracketed, quantity) && !bracketed.empty()) unit = bracketed;
  if (unit.empty() && !is_remark) unit = bracketed;
}

std::string unit_in(std::string_view cell) {
  std::string unit = lower_case(cell.substr(0, cell.find_first_of(")]")));
  std::erase_if(unit,
                [](char letter) { return letter == ' ' || letter == '(' || letter == '[' || letter == '^'; });
  for (const std::string_view squared : {"\u00B2", "\xB2"}) {
    if (unit.ends_with(squared)) unit.replace(unit.size() - squared.size(), squared.size(), 1, '2');
  }
  return unit;
}

std::optional<double> factor_of(const std::string& unit, Heading::Quantity quantity) {
  static const std::map<std::string, double> stresses{{"", 1},
                                                      {"pa", 1},
                                                      {"n/m2", 1},
                                                      {"kpa", 1e3},
                                                      {"kn/m2", 1e3},
                                                      {"mpa", 1e6},
                                                      {"n/mm2", 1e6},
                                                      {"gpa", 1e9},
                                                      {"n/cm2", 1e4},
                                                      {"psi", 6894.757},
                                                      {"ksi", 6894757.0},
                                                      {"kgf/cm2", 98066.5},
                                                      {"kg/cm2", 98066.5}};
  static const std::map<std::string, double> ratios{{"", 1},
                                                    {"-", 1},
                                                    {"1", 1},
                                                    {"mm/mm", 1},
                                                    {"m/m", 1},
                                                    {"in/in", 1},
                                                    {"l/l0", 1},
                                                    {"%", 0.01},
                                                    {"percent", 0.01},
                                                    {"pct", 0.01},
                                                    {"mm/m", 1e-3},
                                                    {"\u00B5m/m", 1e-6},
                                                    {"microstrain", 1e-6}};
  const auto& known = quantity == Heading::Quantity::stress ? stresses : ratios;
  const auto found = known.find(unit);
  return found == known.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace sinew
