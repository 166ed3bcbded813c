#pragma once

#include <unordered_set>

#include "geometry/cell_slicer.h"
#include "surface/anchors.h"

namespace sinew {

/// A solid's cracks, as faces of a lattice. Each cell belongs to its nearest particle, and a face is part of
/// a crack if the particles on its two sides have come apart. The lattice is then warped, to lay those faces
/// on the planes of the breaks.
class CrackCells {
 public:
  struct Face {
    Vec3i cell;  ///< The cell below the face.
    int axis;
  };

  CrackCells(const LiveBody& body, const ParticleFinder& finder);

  Vec3d to_lattice(const Vec3d& point) const { return (point - origin_) / body_.spacing; }
  Vec3d from_lattice(const Vec3d& at) const { return origin_ + at * body_.spacing; }

  const std::vector<Face>& faces() const { return faces_; }
  bool is_crack(const Face& face) const { return cracks_[face.axis].contains(cell_key(face.cell)); }

  /// Whether a box, in the lattice, reaches a cell that has a corner on a crack.
  bool is_disturbed(const Bounds<double>& box) const;

  /// How far a place in the lattice moves, in cells.
  Vec3d warp(const Vec3d& at) const;

  int owner(const Vec3i& cell);

 private:
  struct Corner {
    Sym3<double> planes = Sym3<double>::identity(0.02);
    Vec3d pull{};
  };

  Vec3d centre_of(const Vec3i& cell) const { return from_lattice(as<double>(cell) + Vec3d::all(0.5)); }
  /// The particle that owns a cell, or −1 if the cell is known to be too far out to hold any matter.
  int near_owner(const Vec3i& cell);
  bool are_apart(int i, int j) const;
  void add_face(const Face& face, int i, int j);

  const LiveBody& body_;
  const ParticleFinder& finder_;
  Vec3d origin_;
  std::vector<std::vector<const Break*>> breaks_of_;
  std::unordered_map<int64_t, int> residents_;  ///< If the particles are on the lattice.
  std::unordered_map<int64_t, int> owners_;
  std::vector<Face> faces_;
  std::array<std::unordered_set<int64_t>, 3> cracks_;
  std::unordered_map<int64_t, Corner> corners_;
  std::unordered_set<int64_t> disturbed_;
  Bounds<double> bounds_;  ///< The box around the disturbed cells.
};

}  // namespace sinew
