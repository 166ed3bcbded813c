#pragma once

#include <span>

#include "exec/launch.h"
#include "model/world.h"

namespace sinew {

class Archive;

/// How much some particles have moved since a watch began.
struct MotionSummary {
  float mass;
  float kinetic;  ///< Summed over the frames.
  float elastic;  ///< In the last frame.
  float
      excursion;  ///< The most, in any frame, of Σ m d², where d is the distance from where the watch began.
  float restless;  ///< The most particles, in any frame, that were farther from there than kStill.
};

/// Adds a frame to each slice's MotionSummary, or begins a new watch.
struct WatchStirring {
  static constexpr const char* kName = "rest";
  static constexpr StepStage kStage = StepStage::other;
  static constexpr float kStill = 0.02F;  ///< In spacings.
  Particles particles;
  State state;
  Field<float> energy;
  const Slice* slices;
  Field<Vec3f> anchors;
  MotionSummary* stirrings;
  bool begins;

  template <class Team>
  SINEW_FN void operator()(Team team, int s) const {
    using T = typename Team::Lane;
    const Slice slice = slices[s];
    auto sums = Sums<T, 5>::zero();
    team.each_lanes(slice.first, slice.end, [&](Lanes<T> i) {
      if (begins) anchors.set(i, state.position[i]);
      const T mass = particles.mass(i);
      const T away = squared_length(state.position[i] - anchors[i]);
      sums += {mass, 0.5F * mass * squared_length(state.velocity[i]), energy[i], mass * away,
               select(away > T(square(kStill * particles.body(i).spacing)), T(1), T(0))};
    });
    const auto [mass, kinetic, elastic, excursion, restless] = team_total<Sums<float, 5>>(team, sums).values;
    if (!team.leads()) return;
    const MotionSummary before = begins ? MotionSummary{} : stirrings[s];
    stirrings[s] = {mass, before.kinetic + kinetic, elastic, max(before.excursion, excursion),
                    max(before.restless, restless)};
  }
};

/// Watches each body for a third of a second at a time, and tells which have come to rest.
class SleepTracker {
 public:
  enum class SleepState {
    restless,
    /// The body only rocks on its support. Rocking strains it, so its damping acts on its rigid motion too.
    settling,
    calm,    ///< The body may sleep, once every body that it can reach is calm too.
    asleep,  ///< The body takes no steps.
  };

  SleepTracker(const World& world, const State& state, Field<float> energy, bool has_gravity);

  void set_has_gravity(bool has_gravity) { has_gravity_ = has_gravity; }

  /// Returns the bodies that are in `sleep_state`. Colliders are in none.
  std::vector<int> bodies_that_are(SleepState sleep_state) const;
  bool is_asleep(int body) const {
    return body < std::ssize(watched_) && watched_[body].sleep_state == SleepState::asleep;
  }
  bool are_all(SleepState sleep_state) const {
    return bodies_that_are(sleep_state).size() == watched_.size();
  }

  /// Call for bodies that something may act on. The present watch then counts for nothing.
  void disturb(std::span<const int> bodies);
  void disturb_all();
  /// Makes these bodies no quieter than `sleep_state`. Call it for those that a body in that state can reach.
  void limit_sleep_state(std::span<const int> bodies, SleepState sleep_state);
  void put_calm_to_sleep();

  void after_frame(double time);

  void persist(Archive& archive);

 private:
  struct Watched {
    SleepState sleep_state = SleepState::restless;
    bool is_disturbed = false;
    float last_kinetic = 0;  ///< The mean kinetic energy in the previous watch.
  };

  void judge(double duration);

  const World& world_;
  Storage storage_;
  SlicedSets slices_;
  Buffer<MotionSummary> stirrings_;
  WatchStirring kernel_;
  bool has_gravity_;
  std::vector<Watched> watched_;

  double began_ = 0;
  int frames_ = 0;  ///< In the present watch.
};

}  // namespace sinew
