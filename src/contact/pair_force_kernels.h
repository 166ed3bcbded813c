// The forces of the pairs that act in one solve. Each is taken against a fixed plane, so that its gap is
// linear in the move, and is equal and opposite on the two sides.
#pragma once

#include "contact/barrier.h"
#include "contact/friction.h"
#include "contact/guard_kernels.h"
#include "exec/launch.h"

namespace sinew {

template <class T>
struct PairPlane {
  static constexpr int kComponents = 15;
  Vec3<T> weights;  ///< The closest points' weights for the last three vertices.
  Vec3<T> normal;
  T gap;  ///< The gap before the move, in activation distances.
  T activation_distance;
  T knee;  ///< See barrier().
  T stiffness;
  T firmness;  ///< The stiffness of the friction spring.
  T friction_limit;
  Vec3<T> friction_normal;

  SINEW_FN T& component(int k) {
    return k < 3     ? weights[k]
           : k < 6   ? normal[k - 3]
           : k == 6  ? gap
           : k == 7  ? activation_distance
           : k == 8  ? knee
           : k == 9  ? stiffness
           : k == 10 ? firmness
           : k == 11 ? friction_limit
                     : friction_normal[k - 12];
  }
  SINEW_FN T weight(int k) const { return k == 0 ? -(weights.x + weights.y + weights.z) : weights[k - 1]; }
};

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
  Records<PairLoad<float>> loads;
  PairShare* shares = nullptr;  ///< Particle by particle.

  void allocate(Storage& storage, int capacity) {
    PairList::allocate(storage, capacity);
    source = storage.array<int>(capacity);
    shares = storage.array<PairShare>(4 * static_cast<size_t>(capacity));
    storage.allocate(capacity, planes, loads);
  }
};

struct PairForceFields : GuardFields {
  ActingPairs acting;
  int* share_count = nullptr;  ///< For each particle. Zero between uses.
  int* first_share = nullptr;
  int* closing_speeds = nullptr;  ///< See PairContact::closing_speeds().

 protected:
  template <class T>
  SINEW_FN Vec3<T> relative_move(Lanes<T> a, const PairPlane<T>& plane, Records<Vec3f> moves) const {
    const PairVertices<T> u = acting.gather_offsets(moves, a);
    return u.at[1] * plane.weights.x + u.at[2] * plane.weights.y + u.at[3] * plane.weights.z;
  }

  template <class T>
  SINEW_FN Support<T> friction(Lanes<T> a, const PairPlane<T>& plane, const Vec3<T>& relative) const {
    return coulomb_spring(acting.memory[a].grip, relative, plane.friction_normal, plane.firmness,
                          plane.friction_limit);
  }

  SINEW_FN bool has_share(int a, int k) const {
    return is_free[acting.vertices[k][a]] > 0 && acting.planes[a].weight(k) != 0;
  }
};

struct SelectActing : PairForceFields {
  static constexpr const char* kName = "pairs: select";
  static constexpr StepStage kStage = StepStage::contact;

  SINEW_FN void operator()(int p) const {
    if (!findings.is_acting[p]) return;
    const int a = findings.place_among_acting[p];
    acting.source[a] = p;
    for (int k = 0; k < 4; ++k) acting.vertices[k][a] = pairs.vertices[k][p];
    acting.size.set(a, pairs.size[p]);
    acting.memory.set(a, pairs.memory[p]);
    if (a + 1 < acting.count) return;
    for (int padding = acting.count; padding < round_up_to_tile(acting.count); ++padding)
      acting.clear(padding);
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
    const PairMotion<T> pair(acting, a, state, move, thinned_fill);
    const Mask<T> is_live = pair.is_live();
    const TimeOfImpact<T> impact =
        pair.time_of_impact(min(0.5F * pair.gap, 0.3F * pair.activation_distance), is_live);
    ClosestPoints<T> closest = ClosestPoints<T>::of(pair.start.moved(pair.move, 1), pair.are_edges);
    closest.replace_where(impact.hits, impact.closest);

    const auto side = [&](int k, int lane) -> const BodyConstants& {
      return particles.body(Lanes<float>{acting.vertex(a, k)[lane]});
    };
    const T firmness = min(particles.firmness(acting.vertex(a, 0), inertia),
                           particles.firmness(acting.vertex(a, 3), inertia));
    const T friction =
        from_lanes<T>([&](int lane) { return side(0, lane).friction * side(3, lane).friction; });
    const T activation_distance = select(is_live, pair.activation_distance, T(1));
    const T knee = clamp(0.6F * pair.gap / activation_distance, 0.02F, 0.5F);
    const T stiffness = select(is_live, firmness, T(0));
    const T gap = (dot(closest.normal, closest.combine(pair.start)) - pair.floor) / activation_distance;
    // Friction takes its pressure and its plane from the start, which keeps the solve a search for a minimum.
    const T pressure = barrier(pair.gap / activation_distance, knee).push * stiffness * activation_distance;
    acting.planes.set(a, {{closest.weights[1], closest.weights[2], closest.weights[3]},
                          closest.normal,
                          gap,
                          activation_distance,
                          knee,
                          stiffness * acting.memory[a].stiffness_scale,
                          firmness,
                          sqrt(friction) * pressure,
                          pair.closest.normal});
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
          grip.stiffness * (plane.friction_limit /
                            (plane.friction_limit + least_slip * plane.firmness * plane.activation_distance));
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
    for (int s = first_share[i]; s < first_share[i + 1]; ++s) {
      const PairShare share = acting.shares[s];
      const PairLoad<float> load = acting.loads[share.end / 4];
      sum.force += load.force * share.weight;
      sum.stiffness += load.stiffness * abs(share.weight);
    }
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
  int* pressing;

  template <class T>
  SINEW_FN Sums<T, 1> operator()(Lanes<T> a) const {
    const PairPlane<T> plane = acting.planes[a];
    const Vec3<T> relative = relative_move(a, plane, move);
    PairMemory<T> memory = acting.memory[a];
    memory.next_grip = friction(a, plane, relative).force;
    acting.memory.set(a, memory);
    for (int k = a.first; k < min(a.first + kWidth<T>, acting.count); ++k)
      pairs.memory.set(acting.source[k], acting.memory[k]);
    const Mask<T> presses =
        plane.stiffness > T(0) && plane.gap + dot(plane.normal, relative) / plane.activation_distance < T(1);
    if (duration > 0 && any(presses)) note_closing_speed(a, plane, presses);
    return {select(presses, T(1), T(0))};
  }

  SINEW_FN void finish(const Sums<float, 1>& sums) const { *pressing = static_cast<int>(sums[0]); }

 private:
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
