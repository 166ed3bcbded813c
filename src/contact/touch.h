// Where a solid's true surface touches something: another particle's faces, a triangle, or a convex collider.
// Each of those is an `Obstacle`, whose `under(point, normal)` finds the Ground under a point of a surfel.
#pragma once

#include "geometry/distance.h"
#include "geometry/surfel.h"

namespace sinew {

/// The numbers of contact between true surfaces. Lengths are in spacings.
namespace touching {

/// The barrier starts where two surfaces meet, and has its full height at this depth. A narrower one would
/// cost many more sweeps.
inline constexpr float kRange = 0.2F;

/// Against a convex collider the barrier soon becomes a linear spring, because moves are projected out of the
/// collider in any case.
inline constexpr float kBearingRange = 0.1F;
inline constexpr float kBearingKnee = 0.8F;

/// A step starts with at least this fraction of the barrier's range left. A solve that leaves less than half
/// of that is done again, with a lower knee.
inline constexpr float kLeastGap = 0.2F;

/// Cloth is kept this much farther off, because a surfel follows the drawn surface only so closely.
inline constexpr float kClothMargin = 0.05F;

/// The nodes of a tetrahedral mesh lie on its surface and must never reach an obstacle, so their surfels make
/// contact at this distance.
inline constexpr float kShellMargin = 0.015F;

/// Surfaces join a solve within this distance, and more if they move.
inline constexpr float kActingRange = 0.15F;

/// The acting range of a pair, in metres.
template <class T>
SINEW_FN T acting_range(T spacing, const Vec3<T>& relative_move) {
  return kActingRange * spacing + 0.25F * length(relative_move);
}

/// Surfels do not join up exactly, and some start inside each other. So a step starts no deeper than the last
/// one ended, plus kEasingSpeed for each second and kRamp for each unit of sliding. Any further depth is
/// ignored in that step.
inline constexpr float kEasingSpeed = 2.4F;
inline constexpr float kRamp = 0.01F;

/// That easing does work, which can keep a lightly pressed particle hopping. So a body that is settling gets
/// only a little of it.
SINEW_FN float part_of_easing(bool is_settling) { return is_settling ? 0.03F : 1; }

/// The part of its last seat that a settling particle keeps. See LayLevers::steady().
inline constexpr float kSeatKept = 0.8F;

/// The two faces of a crack still fit each other after they have moved so far.
inline constexpr float kInRegister = 0.1F;

/// A touch that is deeper than this when a step starts is on the far side of its obstacle, and is ignored.
inline constexpr float kFarSide = 0.7F;

/// Returns the depth that counts at the start of a step. The contact plane is found at the step's end, and at
/// the starting point, `slide` away, it lies above a surface of this `curvature`, which is allowed for.
template <class T>
SINEW_FN T eased(T depth, T pressed, T easing, T slide, T curvature) {
  return min(depth, pressed + easing + slide * (kRamp + 0.5F * curvature * slide));
}

}  // namespace touching

template <class T>
struct Ground : Clearance<T> {
  Sym3<T> curvature;
  T weight;  ///< Falls from 1 to 0 towards the obstacle's border, where a neighbour takes over.
};

template <class T>
struct Touch {
  Vec3<T> point;
  Vec3<T> normal;  ///< Towards the surfel.
  T depth;
  T weight;  ///< A factor on its stiffness.

  static SINEW_FN Touch at(const Vec3<T>& point, const Ground<T>& ground) {
    return {point, ground.normal, -ground.distance, ground.weight};
  }

  SINEW_FN Touch unless(Mask<T> lanes, const Touch& other) const {
    return {select(lanes, other.point, point), select(lanes, other.normal, normal),
            select(lanes, other.depth, depth), select(lanes, other.weight, weight)};
  }

  /// The blend that is `part` of the way to another touch. Its normal is not normalized.
  SINEW_FN Touch towards(const Touch& other, T part) const {
    const auto mix = [&](const auto& a, const auto& b)
                         SINEW_INLINE_LAMBDA { return a * (1.0F - part) + b * part; };
    return {mix(point, other.point), mix(normal, other.normal), mix(depth, other.depth),
            mix(weight, other.weight)};
  }
};

/// Finds the deepest of several touches. Those that are nearly as deep are blended, or a face that lies flat
/// would rock from one to the next.
template <class T>
class DeepestTouch {
 public:
  Touch<T> touch{Vec3<T>::zero(), {0, 0, 1}, -1e9F, 0};

  /// `pressed` is how deep the last step ended.
  SINEW_FN DeepestTouch(T spacing, T pressed)
      : spacing_(spacing),
        width_(2e-4F * spacing + pressed),
        flattening_(160.0F * square(pressed / spacing) / spacing) {}

  /// Where one surfel comes nearest to an obstacle.
  template <class Obstacle>
  SINEW_FN Touch<T> press(const Surfel<T>& surfel, const Obstacle& obstacle) const {
    const Ground<T> first = obstacle.under(surfel.point, surfel.normal);
    const Vec3<T> lowest = lowest_point(surfel, first);
    const Ground<T> second = obstacle.under(lowest, surfel.normal);
    const Touch<T> found = Touch<T>::at(surfel.point, first)
                               .unless(second.distance < first.distance, Touch<T>::at(lowest, second));

    // If the obstacle's surface rises under one point and falls under the other, the surfel lies across a
    // ridge.
    const Vec3<T> chord = lowest - surfel.point;
    const T falling = -dot(first.normal, chord);
    const T rising = dot(second.normal, chord);
    const Mask<T> is_astride = min(falling, rising) > T(0) && dot(first.normal, second.normal) < T(0.9F);
    if (!any(is_astride)) return found;

    // The ridge should be where the tangent planes under the two points meet.
    const T both = falling + rising + kTiny;
    const T part = clamp((first.distance - second.distance + rising) / both, 0, 1);
    const Vec3<T> normal = first.normal * (rising / both) + second.normal * (falling / both);
    const T distance = max(first.distance - falling * part, second.distance - rising * (1.0F - part));
    const Touch<T> on_ridge{surfel.point + chord * part, normalized(normal),
                            -distance * inverse_sqrt(squared_length(normal) + 1e-6F),
                            max(first.weight, second.weight)};

    // If the surfel reaches right across a face, as at a triangle's corner, they meet far above it instead.
    const Touch<T> between = Touch<T>::at(on_ridge.point, obstacle.under(on_ridge.point, surfel.normal));
    const T doubt = clamp((-between.depth - distance) / (0.02F * spacing_), 0, 1);
    return found.unless(is_astride,
                        on_ridge.towards(found.unless(between.depth > found.depth, between), doubt));
  }

  /// `facing` is how far the touch is within its surfel's cone, from 0 to 1. It is negative for a surfel that
  /// does not press.
  SINEW_FN void add(const Touch<T>& other, T facing) {
    const T weight = other.weight * max(facing, T(0));
    // A touch of zero weight still gives friction a plane, for the step in which the two sides slide apart.
    const T handicap = select(weight > T(0), min(width_ / weight - width_, 10.0F * spacing_),
                              (40.0F - 20.0F * facing) * spacing_);
    const T score = other.depth - handicap;
    const T lead = select(facing < T(0), T(0), clamp(0.5F + 0.5F * (score - score_) / width_, 0, 1));
    const T own = (weight + 1e-6F) * lead;
    const T total = own + mass_ * (1.0F - lead);
    const T part = own / total;
    touch = touch.towards({other.point, other.normal, other.depth, weight}, part);
    score_ = score_ * (1.0F - part) + score * part;
    mass_ = total / max(lead, 1.0F - lead);
  }

  static SINEW_FN T facing(const Surfel<T>& surfel, const Touch<T>& touch) {
    return select(surfel.cone < T(1), clamp((-dot(surfel.normal, touch.normal) - surfel.cone) * 6.0F, 0, 1),
                  T(-1));
  }

 private:
  /// The point of a surfel that is nearest to the ground. A load flattens a surface, which draws that point
  /// towards the middle.
  SINEW_FN Vec3<T> lowest_point(const Surfel<T>& surfel, const Ground<T>& ground) const {
    const Vec3<T> v = surfel.v();
    const Vec3<T> bend = ground.curvature * surfel.u;
    const T cosine = max(-dot(ground.normal, surfel.normal), T(0.3F));
    const T least = 0.04F / spacing_;
    const T uu = max(cosine * surfel.curvature_u + dot(surfel.u, bend), least) + flattening_;
    const T vv = max(cosine * surfel.curvature_v + dot(v, ground.curvature * v), least) + flattening_;
    const T most = 0.9F * sqrt(uu * vv);
    const T uv = clamp(dot(v, bend), -most, most);
    const T slope_u = dot(ground.normal, surfel.u);
    const T slope_v = dot(ground.normal, v);
    const T along_v =
        clamp((uv * slope_u - uu * slope_v) / (uu * vv - uv * uv), -surfel.half_v, surfel.half_v);
    return surfel.at(clamp(-(slope_u + uv * along_v) / uu, -surfel.half_u, surfel.half_u), along_v);
  }

  T spacing_;
  T width_;  ///< Touches that differ in depth by less than this are blended.
  T flattening_;
  T score_ = -1e9F;
  T mass_ = 1e-6F;
};

/// A triangle at the end of a move. It has no inside, so its outside is taken to be the side that is turned
/// towards the surfel's front.
template <class T>
struct TriangleObstacle {
  Vec3<T> a, b, c;
  /// A point that is lower than this over the triangle, or behind it, is raised to this height to find its
  /// closest point.
  T standoff;

  /// Beside the triangle the normal is still its own, and the weight falls to zero over this distance.
  /// Otherwise the seams of a flat mesh would be ridges. The distance is zero for a surfel that is not flush
  /// with the triangle, because that must feel ridges.
  T seam = 0;

  SINEW_FN Vec3<T> normal() const { return normalized(cross(b - a, c - a)); }
  SINEW_FN Mask<T> is_edge_on(const Vec3<T>& facing) const { return abs(dot(normal(), facing)) < T(0.4F); }

  SINEW_FN Vec3<T> nearest_to(const Vec3<T>& point) const {
    const Vec3<T> weights = nearest_on_triangle(point, a, b, c);
    return a + (b - a) * weights.y + (c - a) * weights.z;
  }

  /// The barycentric weights of where a push from a point lands. That may be a little beside the triangle.
  SINEW_FN Vec3<T> weights_under(const Vec3<T>& point, const Vec3<T>& direction) const {
    const Vec3<T> areas{dot(cross(b - point, c - point), direction),
                        dot(cross(c - point, a - point), direction),
                        dot(cross(a - point, b - point), direction)};
    const T total = areas.x + areas.y + areas.z;
    const Mask<T> lands = abs(areas.x) + abs(areas.y) + abs(areas.z) < 2.0F * abs(total);
    return select(lands, areas / select(lands, total, T(1)), nearest_on_triangle(point, a, b, c));
  }

  SINEW_FN Ground<T> under(const Vec3<T>& point, const Vec3<T>& facing) const {
    const Mask<T> meets_edge = is_edge_on(facing);
    const Vec3<T> side = select(meets_edge, -facing, normal() * copysign(T(1), -dot(normal(), facing)));
    const T height = select(meets_edge, -2.0F * standoff, dot(point - a, side));
    const Vec3<T> eye = point + side * max(standoff - height, T(0));
    const Vec3<T> nearest = nearest_to(eye);
    const Vec3<T> away = normalized(eye - nearest);
    const Mask<T> is_flush = seam > T(0) && !meets_edge;
    const Vec3<T> up = select(is_flush, side, away);
    const T weight = max(1.0F - length(across(eye - nearest, side)) / (seam + kTiny), T(0));
    return {{dot(point - nearest, up), up}, Sym3<T>::zero(), select(is_flush, weight, T(1))};
  }
};

}  // namespace sinew
