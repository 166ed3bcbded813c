#pragma once

#include <span>

#include "fracture/pending_breaks.h"
#include "geometry/triangle_tree.h"

namespace sinew {

/// Where a body's particles were at one time, and where at a later one.
struct Paths {
  std::span<const Vec3d> from, to;
};

/// A surface that severs every bond that it sweeps.
class Blade {
 public:
  explicit Blade(Mesh mesh, const Pose& pose = {}, Keyframes motion = {});
  Blade(const Blade&) = delete;

  /// Adds the bonds that meet the blade between two times to `pending`, however fast they or the blade move.
  void sweep(const Paths& paths, double begin, double end, PendingBreaks& pending) const;

  void set_motion(const Keyframes& motion) { motion_ = motion; }
  bool moves(double begin, double end) const { return motion_.travel(begin, end, 1) > 0; }

 private:
  /// Does the sweep for paths that are straight in the blade's own frame, and given in it.
  void sweep_straight(const Paths& paths, PendingBreaks& pending) const;

  Mesh mesh_;
  TriangleTree tree_;
  Bounds<double> bounds_;
  Pose pose_;
  Keyframes motion_;
};

}  // namespace sinew
