#pragma once

#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "model/world.h"

namespace sinew {

/// Copies of a world's bodies as they are now, without the colliders.
std::vector<Body> copy_bodies(const World& world);

/// The bodies that a Simulation hands out. They stay at one address and follow the world, so callers may keep
/// references to them. They double the memory of the bonds, and so are made only if somebody asks.
class BodyCopies {
 public:
  explicit BodyCopies(const World& world) : world_(&world), watch_(world.topology()) {}

  std::span<const Body> get();

  /// Call after bonds may have broken.
  void refresh_topology();

  /// Call after a body's materials or pins have changed.
  void refresh_settings(int body);

  /// Goes over to another world of the same scene.
  void follow(const World& world);

 private:
  const World* world_;
  std::optional<TopologyWatch> watch_;
  std::once_flag made_;
  std::vector<Body> bodies_;
};

}  // namespace sinew
