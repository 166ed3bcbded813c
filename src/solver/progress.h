#pragma once

#include <cfloat>

#include "math/lanes.h"

namespace sinew {

struct SolveLimits {
  int iterations;
  float tolerance;  ///< The relative residual at which a solve has converged.

  float reach;  ///< How far a search may look, in metres, as the root of the summed squares of all moves.
  int patience = 1;  ///< For this many sweeps, a solve goes on even if its error is at the level of rounding.

  /// A tighter tolerance for the solids by themselves, in a scene whose cloth has loosened `tolerance`.
  /// Otherwise it is zero.
  float solid_tolerance = 0;

  /// A solve gives up at once if its guess has a larger relative residual than this.
  float worst_guess = FLT_MAX;

  /// The solids' relative residual is brought down to this too, if rounding allows. A solve that misses it
  /// has still converged.
  float aim = FLT_MAX;

  /// The preconditioner goes on counting contacts that have opened (see kStiffnessKept). A hard body's are so
  /// stiff that they would hide a large error in its velocity. So its solve ends only on a sweep that has
  /// forgotten them.
  bool checks_opened_contacts = false;
};

/// The numbers of the line search. None has a unit: each is a multiple of the direction, or of the way to the
/// probe.
namespace line_search {

/// The first probe falls short of the whole correction, because a Jacobi sweep overshoots the stiffest
/// motions.
inline constexpr float kFirstStep = 0.7F;

/// If the minimum is nearer than this part of the way to the probe, the forces there are too nonlinear to
/// interpolate.
inline constexpr float kLeastBlend = 0.3F;

/// A rejected probe is retried at kBackOffMargin times the estimated minimum. That estimate is too low where
/// forces stiffen, so kLeastBackOff limits how far one retry may shrink the step.
inline constexpr float kBackOffMargin = 1.5F;
inline constexpr float kLeastBackOff = 0.1F;

/// After this many retries, the probe is taken however bad it seems.
inline constexpr int kMostBackOffs = 4;

/// Forces are extrapolated no farther than this multiple of the way to the probe, since nothing has checked
/// them there.
inline constexpr float kMostBlend = 1.7F;

/// The next probe is put at this multiple of the last minimum, because interpolating is safer than
/// extrapolating. After backing off it grows faster, to regain its length.
inline constexpr float kGrowth = 1.2F;
inline constexpr float kRegrowth = 2;

/// The old direction may change the slope by at most this part. More would risk a direction that goes uphill.
inline constexpr float kMostInheritedSlope = 0.5F;

}  // namespace line_search

/// When a solve that is within its tolerance may stop. Errors of the size of the tolerance, step after step,
/// would keep a body from ever coming to rest, and in short steps would add up to a bias. So even a good
/// guess has to be improved on.
namespace stopping {

/// The part of the guess's excess energy that may be left. A solve that wants to stop within its first sweeps
/// is asked for more, because those have dealt only with the errors that are quick to remove.
SINEW_FN float excess_allowed_after(int sweeps) { return sweeps < 3 ? 1e-3F : sweeps == 3 ? 1e-2F : 0.1F; }

/// In a scene with cloth, the solids may keep at most this part of their guess's excess energy. The line
/// search may suit only the cloth, and then leaves them an error of one sign in every step.
inline constexpr float kExcessLeftInSolids = 0.01F;

/// Within SolveLimits::patience, only an excess below this part of the rounding noise is put down to
/// rounding.
inline constexpr float kPatientNoise = 0.01F;

/// A solve that has not converged is given up below this part of the noise. It still counts as not converged.
inline constexpr float kFloorNoise = 0.3F;

/// The noise is only an estimate. So a solve that has gone on for long is given up below this multiple of it.
inline constexpr float kLateFloorNoise = 3;
inline constexpr int kLateSweeps = 25;

/// A solve that is within its tolerance stops this many sweeps after its patience has run out, however good
/// its guess was.
inline constexpr int kMostSweepsToImprove = 14;

/// The preconditioner takes what a body touches to be fixed. So the error of a hard body that rides on a soft
/// one looks several times smaller than it is, and could feed its bounce. Such a solve aims at this part of
/// its tolerance, for up to so many sweeps.
inline constexpr float kAimOnSoftSupport = 0.3F;
inline constexpr int kMostSweepsToAim = 60;

}  // namespace stopping

/// A particle's elastic stiffness is a bound, which is high enough for plain sweeps to converge. These are
/// the parts of it that a correction leaves out.
struct Margins {
  float solid = 0, cloth = 0;

  /// A solid's bound is about twice its true stiffness. Contact's stiffness has no such margin, so it sets
  /// the step of a line search, and with the whole bound the rest of the solid would move too little. Cloth
  /// beside a solid shares that step, so it leaves out its own, smaller margin.
  ///
  /// Hard bodies gain next to nothing by it. Neither does a solid with no contact, and one that starts inside
  /// out would tangle more often.
  static SINEW_FN Margins beside_contact() { return {0.5F, 0.3F}; }
};

/// The state of one solve. It lives on the device, and is changed by the one thread that ends a reduction.
///
/// Each sweep probes a point along the search direction. Interpolating between the residuals there and
/// at the iterate finds the minimum on that line without another sweep, so on a linear problem this is
/// exactly conjugate gradients.
struct Progress {
  /// In sweeps. Cloth's stiffness only preconditions, and changes little within a dynamic step.
  static constexpr int kStiffnessPeriod = 8;
  /// Cloth's patches are renewed more often, because they must follow changes in contact.
  static constexpr int kPatchPeriod = 4;

  // These are gates, which turn the launches of later iterations on and off.
  int is_running = 1;
  int is_advancing = 0;
  int is_refactoring = 0;
  int is_first_sweep = 1;
  int renews_stiffness = 1;
  int renews_patches = 1;

  int sweeps = 0;
  bool has_failed = false;  ///< Not even the guess had finite forces.
  float residual = 0;       ///< The relative error: the root of the excess energy over `scale`.
  float first_excess = 0;   ///< The excess energy of the guess, in joules.
  float violation = 0;      ///< XPBD's relative error in the multipliers.

  float step = line_search::kFirstStep;  ///< Where the probe is, in multiples of the direction.
  float blend = 1;                       ///< Where the next iterate is, as a multiple of `step`.
  float beta = 0;                        ///< How much of the old direction the new one keeps.
  float slope = 0;                       ///< residual · direction, at the iterate.
  float curvature = 0;                   ///< How much the slope fell on the way to the probe.
  float slope_left = 0;                  ///< What remains of the slope at the next iterate.
  float jacobi_excess = 0;               ///< The excess energy that shows without the coarse levels.
  float scale = 0;                       ///< Twice the energy at stake in this step, in joules.
  float noise = 0;                       ///< What rounding alone leaves of the excess energy, in joules.
  int back_offs = 0;                     ///< The probes rejected along this direction.
  Margins margins;

  bool has_given_up = false;      ///< See SolveLimits::worst_guess.
  bool is_at_floor = false;       ///< What is left is rounding, which more sweeps would not remove.
  bool forgets_contacts = false;  ///< Of the next sweep. See SolveLimits::checks_opened_contacts.

  // These are for the solids alone, if they have a tolerance of their own. Heavy cloth would hide their
  // errors.
  float solid_residual = 0, solid_scale = 0;
  float solid_excess = 0, solid_first_excess = 0, solid_noise = 0;

  SINEW_FN bool is_converged(const SolveLimits& limits) const {
    return residual <= limits.tolerance && solid_residual <= limits.solid_tolerance;
  }

  /// Friction tilts a surface, which changes the pressure and so the friction, and that cycle may never
  /// converge. So the longer a solve takes, the more slowly its limits of friction follow the pressure. They
  /// must not slow down before a stiff body has come out of a guess that was too deep, or they would stay far
  /// too high.
  SINEW_FN float friction_follow() const {
    constexpr float kFreeSweeps = 16;
    return min(square(kFreeSweeps / static_cast<float>(sweeps)), 1.0F);
  }

  static SINEW_FN float relative_error(float excess, float scale) {
    return sqrt(max(excess, 0.0F) / (scale + kTiny));
  }

  static SINEW_FN bool is_finite(float value) { return abs(value) <= FLT_MAX; }

  /// Places the next iterate between the last and the probe, or else rejects the probe.
  SINEW_FN void after_probe(float probed_slope, const SolveLimits& limits) {
    is_advancing = 1;
    is_first_sweep = 0;
    renews_patches = sweeps % kPatchPeriod == 0;
    renews_stiffness = ++sweeps % kStiffnessPeriod == 0;
    if (sweeps == 1) return;
    curvature = slope - probed_slope;
    blend = !is_finite(probed_slope) ? 0 : curvature > 0 ? slope / curvature : FLT_MAX;
    // The forces at the iterate were interpolated, and may be so wrong that no step goes downhill from them.
    // Taking the probe puts true ones in their place.
    if (blend < line_search::kLeastBlend && back_offs >= line_search::kMostBackOffs &&
        is_finite(probed_slope)) {
      blend = 1;
      return;
    }
    if (blend < line_search::kLeastBlend) {
      step *= max(line_search::kBackOffMargin * blend, line_search::kLeastBackOff);
      ++back_offs;
      is_advancing = 0;
      is_refactoring = 0;
      is_running = sweeps <= limits.iterations;
      return;
    }
    blend = min(blend, back_offs > 0 ? 1.0F : line_search::kMostBlend);
  }

  /// Decides whether to go on. `excess` is about twice the energy still to be lost.
  SINEW_FN void after_correction(float excess, const SolveLimits& limits) {
    residual = relative_error(excess, scale) + violation;
    has_failed = !is_finite(excess) || !is_finite(scale);
    if (sweeps == 1) {
      first_excess = excess;
      solid_first_excess = solid_excess;
    }
    const float part = stopping::excess_allowed_after(sweeps);
    const float floor =
        sweeps > limits.patience + stopping::kLateSweeps ? stopping::kLateFloorNoise : stopping::kFloorNoise;
    is_at_floor = sweeps > limits.patience && excess < floor * noise && violation <= limits.tolerance;
    const float noise_part = sweeps <= limits.patience ? stopping::kPatientNoise : 1;
    const bool may_improve = sweeps <= limits.patience + stopping::kMostSweepsToImprove &&
                             (excess > part * first_excess + noise_part * noise ||
                              solid_excess > min(part, stopping::kExcessLeftInSolids) * solid_first_excess +
                                                 noise_part * solid_noise);
    const bool misses_aim = (limits.solid_tolerance > 0 ? solid_residual : residual) > limits.aim &&
                            !is_at_floor && sweeps < stopping::kMostSweepsToAim;
    const bool wants_more = is_converged(limits) ? may_improve || misses_aim : !is_at_floor;
    has_given_up = sweeps == 1 && !has_failed && residual > limits.worst_guess;
    forgets_contacts = limits.checks_opened_contacts && !wants_more && !forgets_contacts && sweeps > 1;
    is_running =
        !has_failed && !has_given_up && (wants_more || forgets_contacts) && sweeps <= limits.iterations;
    is_advancing = is_running;
    is_refactoring = 0;
  }

  /// `fall` is correction · residual. `against_change` is correction · (probed residual − residual), as in
  /// Hestenes and Stiefel's β, which stays conjugate when the preconditioner changes.
  SINEW_FN void choose_direction(float fall, float against_change, float squared_size,
                                 const SolveLimits& limits) {
    const bool can_conjugate = sweeps > 1 && curvature > 0 && back_offs == 0;
    beta = can_conjugate ? max(against_change / curvature, 0.0F) : 0;
    if (!(abs(beta * slope_left) < line_search::kMostInheritedSlope * fall)) beta = 0;
    slope = fall + beta * slope_left;
    if (sweeps > 1) step *= back_offs > 0 ? line_search::kRegrowth * blend : line_search::kGrowth * blend;
    if (back_offs >= line_search::kMostBackOffs) step = min(10 * step, line_search::kFirstStep);
    step = min(step, limits.reach * inverse_sqrt(squared_size + kTiny));
    back_offs = 0;
  }
};

}  // namespace sinew
