#pragma once

#include <algorithm>
#include <vector>

#include "base/disjoint_sets.h"
#include "geometry/mesh.h"

namespace sinew {

/// A body as particles and the bonds between them, in its own frame.
struct Cloud {
  struct Particle {
    Vec3d position;
    double size = 0;   ///< Its share of a solid's volume, or of cloth's area.
    double depth = 0;  ///< Below the surface, up to one spacing. Zero if it is on it, or outside a thin part.
    bool is_outer = true;  ///< No other particle shields it from contact.
    int lost = 0;          ///< How many of its bonds have broken.
  };

  double spacing = 0;
  std::vector<Particle> particles;
  std::vector<std::vector<int>> families;  ///< Whom each is bonded to, in order.
  bool is_lattice = false;                 ///< Each bond is a whole number of spacings along every axis.

  /// A particle at each vertex, and a bond along each edge of the tetrahedra, or else of the triangles.
  static Cloud at_vertices(const Mesh& mesh);

  int count() const { return static_cast<int>(particles.size()); }
  Vec3d bond(int i, int j) const { return particles[j].position - particles[i].position; }
  double size() const;
  DisjointSets::Labels pieces() const;
  int count_pieces() const { return pieces().count; }

  bool are_bonded(int i, int j) const { return std::ranges::binary_search(families[i], j); }

  /// Whether an edge, or any edge of a triangle, that was a bond has broken.
  bool is_torn(int i, int j) const { return i != j && particles[i].lost > 0 && !are_bonded(i, j); }
  bool is_torn(const Triangle& t) const {
    return is_torn(t[0], t[1]) || is_torn(t[1], t[2]) || is_torn(t[2], t[0]);
  }

  /// Does nothing if the two are bonded already, or in the same place.
  void join(int i, int j);

  /// Adds a bond to each particle within `horizon` spacings that the present bonds lead to without turning
  /// back. So none crosses a gap. Where a mesh is finer than its mean, the horizon shrinks with it.
  void widen_families(double horizon);
};

}  // namespace sinew
