#pragma once

#include <deque>

#include "body/fracture.h"
#include "contact/blade.h"
#include "solver/settings.h"

namespace sinew {

/// Takes bonds out of a model, by fracture and by blades. The device finds which are overloaded. What then
/// breaks is settled on the host, which has to rebuild the tables anyway.
class Damage {
 public:
  Damage(Model& model, const State& state, std::deque<Blade> blades);

  void update_materials() { fracture_.update_materials(); }
  /// Under MPM, matter that is drawn out wider than the grid's reach has come apart, and has to look it.
  void set_method(Method method) {
    fracture_.set_utmost_stretch(method == Method::mpm ? 5 : std::numeric_limits<double>::infinity());
  }
  void follow_damage() { fracture_.follow_damage(); }

  /// Call for each move that may be taken.
  Fracture::Load examine(Records<Vec3f> move) { return load_ = fracture_.examine(move); }

  /// Call once that move has been taken. These return whether anything broke.
  bool after_step(double begin, double end, Records<Vec3f> move);
  /// With a blade that stands still.
  bool cut(const Blade& blade);
  /// For each body.
  bool sever(const std::vector<std::vector<Break>>& breaks);

 private:
  Model& model_;
  State state_;
  Fracture fracture_;
  Fracture::Load load_ = Fracture::Load::borne;
  std::deque<Blade> blades_;
};

}  // namespace sinew
