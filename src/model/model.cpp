#include "model/model.h"
#include "math/lanes.h"

#include <utility>

namespace sinew {

Model::Model(std::vector<RestBody> bodies) : bodies_(std::move(bodies)) {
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
}

int Model::end_of(BodyKind kind) const {
  int end = 0;
  for (const RestBody& body : bodies_) {
    if (body.kind <= kind) end = max(end, body.end());
  }
  return end;
}

}  // namespace sinew
