// Where one particle of a solid touches a triangle of cloth or of a collider.
#pragma once

#include "contact/pair_geometry.h"
#include "contact/surfel_fields.h"

namespace sinew {

/// A triangle as a particle sees it, and the two ways of pressing them together.
///
/// A surfel that is pressed on a triangle touches it at one point. That suits a large triangle. But fine
/// cloth would lie on those points as on a bed of nails, and sink and rattle between them. So it is pressed
/// on the particle's faces instead.
template <class T>
class TriangleTouch {
 public:
  /// Cloth is *fine* where the root of twice a triangle's rest area is below this many spacings of the solid.
  static constexpr float kFineSize = 1.7F;

  /// The triangle is the last three vertices of a pair, relative to the first.
  SINEW_FN TriangleTouch(const PairVertices<T>& end, const PairVertices<T>& move, T spacing)
      : end_{end.at[1], end.at[2], end.at[3], 0.1F * spacing},
        approach_((move.at[1] + move.at[2] + move.at[3]) * (1.0F / 3)),
        spacing_(spacing) {
    const TriangleObstacle<T> start{end_.a - move.at[1], end_.b - move.at[2], end_.c - move.at[3]};
    towards_ = normalized(start.nearest_to(Vec3<T>::zero()));
    down_ = start.normal() * copysign(T(1), dot(start.normal(), towards_));
    height_ = dot(down_, start.a);
  }

  /// Presses the triangle's lowest part on the faces, in the lanes of fine cloth. `pressed` is how deep the
  /// last step ended.
  SINEW_FN void press_on_faces(const SurfelFields& surfels, const SurfelList<T>& list, Mask<T> is_fine,
                               T pressed, DeepestTouch<T>& deepest) const {
    const FacesObstacle<T> faces(surfels, list, Vec3<T>::zero(), approach_, spacing_);
    const Vec3<T> middle = (end_.a + end_.b + end_.c) * (1.0F / 3);
    const Ground<T> first = faces.under(middle, -towards_);
    const Vec3<T> arms[3] = {end_.a - middle, end_.b - middle, end_.c - middle};
    Vec3<T> heights;
    T bulge = 0;
    SINEW_UNROLL
    for (int k = 0; k < 3; ++k) {
      heights[k] = dot(first.normal, arms[k]);
      bulge += dot(arms[k], first.curvature * arms[k]);
    }
    // Corners that are nearly as low as the lowest share the touch, or the triangle would rock between them.
    // A load, or a face that bulges, draws the touch farther towards the middle.
    const T width = 0.2F * spacing_ + 2.0F * pressed + 0.3F * max(bulge, T(0));
    const Vec3<T> parts = max(Vec3<T>::all(smallest(heights) + width) - heights, Vec3<T>::zero());
    const Vec3<T> point =
        middle + (arms[0] * parts.x + arms[1] * parts.y + arms[2] * parts.z) / (parts.x + parts.y + parts.z);
    const Ground<T> ground = faces.under(point, -towards_);
    // The faces of neighbouring particles overlap, so about two of them bear each triangle.
    deepest.add({point, -ground.normal, -ground.distance, 0.5F * ground.weight},
                select(is_fine && dot(ground.normal, towards_) > T(0), T(1), T(-1)));
  }

  /// Presses the surfels on the triangle, but for the faces that press_on_faces() has dealt with.
  SINEW_FN void press_surfels(const SurfelFields& surfels, const SurfelList<T>& list, Mask<T> is_fine,
                              DeepestTouch<T>& deepest) const {
    const auto is_left = [&](const Surfel<T>& surfel)
                             SINEW_INLINE_LAMBDA { return !(is_fine && surfel.cover > T(0)); };
    if (list.most == 1 && !any(is_left(list.get(surfels.placed, 0)))) return;

    const Vec3<T> at_last = normalized(end_.nearest_to(Vec3<T>::zero()));
    const auto may_touch = [&](const Surfel<T>& surfel) SINEW_INLINE_LAMBDA {
      return is_left(surfel) && is_turned_towards(surfel, at_last);
    };
    TriangleObstacle<T> triangle = end_;
    for (auto chosen = list.choose(surfels.placed, may_touch); chosen.has_next();) {
      Surfel<T> surfel = chosen.next(surfels.placed);
      const Mask<T> presses = surfel.cone < T(1) && may_touch(surfel);
      if (!any(presses)) continue;
      const Mask<T> is_face = surfel.half_v > T(0);
      if (any(is_fine && !is_face)) trim(surfel, is_fine && !is_face);
      const Mask<T> is_flush = !is_face || abs(dot(surfel.normal, triangle.normal())) > T(0.99F);
      triangle.seam = select(is_flush, 0.2F * spacing_, T(0));
      const Touch<T> touch = deepest.press(surfel, triangle);
      deepest.add(touch, select(presses, DeepestTouch<T>::facing(surfel, touch), T(-1)));
    }
  }

 private:
  /// Whether a surfel and its particle agree on which side of the triangle they are on. `at_last` is
  /// `towards_` at the end of the move.
  ///
  /// A surfel that sees the triangle edge on must have it straight ahead, and reach well through its plane.
  /// Otherwise the side of a block would catch on the seams of the floor that it slides over.
  SINEW_FN Mask<T> is_turned_towards(const Surfel<T>& surfel, const Vec3<T>& at_last) const {
    const T ahead = dot(surfel.normal, towards_);
    const Mask<T> is_edge_on = end_.is_edge_on(surfel.normal);
    const Mask<T> agrees = select(is_edge_on, min(ahead, dot(surfel.normal, at_last)) - 0.85F,
                                  min(ahead, dot(surfel.normal, down_))) > T(0);
    if (!any(agrees && is_edge_on)) return agrees;
    return agrees && (!is_edge_on || surfel.extent_along(down_) > height_ + 0.15F * spacing_);
  }

  /// Shortens an edge to the stretch that is abreast of the triangle, so that its lowest point is near that.
  SINEW_FN void trim(Surfel<T>& edge, Mask<T> lanes) const {
    const auto along = [&](const Vec3<T>& corner) SINEW_INLINE_LAMBDA {
      return clamp(dot(corner - edge.point, edge.u), -edge.half_u, edge.half_u);
    };
    const Vec3<T> places{along(end_.a), along(end_.b), along(end_.c)};
    edge.point = select(lanes, edge.at(0.5F * (smallest(places) + largest(places)), 0), edge.point);
    edge.half_u = select(lanes, 0.5F * (largest(places) - smallest(places)), edge.half_u);
  }

  TriangleObstacle<T> end_;
  Vec3<T> approach_;
  T spacing_;

  // These are of the start of the move. Then the particle is sure to be on the right side of the triangle,
  // though not of its flaps.
  Vec3<T> towards_;  ///< The direction of the triangle's nearest point.
  Vec3<T> down_;     ///< The direction of its plane.
  T height_;         ///< The distance to its plane.
};

}  // namespace sinew
