// The kernels that shorten a move until no pair crosses in it.
#pragma once

#include "contact/guard_kernels.h"

namespace sinew {

struct BlameParticles : GuardFields {
  static constexpr const char* kName = "pairs: retreat";
  static constexpr StepStage kStage = StepStage::contact;

  SINEW_FN void operator()(int p) const {
    if (findings.safe_time[p] > 1) return;
    for (const int* list : pairs.vertices) atomic_max(blamed + list[p], p + 1);
  }
};

/// Finds the common move of the crossing pair that a particle is in: the mean move of its pinned vertices, or
/// else the move of its centre of mass.
struct FindCommonMoves : GuardFields {
  static constexpr const char* kName = "pairs: retreat";
  static constexpr StepStage kStage = StepStage::contact;
  Records<Vec3f> common_moves;

  SINEW_FN void operator()(int blamed_particle) const {
    const int p = blamed[blamed_particle] - 1;
    if (p < 0) return;
    Vec3f momentum{}, held_moves{};
    float mass = 0;
    float held = 0;
    for (const int* list : pairs.vertices) {
      const int i = list[p];
      const float own_mass = particles.mass(Lanes<float>{i});
      momentum += move[i] * own_mass;
      mass += own_mass;
      held_moves += move[i] * (1 - is_free[i]);
      held += 1 - is_free[i];
    }
    common_moves.set(blamed_particle, held > 0 ? held_moves / held : momentum / mass);
  }
};

/// Takes back the part of a pair's relative motion that would make it cross, like an inelastic impact.
struct Retreat : GuardFields {
  static constexpr const char* kName = "pairs: retreat";
  static constexpr StepStage kStage = StepStage::contact;

  Records<Vec3f> common_moves;

  SINEW_FN void operator()(int i) const {
    const int p = blamed[i] - 1;
    blamed[i] = 0;
    if (p < 0 || is_free[i] == 0) return;
    const Vec3f common = common_moves[i];
    move.set(i, common + (move[i] - common) * (guard::kRetreatPart * findings.safe_time[p]));
    touch(i);
  }
};

/// The last resort: particles stay where they are for this step, but keep their speed.
struct Freeze : GuardFields {
  static constexpr const char* kName = "pairs: retreat";
  static constexpr StepStage kStage = StepStage::contact;
  Records<Vec3f> held_back;
  bool freezes_all;
  int* has_frozen;

  SINEW_FN void operator()(int i) const {
    const bool is_blamed = blamed[i] > 0;
    blamed[i] = 0;
    if (!(is_blamed || freezes_all) || is_free[i] == 0 || move[i] == Vec3f{}) return;
    held_back.set(i, move[i]);
    move.set(i, Vec3f{});
    touch(i);
    atomic_max(has_frozen, 1);
  }
};

}  // namespace sinew
