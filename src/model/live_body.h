#pragma once

#include "geometry/walls.h"
#include "material/material.h"
#include "model/body_topology.h"

namespace sinew {

/// The length that sets a solid's slowest vibration: its longest side, multiplied by its slenderness if it is
/// slender. It is zero for any other body.
double span_of(const RestBody& body);

/// A body as the solver sees it: its present materials and pins, over its rest data and its part of the
/// topology.
struct LiveBody : BodySettings {
  LiveBody(const RestBody& rest, const BodyTopology& topology, std::span<const Wall> walls)
      : BodySettings(rest),
        rest(rest),
        topology(topology),
        walls(walls),
        first(rest.first),
        spacing(rest.spacing),
        rest_span(span_of(rest)) {}

  const RestBody& rest;
  const BodyTopology& topology;
  const std::span<const Wall> walls;
  const int first;
  const double spacing;
  const double rest_span;   ///< See span_of().
  bool is_plastic = false;  ///< Some region can yield, or once could.
  bool is_idle = false;     ///< See World::set_idle().
  bool is_settling = false;

  int count() const { return rest.count(); }
  int end() const { return rest.end(); }
  bool has_shell() const { return rest.has_shell(); }

  /// The particles, with the bonds that are left.
  const Cloud& cloud() const { return topology.cloud(); }
  bool is_broken() const { return topology.is_broken(); }
  bool has_pieces() const { return topology.has_pieces(); }
  int piece_of(int i) const { return topology.piece_of(i); }

  /// Null unless the particle is in a thin part of a solid.
  const Wall* wall_at(int i) const {
    const auto wall = std::ranges::lower_bound(walls, i, {}, &Wall::particle);
    return wall != walls.end() && wall->particle == i ? &*wall : nullptr;
  }

  const MaterialSettings& material_at(int i) const {
    return material_in(regions.empty() ? 0 : rest.region_of(i));
  }
  double volume(int i) const { return rest.volume_under(*this, i); }
  double mass(int i) const { return rest.mass_under(*this, i); }
  double radius(int i) const { return rest.radius_under(*this, cloud().particles[i]); }
};

}  // namespace sinew
