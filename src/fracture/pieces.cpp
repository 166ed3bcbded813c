#include "fracture/pieces.h"

namespace sinew {

Pieces::Pieces(const World& world, const State& state, Field<float> is_free, Field<float> disturbed)
    : world_(world),
      watch_(world.topology()),
      storage_(world.device()),
      kernel_{world.particles(), state, is_free, disturbed} {
  storage_.allocate(world.particles().count, kernel_.out.velocity, kernel_.out.is_falling);
}

const PieceMotion& Pieces::motion() {
  if (watch_.take_change()) {
    list_members();
    track(kernel_.fall);
  }
  return kernel_.out;
}

void Pieces::track(const Vec3f& fall) {
  if (watch_.take_change()) list_members();
  kernel_.fall = fall;
  for_each_team(world_.device(), max(first_member_.size() - 1, 0), kernel_);
}

void Pieces::list_members() {
  std::vector<int> first_member{0};
  std::vector<int> members;
  for (const LiveBody& body : world_.bodies()) {
    if (!body.is_broken()) continue;
    std::vector<std::vector<int>> pieces(body.topology.count_pieces());
    for (int i = 0; i < body.count(); ++i) pieces[body.piece_of(i)].push_back(body.first + i);
    for (const std::vector<int>& piece : pieces) {
      members.insert(members.end(), piece.begin(), piece.end());
      first_member.push_back(static_cast<int>(members.size()));
    }
  }
  first_member_ = Buffer(world_.device(), first_member);
  members_ = Buffer(world_.device(), members);
  kernel_.first_member = first_member_.data();
  kernel_.members = members_.data();
}

}  // namespace sinew
