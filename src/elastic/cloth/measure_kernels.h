// These kernels find cloth's energy, stretch and stress, for reports and for the tearing criteria.
#pragma once

#include "elastic/cloth/membrane_fields.h"

namespace sinew {

/// Writes each triangle's Cauchy stress, and the `shares` that its corners gather.
struct MeasureTriangles : MembraneFields {
  static constexpr const char* kName = "cloth measure";
  static constexpr StepStage kStage = StepStage::other;

  template <class T>
  SINEW_FN void operator()(Lanes<T> t) const {
    const Fabric<T> fabric =
        flowed_fabric_at(t, at_start(t), body(t).is_plastic ? inverse_plastic_offset[t] : Mat3<T>::zero());
    const Vec3<T> bend = folds_at(t, [](int /*vertex*/) { return Vec3<T>::zero(); }).bend;
    const T energy =
        fabric.stress.energy * fabric.volume + 0.5F * rigidity_at(t) * dot(bend, bending[t] * bend);
    const Mat3<T> f = at_start(t).f;
    stresses.set(t, symmetric_part(fabric.stress.piola(f) * transposed(f)) *
                        (area[t] / max(length(cross(f.x, f.y)), T(1e-3F))));
    shares.set(t, {energy / 3, area[t], sqrt(0.5F * length(cross(offsets[0][t], offsets[1][t])) * area[t])});
  }
};

struct MeasureCloth : ClothParticles {
  static constexpr const char* kName = "cloth measure";
  static constexpr StepStage kStage = StepStage::other;
  Measurements out;

  template <class T>
  SINEW_FN void operator()(Lanes<T> own) const {
    const Lanes<T> i{particles.solid_end + own.first};
    auto sum = Vec3<T>::zero();
    auto stress = Sym3<T>::zero();
    triangles_of.for_each_record(own, [&](Picks<T> record) {
      sum += shares[record];
      stress += stresses[record];
    });
    out.stress.set(i, stress * select(sum.y > T(0), 1.0F / sum.y, T(0)));
    out.energy.set(i, sum.x);
    out.dilatation.set(i, select(sum.y > T(0), sum.z / sum.y, T(1)));
  }
};

/// Finds each triangle's F, stress and work after a move, all multiplied by its area.
struct ProbeTriangles : MembraneFields {
  static constexpr const char* kName = "cloth probe";
  static constexpr StepStage kStage = StepStage::other;
  Records<Vec3f> move;
  Records<Stressed<float>> out;

  template <class T>
  SINEW_FN void operator()(Lanes<T> t) const {
    const Strained<T> total = after(t, move);
    SheetFlow<T> flow{Mat3<T>::zero(), 0};
    T work = 0;
    if (body(t).is_plastic) {
      flow = flow_at(t, total);
      body(t).for_each_material(region[t], [&](const Material& material, Mask<T> lanes) {
        work = select(lanes, material.plasticity.work_of(drawn[t] + flow.strain), work);
      });
    }
    const SheetStress<T> stress = flowed_fabric_at(t, total, flow.change).stress;
    const Mat3<T> from_body = transposed(Mat3<T>{tangent_u[t], tangent_v[t], Vec3<T>::zero()}) * area[t];
    out.set(t, {total.f * from_body, stress.piola(total.f) * from_body, (work + stress.energy) * area[t]});
  }
};

struct ProbeCloth : ClothParticles {
  static constexpr const char* kName = "cloth probe";
  static constexpr StepStage kStage = StepStage::other;
  Records<Stressed<float>> triangles, out;

  template <class T>
  SINEW_FN void operator()(Lanes<T> own) const {
    Stressed<T> sum{Mat3<T>::zero(), Mat3<T>::zero(), 0};
    T whole = 0;
    triangles_of.for_each_record(own, [&](Picks<T> record) {
      const Stressed<T> part = triangles[record];
      sum = {sum.f + part.f, sum.piola + part.piola, sum.work + part.work};
      whole += area[record];
    });
    const T share = select(whole > T(0), 1.0F / whole, T(0));
    out.set(Lanes<T>{particles.solid_end + own.first}, {sum.f * share, sum.piola * share, sum.work * share});
  }
};

}  // namespace sinew
