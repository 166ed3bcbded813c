#pragma once

#include "contact/barrier.h"
#include "contact/contact_inertia.h"
#include "contact/touch_sieve.h"
#include "contact/triangle_touch.h"

namespace sinew {

/// Finds where the surfels of each pair touch at the end of the move, and lays their planes. It follows
/// ExaminePairs.
struct ExamineTouches : TouchSieve {
  ContactInertia inertia;

  template <class T>
  SINEW_FN Sums<T, 1> operator()(Lanes<T> at) const {
    if (findings.near.count_from(at.first) <= 0) return {0};
    const PickedPairs<T> picked = findings.near.pick(pairs, at);
    Sides<T> sides(*this, picked.tile(), kinds_of(picked.tile()));
    if (flap_table.count > 0) {
      const Flaps<T> flaps = flaps_of(picked, sides);
      flaps.widen(sides.end);
      flaps.widen(sides.move);
    }
    const Mask<T> is_fine = has_fine_cloth(picked.tile(), sides);
    Touch<T> touch = find_touch(sides, picked.is_real(), is_fine);
    if (pairs.has_seats) steady_on_cloth(picked, sides, is_fine, touch);
    return {lay(picked, sides, touch)};
  }

  SINEW_FN void finish(const Sums<float, 1>& sums) const { tally->verdict.sunk = static_cast<int>(sums[0]); }

 private:
  template <class T>
  SINEW_FN Flaps<T> flaps_of(const PickedPairs<T>& picked, const Sides<T>& sides) const {
    int targets[kWidth<T>];
    for (int lane = 0; lane < kWidth<T>; ++lane)
      targets[lane] = min(pairs.targets[picked.places()[lane]], flap_table.count - 1);
    return {select(sides.are_solids, Vec3<T>::zero(), flap_table.widths[Picks<T>{targets}])};
  }

  /// See TriangleTouch::kFineSize.
  template <class T>
  SINEW_FN Mask<T> has_fine_cloth(const PairTile<T>& tile, const Sides<T>& sides) const {
    const Mask<T> is_cloth = sides.thickness > T(0);
    if (!any(is_cloth)) return is_cloth;
    Vec3<T> corners[3];
    SINEW_UNROLL
    for (int k = 0; k < 9; ++k) {
      corners[k / 3][k % 3] =
          from_lanes<T>([&](int lane) { return nodes[tile.vertex[1 + k / 3][lane]].rest[k % 3]; });
    }
    return is_cloth && length(cross(corners[1] - corners[0], corners[2] - corners[0])) <
                           square(TriangleTouch<T>::kFineSize * sides.spacing());
  }

  template <class T>
  SINEW_FN Touch<T> find_touch(const Sides<T>& sides, Mask<T> is_near, Mask<T> is_fine) const {
    const auto list_for = [&](Mask<T> lanes, const int* carriers) SINEW_INLINE_LAMBDA {
      const unsigned bits = bits_of(lanes);
      return SurfelList<T>(surfels, [&](int lane) { return (bits >> lane & 1) != 0 ? carriers[lane] : -1; });
    };
    DeepestTouch<T> deepest(sides.spacing(), sides.pressed());
    const SurfelList<T> lists[2] = {list_for(is_near && sides.are_solids, sides.first_carrier),
                                    list_for(is_near && sides.are_solids, sides.second_carrier)};
    // Each side's surfels are pressed on the other's faces.
    for (int side = 0; side < 2 && min(lists[0].most, lists[1].most) > 0; ++side) {
      const T sign = side == 0 ? 1.0F : -1.0F;
      const SurfelList<T>& other = lists[1 - side];
      const FacesObstacle<T> faces(surfels, other, sides.end.at[3] * sign, sides.move.at[3] * -sign,
                                   side == 0 ? sides.second.spacing : sides.first.spacing);
      const T reach =
          (side == 0 ? sides.second.reach : sides.first.reach) + 2 * touching::kActingRange * sides.spacing();
      // Across a long move, the other side may be anywhere along its path.
      const Vec3<T> middle = faces.origin + faces.approach * 0.5F;
      const Vec3<T> towards = normalized(faces.origin + faces.approach);
      const T slack = reach + 0.5F * length(faces.approach);
      const auto may_touch = [&](const Surfel<T>& surfel) SINEW_INLINE_LAMBDA {
        return dot(surfel.normal, towards) > T(-0.1F) &&
               squared_length(surfel.point - middle) < square(slack + max(surfel.half_u, surfel.half_v));
      };
      for (auto chosen = lists[side].choose(surfels.placed, may_touch); chosen.has_next();) {
        const Surfel<T> surfel = chosen.next(surfels.placed);
        Touch<T> touch = deepest.press(surfel, faces);
        const T facing = DeepestTouch<T>::facing(surfel, touch);
        if (side == 1) touch = {touch.point + sides.end.at[3], -touch.normal, touch.depth, touch.weight};
        deepest.add(touch, facing);
      }
    }

    const SurfelList<T> own = list_for(is_near && !sides.are_solids, sides.first_carrier);
    if (own.most == 0) return deepest.touch;
    const TriangleTouch<T> triangle(sides.end, sides.move, sides.spacing());
    if (any(is_near && is_fine)) triangle.press_on_faces(surfels, own, is_fine, sides.pressed(), deepest);
    triangle.press_surfels(surfels, own, is_fine, deepest);
    return deepest.touch;
  }

  template <class T>
  SINEW_FN void steady_on_cloth(const PickedPairs<T>& picked, const Sides<T>& sides, Mask<T> is_fine,
                                Touch<T>& touch) const {
    const Mask<T> is_on_cloth = sides.thickness > T(0) && !is_fine && touch.depth > -sides.spacing();
    if (!any(is_on_cloth)) return;
    const Mask<T> bore_load = is_on_cloth && pairs.touches[picked.places()].push > T(0);
    picked.write(pairs.seats, pairs.seats[picked.places()].steady(touch, bore_load, is_guess && has_advanced),
                 is_on_cloth && picked.is_real());
  }

  /// How far the second of two particles of one body is from where it would be if they had never parted.
  template <class T>
  SINEW_FN Vec3<T> jump_across(const PairTile<T>& tile, const Sides<T>& sides) const {
    Vec3<T> bond;
    for (int k = 0; k < 3; ++k) {
      bond[k] = from_lanes<T>([&](int lane) {
        return nodes[tile.vertex[3][lane]].rest[k] - nodes[tile.vertex[0][lane]].rest[k];
      });
    }
    return sides.end.at[3] - surfels.gradients[Picks<T>{sides.first_carrier}] * bond;
  }

  /// Stores each touch's contact plane and levers. Returns 1 in the lanes whose move ends too deep.
  template <class T>
  SINEW_FN T lay(const PickedPairs<T>& picked, const Sides<T>& sides, const Touch<T>& touch) const {
    const PairTile<T> tile = picked.tile();
    const Mask<T> is_near = picked.is_real();
    TouchMemory<T> memory = pairs.touches[picked.places()];
    const T spacing = sides.spacing();
    const Mask<T> is_cloth = sides.thickness > T(0);
    const T margin = select(is_cloth, sides.thickness + touching::kClothMargin * spacing,
                            sides.first.margin + select(sides.are_solids, sides.second.margin, T(0)));
    const T range = select(is_cloth, sides.thickness + 0.15F * spacing, touching::kRange * spacing);
    const Vec3<T> normal = normalized(touch.normal);
    const Mask<T> is_on_crack =
        from_lanes<T>([&](int lane) {
          const ContactNode& a = nodes[tile.vertex[0][lane]];
          const ContactNode& b = nodes[tile.vertex[3][lane]];
          return a.body == b.body && !(a.facing == Vec3f::zero() && b.facing == Vec3f::zero()) ? 1.0F : 0.0F;
        }) > T(0);
    T end = touch.depth + margin;
    T eases = from_lanes<T>([&](int lane) {
      return touching::part_of_easing(particles.bodies[nodes[tile.vertex[0][lane]].body].is_settling);
    });
    if (any(is_on_crack)) {
      // The faces of a crack fit each other, but their flat surfels overlap in many places. To part those
      // would drive the crack on, or take more strain than glass can bear. So near where they parted, a touch
      // is no deeper than they have closed since, and is not eased.
      const Vec3<T> jump = jump_across(tile, sides);
      const T closure = dot(normal, jump) + 2.0F * max(length(jump) - touching::kInRegister * spacing, T(0));
      end = select(is_on_crack, min(end, closure), end);
      if (surfels.easing < 1) eases = select(is_on_crack && length(jump) < spacing, T(0), eases);
    }
    const T acting_range = touching::acting_range(spacing, sides.move.at[3]);
    const Mask<T> rubs = memory.push > T(0) && touch.depth > -spacing;
    const T apart = max(-dot(normal, sides.move.at[3]), T(0));
    if (!any(is_near && (rubs || (touch.weight > T(0) && end + apart > -acting_range)))) return 0;

    Vec3<T> weights{0, -1, 0};
    const Vec3<T>* x = sides.end.at;
    if (any(is_near && !sides.are_solids))
      weights = select(sides.are_solids, weights,
                       -TriangleObstacle<T>{x[1], x[2], x[3]}.weights_under(touch.point, normal));
    const Picks<T> first{sides.first_carrier};
    const Picks<T> second{sides.second_carrier};
    const PairLevers<T> levers{
        surfels.lever_maps[first] * touch.point,
        select(sides.are_solids, surfels.lever_maps[second] * (touch.point - x[3]), Vec3<T>::zero()), 1};
    const Vec3<T> relative = sides.move.at[1] * weights.x + sides.move.at[2] * weights.y +
                             sides.move.at[3] * weights.z + surfels.moments[first] * levers.first -
                             surfels.moments[second] * levers.second;
    const T true_start = end + dot(normal, relative);
    const T weight = select(true_start - margin < touching::kFarSide * spacing, touch.weight, T(0));

    // If a touch on a crack could start as deep as any other at its particles, one push would set them all
    // off, and a brittle body would burst.
    const T start =
        touching::eased(min(true_start, (1 - touching::kLeastGap) * range),
                        select(is_on_crack, memory.depth, sides.pressed()), surfels.easing * spacing * eases,
                        length(across(relative, normal)), 0.3F / spacing);
    const T depth = start - dot(normal, relative);
    const Mask<T> acts = is_near && (rubs || (weight > T(0) && max(end, true_start) > -acting_range));
    const Mask<T> is_sunk = acts && weight > T(0.3F) && depth > (1 - 0.5F * touching::kLeastGap) * range;
    if (!is_guess) memory.knee_reductions += select(is_sunk && memory.has_acted > T(0), T(1), T(0));
    const T knee = max(knee_for(1.0F - start / range) / (1.0F + 2.0F * memory.knee_reductions), T(0.08F));
    memory.has_acted = select(acts, T(1), memory.has_acted);

    const auto [contact_stiffness, braking] = inertia.of_pair(particles, tile);
    // Contact with cloth is made stiffer, because cloth is light and soft compared with the solid that it
    // holds up.
    const T stiffness = contact_stiffness * weight * select(is_cloth, T(4), T(0.7F));
    // A contact's tangential stiffness is about its normal stiffness (Mindlin 1949), which grows with the
    // load.
    const T grip = min(sqrt(3.0F * contact_stiffness * memory.push / range), contact_stiffness);
    if (flap_table.count > 0) weights = -flaps_of(picked, sides).true_weights(-weights);
    pairs.touches.scatter(picked.real_places(), memory);
    findings.touch_planes.scatter(picked.real_places(),
                                  {weights, normal, 1.0F - start / range, range, knee, stiffness, grip,
                                   tile.friction(particles) * memory.push, normal, braking});
    findings.touch_levers.scatter(picked.real_places(), levers);
    picked.write(findings.has_touch, T(1), acts);
    for_each_lane<T>(acts, [&](int lane) { ++findings.is_acting[picked.places()[lane]]; });
    return select(is_sunk, T(1), T(0));
  }
};

}  // namespace sinew
