#pragma once

#include "elastic/solid/plastic_kernels.h"

namespace sinew {

/// Finds each solid particle's F, stress and work after a move.
struct ProbeSolid : PlasticTrial {
  static constexpr const char* kName = "probe";
  static constexpr StepStage kStage = StepStage::other;
  Records<Stressed<float>> out;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    const BodyConstants& body = particles.body(i);
    const Flow<T> flow = body.is_plastic ? try_move(i).flow : Flow<T>{Mat3<T>::identity(), 0, 0};
    const Mat3<T> start = gradient[i];
    const Vec3<T> own_move = move[i];
    auto moment = Mat3<T>::zero();
    T squares = 0;
    bonds.for_each_bond(i, [&](const auto& bond) SINEW_INLINE_LAMBDA {
      const Vec3<T> stretched = misfit_of(i, bond, start) + (move[bond.j] - own_move);
      moment += outer(stretched * bond.weight, rest_of(i, bond));
      squares += squared_length(stretched) * bond.weight;
    });
    const Mat3<T> change = moment * bonds.inverse_shape[i].full();
    const T misfit_work = 0.5F * spring[i] * square(1.0F - flow.part) *
                          max(squares - contract(change, moment), T(0)) / (volume_of(i) + kTiny);
    const Strained<T> trial = strained(i, change);
    const Strained<T> elastic = trial.changed_by(trial.f * (flow.kept - Mat3<T>::identity()));

    Stressed<T> own{trial.f, Mat3<T>::zero(), 0};
    body.for_each_material(particles.region[i], [&](const Material& material, Mask<T> lanes) {
      const Stress<T> stress = material(elastic, bonds.span_of(i));
      own.piola = select(lanes, stress.piola, own.piola);
      own.work = select(lanes, stress.energy + material.plasticity.work_of(plastic.history[i] + flow.strain),
                        own.work);
    });
    own.work += misfit_work;
    if (body.is_plastic) {
      const Mat3<T> flowed = plastic.flowed[i];
      own = {own.f * flowed, own.piola * flow.kept * transposed(inverted(flowed)), own.work};
    }
    out.set(i, own);
  }
};

}  // namespace sinew
