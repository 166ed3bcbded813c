#include "scene/snapshot_reader.h"

namespace sinew {
namespace {

template <class Value>
auto list_of(int count, Value value) {
  std::vector<decltype(value(0))> values;
  values.reserve(count);
  for (int k = 0; k < count; ++k) values.push_back(value(k));
  return values;
}

}  // namespace

SnapshotReader::SnapshotReader(const World& world, const State& state, const Measurements& measurements,
                               Field<float> plastic_strains, Skin& skin)
    : world_(world),
      state_(state),
      measurements_(measurements),
      plastic_history_(plastic_strains),
      skin_(skin),
      positions_(world.device()),
      low_positions_(world.device()),
      velocities_(world.device()),
      dilatations_(world.device()),
      plastic_strains_(world.device()),
      stresses_(world.device()),
      vertices_(world.device()) {}

std::vector<BodySnapshot> SnapshotReader::read(const SnapshotContents& contents) {
  const int count = world_.particles().cloth_end;
  if (contents.positions) {
    positions_.request(state_.position, count);
    low_positions_.request(state_.position_low, count);
  }
  if (contents.velocities) velocities_.request(state_.velocity, count);
  if (contents.dilatations) dilatations_.request(measurements_.dilatation, count);
  if (contents.stresses) stresses_.request(measurements_.stress, count);
  if (contents.plastic_strains) plastic_strains_.request(plastic_history_, count);
  if (contents.surface) vertices_.request(skin_.vertices(), skin_.count());
  return list_of(world_.particles().body_count, [&](int b) { return read_body(b, contents); });
}

BodySnapshot SnapshotReader::read_body(int b, const SnapshotContents& contents) {
  const LiveBody& body = world_.bodies()[b];
  const auto own_part = [&](auto view) {
    return list_of(body.count(), [&](int i) { return view[body.first + i]; });
  };
  BodySnapshot part;
  if (contents.positions) {
    part.positions = list_of(body.count(), [&, high = positions_.get(), low = low_positions_.get()](int i) {
      return as<double>(high[body.first + i]) + as<double>(low[body.first + i]);
    });
  }
  if (contents.velocities) part.velocities = own_part(velocities_.get());
  if (contents.dilatations) part.dilatations = own_part(dilatations_.get());
  if (contents.stresses) part.stresses = own_part(stresses_.get());
  if (contents.plastic_strains) part.plastic_strains = own_part(plastic_strains_.get());
  if (contents.damages) {
    part.damages = list_of(body.count(), [&](int i) {
      const auto lost = static_cast<float>(body.cloud().particles[i].lost);
      return lost == 0 ? 0 : lost / (lost + static_cast<float>(body.cloud().families[i].size()));
    });
    for (const Break& broken : body.topology.breaks()) part.broken_bonds.push_back({broken.i, broken.j});
  }
  if (contents.surface) {
    const Skin::Part& skin = skin_.part(b);
    part.surface = list_of(static_cast<int>(skin.slots.size()),
                           [&, vertices = vertices_.get()](int v) { return vertices[skin.slots[v]]; });
    part.broken = skin.broken;
    part.vertex_particles = skin.nearest_particles;
  }
  return part;
}

}  // namespace sinew
