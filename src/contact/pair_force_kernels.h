// The forces of the pairs that act in one solve. Each is taken against a fixed plane, so that its gap is
// linear in the move, and is equal and opposite on the two sides.
#pragma once

#include "contact/barrier.h"
#include "contact/friction.h"
#include "contact/guard_kernels.h"
#include "contact/surfel_fields.h"
#include "exec/launch.h"

namespace sinew {

/// The force on a pair's first side, and its stiffness.
template <class T>
struct PairLoad {
  static constexpr int kComponents = 9;
  Vec3<T> force;
  Sym3<T> stiffness;

  SINEW_FN T& component(int k) { return k < 3 ? force[k] : stiffness.component(k - 3); }
};

struct PairShare {
  int end;  ///< 4 · pair + which vertex of it.
  float weight;
};

struct ActingPairs : PairList {
  int* source = nullptr;  ///< Where each pair is on the broad phase's list.
  Field<PairPlane<float>> planes;
  Records<PairLevers<float>> levers;  ///< Only a scene with solids uses these.
  Records<PairLoad<float>> loads;
  PairShare* shares = nullptr;  ///< Particle by particle.

  void allocate(Storage& storage, int capacity) {
    PairList::allocate(storage, capacity);
    source = storage.array<int>(capacity);
    shares = storage.array<PairShare>(4 * static_cast<size_t>(capacity));
    storage.allocate(capacity, planes, levers, loads);
  }
};

struct PairForceFields : GuardFields {
  ActingPairs acting;
  Bonds bonds;  ///< These three are those of SurfelFields.
  Records<Mat3f> moments;
  Shared<Couple> couples;
  int* share_count = nullptr;  ///< For each particle. Zero between uses.
  int* first_share = nullptr;
  int* closing_speeds = nullptr;  ///< See PairContact::closing_speeds().

 protected:
  template <class T>
  SINEW_FN Vec3<T> relative_move(Lanes<T> a, const PairPlane<T>& plane, Records<Vec3f> moves) const {
    const PairVertices<T> u = acting.gather_offsets(moves, a);
    const Vec3<T> relative =
        u.at[1] * plane.weights.x + u.at[2] * plane.weights.y + u.at[3] * plane.weights.z;
    const PairLevers<T> levers = levers_of(a);
    if (!any(levers.is_touch > T(0))) return relative;
    const auto swing = [&](int k, const Vec3<T>& lever) SINEW_INLINE_LAMBDA {
      int carriers[kWidth<T>];
      for (int lane = 0; lane < kWidth<T>; ++lane)
        carriers[lane] = min(acting.vertex(a, k)[lane], particles.solid_end - 1);
      return moments[Picks<T>{carriers}] * lever;
    };
    return relative + swing(0, levers.first) - swing(3, levers.second);
  }

  template <class T>
  SINEW_FN PairLevers<T> levers_of(Lanes<T> a) const {
    return pairs.has_solids ? acting.levers[a] : PairLevers<T>{Vec3<T>::zero(), Vec3<T>::zero(), 0};
  }

  template <class T>
  SINEW_FN Support<T> friction(Lanes<T> a, const PairPlane<T>& plane, const Vec3<T>& relative) const {
    return coulomb_spring(acting.memory[a].grip, relative, plane.friction_normal, plane.firmness,
                          plane.friction_limit);
  }

  SINEW_FN bool has_share(int a, int k) const {
    const int i = acting.vertices[k][a];
    // A pinned particle's surfels still bear on its family.
    const bool is_moved =
        is_free[i] > 0 || (i < particles.solid_end && !particles.body(Lanes<float>{i}).is_idle);
    return is_moved && acting.planes[a].weight(k) != 0;
  }
};

struct SelectActing : PairForceFields {
  static constexpr const char* kName = "pairs: select";
  static constexpr StepStage kStage = StepStage::contact;

  SINEW_FN void operator()(int p) const {
    if (findings.is_acting[p] == 0) return;
    const int first = findings.place_among_acting[p];
    const int end = first + findings.is_acting[p];
    for (int a = first; a < end; ++a) {
      acting.source[a] = p;
      for (int k = 0; k < 4; ++k) acting.vertices[k][a] = pairs.vertices[k][p];
      if (a == first && pairs.has_solids && findings.has_touch[p] > 0) {
        acting.size.set(a, {});
        acting.memory.set(a, {pairs.touches[p].grip});
        acting.planes.set(a, findings.touch_planes[p]);
        acting.levers.set(a, findings.touch_levers[p]);
        continue;
      }
      acting.size.set(a, pairs.size[p]);
      acting.memory.set(a, pairs.memory[p]);
      if (pairs.has_solids) acting.levers.set(a, {});
    }
    for (int padding = end; end == acting.count && padding < round_up_to_tile(end); ++padding) {
      acting.clear(padding);
      acting.levers.set(padding, {});
    }
  }
};

/// The plane is taken where the move first brings the sides close, or else where it ends. One taken at the
/// start would snag whatever slides from one triangle to the next.
struct LayPlanes : PairForceFields {
  static constexpr const char* kName = "pairs: planes";
  static constexpr StepStage kStage = StepStage::contact;
  float inertia;

  template <class T>
  SINEW_FN void operator()(Lanes<T> a) const {
    const Mask<T> is_laid = levers_of(a).is_touch > T(0);
    if (!any(!is_laid)) return;
    const PairMotion<T> pair(acting, a, state, move, thinned_fill);
    const Mask<T> is_live = pair.is_live();
    const TimeOfImpact<T> impact =
        pair.time_of_impact(min(0.5F * pair.gap, 0.3F * pair.activation_distance), is_live);
    ClosestPoints<T> closest = ClosestPoints<T>::of(pair.start.moved(pair.move, 1), pair.are_edges);
    closest.replace_where(impact.hits, impact.closest);

    const T firmness = min(particles.firmness(acting.vertex(a, 0), inertia),
                           particles.firmness(acting.vertex(a, 3), inertia));
    const T activation_distance = select(is_live, pair.activation_distance, T(1));
    const T knee = knee_for(pair.gap / activation_distance);
    const T stiffness = select(is_live, firmness, T(0));
    const T gap = (dot(closest.normal, closest.combine(pair.start)) - pair.floor) / activation_distance;
    // Friction takes its pressure and its plane from the start, which keeps the solve a search for a minimum.
    const T pressure = barrier(pair.gap / activation_distance, knee).push * stiffness * activation_distance;
    PairPlane<T> plane{{closest.weights[1], closest.weights[2], closest.weights[3]},
                       closest.normal,
                       gap,
                       activation_distance,
                       knee,
                       stiffness * acting.memory[a].stiffness_scale,
                       firmness,
                       acting.friction(particles, a) * pressure,
                       pair.closest.normal};
    if (any(is_laid)) {
      PairPlane<T> laid = acting.planes[a];
      SINEW_UNROLL
      for (int k = 0; k < PairPlane<T>::kComponents; ++k)
        plane.component(k) = select(is_laid, laid.component(k), plane.component(k));
    }
    acting.planes.set(a, plane);
  }
};

/// Runs twice: to count each particle's shares, and then to hand them out, in no particular order.
struct DealShares : PairForceFields {
  static constexpr const char* kName = "pairs: shares";
  static constexpr StepStage kStage = StepStage::contact;
  bool is_counting;

  SINEW_FN void operator()(int a) const {
    for (int k = 0; k < 4; ++k) {
      if (!has_share(a, k)) continue;
      const int i = acting.vertices[k][a];
      const int before = atomic_add(share_count + i, is_counting ? 1 : -1);
      if (!is_counting) acting.shares[first_share[i + 1] - before] = {4 * a + k, acting.planes[a].weight(k)};
    }
  }
};

/// Sorts each particle's shares, so that sums over them do not depend on the threads. It also marks the
/// particles that press on something pinned.
struct SortShares : PairForceFields {
  static constexpr const char* kName = "pairs: shares";
  static constexpr StepStage kStage = StepStage::contact;
  Field<Sym3f> stiffness;

  SINEW_FN void operator()(int i) const {
    for (int next = first_share[i] + 1; next < first_share[i + 1]; ++next) {
      const PairShare share = acting.shares[next];
      int at = next;
      for (; at > first_share[i] && acting.shares[at - 1].end > share.end; --at)
        acting.shares[at] = acting.shares[at - 1];
      acting.shares[at] = share;
    }
    stiffness.set(i, Sym3f::zero());
    for (int s = first_share[i]; s < first_share[i + 1]; ++s) {
      for (const int* list : acting.vertices) {
        if (is_free[list[acting.shares[s].end / 4]] == 0) disturbed.set(i, float{kHeld});
      }
    }
  }
};

struct PairLoads : PairForceFields {
  static constexpr const char* kName = "pairs: loads";
  static constexpr StepStage kStage = StepStage::contact;
  Records<Vec3f> probe;
  float least_slip;  ///< In activation distances. Friction that would slip sooner than this counts for less
                     ///< in the stiffness.

  template <class T>
  SINEW_FN void operator()(Lanes<T> a) const {
    const PairPlane<T> plane = acting.planes[a];
    const Vec3<T> relative = relative_move(a, plane, probe);
    const Barrier<T> b =
        barrier(plane.gap + dot(plane.normal, relative) / plane.activation_distance, plane.knee);
    Support<T> grip = friction(a, plane, relative);
    if (least_slip > 0)
      grip.stiffness =
          grip.stiffness *
          (plane.friction_limit /
           (plane.friction_limit + least_slip * plane.firmness * plane.activation_distance + kTiny));
    acting.loads.set(a, {grip.force + plane.normal * (b.push * plane.stiffness * plane.activation_distance),
                         grip.stiffness + outer(plane.normal) * (b.stiffness * plane.stiffness)});
  }
};

struct GatherPairLoads : PairForceFields {
  static constexpr const char* kName = "pairs: gather";
  static constexpr StepStage kStage = StepStage::contact;
  InternalForces out;

  SINEW_FN void operator()(int i) const {
    if (first_share[i] == first_share[i + 1]) return;
    PairLoad<float> sum{};
    const Lanes<float> own{i};
    Couple<float> couple = i < particles.solid_end ? couples.own(own, bonds) : Couple<float>::zero();
    for (int s = first_share[i]; s < first_share[i + 1]; ++s) {
      const PairShare share = acting.shares[s];
      const PairLoad<float> load = acting.loads[share.end / 4];
      sum.force += load.force * share.weight;
      sum.stiffness += load.stiffness * abs(share.weight);
      if (i >= particles.solid_end) continue;
      const PairLevers<float> levers = acting.levers[share.end / 4];
      couple.add(load.force * share.weight, trace(load.stiffness),
                 share.end % 4 == 0 ? levers.first : levers.second);
    }
    if (i < particles.solid_end && trace(sum.stiffness) > 0) couples.set(own, bonds, couple);
    out.force.set(i, out.force[i] + sum.force);
    out.pair_stiffness.set(i, sum.stiffness);
    if (trace(sum.stiffness) > 0) touch(i);
  }
};

/// Notes each pair's friction for the next step. Counts those that press, and notes how fast they met.
struct RememberGrip : PairForceFields {
  static constexpr const char* kName = "pairs: grip";
  static constexpr StepStage kStage = StepStage::contact;
  float duration;
  PairCounts* tally;
  int* depths;  ///< See ColliderContact::pair_depths.

  template <class T>
  SINEW_FN Sums<T, 2> operator()(Lanes<T> a) const {
    const PairPlane<T> plane = acting.planes[a];
    const Vec3<T> relative = relative_move(a, plane, move);
    PairMemory<T> memory = acting.memory[a];
    memory.next_grip = friction(a, plane, relative).force;
    acting.memory.set(a, memory);
    const T gap = plane.gap + dot(plane.normal, relative) / plane.activation_distance;
    const Mask<T> presses = plane.stiffness > T(0) && gap < T(1);
    alignas(T) float pushes[kWidth<T>], ends[kWidth<T>];
    store(pushes, barrier(gap, plane.knee).push * plane.stiffness * plane.activation_distance);
    store(ends, select(presses, (1.0F - gap) * plane.activation_distance, T(0)));
    for (int k = a.first; k < min(a.first + kWidth<T>, acting.count); ++k)
      remember(k, pushes[k - a.first], ends[k - a.first]);
    if (duration > 0 && any(presses)) note_closing_speed(a, plane, presses);
    return {select(presses, T(1), T(0)),
            select(presses && gap < T(0.5F * touching::kLeastGap), levers_of(a).is_touch, T(0))};
  }

  SINEW_FN void finish(const Sums<float, 2>& sums) const {
    tally->pressing = static_cast<int>(sums[0]);
    tally->too_deep = static_cast<int>(sums[1]);
  }

 private:
  SINEW_FN void remember(int a, float push, float depth) const {
    const int p = acting.source[a];
    if (levers_of(Lanes<float>{a}).is_touch == 0) return pairs.memory.set(p, acting.memory[a]);
    TouchMemory<float> memory = pairs.touches[p];
    memory.next_grip = acting.memory[a].next_grip;
    memory.next_push = push;
    pairs.touches.set(p, memory);
    for (int k = 0; k < 4; k += 3) {
      const int i = acting.vertices[k][a];
      if (i < particles.solid_end && depth > 0) atomic_max(depths + i, depth);
    }
  }

  template <class T>
  SINEW_FN void note_closing_speed(Lanes<T> a, const PairPlane<T>& plane, Mask<T> presses) const {
    auto velocity = Vec3<T>::zero();
    SINEW_UNROLL
    for (int k = 0; k < 4; ++k) {
      const Picks<T> i = acting.vertex(a, k);
      velocity -= select(is_free[i] > T(0), state.velocity[i], move[i] / duration) * plane.weight(k);
    }
    // Sides that glance off each other are already parting where the plane was laid.
    const T speed = max(dot(velocity, plane.normal), dot(velocity, plane.friction_normal));
    alignas(T) float speeds[kWidth<T>];
    store(speeds, speed);
    for_each_lane<T>(presses && speed > T(0), [&](int lane) {
      for (const int* list : acting.vertices) atomic_max(closing_speeds + list[a.first + lane], speeds[lane]);
    });
  }
};

}  // namespace sinew
