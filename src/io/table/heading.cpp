#include "io/table/heading.h"

#include <map>

#include "base/text.h"

namespace sinew {
namespace {

bool mentions_any(const std::string& text, std::string_view words) {
  return std::ranges::any_of(split(words, " "),
                             [&](std::string_view word) { return text.find(word) != std::string::npos; });
}

/// A letter with an accent is spelt differently by each encoding, so most words here stop short of those.
Heading::Quantity quantity_in(const std::string& text) {
  using enum Heading::Quantity;
  if (mentions_any(text, "stress spannung contrainte tensi\u00F3 tensi\xF3 esfuerzo sigma \u03C3") ||
      (mentions_any(text, "tension") && !mentions_any(text, "extension strain")))
    return stress;
  if (mentions_any(text, "stretch streckung lambda \u03BB")) return stretch;
  if (mentions_any(text, "strain dehnung stauchung formation deformaci epsilon \u03B5")) return strain;
  return mentions_any(text, "elongation allongement") && mentions_any(text, "%") ? strain : other;
}

std::string bracketed_in(const std::string& text) {
  const size_t opening = text.find_last_of("([");
  return opening == std::string::npos ? "" : unit_in(text.substr(opening));
}

/// Finds a unit of the quantity, as in "stress (MPa)", "stress/MPa", "stress_kPa" and "strain in %".
std::string known_unit_in(const std::string& text, Heading::Quantity quantity) {
  constexpr size_t kLongestUnit = 20;
  if (std::string unit = bracketed_in(text); !unit.empty() && factor_of(unit, quantity)) return unit;
  for (size_t start = text.size() - std::min(text.size(), kLongestUnit); start < text.size(); ++start) {
    const bool begins_word =
        text[start] == '%' ||
        (start > 0 && std::string_view(" _/,:-").find(text[start - 1]) != std::string_view::npos);
    std::string ending = unit_in(text.substr(start));
    if (begins_word && ending != "1" && !ending.empty() && factor_of(ending, quantity)) return ending;
  }
  for (const std::string_view word : split(text, " _/,:-()[]")) {
    if (word.size() > 1 && factor_of(std::string(word), quantity)) return std::string(word);
  }
  return "";
}

}  // namespace

Heading::Heading(std::string_view given, std::string_view below) {
  const std::string text = lower_case(given), unit_below = unit_in(below);
  const auto is_below = [&](Quantity kind) { return !unit_below.empty() && factor_of(unit_below, kind); };
  quantity = quantity_in(text);
  // Some machines head a stress as a force, and only its unit tells.
  if (quantity == Quantity::other && mentions_any(text, "force kraft load fuerza") &&
      (is_below(Quantity::stress) || !known_unit_in(text, Quantity::stress).empty()))
    quantity = Quantity::stress;
  if (quantity == Quantity::other) return;

  is_true = mentions_any(text, "true cauchy log hencky wahr vrai real");
  is_aside = mentions_any(text, "transv lateral shear rate plastic quer");
  is_compression = mentions_any(text, "compres druck stauch");
  unit = known_unit_in(text, quantity);
  // Brackets may hold a remark, or a unit that is not known.
  const bool is_remark =
      is_below(quantity) ||
      mentions_any(
          bracketed_in(text),
          "nominal eng true cauchy log axial displacement extens strain compres \u03C3 \u03B5 \u03BB");
  if (unit.empty() && !is_remark) unit = bracketed_in(text);
  // A power of ten may scale the numbers or the unit, so it is kept to be refused.
  for (const std::string_view word : split(text, " ()[]")) {
    if (mentions_any(std::string(word), "10^ 10- 10\u00B3 10\u207B 10e x10 \u00D710 *10 1e 1000"))
      unit = word;
  }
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
                                                      {"kn/mm2", 1e9},
                                                      {"n/cm2", 1e4},
                                                      {"kgf/mm2", 9806650.0},
                                                      {"lbf/in2", 6894.757},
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
                                                    {"\u2030", 1e-3},
                                                    {"\u00B5m/m", 1e-6},
                                                    {"microstrain", 1e-6}};
  const auto& known = quantity == Heading::Quantity::stress ? stresses : ratios;
  const auto found = known.find(unit);
  return found == known.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace sinew
