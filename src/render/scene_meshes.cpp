#include "render/scene_meshes.h"

#include <set>

#include "geometry/edges.h"
#include "math/color.h"
#include "scene/camera.h"

namespace sinew {
namespace {

/// Blue where squeezed, red where stretched, and fully so at 10 %.
Vec3f tint_of(const Vec3d& color, float stretch) {
  const float strain = clamp(10 * (stretch - 1), -1.0F, 1.0F);
  const Vec3f extreme = strain < 0 ? Vec3f{0.1F, 0.3F, 0.95F} : Vec3f{0.9F, 0.05F, 0.1F};
  return as<float>(color) + (extreme - as<float>(color)) * abs(strain);
}

/// The bonds to draw, each with its lower particle index first. In cloth, only the bond law uses bonds beyond
/// the edges of the triangles.
std::vector<Line> bonds_of(const Body& body) {
  std::vector<Line> bonds;
  if (body.is_cloth() && body.material.model != "bond") {
    for (const auto& [edge, tips] : edges_of(body.shell.triangles))
      bonds.push_back({edge.first, edge.second});
    return bonds;
  }
  for (int i = 0; i < body.count(); ++i) {
    for (const int j : body.cloud.families[i]) {
      if (i < j) bonds.push_back({i, j});
    }
  }
  return bonds;
}

}  // namespace

void PointList::set_balls(std::span<const Vec3f> centres, std::span<const Vec3f> tints) {
  count_ = static_cast<int>(centres.size());
  glBindVertexArray(array_);
  gl::stream(points_, 0, centres);
  gl::stream(tints_, 1, tints);
  for (const GLuint attribute : {0, 1}) glVertexAttribDivisor(attribute, 1);
}

void PointList::set_lines(std::span<const Vec3f> ends, std::span<const Vec3f> tints) {
  count_ = static_cast<int>(ends.size());
  glBindVertexArray(array_);
  gl::stream(points_, 0, ends);
  gl::stream(tints_, 2, tints);
}

void PointList::draw_balls() const {
  if (count_ == 0) return;
  glBindVertexArray(array_);
  glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 4, count_);
}

void PointList::draw_lines() const {
  if (count_ == 0) return;
  glBindVertexArray(array_);
  glDrawArrays(GL_LINES, 0, count_);
}

SceneMeshes::SceneMeshes(const Scene& scene, std::span<const Body> own_bodies)
    : scene_(scene), bodies_(own_bodies) {
  for (const Body& body : bodies_) {
    bodies.emplace_back(Display(body)).spacing = body.spacing;
    tile = max(tile, std::pow(10, std::round(std::log10(largest(body.surface.bounds().size()) / 5))));
  }
  for (const ColliderDescription& collider : scene.colliders) {
    if (collider.shape.kind != Shape::Kind::plane)
      colliders.emplace_back(Display(collider.shape.triangles(DBL_MAX), collider.color, collider.finish));
  }
}

void SceneMeshes::show(const Snapshot& snapshot, const PictureSettings& wanted, std::vector<Mark> marks) {
  settings = wanted;
  if (scale.quantity != wanted.color) scale = {wanted.color};
  scale.follow(snapshot);
  bounds = bounds_of(scene_, snapshot);
  for (size_t b = 0; b < bodies.size(); ++b)
    settings.style == Style::surface ? show_surface(b, snapshot.bodies[b])
                                     : show_inside(b, snapshot.bodies[b]);
  show_marks(snapshot, std::move(marks));
  show_colliders(snapshot);
}

void SceneMeshes::show_surface(size_t b, const BodySnapshot& now) {
  constexpr float kWidestHairline = 0.25F;  // In spacings.
  Figure& figure = bodies[b];
  if (figure.display.follow(now.broken)) {
    figure.surface.emplace(figure.display);
    figure.hairlines = now.broken ? Hairlines(*now.broken) : Hairlines();
  }
  std::vector<Vec3f> tints;
  if (settings.color != Quantity::none) {
    for (const int i : *now.vertex_particles) tints.push_back(to_linear(scale.color(scale.value(now, i))));
  }
  figure.surface->move_to(now.surface, tints);
  const std::vector<Vec3f> ends =
      figure.hairlines.ends(now.surface, kWidestHairline * static_cast<float>(figure.spacing));
  figure.lines.set_lines(ends, std::vector(ends.size(), as<float>(to_linear(bodies_[b].color * 0.3))));
}

void SceneMeshes::show_inside(size_t b, const BodySnapshot& now) {
  const Body& body = bodies_[b];
  std::vector<Vec3f> centres, tints;
  for (int i = 0; i < body.count(); ++i) {
    centres.push_back(as<float>(now.positions[i]));
    tints.push_back(to_linear(settings.color != Quantity::none ? scale.color(scale.value(now, i))
                                                               : tint_of(body.color, now.dilatations[i])));
  }
  bodies[b].balls.set_balls(centres, tints);
  if (settings.style != Style::bonds) return;

  std::set<std::pair<int, int>> broken;
  for (const auto& [i, j] : now.broken_bonds) broken.insert(std::minmax(i, j));
  std::vector<Vec3f> ends, end_tints;
  for (const auto& [i, j] : bonds_of(body)) {
    if (broken.contains({i, j})) continue;
    ends.insert(ends.end(), {centres[i], centres[j]});
    end_tints.insert(end_tints.end(), {tints[i] * 0.6F, tints[j] * 0.6F});
  }
  bodies[b].lines.set_lines(ends, end_tints);
}

void SceneMeshes::show_marks(const Snapshot& snapshot, std::vector<Mark> marks) {
  for (int b = 0; b < std::ssize(bodies_) && settings.shows_pins; ++b) {
    for (const Pin& pin : bodies_[b].pins) {
      if (snapshot.stats.time < pin.until)
        marks.push_back({b, bodies_[b].particles_in(pin.box, pin.stencil), kPinColor});
    }
  }
  std::vector<std::vector<Vec3f>> centres(bodies.size()), tints(bodies.size());
  for (const auto& [b, particles, color] : marks) {
    for (const int i : particles) centres[b].push_back(as<float>(snapshot.bodies[b].positions[i]));
    tints[b].resize(centres[b].size(), as<float>(to_linear(color)));
  }
  for (size_t b = 0; b < bodies.size(); ++b) bodies[b].marks.set_balls(centres[b], tints[b]);
}

void SceneMeshes::show_colliders(const Snapshot& snapshot) {
  planes.clear();
  auto figure = colliders.begin();
  for (size_t k = 0; k < scene_.colliders.size(); ++k) {
    const ColliderDescription& collider = scene_.colliders[k];
    const Pose& pose = snapshot.colliders[k];
    if (collider.shape.kind == Shape::Kind::plane) {
      planes.push_back({pose, collider.shape.size, collider.color});
      continue;
    }
    const auto is_kept = [&](const Pose& old) {
      return old.position == pose.position && old.rotation.x == pose.rotation.x &&
             old.rotation.y == pose.rotation.y && old.rotation.z == pose.rotation.z;
    };
    if (poses_.empty() || collider.animation || !is_kept(poses_[k])) {
      std::vector<Vec3f> points;
      for (const Vec3d& vertex :
           collider.animation ? snapshot.collider_vertices[k] : figure->display.mesh().vertices)
        points.push_back(as<float>(pose(vertex)));
      figure->surface->move_to(points);
    }
    ++figure;
  }
  poses_ = snapshot.colliders;
}

}  // namespace sinew
