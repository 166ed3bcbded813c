#include "fracture/griffith.h"

#include "fracture/cracks.h"

namespace sinew {
namespace {

/// A real body breaks at its worst flaw, and the relief from that saves the others. Here all places are
/// alike, and an evenly stretched body would turn to dust. So a second crack needs this many times the load.
constexpr double kNextFlaw = 1.25;

/// A front moves as one: where a part of it breaks, the parts near that go along from this load on.
constexpr double kAlongLoad = 0.85;

/// A crack branches once it frees a little more than enough for two (Eshelby 1970). Pressure along it keeps
/// it to its path (Cotterell and Rice 1980), and it then needs kForkLoadUnderPressure.
constexpr double kForkLoad = 1.5, kForkLoadUnderPressure = 2;

/// Above this load, a flaw at which no crack could be started is snapped instead.
constexpr double kUnrelievedLoad = 2;

// In spacings.
constexpr double kNear = 3;       ///< No crack starts so near a parallel one.
constexpr double kShortWake = 4;  ///< A crack's speed is measured over this.
/// Until a crack's wake is this long, J and the stress still reflect the state before the crack, so it runs
/// straight.
constexpr double kSteadyWake = 2.5;
constexpr double kWakeBeforeFork = 7;

class Cracking {
 public:
  Cracking(StressField& field, const Notches& notches, const CrackClock& clock, PendingBreaks& pending)
      : body_(pending.body()),
        field_(field),
        clock_(clock),
        pending_(pending),
        fronts_(pending),
        finder_(body_, field, notches, fronts_),
        grower_(pending) {}

  double run() {
    std::vector<CrackSite> sites = finder_.find();
    for (CrackSite& site : sites) {
      if (site.kind == CrackSite::Kind::flaw && clock_.is_unloading) site.load /= kNextFlaw;
    }
    std::erase_if(sites, [](const CrackSite& site) {
      return !(site.load > (site.kind == CrackSite::Kind::tip ? kAlongLoad : 1));
    });
    std::ranges::stable_sort(sites, std::greater(), &CrackSite::load);
    for (const CrackSite& site : sites) {
      if (!is_near(forks_, site) && (site.load > 1 || is_near(moved_, site))) visit(site);
    }
    return worst_;
  }

 private:
  bool is_near(const std::vector<Vec3d>& places, const CrackSite& site) const {
    const double reach = kNear * local_spacing(body_, site.particle);
    return std::ranges::any_of(places,
                               [&](const Vec3d& place) { return length(place - site.plane.point) < reach; });
  }

  /// Returns the load that decides whether a crumb may come off. Where the Irwin length is far below the
  /// spacing, any tip has many times the energy that it needs, so the stress has to be well past the strength
  /// too.
  double crumbling(const CrackSite& site) const {
    return min(site.load, 2 * finder_.strength_load(site.particle));
  }

  void visit(const CrackSite& site) {
    const int i = site.particle;
    const Wake wake = site.front ? fronts_.wake_of(i, *site.front, kShortWake) : Wake();
    if (is_too_fast(site, wake) && !is_near(moved_, site)) return void(worst_ = max(worst_, site.load));
    bool has_broken = site.kind == CrackSite::Kind::flaw || site.kind == CrackSite::Kind::notch
                          ? start(site)
                          : carry_on(site, wake);
    if (!has_broken &&
        (site.kind == CrackSite::Kind::ligament ||
         (site.kind == CrackSite::Kind::flaw && site.load > kUnrelievedLoad)) &&
        !pending_.has_chosen_near(i))
      has_broken = grower_.snap(i, finder_.new_plane_at(i), crumbling(site));
    if (!has_broken || site.load <= 1) return;
    worst_ = max(worst_, site.load);
    moved_.push_back(site.plane.point);
  }

  /// How long ago the front was at the far end of its wake. The result is DBL_MAX if a cut made that end.
  double age_of(const Wake& wake) const {
    const bool is_known = wake.first_break >= 0 && wake.first_break < std::ssize(clock_.break_times);
    return is_known ? clock_.now - clock_.break_times[wake.first_break] : DBL_MAX;
  }

  /// A crack that runs at v gets only about 1 − v / c of the energy that it would free if it crept (Freund
  /// 1990). J is the static value, so the load limits the crack's speed.
  bool is_too_fast(const CrackSite& site, const Wake& wake) const {
    if (site.kind != CrackSite::Kind::tip || wake.length < 1.5 || std::isinf(clock_.wave_speed)) return false;
    const double speed = clock_.wave_speed * (1 - 1 / square(site.load));
    return (wake.length + 0.5) * local_spacing(body_, site.particle) / age_of(wake) > speed;
  }

  bool start(const CrackSite& site) {
    const int i = site.particle;
    const double spacing = local_spacing(body_, i);
    const std::optional<Plane> other = fronts_.crack_beside(i, site.plane, kNear * spacing);
    if (other && abs(other->height(body_.cloud().particles[i].position)) > spacing) return false;
    if (site.front) return grower_.extend(i, *site.front, site.plane.normal, crumbling(site));
    // The tip of a crack is more loaded than the rest, so this lets a crack run before others start.
    if (square(site.load) < worst_ || (worst_ > 1 && !clock_.is_unloading && site.load < kNextFlaw))
      return false;
    return grower_.start(i, other ? Plane{other->foot(site.plane.point), other->normal} : site.plane,
                         crumbling(site));
  }

  bool forks(const CrackSite& site) {
    if (site.load < kForkLoad || std::isinf(clock_.wave_speed)) return false;
    const CrackFront& front = *site.front;
    // Around a tip with no stress along its crack, the mean stresses along and across are as 2 to 3.
    const Sym3<double> stress = field_.stress_around(site.particle, site.plane.point);
    const bool is_pressed =
        3 * dot(front.ahead, stress * front.ahead) < 2 * dot(front.plane.normal, stress * front.plane.normal);
    if (is_pressed && site.load < kForkLoadUnderPressure) return false;
    const Wake wake = fronts_.wake_of(site.particle, front, kWakeBeforeFork + 2);
    return wake.is_straight && wake.length > kWakeBeforeFork && age_of(wake) < DBL_MAX;
  }

  bool carry_on(const CrackSite& site, const Wake& wake) {
    const int i = site.particle;
    const CrackFront& front = *site.front;
    const bool is_crack = age_of(wake) < DBL_MAX;
    if (forks(site) && grower_.fork(i, front)) {
      forks_.push_back(site.plane.point);
      return true;
    }
    if (!is_crack) return grower_.extend(i, front, site.plane.normal, crumbling(site));
    if (wake.length < kSteadyWake) return grower_.extend(i, front, front.plane.normal, crumbling(site));
    // Beside a fork or another crack, J includes the other crack's field, so the stress steers instead.
    const Vec3d normal =
        wake.is_straight ? site.plane.normal : steer(front, field_.stress_around(i, site.plane.point));
    return grower_.extend(i, front, turned_gently(front, normal), crumbling(site));
  }

  const LiveBody& body_;
  StressField& field_;
  const CrackClock& clock_;
  PendingBreaks& pending_;
  FrontFinder fronts_;
  SiteFinder finder_;
  CrackGrower grower_;
  std::vector<Vec3d> moved_, forks_;  ///< Where cracks have moved and forked in this step.
  double worst_ = 0;
};

}  // namespace

double crack_by_energy(StressField& field, const Notches& notches, const CrackClock& clock,
                       PendingBreaks& pending) {
  return Cracking(field, notches, clock, pending).run();
}

}  // namespace sinew
