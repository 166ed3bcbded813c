#include "model/model.h"
#include "math/lanes.h"

#include <algorithm>
#include <utility>

namespace sinew {

namespace {

/// Whether two bodies have the same mesh, particles and bonds, as copies do, so that they can share surfels.
bool have_same_shape(const RestBody& a, const RestBody& b) {
  return a.kind == b.kind && a.surface.vertices == b.surface.vertices &&
         a.surface.triangles == b.surface.triangles && a.cloud.families == b.cloud.families &&
         std::ranges::equal(a.cloud.particles, b.cloud.particles, {}, &Cloud::Particle::position,
                            &Cloud::Particle::position);
}

}  // namespace

Model::Model(std::vector<RestBody> bodies, std::vector<Attachment> attachments)
    : bodies_(std::move(bodies)), attachments_(std::move(attachments)) {
  for (const BodyKind kind :
       {BodyKind::solid, BodyKind::cloth, BodyKind::mesh_collider, BodyKind::convex_collider}) {
    for (int b = 0; b < std::ssize(bodies_); ++b) {
      RestBody& body = bodies_[b];
      if (body.kind != kind) continue;
      body.first = static_cast<int>(body_of_tile_.size()) * kTile;
      body_of_tile_.resize(body.end() / kTile, b);
    }
  }
  for (const RestBody& body : bodies_)
    walls_.push_back(body.is_solid() ? find_walls(body.cloud, body.surface) : std::vector<Wall>());
  for (size_t b = 0; b < bodies_.size(); ++b) {
    const RestBody& body = bodies_[b];
    if (!body.is_solid()) {
      surfaces_.emplace_back();
    } else if (b > 0 && have_same_shape(bodies_[b - 1], body)) {
      surfaces_.push_back(surfaces_.back());
    } else {
      surfaces_.push_back(std::make_shared<FittedSurface>(fit_surfels(body.cloud, body.surface)));
    }
  }
}

bool Model::has_ties() const {
  return !attachments_.empty() ||
         std::ranges::any_of(bodies_, [](const RestBody& body) { return !body.seams.empty(); });
}

int Model::guide_of(const Pin& pin) const {
  for (int b = static_cast<int>(bodies_.size()) - 1; pin.follow && b >= 0 && bodies_[b].is_collider(); --b) {
    if (bodies_[b].collider == *pin.follow && bodies_[b].animation) return b;
  }
  return -1;
}

int Model::end_of(BodyKind kind) const {
  int end = 0;
  for (const RestBody& body : bodies_) {
    if (body.kind <= kind) end = max(end, body.end());
  }
  return end;
}

}  // namespace sinew
