#pragma once

#include <deque>

#include "render/hairlines.h"
#include "render/picture_settings.h"
#include "render/shaded_mesh.h"
#include "sinew/scene.h"

namespace sinew {

/// Particles that get a dot of some colour, over the skin.
struct Mark {
  int body;
  std::vector<int> particles;
  Vec3d color;
  bool operator==(const Mark&) const = default;
};

inline constexpr Vec3d kPinColor{1, 0.85, 0.1};

/// Points with a colour each on the graphics card: balls, or the ends of lines.
class PointList {
 public:
  void set_balls(std::span<const Vec3f> centres, std::span<const Vec3f> tints);
  void set_lines(std::span<const Vec3f> ends, std::span<const Vec3f> tints);
  void draw_balls() const;
  void draw_lines() const;

 private:
  gl::VertexArray array_;
  gl::Buffer points_, tints_;
  int count_ = 0;
};

/// One frame of a scene on the graphics card, for any number of draws.
class SceneMeshes {
 public:
  /// A body or a collider.
  struct Figure {
    explicit Figure(Display own) : display(std::move(own)) {}

    Display display;
    std::optional<ShadedMesh> surface{display};
    double size = std::sqrt(display.whole().area());
    double spacing = 0;
    Hairlines hairlines;
    PointList balls, lines, marks;  ///< The lines are its bonds, or else its hairlines.
  };

  struct Plane {
    Pose pose;
    Vec3d normal;  ///< In its own frame.
    Vec3d color;
  };

  /// The scene and the bodies must outlive it.
  SceneMeshes(const Scene& scene, std::span<const Body> own_bodies);

  /// The snapshot must have the settings' contents().
  void show(const Snapshot& snapshot, const PictureSettings& wanted, std::vector<Mark> marks = {});

  std::deque<Figure> bodies, colliders;
  std::vector<Plane> planes;
  PictureSettings settings;
  ColorScale scale;
  Bounds<double> bounds;
  double tile = 0;  ///< The size of a square of the floor's pattern.

 private:
  void show_surface(size_t b, const BodySnapshot& now);
  void show_inside(size_t b, const BodySnapshot& now);
  void show_marks(const Snapshot& snapshot, std::vector<Mark> marks);
  void show_colliders(const Snapshot& snapshot);

  const Scene& scene_;
  std::span<const Body> bodies_;
  std::vector<Pose> poses_;  ///< The colliders' poses as they were last shown.
};

}  // namespace sinew
