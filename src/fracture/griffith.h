// How the cracks of a material with a fracture energy start, run and branch. crack_sites.h says where.
#pragma once

#include "fracture/crack_sites.h"

namespace sinew {

/// A step may take a load this far past the limit. If it goes farther, it is tried again at half the length.
inline constexpr double kMostOvershoot = 1.07;

/// The times and the wave speed that govern one body's cracks.
struct CrackClock {
  double now;
  /// The time of each break, up to the last one that a crack made. A break that a cut made has −DBL_MAX.
  std::span<const double> break_times;
  double wave_speed;  ///< The Rayleigh wave speed. It is infinite in a static scene.
  bool is_unloading;  ///< The unloading waves from the body's last crack have not yet died down.
};

/// Adds the breaks of one step. Returns the greatest load that moves a crack, as a multiple of what can be
/// borne.
double crack_by_energy(StressField& field, const Notches& notches, const CrackClock& clock,
                       PendingBreaks& pending);

}  // namespace sinew
