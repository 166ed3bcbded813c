#include "model/particle_orders.h"

namespace sinew {
namespace {

void spread_evenly(std::span<float> places) {
  for (size_t i = 0; i < places.size(); ++i)
    places[i] = static_cast<float>(i) / static_cast<float>(places.size());
}

/// A mesh that has been refined lists its new vertices last, but their triangles among the others.
void place_by_triangles(const Model& model, std::span<float> places) {
  size_t count = 0;
  for (const RestBody& body : model.bodies()) count += body.is_cloth() ? body.shell.triangles.size() : 0;
  size_t number = 0;
  for (const RestBody& body : model.bodies()) {
    if (!body.is_cloth()) continue;
    for (const Triangle& t : body.shell.triangles) {
      for (const int i : t) places[body.first + i] = static_cast<float>(number) / static_cast<float>(count);
      ++number;
    }
  }
}

}  // namespace

ParticleOrders::ParticleOrders(const Device& device, const Model& model) {
  const int solid_end = model.end_of(BodyKind::solid);
  const int cloth_end = model.end_of(BodyKind::cloth);
  std::vector<float> storage(model.end_of(BodyKind::convex_collider));
  const std::span places(storage);
  const std::span of_cloth = places.subspan(solid_end, cloth_end - solid_end);
  for (const std::span part : {places.first(solid_end), of_cloth, places.subspan(cloth_end)})
    spread_evenly(part);
  place_by_triangles(model, places);

  all = {device, places};
  simulated = {device, places.first(cloth_end)};
  cloth = {device, of_cloth};
  places_in_cloth.assign(of_cloth.begin(), of_cloth.end());
}

}  // namespace sinew
