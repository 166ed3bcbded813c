// The forces of the pairs that act in one solve. Each is taken against a fixed plane, so that its gap is
// linear in the move, and is equal and opposite on the two sides.
#pragma once

#include "contact/barrier.h"
#include "contact/contact_inertia.h"
#include "contact/friction.h"
#include "contact/guard_kernels.h"
#include "contact/pair_shares.h"
#include "contact/surfel_fields.h"
#include "exec/launch.h"

namespace sinew {

/// The force on a pair's first side, and its stiffness.
template <class T>
struct PairLoad {
  static constexpr int kComponents = 10;
  Vec3<T> force;
  /// The trace of the stiffness. As the fourth float, it also keeps `stiffness` out of the first four, which
  /// GatherPairLoads sums with signed weights.
  T total;
  Sym3<T> stiffness;

  SINEW_FN T& component(int k) { return k < 3 ? force[k] : k == 3 ? total : stiffness.component(k - 4); }
};

struct ActingPairs : PairList {
  int* source = nullptr;  ///< Twice each pair's place on the broad phase's list, and one more if it is the
                          ///< touch of its surfels.
  Field<Vec3f> grips;     ///< The force of friction at the start of the step.
  Field<PairPlane<float>> planes;
  bool has_solids = false;
  Records<PairLevers<float>> levers;  ///< Allocated only if `has_solids`.
  Records<PairLoad<float>> loads;

  PairShare* shares = nullptr;  ///< The shares are grouped by particle.
  /// The shares before they are sorted. Here `end` is doubled, and is odd if the pair has a pinned vertex.
  /// They borrow the memory of `loads`, which is not in use until they have been sorted.
  PairShare* tickets = nullptr;

  void allocate(Storage& storage, int capacity) {
    PairList::allocate(storage, capacity);
    source = storage.array<int>(capacity);
    shares = storage.array<PairShare>(4 * static_cast<size_t>(capacity));
    storage.allocate(capacity, grips, planes, loads);
    static_assert(4 * sizeof(PairShare) <= sizeof(PairLoad<float>));
    tickets = reinterpret_cast<PairShare*>(loads.data());
    if (has_solids) storage.allocate(capacity, levers);
  }
};

/// The acting pairs, and where each particle's shares of them start.
struct PressingPairs {
  ActingPairs acting;
  const int* first_share = nullptr;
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
    const PairVertices<T> u = acting[a].gather_offsets(moves);
    const Vec3<T> relative =
        u.at[1] * plane.weights.x + u.at[2] * plane.weights.y + u.at[3] * plane.weights.z;
    const PairLevers<T> levers = levers_of(a);
    if (!any(levers.is_touch > T(0))) return relative;
    const auto swing = [&](int k, const Vec3<T>& lever) SINEW_INLINE_LAMBDA {
      int carriers[kWidth<T>];
      for (int lane = 0; lane < kWidth<T>; ++lane)
        carriers[lane] = min(acting[a].vertex[k][lane], particles.solid_end - 1);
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
    return coulomb_spring(acting.grips[a], relative, plane.friction_normal, plane.contact_stiffness,
                          plane.friction_limit);
  }
};

struct SelectActing : PairForceFields {
  static constexpr const char* kName = "pairs: select";
  static constexpr StepStage kStage = StepStage::contact;

  SINEW_FN void operator()(int p) const {
    if (findings.is_acting[p] == 0) return;
    const int first = findings.place_among_acting[p];
    const int has_touch = pairs.has_solids && findings.has_touch[p] > 0 ? 1 : 0;
    acting.source[first] = 2 * p + has_touch;
    if (findings.is_acting[p] > 1) acting.source[first + 1] = 2 * p;
  }
};

/// Finds each acting pair's contact plane. The plane is taken where the move first brings the sides close, or
/// else where the move ends. A plane from the start would snag whatever slides from one triangle to the next.
struct LayPlanes : PairForceFields {
  static constexpr const char* kName = "pairs: planes";
  static constexpr StepStage kStage = StepStage::contact;
  ContactInertia inertia;
  float most_stiffening;  ///< The solves of this step so far have stiffened no pair by more than this factor.

  template <class T>
  SINEW_FN void operator()(Lanes<T> a) const {
    const int count = min(acting.count - a.first, kWidth<T>);
    // A GPU's threads may each be all padding.
    const auto source = [&](int lane) { return acting.source[min(a.first + lane, acting.count - 1)]; };
    const PickedPairs<T> picked(pairs, max(count, 1), [&](int lane) { return source(lane) / 2; });
    SINEW_UNROLL
    for (int k = 0; k < 4; ++k) {
      for (int lane = 0; lane < kWidth<T>; ++lane)
        acting.vertices[k][a.first + lane] = picked.tile().vertex[k][lane];
    }
    const Mask<T> is_touch =
        from_lanes<T>([&](int lane) { return static_cast<float>(source(lane) % 2); }) > T(0);
    PairPlane<T> plane{};
    PairLevers<T> levers{Vec3<T>::zero(), Vec3<T>::zero(), 0};
    auto grip = Vec3<T>::zero();
    if (any(!is_touch)) {
      const PairMemory<T> memory = pairs.memory[picked.places()];
      plane = plane_of(picked, memory);
      grip = memory.grip;
    }
    if (any(is_touch)) {
      plane = select_each<T>(is_touch, findings.touch_planes[picked.places()], plane);
      levers = select_each<T>(is_touch, findings.touch_levers[picked.places()], levers);
      grip = select(is_touch, pairs.touches[picked.places()].grip, grip);
    }
    const Mask<T> is_real = from_lanes<T>([&](int lane) { return lane < count ? 1.0F : 0.0F; }) > T(0);
    plane.stiffness = select(is_real, plane.stiffness, T(0));
    acting.planes.set(a, plane);
    acting.grips.set(a, grip);
    if (pairs.has_solids) acting.levers.set(a, levers);
  }

 private:
  template <class T, class Record>
  static SINEW_FN Record select_each(Mask<T> mask, Record yes, Record no) {
    SINEW_UNROLL
    for (int k = 0; k < Record::kComponents; ++k)
      yes.component(k) = select(mask, yes.component(k), no.component(k));
    return yes;
  }

  template <class T>
  SINEW_FN PairPlane<T> plane_of(const PickedPairs<T>& picked, const PairMemory<T>& memory) const {
    const PairTile<T> tile = picked.tile();
    const PairMotion<T> pair(*this, tile, pairs.separating_planes[picked.places()].are_edges > T(0),
                             memory.thickness_scale);
    const Mask<T> is_live = pair.is_live();
    const TimeOfImpact<T> impact =
        pair.time_of_impact(min(0.5F * pair.gap, 0.3F * pair.activation_distance), is_live);
    ClosestPoints<T> closest = ClosestPoints<T>::of(pair.start.moved(pair.move, 1), pair.are_edges);
    closest.replace_where(impact.hits, impact.closest);

    const auto [contact_stiffness, braking] = inertia.of_pair(particles, tile);
    const T activation_distance = select(is_live, pair.activation_distance, T(1));
    const T knee = knee_for(pair.gap / activation_distance);
    const T stiffness = select(is_live, contact_stiffness, T(0));
    const T gap = (dot(closest.normal, closest.combine(pair.start)) - pair.floor) / activation_distance;
    // Friction takes its pressure and its plane from the start, which keeps the solve a search for a minimum.
    const T pressure = barrier(pair.gap / activation_distance, knee).push * stiffness * activation_distance *
                       max(memory.stiffness_scale / most_stiffening, T(1));
    return {{closest.weights[1], closest.weights[2], closest.weights[3]},
            closest.normal,
            gap,
            activation_distance,
            knee,
            stiffness * memory.stiffness_scale,
            contact_stiffness,
            tile.friction(particles) * pressure,
            pair.closest.normal,
            braking};
  }
};

struct PairLoads : PairForceFields {
  static constexpr const char* kName = "pairs: loads";
  static constexpr StepStage kStage = StepStage::contact;
  Records<Vec3f> probe;
  /// Friction that slips after less than this many activation distances adds less to the stiffness.
  float least_slip;

  template <class T>
  SINEW_FN void operator()(Lanes<T> a) const {
    const PairPlane<T> plane = acting.planes[a];
    const Vec3<T> relative = relative_move(a, plane, probe);
    const Barrier<T> b = plane.barrier_at(plane.gap_after(relative));
    Support<T> grip = friction(a, plane, relative);
    if (least_slip > 0)
      grip.stiffness =
          grip.stiffness *
          (plane.friction_limit /
           (plane.friction_limit + least_slip * plane.contact_stiffness * plane.activation_distance + kTiny));
    Sym3<T> stiffness = grip.stiffness + outer(plane.normal) * (b.stiffness * plane.stiffness);
    if (pairs.has_solids) {
      // The sizes of the weights add up to 2, except on a flap, which is a lever on its triangle.
      const T sizes =
          abs(plane.weight(0)) + abs(plane.weights.x) + abs(plane.weights.y) + abs(plane.weights.z);
      stiffness = stiffness * max(sizes - 1.0F, T(1));
    }
    acting.loads.set(a, {grip.force + plane.normal * (b.push * plane.stiffness * plane.activation_distance),
                         trace(stiffness), stiffness});
  }
};

struct GatherPairLoads : PairForceFields {
  static constexpr const char* kName = "pairs: gather";
  static constexpr StepStage kStage = StepStage::contact;
  InternalForces out;

  SINEW_FN void operator()(int i) const {
    const int begin = first_share[i];
    const int end = first_share[i + 1];
    if (begin == end) return;
    // As a plain run of floats, a compiler adds them four at a time.
    constexpr int kFloats = Records<PairLoad<float>>::kFloats;
    alignas(16) float sums[kFloats] = {};
    for_each_share(acting.shares, begin, end, [&](PairShare share) SINEW_INLINE_LAMBDA {
      const float* const load = acting.loads.from(share.end >> 2).data();
      const float size = abs(share.weight);
      SINEW_UNROLL
      for (int k = 0; k < kFloats; ++k) sums[k] += load[k] * (k < 4 ? share.weight : size);
    });
    const PairLoad<float> sum = Records<PairLoad<float>>(sums)[0];
    out.force.set(i, out.force[i] + sum.force);
    out.pair_stiffness.set(i, topped_up(sum.stiffness, out.pair_stiffness[i], kStiffnessKept));
    if (!(trace(sum.stiffness) > 0)) return;
    touch(i);
    if (i < particles.solid_end) add_couples(i, acting.shares + begin, acting.shares + end);
  }

 private:
  SINEW_FN void add_couples(int i, const PairShare* begin, const PairShare* end) const {
    const Lanes<float> own{i};
    Couple<float> couple = couples.own(own, bonds);
    for (const PairShare* share = begin; share != end; ++share) {
      const PairLoad<float> load = acting.loads[share->end >> 2];
      if (!(load.total > 0)) continue;
      const PairLevers<float> levers = acting.levers[share->end >> 2];
      couple.add(load.force * share->weight, load.total, share->end % 4 == 0 ? levers.first : levers.second);
    }
    couples.set(own, bonds, couple);
  }
};

/// Notes each pair's friction for the next step. Counts those that press, and notes how fast they met.
struct RememberGrip : PairForceFields {
  static constexpr const char* kName = "pairs: grip";
  static constexpr StepStage kStage = StepStage::contact;
  float duration;
  /// If this flag is there and set, pairs with cloth note no speed. A soft body that only brushes cloth aside
  /// makes a guess look as hopeless as a blow does, but is in no impact. See Impacts::foresee().
  const bool* ignores_cloth;
  PairCounts* tally;
  int* depths;  ///< See ColliderContact::pair_depths.

  template <class T>
  SINEW_FN Sums<T, 2> operator()(Lanes<T> a) const {
    const PairPlane<T> plane = acting.planes[a];
    const Vec3<T> relative = relative_move(a, plane, move);
    const Vec3<T> grip = friction(a, plane, relative).force;
    const T gap = plane.gap_after(relative);
    const Mask<T> presses = plane.stiffness > T(0) && gap < T(1);
    alignas(T) float grips[3][kWidth<T>], pushes[kWidth<T>], ends[kWidth<T>];
    SINEW_UNROLL
    for (int k = 0; k < 3; ++k) store(grips[k], grip[k]);
    store(pushes, plane.barrier_at(gap).push * plane.stiffness * plane.activation_distance);
    store(ends, select(presses, (1.0F - gap) * plane.activation_distance, T(0)));
    for (int lane = 0; lane < min(kWidth<T>, acting.count - a.first); ++lane)
      remember(a.first + lane, {grips[0][lane], grips[1][lane], grips[2][lane]}, pushes[lane], ends[lane]);
    if (duration > 0 && pairs.has_solids && any(presses)) note_closing_speed(a, plane, presses);
    return {select(presses, T(1), T(0)),
            select(presses && gap < T(0.5F * touching::kLeastGap), levers_of(a).is_touch, T(0))};
  }

  SINEW_FN void finish(const Sums<float, 2>& sums) const {
    tally->pressing = static_cast<int>(sums[0]);
    tally->too_deep = static_cast<int>(sums[1]);
  }

 private:
  SINEW_FN void remember(int a, const Vec3f& grip, float push, float depth) const {
    const int p = acting.source[a] / 2;
    if (acting.source[a] % 2 == 0) {
      PairMemory<float> memory = pairs.memory[p];
      memory.next_grip = grip;
      return pairs.memory.set(p, memory);
    }
    TouchMemory<float> memory = pairs.touches[p];
    memory.next_grip = grip;
    memory.next_push = push;
    memory.next_depth = depth;
    pairs.touches.set(p, memory);
    for (int k = 0; k < 4; k += 3) {
      const int i = acting.vertices[k][a];
      if (i < particles.solid_end && depth > 0) atomic_max(depths + i, depth);
    }
  }

  template <class T>
  SINEW_FN void note_closing_speed(Lanes<T> a, const PairPlane<T>& plane, Mask<T> presses) const {
    if (ignores_cloth && *ignores_cloth) presses = presses && !acting[a].has_cloth(particles);
    auto velocity = Vec3<T>::zero();
    SINEW_UNROLL
    for (int k = 0; k < 4; ++k) {
      const Picks<T> i = acting[a].vertex[k];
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
