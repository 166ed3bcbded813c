#include "fracture/pieces.h"

namespace sinew {

Pieces::Pieces(const World& world, const State& state, Field<float> is_free, Field<float> disturbed)
    : world_(world),
      watch_(world.topology()),
      storage_(world.device()),
      list_storage_(world.device()),
      fields_{world.particles(), state, is_free, disturbed} {
  storage_.allocate(world.particles().count, fields_.out.velocity, fields_.out.acceleration,
                    fields_.out.is_falling);
  track();
}

const PieceMotion& Pieces::motion() {
  if (watch_.take_change()) {
    list_members();
    find_motions();
  }
  return fields_.out;
}

void Pieces::track(float duration, const Vec3f& gravity) {
  if (watch_.take_change() || fields_.pieces.set_count == 0) list_members();
  fields_.duration = duration;
  fields_.fall = gravity * duration;
  find_motions();
}

void Pieces::find_motions() {
  for_each_team(world_.device(), fields_.pieces.slice_count, TrackPieces{fields_});
  for_each_team(world_.device(), fields_.pieces.slice_count, HandOutPieceMotion{fields_});
}

void Pieces::list_members() {
  if (world_.topology().count_broken_pieces() == fields_.pieces.set_count) return;
  std::vector<Slice> sets;
  std::vector<int> members;
  for (const LiveBody& body : world_.bodies()) {
    if (!body.has_pieces()) continue;
    std::vector<std::vector<int>> pieces(body.topology.count_pieces());
    for (int i = 0; i < body.count(); ++i) pieces[body.piece_of(i)].push_back(body.first + i);
    for (const std::vector<int>& piece : pieces) {
      const int first = static_cast<int>(members.size());
      members.insert(members.end(), piece.begin(), piece.end());
      sets.push_back({static_cast<int>(sets.size()), first, static_cast<int>(members.size())});
    }
  }
  list_storage_ = Storage(world_.device());
  fields_.pieces = SlicedSets::of(sets, list_storage_);
  fields_.members = list_storage_.array(members);
  fields_.motions = list_storage_.array<RigidPiece>(sets.size());
}

}  // namespace sinew
