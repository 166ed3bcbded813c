// The edits that take more than one key. None of these changes anything: an Editor applies what they return.
#pragma once

#include "viewer/session/editor.h"

namespace sinew {

/// What can be selected. The copies of a body are one object.
struct Object {
  enum class Kind { world, body, collider };
  Kind kind = Kind::world;
  int index = 0;  ///< The index in the scene file's list of bodies, or of colliders.

  /// The Object that the next body or collider to be added will be.
  static Object next(const Scene& scene, Kind kind);

  bool operator==(const Object&) const = default;
  bool is_body() const { return kind == Kind::body; }
  bool is_in(const Scene& scene) const;

  /// As in "bodies.2".
  std::string key() const { return fmt::format("{}.{}", is_body() ? "bodies" : "colliders", index); }
  JsonNode node(const SceneFile& file) const {
    return file.root()[is_body() ? "bodies" : "colliders"].items().at(index);
  }
  /// The index of this body's first copy in `scene.bodies`.
  int first_copy(const Scene& scene) const;
  const Pose& pose(const Scene& scene) const {
    return is_body() ? scene.bodies[first_copy(scene)].pose : scene.colliders[index].pose;
  }
  const Shape& shape(const Scene& scene) const {
    return is_body() ? scene.bodies[first_copy(scene)].shape : scene.colliders[index].shape;
  }
};

/// Scales an object along its own axes, and turns it, both about a pivot, and then moves it.
struct Placement {
  Vec3d pivot{};
  Vec3d scale{1, 1, 1};
  Mat3d turn = Mat3d::identity();
  Vec3d move{};

  /// The affine map that the placement applies to an object with this pose. The matrix is not a rotation if
  /// it scales.
  Pose map_for(const Pose& pose) const;
};

std::string json_vector(const Vec3d& vector);

/// The Euler angles of a rotation, in degrees. It is the inverse of rotation_from_degrees().
Vec3d degrees_of(const Mat3d& rotation);

/// Whether an object can be scaled non-uniformly. A sphere cannot, and nor can the boxes and paint on a body.
bool can_stretch(const Scene& scene, Object object);

/// Pins, regions, forces and attachments go with a body, and it keeps about as many particles.
Edit placing(const Editor& editor, Object object, const Placement& placement);

/// Removes an object and its attachments, and frees the pins that follow it. Other objects keep their default
/// names and colours.
Edit removing(const Editor& editor, Object object);

Edit renaming(const Editor& editor, Object object, const std::string& name);

/// `members` are the keys of a new body or collider, but for its name, as JSON with no braces.
Edit adding(const Scene& scene, Object::Kind kind, const std::string& stem, const std::string& members);

Edit setting_material(const Scene& scene, Object body, int region, const MaterialSettings& material);

/// Attaches the particles of `first` that start in or near the bounds of `second` to that body.
Edit attaching(const Scene& scene, const Body& first, const Body& second);

// These take one of the session's bodies, and dabs around its rest positions in world space. Its copies are
// painted too.
Edit painting_pins(const Session& session, int b, const Dab& dab);
/// Region 0 stands for a new one, which starts with the body's material.
Edit painting_region(const Session& session, int b, int region, std::span<const Dab> dabs);

}  // namespace sinew
