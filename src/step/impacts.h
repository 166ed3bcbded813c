#pragma once

#include <span>

#include "contact/pair_contact.h"
#include "exec/readback.h"
#include "fracture/pieces.h"
#include "step/jolt_kernels.h"

namespace sinew {

/// Watches for impacts, and says how short the steps must be while they last.
class Impacts {
 public:
  Impacts(const World& world, const TrackRigidMotion& rigid, Pieces& pieces, const ColliderContact& colliders,
          const PairContact& pairs);

  /// Starts to measure a solved move. `planned` is the duration of a whole planned step.
  void measure(const StepProblem& problem, double last_duration, double planned);

  /// Starts an impact for each body that the move shows to be struck. Returns how many times too long the
  /// step is for the worst impact.
  float judge();

  /// Replaces judge() when the guess penetrated something so deeply that the solve gave up. Any body that is
  /// closing fast counts as struck, unless it is soft and closes only on cloth.
  float foresee();

  /// Returns the bodies for which the last judge() or foresee() found the step too long.
  std::vector<int> struck() const;

  /// The speed of the fastest impact that any of these bodies is in, or zero.
  float speed_among(std::span<const int> bodies) const;

  /// The contact stiffness per unit mass that stops these bodies' particles within a spacing, at their impact
  /// speeds.
  float stiffness_for(std::span<const int> bodies) const;

  /// Extends the fastest impact among these bodies to the solids that are in none, since it may reach them at
  /// any moment.
  void share(std::span<const int> bodies);

  /// Call once the move has been taken.
  void after_commit();

  /// Closes the impacts that are over.
  void end_planned_step();

  void persist(Archive& archive);

 private:
  struct Impact {
    float speed = 0;  ///< The closing speed, or zero if the body is in no impact.
    float left = 0;   ///< The change of velocity that remains before the impact fades, and then negative.
    float kick = 0;   ///< The largest of the body's jolts in the last attempt.
    float rate = 0;   ///< `kick`, scaled to the duration of a planned step.

    float coarseness = 0;    ///< How many times too long that attempt was.
    float fastest_near = 0;  ///< The speed of the fastest impact in the body's island, in this planned step.

    void open(float closing);
    /// The speed that the errors of a step are measured against.
    float reference_speed() const;
  };

  /// The jolts of whole bodies, or those of pieces.
  struct Watch {
    explicit Watch(Device& device) : readback(device) {}

    JoltFields fields{};
    Buffer<JoltMoments<float>> moments;
    Buffer<Jolt> jolts;
    Readback readback;
    bool has_forgetting = false;  ///< Some jolt is to be forgotten, or ends a streak of those that were.
  };

  std::vector<Jolt> read_jolts();

  const World& world_;
  Device& device_;
  Pieces& pieces_;
  MeasureJolts kernel_{};
  std::array<Watch, 2> watches_;
  std::vector<Impact> impacts_;  ///< For each body.
  Buffer<int> streaks_;          ///< See JoltFields::streaks.
};

}  // namespace sinew
