#include "fracture/pieces.h"

namespace sinew {

void Pieces::follow_damage() {
  std::vector<int> first_member{0};
  std::vector<int> members;
  for (const Body& body : model_.bodies()) {
    if (!body.is_broken()) continue;
    std::vector<std::vector<int>> pieces(body.pieces.count);
    for (int i = 0; i < body.count(); ++i) pieces[body.piece_of(i)].push_back(body.first + i);
    for (const std::vector<int>& piece : pieces) {
      members.insert(members.end(), piece.begin(), piece.end());
      first_member.push_back(static_cast<int>(members.size()));
    }
  }
  first_member_ = Buffer(model_.device(), first_member);
  members_ = Buffer(model_.device(), members);
  kernel_.first_member = first_member_.data();
  kernel_.members = members_.data();
  track(kernel_.fall);
}

}  // namespace sinew
