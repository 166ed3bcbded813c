#include "fracture/toughness.h"

#include "exec/archive.h"
#include "exec/patch.h"
#include "fracture/griffith.h"

namespace sinew {
namespace {

/// A body counts as unloading until a wave has crossed it this many times.
constexpr double kRingingCrossings = 6;

bool has_fracture_energy(const BodySettings& body) {
  for (int region = 0; region < body.region_count(); ++region) {
    if (body.material_in(region).fracture_energy > 0) return true;
  }
  return false;
}

/// Returns the Rayleigh wave speed of the body's quickest material, by Freund's fit to Rayleigh's equation.
double rayleigh_speed(const World& world, int body) {
  double speed = 0;
  for (int region = 0; region < world.bodies()[body].region_count(); ++region) {
    const Material& material = world.material(body, region);
    const auto [mu, lambda] = material.at_rest;
    const double poisson = lambda / (2 * (lambda + mu));
    const double shear_speed = std::sqrt((mu + largest(material.fibres) / 2.0) / material.density);
    speed = max(speed, shear_speed * (0.862 + 1.14 * poisson) / (1 + poisson));
  }
  return speed;
}

}  // namespace

Toughness::Toughness(const World& world, Elasticity& elasticity)
    : world_(world),
      elasticity_(elasticity),
      watch_(world.topology()),
      notches_(world.particles().body_count),
      break_times_(notches_.size()),
      storage_(world.device()),
      alerts_(world.device()),
      stressed_(world.device()),
      tensions_(world.device()) {
  update_materials();
}

void Toughness::update_materials() {
  count_ = 0;
  std::vector<Alert> alerts;
  for (int b = 0; b < std::ssize(notches_); ++b) {
    const LiveBody& body = world_.bodies()[b];
    if (!has_fracture_energy(body)) continue;
    if (!notches_[b]) notches_[b].emplace(body);
    alerts.resize(count_ = max(count_, body.end()));
    for (int i = 0; i < body.count(); ++i) alerts[body.first + i] = alert_for(body, i, *notches_[b]);
  }
  storage_ = Storage(world_.device());
  if (count_ == 0) return;
  kernel_ = {world_.particles(), storage_.column(alerts, &Alert::inverse_stress),
             storage_.column(alerts, &Alert::inverse_work), storage_.field<Tension<float>>(count_),
             alerts_.data()};
}

void Toughness::watch_new_faces() {
  Patch patch;
  known_breaks_.resize(notches_.size());
  for (size_t b = 0; b < notches_.size(); ++b) {
    const LiveBody& body = world_.bodies()[b];
    if (!has_fracture_energy(body)) continue;
    std::vector<int> near = body.topology.particles_broken_since(known_breaks_[b]);
    for (size_t k = 0, ends = near.size(); k < ends; ++k) {
      const std::vector<int>& family = body.cloud().families[near[k]];
      near.insert(near.end(), family.begin(), family.end());
    }
    sort_without_repeats(near);
    for (const int i : near) {
      const Alert alert = alert_for(body, i, *notches_[b]);
      patch.set(kernel_.inverse_stress, body.first + i, alert.inverse_stress);
      patch.set(kernel_.inverse_work, body.first + i, alert.inverse_work);
    }
  }
  patch.apply(world_.device());
}

void Toughness::examine(Records<Vec3f> move) {
  if (count_ == 0) return;
  if (watch_.take_change()) watch_new_faces();
  kernel_.stressed = elasticity_.probe(move);
  reduce(world_.device(), count_, kernel_);
  alerts_.request();
  // An alert is likely to last, and asking now saves a wait then.
  has_requested_fields_ = false;
  if (was_alert_) request_fields();
}

void Toughness::request_fields() {
  if (std::exchange(has_requested_fields_, true)) return;
  stressed_.request(kernel_.stressed, count_);
  tensions_.request(kernel_.tensions, count_);
}

BondLoad Toughness::choose_breaks(double time, bool is_static, std::vector<PendingBreaks>& all_pending) {
  crossing_time_ = DBL_MAX;
  was_alert_ = count_ > 0 && alerts_.get()[0] > 0;
  if (!was_alert_) return BondLoad::borne;
  request_fields();
  double worst = 0;
  for (int b = 0; b < std::ssize(all_pending); ++b) {
    const LiveBody& body = world_.bodies()[b];
    if (body.is_idle || !has_fracture_energy(body)) continue;
    const double speed = rayleigh_speed(world_, b);
    const std::vector<double>& times = break_times_[b];
    const bool is_unloading =
        !times.empty() &&
        (time - times.back()) * speed < kRingingCrossings * largest(body.rest.surface.bounds().size());
    const CrackClock clock{time, times, is_static ? INFINITY : speed, is_unloading};
    StressField field(body, stressed_.get(), tensions_.get());
    const double load = crack_by_energy(field, *notches_[b], clock, all_pending[b]);
    if (load > 1) crossing_time_ = min(crossing_time_, body.spacing / speed);
    worst = max(worst, load);
  }
  return bond_load(worst, kMostOvershoot);
}

void Toughness::note_cracks(int body, size_t count, double time) {
  if (count == 0 || !notches_[body]) return;
  break_times_[body].resize(world_.bodies()[body].topology.breaks().size(), -DBL_MAX);
  break_times_[body].insert(break_times_[body].end(), count, time);
}

void Toughness::persist(Archive& archive) {
  for (size_t b = 0; b < break_times_.size(); ++b) {
    const std::string name = fmt::format("body {} break times", b);
    if (archive.is_restoring() ? archive.wants(name) : !break_times_[b].empty())
      archive.list(name, break_times_[b]);
  }
}

}  // namespace sinew
