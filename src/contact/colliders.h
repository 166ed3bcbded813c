#pragma once

#include "contact/collider_contact.h"
#include "model/world.h"

namespace sinew {

class Archive;

/// An obstacle that moves only as its keys say.
struct Collider {
  ConvexShape shape;
  Pose pose;
  Keyframes motion;
  double friction = 0.5;
  int number = 0;  ///< Its index among all of the scene's colliders, convex or not.
  Mesh blade;      ///< The triangles of a mesh blade.

  Pose pose_at(double time) const { return motion.moved(pose, time); }
  double distance_at(const Vec3d& point, double time = 0) const;
};

/// A scene's convex colliders, and their contact with the particles.
class Colliders {
 public:
  Colliders(const World& world, const State& state, std::vector<Collider> colliders);

  const std::vector<Collider>& list() const { return list_; }
  const ColliderContact& contact() const { return contact_; }

  /// `number` is an index among all of the scene's colliders. If that one is not convex, nothing happens.
  void set_friction(int number, double friction) {
    for (Collider& collider : list_) {
      if (collider.number == number) collider.friction = friction;
    }
    has_changed_ = true;
  }

  void set_motion(int number, const Keyframes& motion) {
    for (Collider& collider : list_) {
      if (collider.number == number) collider.motion = motion;
    }
  }

  /// Lets particles that overlap a collider at these positions be eased out of it, as at the start of a
  /// scene.
  void allow_overlaps(const World& world, std::span<const Vec3d> positions, double time);

  /// `easing`, from 0 to 1, is how far the step goes in parting what began too close.
  void begin_step(double begin, double end, const ContactInertia& inertia, float easing = 1);

  /// Makes a solved step's moves safe to take.
  void project(Records<Vec3f> moves, Field<float> is_free, Field<float> disturbed);

  void end_step(Records<Vec3f> moves, Field<float> disturbed);

  void persist(Archive& archive);

  /// Pushes drawn vertices out of the colliders, as those stand at the end of the last step.
  void lift(Field<Vec3f> vertices, const int* roots, int count);

 private:
  Device& device_;
  const ChunkOrder& simulated_;
  Storage storage_;
  std::vector<Collider> list_;
  Buffer<MovingCollider> moving_;
  ColliderContact contact_;
  bool has_changed_ = false;      ///< The device's copy of the colliders is out of date.
  std::array<double, 2> step_{};  ///< When the last step began and ended.
};

}  // namespace sinew
