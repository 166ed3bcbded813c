#pragma once

#include <memory>

#include "sinew/snapshot.h"
#include "surface/anchor_table.h"

namespace sinew {

struct AnchoredSurface : BrokenSurface {
  std::vector<int> slots;  ///< Each vertex's slot in the AnchorTable.
};

/// Ties one body's own mesh to its particles. Nothing in it uses the device.
class BodySkin {
 public:
  virtual ~BodySkin() = default;

  /// The slots of the vertices of the body's own mesh. They are valid until the mesh is opened.
  const std::vector<int>& own_slots() const { return own_slots_; }

  /// Does ahead of time the part of open() that later breaks will not undo.
  virtual void prepare() {}

  /// The mesh, split along the body's present breaks.
  virtual AnchoredSurface open() = 0;

 protected:
  std::vector<int> own_slots_;
};

/// A solid is closed again by faces on both sides of each crack. Away from the cracks it keeps its triangles.
std::unique_ptr<BodySkin> make_solid_skin(const LiveBody& body, AnchorTable& table);

/// Each torn triangle is drawn as flaps, which carry on from the whole triangles at its corners.
std::unique_ptr<BodySkin> make_cloth_skin(const LiveBody& body, AnchorTable& table);

}  // namespace sinew
