#pragma once

#include "exec/readback.h"
#include "sinew/snapshot.h"
#include "surface/skin.h"

namespace sinew {

/// Copies the arrays of a frame to the host, with one wait for them all.
class SnapshotReader {
 public:
  SnapshotReader(const World& world, const State& state, const Measurements& measurements,
                 Field<float> plastic_strains, Skin& skin);

  /// The skin must be up to date if its surface is asked for.
  std::vector<BodySnapshot> read(const SnapshotContents& contents);

 private:
  BodySnapshot read_body(int b, const SnapshotContents& contents);

  const World& world_;
  State state_;
  Measurements measurements_;
  Field<float> plastic_history_;
  Skin& skin_;
  Mirror<Records<Vec3f>> positions_, low_positions_, velocities_;
  Mirror<Field<float>> dilatations_, plastic_strains_;
  Mirror<Field<Sym3f>> stresses_;
  Mirror<Field<Vec3f>> vertices_;
};

}  // namespace sinew
