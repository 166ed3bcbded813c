#pragma once

#include "geometry/cell_slicer.h"
#include "geometry/particle_finder.h"
#include "geometry/sparse_lattice.h"
#include "model/live_body.h"

namespace sinew {

/// A solid's cracks, as faces of a lattice. Each cell belongs to its nearest particle, and a face is part of
/// a crack if the particles on its two sides have come apart. The lattice is then warped, to lay those faces
/// on the planes of the breaks.
///
/// Cracks only grow, so each update looks only around the new breaks. What it finds depends on the breaks
/// alone, and not on when the updates were.
class CrackCells {
 public:
  struct Face {
    Vec3i cell;  ///< The cell below the face.
    int axis;
  };

  struct Changes {
    std::vector<Face> faces;
    std::vector<Vec3i> disturbed_cells;  ///< The cells that have a corner on a crack, and had none before.
  };

  CrackCells(const LiveBody& body, const ParticleFinder& finder);

  Changes follow_breaks();

  Vec3d to_lattice(const Vec3d& point) const { return (point - origin_) / body_.spacing; }
  Vec3d from_lattice(const Vec3d& at) const { return origin_ + at * body_.spacing; }

  bool is_crack(const Face& face) { return cells_[face.cell].breaks[face.axis] != kWhole; }

  /// How often the cracks have changed at a cell's corners: zero while there are none. The reference stays
  /// valid.
  const int& changes_at(const Vec3i& cell) { return cells_[cell].changes; }

  /// How far a place in the lattice moves, in cells.
  Vec3d warp(const Vec3d& at);

  int owner(const Vec3i& cell);

 private:
  static constexpr int kWhole = -2;
  static constexpr int kNone = -1;
  static constexpr int kUnknown = -2;

  struct Cell {
    int resident = kNone;  ///< The particle in the cell, if the particles are on the lattice.
    int owner = kUnknown;
    std::array<int, 3> breaks{
        kWhole, kWhole,
        kWhole};  ///< For each upper face that is a crack, the break whose plane it takes, or kNone.
    int changes = 0;
    bool is_watched = false, is_waiting = false;
    bool is_shift_stale = false;
    Vec3d shift{};  ///< How far the warp moves the cell's lowest corner.
  };

  Vec3d centre_of(const Vec3i& cell) const { return from_lattice(as<double>(cell) + Vec3d::all(0.5)); }
  /// The particle that owns a cell, or kNone if the cell is known to be too far out to hold any matter.
  int near_owner(const Vec3i& cell);
  bool are_apart(int i, int j) const;
  void watch_around(int particle);
  void watch(const Vec3i& cell);
  void look_again(const Vec3i& cell);
  void examine(const Vec3i& cell, Changes& news);
  int break_at(const Face& face, int i, int j) const;
  void note_change(const Face& face, Changes& news);
  bool follow_border(const Face& face);
  const Vec3d& shift_of(const Vec3i& corner);

  const LiveBody& body_;
  const ParticleFinder& finder_;
  Vec3d origin_;
  SparseLattice<Cell> cells_;
  size_t known_breaks_ = 0;
  int known_pieces_ = 0;
  /// For each particle, the watched cells that it owns, or whose upper neighbour along some axis it owns.
  std::vector<std::vector<Vec3i>> watched_by_;
  std::vector<Vec3i> waiting_;
  std::vector<Face> inner_faces_;  ///< The crack faces that do not yet separate two pieces.
};

}  // namespace sinew
