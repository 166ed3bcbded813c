#pragma once

#include <cfloat>

#include "math/lanes.h"

namespace sinew {

struct SolveLimits {
  int iterations;
  float tolerance;

  float reach;       ///< How far a search may look, as the root of the summed squares of all moves.
  int patience = 1;  ///< For this many sweeps, an error as small as rounding is still worked on.
};

/// The state of one solve. It lives on the device, and is changed by the one thread that ends a reduction.
///
/// Each sweep probes a point along the search direction. Interpolating between the residuals there and
/// at the iterate finds the minimum on that line without another sweep, so on a linear problem this is
/// exactly conjugate gradients.
struct Progress {
  int is_running = 1;  ///< These three are gates.
  int is_advancing = 0;
  int is_refactoring = 0;

  int sweeps = 0;
  bool has_failed = false;  ///< Not even the guess had finite forces.
  float residual = 0;
  float first_excess = 0;
  float violation = 0;  ///< XPBD's relative error in the multipliers.

  float step = 0.7F;     ///< Where the probe is, in multiples of the direction.
  float blend = 1;       ///< Where the next iterate is, as a multiple of `step`.
  float beta = 0;        ///< How much of the old direction the new one keeps.
  float slope = 0;       ///< residual · direction, at the iterate.
  float curvature = 0;   ///< How much that fell on the way to the probe.
  float slope_left = 0;  ///< What remains of it at the next iterate.
  float scale = 0;       ///< Twice the energy at stake in this step.
  float noise = 0;       ///< What rounding alone leaves of residual · correction.
  bool has_backed_off = false;

  static SINEW_FN bool is_finite(float value) { return abs(value) <= FLT_MAX; }

  SINEW_FN void after_probe(float probed_slope, const SolveLimits& limits) {
    is_advancing = 1;
    if (++sweeps == 1) return;
    curvature = slope - probed_slope;
    blend = !is_finite(probed_slope) ? 0 : curvature > 0 ? slope / curvature : FLT_MAX;
    if (blend < 0.3F) {
      // Far past the minimum, the forces are too nonlinear to interpolate.
      step *= max(1.5F * blend, 0.1F);
      has_backed_off = true;
      is_advancing = 0;
      is_refactoring = 0;
      is_running = sweeps <= limits.iterations;
      return;
    }
    blend = min(blend, has_backed_off ? 1.0F : 1.7F);
  }

  /// `excess` is residual · correction: about twice the energy still to be lost.
  SINEW_FN void after_correction(float excess, const SolveLimits& limits) {
    residual = sqrt(max(excess, 0.0F) / (scale + noise / square(limits.tolerance) + kTiny)) + violation;
    has_failed = !is_finite(excess) || !is_finite(scale);
    // Even a good guess is improved on. Errors of the size of the tolerance, step after step, would keep
    // a body astir for ever. In short steps they would add up to a bias, so the first iterations are asked
    // for more.
    if (sweeps == 1) first_excess = excess;
    const float part = sweeps < 3 ? 1e-3F : sweeps == 3 ? 1e-2F : 0.1F;
    const bool wants_more = residual > limits.tolerance ||
                            excess > part * first_excess + (sweeps <= limits.patience ? 0.01F : 1) * noise;
    is_running = !has_failed && wants_more && sweeps <= limits.iterations;
    is_advancing = is_running;
    is_refactoring = 0;
  }

  /// `against_change` is correction · (probed residual − residual), as in Hestenes and Stiefel's β, which
  /// stays conjugate when the preconditioner changes.
  SINEW_FN void choose_direction(float excess, float against_change, float squared_size,
                                 const SolveLimits& limits) {
    const bool can_conjugate = sweeps > 1 && curvature > 0 && !has_backed_off;
    beta = can_conjugate ? max(against_change / curvature, 0.0F) : 0;
    if (!(abs(beta * slope_left) < 0.5F * excess)) beta = 0;
    slope = excess + beta * slope_left;
    if (sweeps > 1) step *= has_backed_off ? 2 * blend : 1.2F * blend;
    step = min(step, limits.reach * inverse_sqrt(squared_size + kTiny));
    has_backed_off = false;
  }
};

}  // namespace sinew
