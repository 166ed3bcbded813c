#pragma once

#include <numbers>

#include "elastic/cloth/membrane_fields.h"
#include "exec/launch.h"
#include "sinew/scene.h"

namespace sinew {

/// Air pushes on each triangle of cloth as on a flat plate, and rubs along it a little.
struct AirOnTriangles : MembraneFields {
  static constexpr const char* kName = "air";
  static constexpr StepStage kStage = StepStage::forces;
  State state;
  float duration;
  float density;
  Vec3f wind;
  float gust_speed;
  /// Gusts are three plane waves that the wind carries along. The columns are their wave vectors.
  Mat3f waves;
  Vec3f phases;

  static AirOnTriangles at(double time, float duration, const Air& air, const MembraneFields& cloth,
                           const State& state) {
    const double turn = 2 * std::numbers::pi;
    const Mat3d waves =
        Mat3d{{0.31, 0.57, 0.43}, {0.83, -0.29, 0.61}, {-0.97, 0.53, -0.19}} * (turn / air.gust_size);
    Vec3f phases{};
    for (int k = 0; k < 3; ++k)
      phases[k] = static_cast<float>(std::fmod(dot(waves[k], air.wind) * time, turn));
    return {cloth,
            state,
            duration,
            static_cast<float>(air.density),
            as<float>(air.wind),
            static_cast<float>(air.gusts * length(air.wind)),
            as<float>(waves),
            phases};
  }

  template <class T>
  SINEW_FN void operator()(Lanes<T> t) const {
    constexpr float kPressure = 1.2F;
    constexpr float kRubbing = 0.02F;
    const Vec3<T> angles = as<T>(transposed(waves)) * state.position[vertex(t, 0)] - as<T>(phases);
    Vec3<T> flow =
        as<T>(wind) + Vec3<T>{sine_of(angles.x), sine_of(angles.y), sine_of(angles.z)} * gust_speed;
    for (int k = 0; k < 3; ++k) flow -= state.velocity[vertex(t, k)] / 3;
    const Vec3<T> normal = normalized(cross(offsets[0][t], offsets[1][t]));
    const T mass_per_area = particles.density[vertex(t, 0)] * body(t).materials->thickness;
    // Drag is taken implicitly, so that no step can blow cloth faster than the wind.
    const auto drag = [&](float coefficient) {
      const T rate = (0.5F * density * coefficient) * length(flow);
      return rate / (1.0F + rate * duration / mass_per_area);
    };
    shares.set(t, (normal * (dot(flow, normal) * drag(kPressure)) + across(flow, normal) * drag(kRubbing)) *
                      (area[t] / 3));
  }
};

struct AddAirLoad : ClothParticles {
  static constexpr const char* kName = "air";
  static constexpr StepStage kStage = StepStage::forces;
  Field<Vec3f> loads;
  Field<float> disturbed;

  template <class T>
  SINEW_FN void operator()(Lanes<T> own) const {
    const Lanes<T> i{particles.solid_end + own.first};
    Vec3<T> load = loads[i];
    triangles_of.for_each_record(own, [&](Picks<T> record) { load += shares[record]; });
    loads.set(i, load);
    disturbed.set(i, T(kHeld));
  }
};

}  // namespace sinew
