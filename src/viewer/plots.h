#pragma once

#include "viewer/physics_thread.h"
#include "viewer/widgets.h"

namespace sinew {

/// Energy, residual and time per stage, over the last few hundred frames that were shown.
class Plots {
 public:
  void note(const PhysicsThread::Status& status);
  void show(bool& is_open) const;

 private:
  int frame_ = -1;
  std::array<Series, 2> energies_{{{"kinetic", kLineColors[0], {}}, {"elastic", kLineColors[1], {}}}};
  std::array<Series, 1> residuals_{{{"", kLineColors[2], {}}}};
  std::array<Series, 4> stages_{{{"forces", kLineColors[0], {}},
                                 {"solver", kLineColors[1], {}},
                                 {"contact", kLineColors[2], {}},
                                 {"other", kLineColors[3], {}}}};
};

}  // namespace sinew
