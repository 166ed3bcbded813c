#pragma once

#include "fracture/pending_breaks.h"

namespace sinew {

/// Shares the particles near a plane out between the two sides of a crack or a cut.
///
/// Cracks and cuts advance a little at a time, and never on quite the same plane. A particle that was taken
/// to be on one side, and then on the other, would fall out as a crumb. So a particle keeps the side that its
/// first broken bond gave it, and a bond breaks only if its ends are on different sides. The sides are the
/// signs of a level set, whose zero lies between the particles.
class Sides {
 public:
  Sides(const PendingBreaks& pending, const Plane& plane, bool keeps_sides = true)
      : pending_(pending), body_(pending.body()), plane_(plane), keeps_sides_(keeps_sides) {}

  /// How far a particle is above the crack. It is never zero, and never changes once it has been asked for.
  double height(int i) { return height(i, plain_height(i)); }
  /// Like height(i), but `plain` replaces the particle's height over the plane.
  double height(int i, double plain);

  /// The whole bonds of a particle that cross, each from the end below to the end above.
  std::vector<Break> crossings_at(int i);

 private:
  double plain_height(int i) const { return plane_.height(body_.cloud().particles[i].position); }
  std::optional<double> known_height(int i);
  bool is_likely_below(int i, double plain);
  bool is_likely_below(int i) { return is_likely_below(i, plain_height(i)); }
  bool is_shaved(int i, double plain) const;
  bool is_better_across(int i, bool is_below);
  int count_strays(int i, bool is_below);

  const PendingBreaks& pending_;
  const LiveBody& body_;
  Plane plane_;
  bool keeps_sides_;
  std::unordered_map<int, std::optional<double>> heights_;  ///< Empty for a particle that has no side yet.
};

}  // namespace sinew
