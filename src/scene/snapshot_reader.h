#pragma once

#include "exec/readback.h"
#include "sinew/snapshot.h"
#include "surface/skin.h"

namespace sinew {

/// Copies the arrays of a frame to the host, with one wait for them all.
class SnapshotReader {
 public:
  SnapshotReader(const World& world, const State& state, const Measurements& measurements,
                 Field<float> plastic_strains, const Skin& skin);

  /// The skin must be up to date if its surface is asked for.
  std::vector<BodySnapshot> read(const SnapshotContents& contents);

 private:
  /// A Field or Records, and the host's view of it.
  template <class View>
  struct Column {
    Column(Device& device, View view) : view(view), readback(device) {}

    void request(int count) { readback.request(view.data(), floats_in<View>(count) * sizeof(float)); }
    View get() { return View(static_cast<float*>(const_cast<void*>(readback.get()))); }

    View view;
    Readback readback;
  };

  BodySnapshot read_body(int b, const SnapshotContents& contents);

  const World& world_;
  const Skin& skin_;
  Column<Records<Vec3f>> positions_, low_positions_, velocities_;
  Column<Field<float>> dilatations_, plastic_strains_;
  Column<Field<Sym3f>> stresses_;
  Column<Field<Vec3f>> vertices_;
};

}  // namespace sinew
