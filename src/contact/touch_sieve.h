#pragma once

#include "contact/flaps.h"
#include "contact/guard_kernels.h"
#include "contact/surfel_fields.h"

namespace sinew {

/// The first half of ExamineTouches, which chooses the pairs whose surfels are worth a close look.
struct TouchSieve : ExamineFields {
  static constexpr const char* kName = "pairs: touches";
  static constexpr StepStage kStage = StepStage::contact;
  SurfelFields surfels;
  FlapTable flap_table;

  /// Carries each touch's memory over to a new step, and chooses those that are within reach.
  template <class Team>
  SINEW_FN void prepare(Team team, int begin, int end) const {
    using T = typename Team::Lane;
    findings.near.fill(team, begin, end, [&](Lanes<T> p) SINEW_INLINE_LAMBDA {
      const Mask<T> is_live = is_awake(p);
      if (!any(is_live)) return is_live;
      const T kind = select(is_live, kinds_of(pairs[p]), T(0));
      const Mask<T> goes_on = kind > T(0);
      if (!any(goes_on)) return goes_on;
      TouchMemory<T> memory = pairs.touches[p];
      if (is_guess) {
        if (has_advanced) {
          // A spring that got softer and kept its force would have gained energy.
          const T softening = sqrt(min(memory.next_push / (memory.push + kTiny), T(1)));
          memory.grip = select(goes_on, memory.next_grip * softening, memory.grip);
          memory.push = select(goes_on, memory.next_push, memory.push);
          memory.depth = select(goes_on, memory.next_depth, memory.depth);
        }
        memory.next_grip = select(goes_on, Vec3<T>::zero(), memory.next_grip);
        memory.next_push = select(goes_on, T(0), memory.next_push);
        memory.next_depth = select(goes_on, T(0), memory.next_depth);
        memory.has_acted = memory.knee_reductions = 0;
        pairs.touches.set(p, memory);
      }
      Mask<T> is_near = memory.push > T(0);
      const Mask<T> has_triangle = kind > T(1.5F);
      if (any(goes_on && !has_triangle))
        is_near = is_near || (!has_triangle && may_reach_solid(Sides<T>(*this, pairs[p], kind)));
      if (any(has_triangle)) is_near = is_near || (has_triangle && may_reach_triangle(p));
      return goes_on && is_near;
    });
  }

 protected:
  /// Returns 1 for two particles of solids, 2 for a solid's particle and a triangle of cloth or of a
  /// collider, and 0 for a pair whose surfels cannot touch.
  SINEW_FN float kind_of(int first, int second, int last) const {
    if (first >= particles.solid_end || first == last) return 0;
    return first == second ? 1.0F : min(second, last) >= particles.solid_end ? 2.0F : 0.0F;
  }

  template <class T>
  SINEW_FN T kinds_of(const PairTile<T>& tile) const {
    return from_lanes<T>(
        [&](int lane) { return kind_of(tile.vertex[0][lane], tile.vertex[1][lane], tile.vertex[3][lane]); });
  }

  /// A pair at the end of the move, as seen from its first particle.
  template <class T>
  struct Sides {
    Mask<T> are_solids;
    /// If the second side is not a solid, `second_carrier` repeats the first.
    int first_carrier[kWidth<T>], second_carrier[kWidth<T>];
    PairVertices<T> move, end;
    Carrier<T> first, second;
    T thickness;  ///< The contact radius of the triangle's vertices, which is positive for cloth.

    SINEW_FN Sides(const TouchSieve& kernel, const PairTile<T>& tile, T kind)
        : are_solids(kind > T(0) && kind < T(1.5F)) {
      for (int lane = 0; lane < kWidth<T>; ++lane) {
        const int a = tile.vertex[0][lane];
        const int b = tile.vertex[3][lane];
        first_carrier[lane] = a < kernel.particles.solid_end ? a : 0;
        second_carrier[lane] = b < kernel.particles.solid_end ? b : first_carrier[lane];
      }
      const Mask<T> has_triangle = kind > T(1.5F);
      const bool are_all_solids = !any(has_triangle);
      for (int k = 0; k < 4; ++k) move.at[k] = end.at[k] = Vec3<T>::zero();
      for (int k = are_all_solids ? 3 : 1; k < 4; ++k) {
        const Picks<T> from = tile.vertex[0];
        const Picks<T> to = tile.vertex[k];
        move.at[k] = kernel.move[to] - kernel.move[from];
        end.at[k] = (kernel.state.position[to] - kernel.state.position[from]) +
                    (kernel.state.position_low[to] - kernel.state.position_low[from]) + move.at[k];
      }
      if (are_all_solids) move.at[2] = move.at[3];
      first = kernel.surfels.carriers[Picks<T>{first_carrier}];
      second = kernel.surfels.carriers[Picks<T>{second_carrier}];
      thickness = are_all_solids ? T(0) : select(has_triangle, kernel.particles.radius[tile.vertex[3]], T(0));
    }

    SINEW_FN T spacing() const { return max(min(first.spacing, second.spacing), T(1e-9F)); }
    SINEW_FN T pressed() const { return max(first.pressed, second.pressed); }
  };

 private:
  /// Whether the surfels of two solids' particles come within reach of each other at any time in the move.
  template <class T>
  static SINEW_FN Mask<T> may_reach_solid(const Sides<T>& sides) {
    const Vec3<T> start = sides.end.at[3] - sides.move.at[3];
    const Vec3<T> nearest =
        start + sides.move.at[3] * nearest_on_segment(Vec3<T>::zero(), start, sides.end.at[3]);
    const T reach = sides.first.reach + sides.second.reach + 2 * touching::kActingRange * sides.spacing();
    return min(sides.first.reach, sides.second.reach) > T(0) && squared_length(nearest) < square(reach);
  }

  /// Whether a particle's surfels reach so far across the pair's SeparatingPlane that they could act on the
  /// triangle. About half of those that are listed do not.
  template <class T>
  SINEW_FN Mask<T> may_reach_triangle(Lanes<T> p) const {
    const PairTile<T> tile = pairs[p];
    int particle[kWidth<T>];
    for (int lane = 0; lane < kWidth<T>; ++lane)
      particle[lane] = min(tile.vertex[0][lane], particles.solid_end - 1);
    const Carrier<T> carrier = surfels.carriers[Picks<T>{particle}];
    // A plane says nothing of the flaps of torn cloth.
    if (flap_table.count > 0) return carrier.reach > T(0);

    const SeparatingPlane<T> plane = pairs.separating_planes[p];
    const Vec3<T> towards = -normalized(plane.direction);
    const SurfelList<T> list(surfels, [&](int lane) { return particle[lane]; });
    T extent = -FLT_MAX;
    for (int k = 0; k < list.most; ++k) {
      const Surfel<T> surfel = list.get(surfels.placed, k);
      extent = select(surfel.cone < T(1), max(extent, surfel.extent_along(towards)), extent);
    }
    const Vec3<T> relative = move[tile.vertex[3]] - move[tile.vertex[0]];
    const T margin = contact_sizes[tile.vertex[3]].radius + touching::kClothMargin * carrier.spacing;
    const T parting = max(dot(towards, relative), T(0));
    const T reach = extent + margin + touching::acting_range(carrier.spacing, relative) + parting;
    return carrier.reach > T(0) && (!plane.is_far() || findings.distance[p] < reach);
  }
};

}  // namespace sinew
