#include "loads/ties.h"

#include <map>

#include "loads/tie_layout.h"

namespace sinew {
namespace {

size_t count_breaks_under_ties(const World& world) {
  size_t breaks = 0;
  for (const Attachment& attachment : world.model().attachments())
    breaks += world.bodies()[attachment.second].topology.breaks().size();
  return breaks;
}

}  // namespace

Ties::Ties(const World& world, const State& state, const InternalForces& forces, Field<float> disturbed)
    : world_(world), storage_(world.device()) {
  pull_.state = state;
  gather_.out = forces;
  gather_.disturbed = disturbed;
  lay();
}

void Ties::lay() {
  const TieLayout layout(world_);
  known_breaks_ = count_breaks_under_ties(world_);
  tie_count_ = static_cast<int>(layout.ties.size());
  if (tie_count_ == 0) return;

  std::map<int, std::vector<TieShare>> by_particle;
  for (int t = 0; t < tie_count_; ++t) {
    const Tie& tie = layout.ties[t];
    const std::span terms(layout.terms.begin() + tie.first_term, layout.terms.begin() + tie.end_term);
    float levers = 0;
    for (const TieTerm& term : terms) levers += lever_of(tie, term);
    by_particle[tie.particle].push_back({{t, -1}, 1});
    for (const TieTerm& term : terms)
      by_particle[term.index].push_back(
          {{t, term.weight, term.along_u, term.along_v}, lever_of(tie, term) * levers});
  }
  std::vector<TiedParticle> tied;
  std::vector<TieShare> shares;
  for (const auto& [particle, own] : by_particle) {
    tied.push_back({particle, static_cast<int>(shares.size()), static_cast<int>(shares.size() + own.size())});
    shares.insert(shares.end(), own.begin(), own.end());
  }
  tied_count_ = static_cast<int>(tied.size());

  upload(world_.device(), gather_.out.tie_stiffness, std::vector<Sym3f>(world_.particles().cloth_end));
  storage_ = Storage(world_.device());
  static_cast<TieFields&>(pull_) =
      static_cast<TieFields&>(gather_) = {world_.particles(), storage_.array(layout.ties),
                                          storage_.array(layout.terms), storage_.array<TieLoad>(tie_count_)};
  gather_.tied = storage_.array(tied);
  gather_.shares = storage_.array(shares);
}

void Ties::begin_step(double begin, double end, const Vec3f& gravity, Field<Vec3f> load) {
  if (!exist()) return;
  // A tie must not hold together what has been cut apart beneath it.
  if (count_breaks_under_ties(world_) != known_breaks_) lay();
  pull_.time = static_cast<float>(end);
  for (const LiveBody& body : world_.bodies()) {
    if (body.sewing && body.sewing->is_weightless && (begin + end) / 2 < body.sewing->seconds &&
        gravity != Vec3f{})
      for_each(world_.device(), body.end() - body.first,
               LiftWeight{world_.particles(), body.first, gravity, load, gather_.disturbed});
  }
}

void Ties::add_forces(Records<Vec3f> move, Gate gate) {
  pull_.move = move;
  for_each(world_.device(), tie_count_, pull_, gate);
  for_each(world_.device(), tied_count_, gather_, gate);
}

}  // namespace sinew
