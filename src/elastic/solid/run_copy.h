#pragma once

#include "exec/launch.h"
#include "model/particles.h"

namespace sinew {

/// A vector for each particle, with a copy in planes for the rows that are runs. Some twenty rows read each
/// vector, and SIMD lanes would shuffle its record every time. A single lane reads the records, so a GPU
/// keeps no copy.
struct WithRunCopy {
  Records<Vec3f> records;
  Planes<Vec3f> copy;

  template <template <class> class Index, class T>
  SINEW_FN Vec3<T> operator[](Index<T> j) const {
    if constexpr (kWidth<T> != 1 && std::is_same_v<Index<T>, Shifted<T>>) {
      return copy[j];
    } else {
      return records[j];
    }
  }
};

struct CopyForRuns : WithRunCopy {
  static constexpr const char* kName = "copy for runs";
  static constexpr StepStage kStage = StepStage::forces;
  Particles particles;

  template <class T>
  SINEW_FN bool skips(Lanes<T> i) const {
    return particles.body(i).is_idle;
  }

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    copy.set(i, records[i]);
  }
};

}  // namespace sinew
