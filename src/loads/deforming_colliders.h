#pragma once

#include <map>

#include "exec/launch.h"
#include "model/world.h"

namespace sinew {

/// Sets the moves that take a collider's vertices to a blend of two poses.
struct MoveToPose {
  static constexpr const char* kName = "collider pose";
  static constexpr StepStage kStage = StepStage::forces;
  State state;
  Records<Vec3f> move;
  int first;
  Records<Vec3f> before, after;  ///< In the collider's own frame.
  float blend;
  Mat3f rotation;
  TwoFloats<Vec3f> position;

  template <class T>
  SINEW_FN void operator()(Lanes<T> own) const {
    const Lanes<T> i{first + own.first};
    const Vec3<T> local = before[own] + (after[own] - before[own]) * blend;
    move.set(i, (as<T>(rotation) * local + (as<T>(position.high) - state.position[i])) +
                    (as<T>(position.low) - state.position_low[i]));
  }
};

/// The mesh colliders that change shape. The host poses each at the end of every frame, and at least 60 times
/// a second. Steps go in straight lines between those poses.
class DeformingColliders {
 public:
  DeformingColliders(const World& world, const State& state);

  /// Poses the colliders for a frame, within which the other functions' times must lie. Throws InputError if
  /// a pose is not finite.
  void begin_frame(double begin, double end);

  /// Whether any collider changes shape in this frame.
  bool are_changing() const;

  /// Overwrites the moves of the colliders' vertices, for a step that ends at this time.
  void move_to(double time, Records<Vec3f> move) const;

  /// Where any mesh collider's vertices are in the world.
  std::vector<Vec3d> vertices(int body, double time) const;

  /// travel() bounds how far a body's vertices go in its own frame, and radius() bounds their distance from
  /// its origin. Both are zero for a body that does not change shape.
  double travel(int body, double duration) const;
  double radius(int body) const { return tracks_.contains(body) ? tracks_.at(body).radius : 0; }

 private:
  struct Track {
    std::vector<std::vector<Vec3d>> poses;  ///< Evenly spaced over the frame.
    Buffer<float> on_device;
    double speed = 0;
    double radius = 0;
  };

  /// Returns the last pose before a time, and the fraction of the way from it to the next.
  std::pair<int, double> locate(double time) const;

  const World& world_;
  State state_;
  std::map<int, Track> tracks_;  ///< By body.
  double begin_ = 0, end_ = -1;
  int intervals_ = 1;
};

}  // namespace sinew
