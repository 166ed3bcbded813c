#pragma once

#include <optional>
#include <vector>

#include "base/groups.h"
#include "sinew/body.h"

namespace sinew {

/// Which of one body's bonds are left, and which pieces they hold together.
class BodyTopology {
 public:
  explicit BodyTopology(const RestBody& rest);

  /// The body's particles, with the bonds that are left.
  const Cloud& cloud() const { return damaged_ ? *damaged_ : rest_->cloud; }

  /// The bonds that are gone, in the order in which they broke.
  const std::vector<Break>& breaks() const { return breaks_; }
  bool is_broken() const { return !breaks_.empty(); }

  /// Returns the particles at the ends of the breaks after the first `known`, sorted and without repeats.
  /// Sets `known` to the number of breaks.
  std::vector<int> particles_broken_since(size_t& known) const;

  /// Which of the breaks have this particle at one end.
  std::span<const int> breaks_at(int i) const {
    return is_broken() ? std::span<const int>(breaks_at_[i]) : std::span<const int>();
  }

  /// The corners of the shell at a particle, each as 3 · triangle + corner. The body must have a shell.
  std::span<const int> shell_corners_at(int i) const { return (*shell_corners_)[i]; }

  /// The labels are empty for a body that started in one piece, while no bond is broken.
  const Labels& pieces() const { return pieces_; }
  bool has_pieces() const { return !pieces_.of.empty(); }
  int count_pieces() const { return max(pieces_.count, 1); }
  int piece_of(int i) const { return has_pieces() ? pieces_.of[i] : 0; }

  /// Takes out those of the bonds that are still there, and marks their particles as outer. Cloth also loses
  /// the bonds that no longer run along whole triangles.
  void sever(const std::vector<Break>& breaks);

  /// Takes out these bonds and no others, to bring back a saved state.
  void sever_exactly(const std::vector<Break>& breaks);

 private:
  void remove_bond(const Break& broken);
  void fray(size_t first_break);

  const RestBody* rest_;
  std::optional<Cloud> damaged_;  ///< A copy of the rest cloud, made at the first break.
  std::optional<Groups> shell_corners_;
  std::vector<Break> breaks_;
  std::vector<std::vector<int>> breaks_at_;
  Labels pieces_;
};

/// A break halfway along a bond, and square to it.
Break plain_break(const Cloud& cloud, int i, int j);

}  // namespace sinew
