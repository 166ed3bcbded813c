// Materials from measurements. docs/fitting.md describes the tables.
#pragma once

#include <filesystem>
#include <vector>

#include "sinew/material.h"

namespace sinew {

/// What was measured while a bar was pulled or pushed.
struct TensileTest {
  struct Point {
    double stretch;
    double stress;  ///< Force over the first area, in Pa.
  };
  std::string source;  ///< Its file, for messages.
  std::vector<Point> points;
  std::vector<std::string> notes;     ///< How its table was read, and what of that was left out.
  std::vector<std::string> warnings;  ///< Where its table could have been meant otherwise.
};

/// Reads a table as a testing machine or a spreadsheet saves it. Throws InputError if that is wrong or
/// ambiguous.
TensileTest read_tensile_test(const std::filesystem::path& path);

/// A material of the `stretch` law, whose basis has weights that add up to 1.
struct MaterialFit {
  double s0 = 0;
  Basis basis;
  /// The errors are parts of the test's highest stress. The mean is a root mean square.
  double mean_error = 0, worst_error = 0;

  /// Changes the material's elastic law, and nothing else.
  MaterialSettings applied_to(MaterialSettings material) const;

  /// A scene's `material` object.
  std::string json() const;
  /// One sentence, with the errors.
  std::string summary() const;
  /// What the user has to know if the fit is poor, or else nothing.
  std::string warning() const;
};

/// The sum of a few basis functions, with no negative weight, that follows the test best. Throws InputError
/// if none does at all.
MaterialFit fit_material(const TensileTest& test);

}  // namespace sinew
