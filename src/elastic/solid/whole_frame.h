#pragma once

#include "math/svd.h"

namespace sinew {

/// Completes the F of a flat family with the directions that it lacks. A sheet's normal follows from its
/// plane. A thread takes the smallest rotation from its rest orientation.
template <class T>
SINEW_FN Mat3<T> made_whole(const Mat3<T>& f, T rank, const Mat3<T>& rest) {
  const Svd<T> svd = signed_svd(f);
  const Vec3<T> was = rest * svd.v.x;
  const Vec3<T> halfway = normalized(was + svd.u.x);
  Mat3<T> whole;
  for (int k = 0; k < 3; ++k) {
    const Vec3<T> side = across(rest[k], was);
    const Vec3<T> thread = f[k] + side - halfway * (2.0F * dot(halfway, side));
    const Vec3<T> sheet = f[k] + svd.u.z * svd.v.z[k];
    whole[k] = select(rank > 1.5F, select(rank > 2.5F, f[k], sheet), select(rank > 0.5F, thread, rest[k]));
  }
  return whole;
}

}  // namespace sinew
