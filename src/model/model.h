#pragma once

#include <memory>
#include <vector>

#include "geometry/surfel_fit.h"
#include "geometry/walls.h"
#include "sinew/body.h"

namespace sinew {

/// The bodies of a scene at rest, and where each lies in the arrays of particles. Nothing in it ever changes.
class Model {
 public:
  /// Any colliders among the bodies must come last.
  explicit Model(std::vector<RestBody> bodies, std::vector<Attachment> attachments = {});

  const std::vector<RestBody>& bodies() const { return bodies_; }
  const std::vector<Attachment>& attachments() const { return attachments_; }
  bool has_ties() const;
  const std::vector<int>& body_of_tile() const { return body_of_tile_; }

  const std::vector<Wall>& walls_of(int body) const { return walls_[body]; }
  /// The body must be a solid.
  const FittedSurface& surface_of(int body) const { return *surfaces_[body]; }

  /// Returns the body of the animated collider that a pin follows, or −1 if it follows no such collider.
  int guide_of(const Pin& pin) const;

  /// Where the particles of this kind of body, and of all kinds before it, end in the arrays.
  int end_of(BodyKind kind) const;

 private:
  std::vector<RestBody> bodies_;
  std::vector<Attachment> attachments_;
  std::vector<int> body_of_tile_;
  std::vector<std::vector<Wall>> walls_;
  std::vector<std::shared_ptr<const FittedSurface>> surfaces_;
};

}  // namespace sinew
