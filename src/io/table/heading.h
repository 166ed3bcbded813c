#pragma once

#include <optional>
#include <string>

namespace sinew {

/// What the heading of a column says, in English, German, French or Spanish.
struct Heading {
  enum class Quantity { other, stretch, strain, stress };

  /// `below` is the cell under it, which may hold its unit.
  explicit Heading(std::string_view given, std::string_view below = "");

  Quantity quantity = Quantity::other;
  bool is_true = false;         ///< A logarithmic strain, or a stress on the present area.
  bool is_aside = false;        ///< Such as a transverse strain, or a rate.
  bool is_compression = false;  ///< Testing machines give its strain and stress as positive.
  std::string unit;  ///< In lower case, and with no spaces. It may be one that Sinew does not know.
};

/// A cell from a row of units, as a Heading would have it.
std::string unit_in(std::string_view cell);

/// What takes a unit to Pa, or to a plain ratio, if it is one of the quantity's.
std::optional<double> factor_of(const std::string& unit, Heading::Quantity quantity);

}  // namespace sinew
