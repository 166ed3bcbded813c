#include "elastic/elasticity.h"

#include <algorithm>

#include "elastic/cloth/bending_kernels.h"
#include "elastic/cloth/flow_kernels.h"
#include "elastic/cloth/measure_kernels.h"
#include "elastic/families.h"
#include "elastic/solid/plastic_kernels.h"
#include "elastic/solid/probe_kernel.h"
#include "elastic/solid/sever_kernels.h"
#include "exec/archive.h"
#include "exec/table_pack.h"

namespace sinew {

Elasticity::Elasticity(const World& world, const State& state)
    : world_(world),
      device_(world.device()),
      storage_(device_),
      state_(state),
      solid_count_(world.particles().solid_end),
      cloth_count_(world.particles().cloth_end - solid_count_),
      solids_{world.particles(), Bonds::build(world, storage_)},
      membranes_(world, storage_),
      network_(world),
      watch_(world.topology()),
      known_breaks_(world.bodies().size()) {
  storage_.allocate(solid_count_, solids_.wall_factor, solids_.spring, solids_.gradient, solids_.remainder,
                    solids_.non_affine_force, solids_.modulus);
  // Only SIMD lanes read the copies for runs.
  const bool has_lanes = device_.target() != Target::scalar && !device_.is_remote();
  copied_count_ = has_lanes ? solids_.bonds.runs_end : 0;
  solids_.position = {state.position, storage_.planes<Vec3f>(copied_count_)};
  solids_.position_low = {state.position_low, storage_.planes<Vec3f>(copied_count_)};
  move_copy_ = storage_.planes<Vec3f>(copied_count_);
  solids_.shared.allocate(storage_, solids_.bonds);
  storage_.allocate(world.particles().count, forces_.force, forces_.stiffness, forces_.yielding,
                    forces_.pair_stiffness, forces_.work, measurements_.energy, measurements_.dilatation,
                    measurements_.stress, solids_.plastic.history, solids_.plastic.flowing);
  if (world.model().has_ties()) storage_.allocate(world.particles().count, forces_.tie_stiffness);
  measurements_.frame = storage_.records(
      world.per_particle<Mat3f>([](const LiveBody& body, int) { return as<float>(body.pose.rotation); }));
  solids_.plastic.flowed = storage_.field(std::vector(solid_count_, Mat3f::identity()));
  for (int b = 0; b < std::ssize(world.bodies()); ++b)
    thin_parts_.emplace_back(world.bodies()[b], world.model().walls_of(b));
  update_materials();
}

void Elasticity::update_materials() {
  catch_up();
  const auto flows = [](const LiveBody& body) { return body.is_solid() && body.is_plastic; };
  if (PlasticFields& plastic = solids_.plastic;
      !plastic.reverse && std::ranges::any_of(world_.bodies(), flows)) {
    storage_.allocate(solids_.bonds.entries, plastic.rest, plastic.misfit, plastic.pulls);
    plastic.reverse = storage_.array<int>(solids_.bonds.entries + 1);
    for_each(device_, solid_count_, StartPlasticity{solids_});
  }
  fit_thin_parts();
  membranes_.update_materials();
  network_.update_materials();
  rebase();
}

void Elasticity::fit_thin_parts() {
  std::vector<float> factors(solid_count_, 1);
  for (int b = 0; b < std::ssize(thin_parts_); ++b) {
    const LiveBody& body = world_.bodies()[b];
    for (int k = 0; const Wall& wall : world_.model().walls_of(b)) {
      const Material& material = world_.material(b, body.rest.region_of(wall.particle));
      factors[body.first + wall.particle] = static_cast<float>(thin_parts_[b].fit(k++, material).factor);
    }
  }
  upload(device_, solids_.wall_factor, factors);
}

void Elasticity::rebase() {
  catch_up();
  for (const WithRunCopy& vectors : {solids_.position, solids_.position_low})
    for_each(device_, copied_count_, CopyForRuns{vectors, solids_.particles});
  for_each(device_, solid_count_, DeformationGradient{solids_});
  for_each(device_, solid_count_, NonAffineForce{solids_});
  for_each(device_, membranes().count, RebaseTriangles{membranes(), state_});
  for_each(device_, network_.count(), RebaseBonds{network_.fields(), state_});
}

void Elasticity::yield(Records<Vec3f> move) {
  catch_up();
  for_each(device_, plastic_count(), CommitFlow{{solids_, move}});
  for_each(device_, membranes_.plastic_count(), CommitClothFlow{membranes(), move});
}

const SolidFields& Elasticity::solids() {
  catch_up();
  return solids_;
}

const MembraneFields& Elasticity::membranes() {
  catch_up();
  return membranes_.fields();
}

void Elasticity::catch_up() {
  if (!watch_.take_change()) return;
  remove_solid_bonds();
  membranes_.remove_torn_triangles();
  network_.remove_broken_bonds();
  rebase();
}

void Elasticity::remove_solid_bonds() {
  std::vector<BondEnd> ends;
  for (size_t b = 0; b < known_breaks_.size(); ++b) {
    const LiveBody& body = world_.bodies()[b];
    for (size_t& k = known_breaks_[b]; body.is_solid() && k < body.topology.breaks().size(); ++k) {
      const int i = body.first + body.topology.breaks()[k].i;
      const int j = body.first + body.topology.breaks()[k].j;
      ends.insert(ends.end(), {{i, j}, {j, i}});
    }
  }
  if (ends.empty()) return;
  std::ranges::sort(ends, {}, &BondEnd::i);

  std::vector<int> first_end{0};
  std::vector<float> ranks;
  for (int k = 0; k < std::ssize(ends); ++k) {
    if (k + 1 < std::ssize(ends) && ends[k + 1].i == ends[k].i) continue;
    first_end.push_back(k + 1);
    const LiveBody& body = world_.body_at(ends[k].i);
    ranks.push_back(static_cast<float>(count_directions(body.cloud(), ends[k].i - body.first)));
  }
  RemoveBonds removal{solids_, nullptr, nullptr, nullptr, measurements_};
  TablePack pack;
  pack.add(removal.ends, ends);
  pack.add(removal.first_end, first_end);
  pack.add(removal.ranks, ranks);
  const Buffer<std::byte> memory = pack.place(device_);
  for_each(device_, static_cast<int>(ranks.size()), removal);
}

void Elasticity::sweep(Records<Vec3f> move, Gate gate, const Multipliers& multipliers,
                       RecomputeGates recompute, WantedMoments moments) {
  catch_up();
  const WithRunCopy vectors{move, move_copy_};
  for_each(device_, copied_count_, CopyForRuns{vectors, solids_.particles}, gate);
  for_each(device_, solid_count_, SolidStress{solids_, vectors, forces_, multipliers, moments}, gate);
  for_each(device_, solid_count_, SolidForce{solids_, forces_}, gate);
  for_each(device_, plastic_count(), PlasticStress{{solids_, move}, forces_, multipliers}, gate);
  for_each(device_, plastic_count(), PlasticForce{solids_, forces_}, gate);
  const SlowBending slow{recompute.slow_bending, 0.5F * recompute.inertia};
  const Gate bends = membranes_.bending_rate() < slow.rate ? slow.is_first_sweep : gate;
  for_each(device_, membranes().count, BendTriangles{membranes(), move, slow}, bends);
  for_each(device_, world_.orders().cloth.items(), GatherBending{{membranes()}, slow}, bends);
  // The bond law adds to cloth's stiffness, so with that law the stiffness is found anew in every sweep.
  const Gate finds_stiffness = network_.count() > 0 ? Gate{} : recompute.cloth_stiffness;
  const TriangleLoads loads{membranes(), move, multipliers.from(solid_count_), finds_stiffness};
  for_each(device_, membranes().count, loads, gate);
  for_each(device_, membranes_.plastic_count(), PlasticTriangleLoads{loads}, gate);
  for_each(device_, world_.orders().cloth.items(), ClothForce{{membranes()}, forces_, finds_stiffness}, gate);
  for_each(device_, network_.count(),
           Dilatation{network_.fields(), move, forces_, multipliers.from(solid_count_ + membranes().count)},
           gate);
  for_each(device_, network_.count(), BondForce{network_.fields(), move, forces_}, gate);
}

void Elasticity::measure() {
  catch_up();
  for_each(device_, solid_count_, MeasureSolid{solids_, measurements_});
  for_each(device_, membranes().count, MeasureTriangles{membranes()});
  for_each(device_, world_.orders().cloth.items(), MeasureCloth{{membranes()}, measurements_});
  for_each(device_, network_.count(), MeasureBonds{{network_.fields()}, measurements_});
  if (membranes_.plastic_count() > 0)
    for_each(device_, world_.orders().cloth.items(),
             MeasureClothFlow{{membranes()}, solids_.plastic.history});
}

Records<Stressed<float>> Elasticity::probe(Records<Vec3f> move) {
  catch_up();
  if (!probed_.data()) {
    storage_.allocate(solid_count_ + cloth_count_, probed_);
    storage_.allocate(membranes().count + 1, probed_triangles_);
  }
  for_each(device_, solid_count_, ProbeSolid{{solids_, move}, probed_});
  for_each(device_, membranes().count, ProbeTriangles{membranes(), move, probed_triangles_});
  for_each(device_, world_.orders().cloth.items(), ProbeCloth{{membranes()}, probed_triangles_, probed_});
  for_each(device_, network_.count(), ProbeBonds{{network_.fields()}, move, probed_});
  return probed_;
}

void Elasticity::persist(Archive& archive) {
  catch_up();
  const Bonds& bonds = solids_.bonds;
  archive.field("inverse shape", bonds.inverse_shape, solid_count_);
  archive.field("rank", bonds.rank, solid_count_);
  archive.field("integrity", bonds.integrity, solid_count_);
  archive.field("share", bonds.share, solid_count_);
  archive.field("skew", bonds.skew, solid_count_);
  archive.field("reach", bonds.reach, solid_count_);
  archive.field("plastic gradient", solids_.plastic.flowed, solid_count_);
  archive.field("plastic strain", solids_.plastic.history, solid_count_);
  if (!archive.is_bookmark()) {
    persist_plastic_bonds(archive);
  } else if (solids_.plastic.reverse && archive.wants("plastic rows")) {
    archive.field("plastic rows", solids_.plastic.rest, bonds.entries);
  }
  membranes_.persist(archive);
  if (archive.is_restoring()) rebase();
}

/// Lists the bonds family by family, so that a checkpoint does not depend on the layout of the rows.
void Elasticity::persist_plastic_bonds(Archive& archive) {
  for (int b = 0; b < world_.particles().body_count; ++b) {
    const LiveBody& body = world_.bodies()[b];
    if (!body.is_solid()) continue;
    const std::string name = fmt::format("body {} plastic bonds", b);
    if (archive.is_restoring() && archive.wants(name) && !body.is_plastic)
      throw InputError("it was saved with plasticity in the body \"{}\"", body.name);
    if (!body.is_plastic || !archive.wants(name)) continue;
    std::vector<BondEnd> ends;
    for (int i = 0; i < body.count(); ++i) {
      for (const int j : body.cloud().families[i]) ends.push_back({body.first + i, body.first + j});
    }
    Storage storage(device_);
    const int count = static_cast<int>(ends.size());
    const CopyRestVectors copy{solids_, storage.array(ends), storage.field<Vec3f>(count),
                               archive.is_restoring()};
    if (!archive.is_restoring()) for_each(device_, count, copy);
    archive.field(name, copy.listed, count);
    if (archive.is_restoring()) for_each(device_, count, copy);
  }
}

}  // namespace sinew
