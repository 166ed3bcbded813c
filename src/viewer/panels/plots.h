#pragma once

#include "viewer/session/physics_thread.h"
#include "viewer/widgets.h"

namespace sinew {

/// Energy, residual, time per stage and the forces on colliders and pins, over the last few hundred frames
/// that were shown.
class Plots {
 public:
  void note(const PhysicsThread::Status& status);
  /// The window first appears with its upper right corner near `corner`.
  void show(bool& is_open, ImVec2 corner);

 private:
  struct Force {
    std::string name;
    std::array<Series, 3> axes{
        {{"x", kLineColors[0], {}}, {"y", kLineColors[2], {}}, {"z", kLineColors[1], {}}}};
  };

  void show_forces();

  int frame_ = -1;
  std::vector<Force> forces_;
  size_t shown_force_ = 0;
  std::array<Series, 2> energies_{{{"kinetic", kLineColors[0], {}}, {"elastic", kLineColors[1], {}}}};
  std::array<Series, 1> residuals_{{{"", kLineColors[2], {}}}};
  std::array<Series, 4> stages_{{{"forces", kLineColors[0], {}},
                                 {"solver", kLineColors[1], {}},
                                 {"contact", kLineColors[2], {}},
                                 {"other", kLineColors[3], {}}}};
};

}  // namespace sinew
