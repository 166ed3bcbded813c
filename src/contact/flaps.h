// A torn triangle of cloth takes no part in contact, but what is left of it is drawn, as flaps up to the line
// of the tear. So for the surfels of solids, each whole triangle beside it is widened to cover its flap.
#pragma once

#include "contact/pair_geometry.h"
#include "contact/primitives.h"
#include "exec/field.h"

namespace sinew {

/// How far a triangle is widened. Its barycentric weights may go down to minus `widths`.
template <class T>
struct Flaps {
  Vec3<T> widths;  ///< Beyond the edge opposite each of a pair's last three vertices.

  /// Moves a pair's last three vertices to the corners of the widened triangle. It does the same for moves.
  SINEW_FN void widen(PairVertices<T>& pair) const {
    const Vec3<T> shift = pair.at[1] * widths.x + pair.at[2] * widths.y + pair.at[3] * widths.z;
    SINEW_UNROLL
    for (int k = 1; k < 4; ++k) pair.at[k] = pair.at[k] * scale() - shift;
  }

  /// Turns barycentric weights in the widened triangle into those of the true one.
  SINEW_FN Vec3<T> true_weights(const Vec3<T>& weights) const { return weights * scale() - widths; }

 private:
  SINEW_FN T scale() const { return 1.0F + widths.x + widths.y + widths.z; }
};

/// Flaps::widths for each of Primitives::triangles. It is empty while no cloth is torn, or if there is no
/// solid.
struct FlapTable {
  int count = 0;
  Field<Vec3f> widths;
};

/// Returns Flaps::widths, which are zero unless the triangle borders a tear in cloth.
Vec3f flap_widths(const World& world, const Primitive& triangle);

/// Returns a bound on how far a widened triangle reaches beyond the true one, in metres.
double flap_reach(const World& world, const Primitive& triangle);

}  // namespace sinew
