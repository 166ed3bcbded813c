#pragma once

#include "exec/atomic.h"
#include "exec/launch.h"
#include "exec/readback.h"
#include "model/world.h"

namespace sinew {

struct GasFields {
  static constexpr const char* kName = "pressure";
  static constexpr StepStage kStage = StepStage::forces;

  /// Under a constant pressure, some cloth swells without limit. So gas pushes on no more than this many
  /// times the cloth's area at rest.
  static constexpr float kMostSwelling = 400;

  Particles particles;
  State state;
  const float* pressures;  ///< For each body.

  // Each tile of cloth's particles has some rows. A row holds one triangle for each particle, as the two
  // corners that follow the particle. Padding repeats the particle.
  const int* first_row;
  const int* corners[2];

 protected:
  /// A third of the area vectors of a particle's triangles, which is the gradient of the volume.
  template <class T, class MoveOf>
  SINEW_FN Vec3<T> area_at(Lanes<T> own, MoveOf move_of) const {
    const Lanes<T> i{particles.solid_end + own.first};
    auto sum = Vec3<T>::zero();
    for (int row = first_row[own.tile()], end = first_row[own.tile() + 1]; row < end; ++row) {
      const auto edge = [&](int k) SINEW_INLINE_LAMBDA {
        const Picks<T> j{corners[k] + row * kTile + own.within_tile()};
        return state.offset(i, j) + (move_of(j) - move_of(i));
      };
      sum += cross(edge(0), edge(1));
    }
    return sum / 6;
  }

  template <class T>
  SINEW_FN T most_area(Lanes<T> i) const {
    return particles.volume[i] * (kMostSwelling / particles.body(i).materials->thickness);
  }

  template <class T>
  SINEW_FN float pressure_at(Lanes<T> i) const {
    return particles.body(i).is_idle ? 0 : pressures[particles.body_of_tile[i.tile()]];
  }
};

/// Adds the pressure force to cloth's particles. It runs in each sweep, so the force turns with the cloth
/// within a step.
struct PressOnCloth : GasFields {
  Records<Vec3f> move;
  Field<Vec3f> force;

  template <class T>
  SINEW_FN void operator()(Lanes<T> own) const {
    const Lanes<T> i{particles.solid_end + own.first};
    if (pressure_at(i) == 0) return;
    const Vec3<T> area = area_at(own, [&](auto j) SINEW_INLINE_LAMBDA { return move[j]; });
    force.set(i, force[i] + area * (min(most_area(i) / (length(area) + kTiny), T(1)) * pressure_at(i)));
  }
};

struct FindOverblown : GasFields {
  int* body;  ///< One more than the number of a body that has reached kMostSwelling, or zero.

  template <class T>
  SINEW_FN void operator()(Lanes<T> own) const {
    const Lanes<T> i{particles.solid_end + own.first};
    if (pressure_at(i) != 0 && any(length(area_at(own, [](auto) { return Vec3<T>::zero(); })) > most_area(i)))
      atomic_max(body, particles.body_of_tile[i.tile()] + 1);
  }
};

/// The gas in closed cloth. It presses once the seams are shut, and until the cloth tears or is cut.
class Gas {
 public:
  Gas(const World& world, const State& state, Field<Vec3f> force);

  bool presses() const;
  void begin_step(double end);
  void add_forces(Records<Vec3f> move, Gate gate);

  /// Starts to look for cloth that swells without end.
  void end_frame();
  /// Throws StepFailure if end_frame() found such cloth.
  void check();

 private:
  int count() const { return world_.particles().cloth_end - world_.particles().solid_end; }

  const World& world_;
  Storage storage_;
  PressOnCloth kernel_{};
  std::vector<float> pressures_;  ///< For each body. Empty if no body holds gas.
  Buffer<float> on_device_;
  std::optional<Readout<int>> overblown_;
};

}  // namespace sinew
