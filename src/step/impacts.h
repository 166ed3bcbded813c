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

  /// Opens the impacts that the move shows, and returns how many times too long the step is for the worst.
  float judge();

  /// In place of judge(), for a guess that has run so far into something that it was not solved for. Any body
  /// that is closing fast counts as struck.
  float foresee();

  /// As of either: the bodies for which the step is too long.
  std::vector<int> struck() const;

  /// The speed of the fastest impact that any of these bodies is in, or zero.
  float speed_among(std::span<const int> bodies) const;

  /// The stiffness per unit mass with which contact stops their particles within a spacing, at those speeds.
  float stiffness_for(std::span<const int> bodies) const;

  /// Puts the bodies that are in no impact in the fastest one among them, which may reach them at any moment.
  void share(std::span<const int> bodies);

  /// Call once the move has been taken.
  void after_commit();

  /// Closes the impacts that are over.
  void end_planned_step();

  void persist(Archive& archive);

 private:
  struct Impact {
    float speed = 0;  ///< Zero if there is none.
    float left = 0;   ///< How much more change of velocity it can account for.
    float kick = 0;   ///< The largest of the body's jolts in the last attempt.
    float rate = 0;   ///< That, as it would be in a planned step.

    float coarseness = 0;  ///< How many times too long that attempt was.

    void open(float closing);
  };

  /// The jolts of whole bodies, or those of pieces.
  struct Watch {
    explicit Watch(Device& device) : readback(device) {}

    JoltFields fields{};
    Buffer<JoltMoments> moments;
    Buffer<Jolt> jolts;
    Readback readback;
    bool has_unresolved = false;
  };

  std::vector<Jolt> read_jolts();

  const World& world_;
  Device& device_;
  Pieces& pieces_;
  MeasureJolts kernel_{};
  std::array<Watch, 2> watches_;
  std::vector<Impact> impacts_;  ///< For each body.
};

}  // namespace sinew
