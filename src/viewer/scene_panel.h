#pragma once

#include "viewer/loader.h"

namespace sinew {

/// The controls that change the scene. What adds, moves or removes something starts it again from frame 0.
/// Any call may throw InputError.
class ScenePanel {
 public:
  /// The items of a menu. `bounds` are of what is in the scene now.
  void offer_additions(Session& session, Loader& loader, const Bounds<double>& bounds);

  /// A section for the solver, for each body and for each collider.
  void offer_sections(Session& session, Loader& loader);

  /// The bodies whose sections are open, each with its chosen region.
  const std::vector<std::pair<int, int>>& open_regions() const { return open_; }

 private:
  void offer_body(Session& session, Loader& loader, int b);
  void offer_place(Session& session, Loader& loader, const std::string& key, const Vec3d& position,
                   bool can_move);

  std::array<char, 1024> mesh_path_{};
  std::map<int, int> regions_;
  std::map<std::string, std::array<float, 3>> dragged_;  ///< Positions that are being changed.
  std::vector<std::pair<int, int>> open_;
};

}  // namespace sinew
