// The edits that take more than one key. None of these changes anything: an Editor applies what they return.
#pragma once

#include "viewer/session/editor.h"

namespace sinew {

/// What can be selected. The copies of a body are one object.
struct Object {
  enum class Kind { world, body, collider };
  Kind kind = Kind::world;
  int index = 0;  ///< In the file's list.

  /// What a new body or collider will be.
  static Object next(const Scene& scene, Kind kind);

  bool operator==(const Object&) const = default;
  bool is_body() const { return kind == Kind::body; }
  bool is_in(const Scene& scene) const;

  /// As in "bodies.2".
  std::string key() const { return fmt::format("{}.{}", is_body() ? "bodies" : "colliders", index); }
  JsonNode node(const SceneFile& file) const {
    return file.root()[is_body() ? "bodies" : "colliders"].items().at(index);
  }
  /// Among the scene's bodies.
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

  /// What it does to the points of an object with this pose. The matrix is not a rotation if it scales.
  Pose map_for(const Pose& pose) const;
};

std::string json_vector(const Vec3d& vector);

/// The angles that rotation_from_degrees() makes this of.
Vec3d degrees_of(const Mat3d& rotation);

/// A sphere cannot be stretched, and nor can the boxes and paint on a body.
bool can_stretch(const Scene& scene, Object object);

/// Pins, regions, forces and attachments go with a body, and it keeps about as many particles.
Edit placing(const Editor& editor, Object object, const Placement& placement);

/// The others keep their names and colours, and what was tied to it is let go.
Edit removing(const Editor& editor, Object object);

Edit renaming(const Editor& editor, Object object, const std::string& name);

/// `members` are the keys of a new body or collider, but for its name, as JSON with no braces.
Edit adding(const Scene& scene, Object::Kind kind, const std::string& stem, const std::string& members);

Edit setting_material(const Scene& scene, Object body, int region, const MaterialSettings& material);

/// Ties the part of a body that starts near another to that.
Edit attaching(const Scene& scene, const Body& first, const Body& second);

// These take one of the session's bodies, and dabs around its rest positions in world space. Its copies are
// painted too.
Edit painting_pins(const Session& session, int b, const Dab& dab);
/// Region 0 stands for a new one, which starts with the body's material.
Edit painting_region(const Session& session, int b, int region, std::span<const Dab> dabs);

}  // namespace sinew
