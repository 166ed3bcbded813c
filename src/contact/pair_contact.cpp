#include "contact/pair_contact.h"

#include "exec/archive.h"
#include "exec/scan.h"

namespace sinew {

PairContact::PairContact(const World& world, const State& state, Records<Vec3f> move, Field<float> is_free,
                         Field<float> disturbed, const InternalForces& forces)
    : device_(world.device()),
      storage_(device_),
      broad_phase_(world, state, move),
      forces_(forces),
      findings_(device_),
      acting_(device_),
      verdict_(device_, 1),
      pressing_(device_, 1),
      flag_(device_, 1) {
  const int count = world.particles().count;
  fields_ = {
      {world.particles(), state, nullptr, move, is_free, disturbed, {}, {}, storage_.array<int>(count)},
      {},
      storage_.array<int>(count),
      storage_.array<int>(count + 1)};
}

void PairContact::begin_step(double begin, double end, float inertia) {
  begin_ = begin;
  end_ = end;
  inertia_ = inertia;
  examine(true);
  has_advanced_ = false;
}

Verdict PairContact::examine(bool is_guess) {
  broad_phase_.cover(begin_, end_);
  fields_.pairs = broad_phase_.pairs();
  fields_.nodes = broad_phase_.nodes();
  findings_.resize(round_up_to_tile(fields_.pairs.count));
  fields_.findings = findings_;
  if (findings_.count == 0) return {};
  reduce(device_, findings_.count, ExaminePairs{fields_, is_guess, has_advanced_, verdict_.data()});
  return is_guess ? Verdict{} : verdict_.read(0);
}

void PairContact::begin_solve() {
  const int listed = fields_.pairs.count;
  int count = 0;
  if (listed > 0) {
    scan(device_, findings_.is_acting, listed, findings_.place_among_acting);
    device_.download(&count, findings_.place_among_acting + listed, sizeof count);
  }
  acting_.resize(count);
  fields_.acting = acting_;
  if (count == 0) return;
  for_each(device_, listed, SelectActing{fields_});
  for_each(device_, round_up_to_tile(count), LayPlanes{fields_, inertia_});
  for_each(device_, count, DealShares{fields_, true});
  scan(device_, fields_.share_count, fields_.particles.cloth_end, fields_.first_share);
  for_each(device_, count, DealShares{fields_, false});
  for_each(device_, fields_.particles.cloth_end, SortShares{fields_, forces_.pair_stiffness});
}

void PairContact::add_forces(Records<Vec3f> probe, Gate gate, float least_slip) {
  if (!is_acting()) return;
  for_each(device_, round_up_to_tile(acting_.count), PairLoads{fields_, probe, least_slip}, gate);
  for_each(device_, fields_.particles.cloth_end, GatherPairLoads{fields_, forces_}, gate);
}

void PairContact::end_solve() {
  if (is_acting()) reduce(device_, round_up_to_tile(acting_.count), RememberGrip{fields_, pressing_.data()});
}

void PairContact::retreat() {
  for_each(device_, fields_.pairs.count, BlameParticles{fields_});
  for_each(device_, fields_.particles.count, Retreat{fields_});
}

bool PairContact::freeze(Records<Vec3f> held_back, bool freezes_all) {
  flag_.write(0, 0);
  for_each(device_, fields_.pairs.count, BlameParticles{fields_});
  for_each(device_, fields_.particles.count, Freeze{fields_, held_back, freezes_all, flag_.data()});
  return flag_.read(0) != 0;
}

void PairContact::persist(Archive& archive) {
  archive.value("pairs have advanced", has_advanced_);
  broad_phase_.persist(archive);
}

}  // namespace sinew
