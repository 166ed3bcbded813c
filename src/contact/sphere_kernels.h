// The kernels that lay swept spheres, and check that particles stay in them. See BroadPhase.
#pragma once

#include "contact/box_tree.h"
#include "contact/contact_nodes.h"
#include "contact/pair_list.h"
#include "exec/launch.h"

namespace sinew {

struct SweptSphereFields {
  Particles particles;
  State state;
  const ContactNode* nodes = nullptr;
  Records<ContactSize<float>> contact_sizes;
  Records<SweptSphere<float>> spheres;
  Records<Vec3f> move;
  Records<Vec3f> ends;  ///< Where the move takes each particle.
  PairCounts* tally = nullptr;
  float from = 0, to = 0;  ///< How far along the swept spheres the step begins and ends.

 protected:
  /// Where on the swept spheres a search begins.
  SINEW_FN float searched_from() const { return tally->lays_all ? 0 : from; }

  /// Whether a particle starts or ends this move farther from its expected path than a part of its leeway.
  template <class T>
  SINEW_FN Mask<T> strays(Lanes<T> i, float part) const {
    const SweptSphere<T> sphere = spheres[i];
    const Vec3<T> gone = state.position[i] - sphere.start;
    const Vec3<T> path = sphere.end - sphere.start;
    const T stray = max(squared_length(gone - path * from), squared_length(gone + move[i] - path * to));
    const ContactSize<T> size = contact_sizes[i];
    const T leeway = sphere.reach - size.radius - size.hard_radius - sphere.rounding();
    return size.leeway > T(0) && !(stray < square(part * max(leeway, T(0))));
  }
};

/// Expects each particle to carry on as it is moving, for the steps that the swept spheres span.
struct LaySweptSpheres : SweptSphereFields {
  static constexpr const char* kName = "pairs: swept spheres";
  static constexpr StepStage kStage = StepStage::contact;
  float old_steps, new_steps;  ///< How many steps the spheres span. `new_steps` applies if all are renewed.
  float cloth_leeway;          ///< The part of its usual leeway that cloth gets.
  IdleBodies idle;             ///< The swept spheres of idle bodies stand still, and so are never renewed.

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    const float steps = tally->lays_all ? new_steps : old_steps;
    const SweptSphere<T> old = spheres[i];
    const T may_renew = idle.has(particles.body_of_tile[i.tile()]) ? 0.0F : 1.0F;
    const T is_new = tally->lays_all ? may_renew : select(strays(i, 0.6F), may_renew, T(0));
    const ContactSize<T> size = contact_sizes[i];
    const Vec3<T> start = state.position[i] - move[i] * (searched_from() * steps);
    const Vec3<T> end = start + move[i] * steps;
    const T leeway = size.leeway * (particles.body(i).is_cloth ? cloth_leeway : 1.0F);
    const T reach = size.radius + size.hard_radius + leeway + SweptSphere<T>{start, 0, end}.rounding();
    const Mask<T> renews = is_new > T(0);
    spheres.set(i, {select(renews, start, old.start), select(renews, reach, old.reach),
                    select(renews, end, old.end), is_new});
  }
};

/// Counts the particles that leave their swept spheres in this move, and plans the search. While only a few
/// stray, and the swept spheres last, only those few get new ones.
struct CheckSweptSpheres : SweptSphereFields {
  static constexpr const char* kName = "pairs: swept spheres";
  static constexpr StepStage kStage = StepStage::contact;
  bool are_laid, will_last;
  float cloth_slack;  ///< Cloth may stray by this many times its leeway. Above 1, the list may miss pairs.

  template <class T>
  SINEW_FN Sums<T, 1> operator()(Lanes<T> i) const {
    ends.set(i, state.position[i] + move[i]);
    return {select(strays(i, particles.body(i).is_cloth ? cloth_slack : 1), T(1), T(0))};
  }

  SINEW_FN void finish(const Sums<float, 1>& sums) const {
    tally->needs_search = !are_laid || sums[0] > 0 ? 1 : 0;
    tally->is_covered = 1 - tally->needs_search;
    tally->lays_all = !will_last || static_cast<int>(sums[0]) > particles.count / 10 ? 1 : 0;
    tally->is_listed = tally->spares_taken = tally->needs_touches[0] = tally->needs_touches[1] = 0;
  }
};

}  // namespace sinew
