#include "contact/pair_contact.h"

#include "contact/impact_zones.h"
#include "contact/retreat_kernels.h"
#include "contact/share_kernels.h"
#include "contact/touch_kernels.h"
#include "exec/archive.h"
#include "exec/scan.h"

namespace sinew {

PairContact::PairContact(const World& world, const State& state, Records<Vec3f> move, Field<float> is_free,
                         Field<float> disturbed, const InternalForces& forces, SolidSurfaces& surfaces)
    : world_(world),
      device_(world.device()),
      surfaces_(surfaces),
      storage_(device_),
      broad_phase_(world, state, move),
      forces_(forces),
      findings_(device_),
      acting_(device_),
      flag_(device_, 1) {
  const int count = world.particles().count;
  fields_ = {{{.particles = world.particles(), .state = state, .move = move},
              is_free,
              disturbed,
              {},
              {},
              storage_.array<int>(count)},
             {},
             surfaces.fields().bonds,
             surfaces.fields().moments,
             surfaces.fields().couples,
             storage_.array<int>(count),
             storage_.array<int>(count + 1),
             storage_.array<int>(count)};
  common_moves_ = storage_.records<Vec3f>(count);
  findings_.has_solids = acting_.has_solids = world.particles().solid_end > 0;
}

void PairContact::begin_step(double begin, double end, const ContactInertia& inertia, float easing) {
  fields_.thinned_fill = 1 - (1 - guard::kThinnedFill) * easing;
  begin_ = begin;
  end_ = end;
  inertia_ = inertia;
  surprises_before_step_ = broad_phase_.count_surprises();
  examine(true, true);
}

void PairContact::change_bodies(bool has_advanced) {
  has_advanced_ = has_advanced;
  broad_phase_.forget_paths();
}

void PairContact::examine(bool is_guess, bool may_solve_again) {
  is_guess_ = is_guess;
  may_solve_again_ = may_solve_again;
  // After one unforeseen search in a step, things are moving fast, so later searches are queued in advance.
  broad_phase_.check(begin_, end_, broad_phase_.count_surprises() > surprises_before_step_, is_guess);
  examine_candidates();
}

void PairContact::examine_candidates() {
  PairCounts* const tally = broad_phase_.tally().data();
  const std::vector<BroadPhase::Candidate> candidates = broad_phase_.candidates();
  fields_.nodes = broad_phase_.nodes();
  fields_.contact_sizes = broad_phase_.contact_sizes();
  for (const auto& [pairs, count, gate] : candidates) {
    if (pairs.count == 0) continue;
    findings_.resize(round_up_to_tile(pairs.count));
    fields_.pairs = pairs;
    fields_.findings = findings_;
    const ExamineFields fields{fields_, is_guess_, has_advanced_, count, tally, world_.idle()};
    reduce(device_, findings_.count,
           ExaminePairs{fields, surfaces_.colliders().colliders, surfaces_.colliders().collider_count,
                        broad_phase_.ends(), trap_of_, !is_guess_ && may_solve_again_},
           gate);
    if (pairs.has_solids && may_solve_again_) {
      const Gate if_needed{&tally->needs_touches[count ? 1 : 0]};
      surfaces_.place(broad_phase_.listings(), broad_phase_.listing(), if_needed);
      reduce(device_, findings_.count,
             ExamineTouches{{fields, surfaces_.fields(), broad_phase_.flaps()}, inertia_}, if_needed);
    }
    if (numbers_ahead()) number_acting_pairs(gate);
  }
  if (!candidates.empty()) broad_phase_.tally().request();
}

Verdict PairContact::verdict() {
  while (broad_phase_.mend()) examine_candidates();
  fields_.pairs = broad_phase_.pairs();
  return fields_.pairs.count > 0 ? broad_phase_.tally().get().verdict : Verdict{};
}

void PairContact::number_acting_pairs(Gate gate) {
  scan(device_, findings_.is_acting, fields_.pairs.count, findings_.place_among_acting,
       &broad_phase_.tally().data()->acting, gate);
}

void PairContact::begin_solve() {
  if (is_guess_) verdict();
  most_stiffening_ = is_guess_ ? 1 : guard::kStiffening * most_stiffening_;
  has_advanced_ = false;
  const int listed = fields_.pairs.count;
  if (listed > 0 && !numbers_ahead()) {
    number_acting_pairs({});
    broad_phase_.tally().request();
  }
  const int count = listed > 0 ? broad_phase_.tally().get().acting : 0;
  acting_.resize(count);
  fields_.acting = acting_;
  if (count > 0) deal_shares();
  if (listed == 0 && surfaces_.colliders().collider_count > 0)
    surfaces_.place(broad_phase_.listings(), broad_phase_.listing());
  surfaces_.begin_solve(count > 0 ? fields_.first_share : nullptr);
}

void PairContact::deal_shares() {
  const int count = acting_.count;
  for_each(device_, fields_.pairs.count, SelectActing{fields_});
  for_each(device_, round_up_to_tile(count), LayPlanes{fields_, inertia_, most_stiffening_});
  for_each(device_, count, DealShares{fields_, true});
  scan(device_, fields_.share_count, fields_.particles.cloth_end, fields_.first_share);
  for_each(device_, count, DealShares{fields_, false});
  for_each_team(device_, fields_.particles.cloth_end / kTile, SortShares{fields_, forces_.pair_stiffness});
}

void PairContact::add_forces(Records<Vec3f> probe, Gate gate, float least_slip, bool has_moments) {
  surfaces_.swing_levers(probe, gate, has_moments);
  if (is_acting()) {
    for_each(device_, round_up_to_tile(acting_.count), PairLoads{fields_, probe, least_slip}, gate);
    for_each(device_, world_.orders().simulated.items(), GatherPairLoads{fields_, forces_}, gate);
  }
  surfaces_.spread_couples(gate);
}

void PairContact::end_solve(float duration, const bool* ignores_cloth) {
  if (!is_acting()) return;

  // The last sweep was of a probe, which may lie beyond the answer.
  surfaces_.swing_levers(fields_.move, {});
  reduce(device_, round_up_to_tile(acting_.count),
         RememberGrip{fields_, duration, ignores_cloth, broad_phase_.tally().data(),
                      surfaces_.colliders().pair_depths});
}

PressingPairs PairContact::measure_loads() {
  if (!is_acting()) return {};
  for_each(device_, round_up_to_tile(acting_.count), PairLoads{fields_, fields_.move, 0});
  return {acting_, fields_.first_share};
}

void PairContact::retreat() {
  for_each(device_, fields_.pairs.count, BlameParticles{fields_});
  for_each(device_, fields_.particles.count, FindCommonMoves{fields_, common_moves_});
  for_each(device_, fields_.particles.count, Retreat{fields_, common_moves_});
}

bool PairContact::move_in_zones(const std::function<void()>& examine_again) {
  constexpr int kMostRounds = 20;
  ImpactZones zones(device_, fields_);
  for (int round = 0; round < kMostRounds && zones.grow(fields_); ++round) {
    examine_again();
    if (verdict().crossings == 0) return true;
  }
  return false;
}

bool PairContact::freeze(Records<Vec3f> held_back, bool freezes_all) {
  flag_.write(0, 0);
  for_each(device_, fields_.pairs.count, BlameParticles{fields_});
  for_each(device_, fields_.particles.count, Freeze{fields_, held_back, freezes_all, flag_.data()});
  return flag_.read(0) != 0;
}

void PairContact::persist(Archive& archive) {
  archive.value("pairs have advanced", has_advanced_);
  if (!archive.is_bookmark()) findings_.release();
  broad_phase_.persist(archive);
}

}  // namespace sinew
