#pragma once

#include <map>

#include "model/world.h"
#include "sinew/scene.h"

namespace sinew {

class Archive;

/// The motions that a program has given colliders and pins, in place of their keys. It keeps the world's pins
/// in step with them.
class Steering {
 public:
  /// A body and one of its pins, or −1 and a collider.
  using Handle = std::pair<int, int>;

  /// Throws InputError, and then changes nothing.
  void steer(Handle handle, const Key& goal, double now, const Scene& scene, World& world);

  const Keyframes& motion_of(int collider, const Scene& scene) const;

  /// Gives all their own keys back.
  void let_go(World& world);
  /// Call when a body has been given other pins.
  void after_new_pins(int body, World& world);

  /// Returns whether it has restored any motion. Nothing may be steered before that.
  bool persist(Archive& archive, const Scene& scene, World& world);

 private:
  struct Track {
    Keyframes own, steered;
  };

  static bool exists(Handle handle, const Scene& scene, const World& world);
  static void move_pins(Handle handle, const Keyframes& motion, World& world);
  Track& track_of(Handle handle, const Scene& scene, const World& world);

  std::map<Handle, Track> tracks_;
};

}  // namespace sinew
