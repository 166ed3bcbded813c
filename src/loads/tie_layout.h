#pragma once

#include "loads/tie_kernels.h"
#include "model/world.h"

namespace sinew {

/// The ties of a world's seams and attachments, for its present bonds and materials.
struct TieLayout {
  std::vector<Tie> ties;
  std::vector<TieTerm> terms;

  explicit TieLayout(const World& world);

 private:
  void sew(const LiveBody& body);
  void attach(const LiveBody& first, const LiveBody& second, const std::vector<int>& tied);
};

/// How close a seam is drawn, in metres. Its two sides still touch like any cloth, but as if they were this
/// thin.
inline double seam_width(const LiveBody& body, int particle) { return 0.6 * body.radius(particle); }

/// Bounds how far a tie's point moves for each unit that one term's particle moves.
float lever_of(const Tie& tie, const TieTerm& term);

}  // namespace sinew
