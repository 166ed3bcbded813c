// A field shows a number over a bar. Dragging it changes the number, and a click lets one be typed, which
// counts only once it has been entered.
#pragma once

#include <string>

#include "sinew/vectors.h"

namespace sinew {

/// What dragging across a field covers. Any number may be typed.
struct Dial {
  double low, high;
  bool is_logarithmic = false;
  bool has_ends = true;  ///< A dial without ends has no bar, and can be dragged beyond its range.
  bool waits = false;    ///< A drag counts only when it is let go.
};

// These return true if the value has changed.
bool edit_number(const char* label, double& value, const Dial& dial);
bool edit_vector(const char* label, Vec3d& vector, const Dial& dial);

/// What was wrong with something typed since the last call, if anything.
std::string take_typing_error();

}  // namespace sinew
