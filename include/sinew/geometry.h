// Boxes, meshes, clouds of bonded particles, and keyframed motion. Lengths are in metres.
#pragma once

#include <algorithm>
#include <array>
#include <cfloat>
#include <functional>
#include <string>
#include <vector>

#include "sinew/appearance.h"
#include "sinew/matrices.h"

namespace sinew {

/// An axis-aligned box, empty at first.
template <class T>
struct Bounds {
  Vec3<T> low = Vec3<T>::all(FLT_MAX);
  Vec3<T> high = Vec3<T>::all(-FLT_MAX);

  SINEW_FN void add(const Vec3<T>& point) { add(Bounds{point, point}); }
  SINEW_FN void add(const Bounds& other) {
    low = min(low, other.low);
    high = max(high, other.high);
  }

  SINEW_FN Vec3<T> size() const { return high - low; }
  SINEW_FN int longest_axis() const {
    return size().x == largest(size()) ? 0 : size().y == largest(size()) ? 1 : 2;
  }
  SINEW_FN Vec3<T> centre() const { return (low + high) * T(0.5); }
  SINEW_FN bool contains(const Vec3<T>& point) const { return overlaps({point, point}); }
  SINEW_FN bool overlaps(const Bounds& other) const {
    return largest(max(low - other.high, other.low - high)) <= 0;
  }
  SINEW_FN T distance(const Vec3<T>& point) const {
    return length(max(max(low - point, point - high), Vec3<T>::zero()));
  }
};

using Triangle = std::array<int, 3>;
using Tet = std::array<int, 4>;

using Uv = std::array<float, 2>;

using Line = std::array<int, 2>;

/// How the vertices of a mesh move.
struct Clip {
  std::string name;
  double duration = 0;  ///< In seconds. The vertices stay where they are after it.
  std::function<std::vector<Vec3d>(double time)> vertices_at;
};

/// A surface of triangles, and perhaps the tetrahedra that fill it.
struct Mesh {
  std::vector<Vec3d> vertices;
  std::vector<Triangle> triangles;
  std::vector<Tet> tets;               ///< If there are any, the triangles are their boundary.
  std::vector<std::array<Uv, 3>> uvs;  ///< For the corners of each triangle, or empty.
  std::vector<Line> lines;             ///< An OBJ's loose edges, which may be seams.
  std::vector<Clip> clips;             ///< A glTF file's animations, in the file's own frame.

  std::vector<Vec3f> colors;  ///< sRGB, for each vertex, or empty.
  std::vector<Appearance> appearances;
  /// Each triangle's index into `appearances`, or −1. It may be empty.
  std::vector<int> triangle_appearances;
  std::vector<std::string> appearance_warnings;  ///< Problems with materials, such as a missing texture.

  /// Finds the boundary, and leaves out repeated tetrahedra and unused vertices.
  static Mesh of_tets(const std::vector<Vec3d>& vertices, std::vector<Tet> tets);

  std::array<Vec3d, 3> corners(const Triangle& t) const {
    return {vertices[t[0]], vertices[t[1]], vertices[t[2]]};
  }

  /// A vector along the normal, as long as the triangle's area.
  Vec3d area_vector(const Triangle& t) const {
    const auto [a, b, c] = corners(t);
    return cross(b - a, c - a) * 0.5;
  }

  /// The signed volume of a tetrahedron.
  double volume_of(const Tet& t) const {
    const auto [a, b, c] = corners({t[1], t[2], t[3]});
    return dot(a - vertices[t[0]], cross(b - a, c - a)) / 6;
  }

  /// The box around the vertices that triangles use.
  Bounds<double> bounds() const;
  double area() const;

  /// The signed volume. If the mesh is open, its holes are capped by cones to its centre.
  double volume() const;

  Mesh scaled(const Vec3d& factors) const;

  /// The texture coordinates at a point in the plane of a triangle.
  Uv uv_at(int triangle, const Vec3d& point) const;
};

/// Items sorted into connected pieces, which are numbered from zero.
struct Labels {
  std::vector<int> of;  ///< The piece of each item.
  int count = 0;
};

/// A body as particles and the bonds between them, in its own frame.
struct Cloud {
  struct Particle {
    Vec3d position;
    double size = 0;  ///< Its share of a solid's volume, or of cloth's area.
    /// The depth below the surface, up to one spacing. It is zero on the surface, or outside a thin part.
    double depth = 0;
    bool is_outer = true;  ///< No other particle shields it from contact.
    int lost = 0;          ///< How many of its bonds have broken.
  };

  double spacing = 0;
  std::vector<Particle> particles;
  std::vector<std::vector<int>> families;  ///< Each particle's bonded neighbours, in ascending order.
  bool is_lattice = false;                 ///< Each bond is a whole number of spacings along every axis.

  /// A particle at each vertex, and a bond along each edge of the tetrahedra, or else of the triangles.
  static Cloud at_vertices(const Mesh& mesh);

  int count() const { return static_cast<int>(particles.size()); }
  Vec3d bond(int i, int j) const { return particles[j].position - particles[i].position; }
  double size() const;
  Labels pieces() const;
  int count_pieces() const { return pieces().count; }

  bool are_bonded(int i, int j) const { return std::ranges::binary_search(families[i], j); }

  /// Whether an edge, or any edge of a triangle, that was a bond has broken.
  bool is_torn(int i, int j) const { return i != j && particles[i].lost > 0 && !are_bonded(i, j); }
  bool is_torn(const Triangle& t) const {
    return is_torn(t[0], t[1]) || is_torn(t[1], t[2]) || is_torn(t[2], t[0]);
  }

  /// Does nothing if the two are bonded already, or in the same place.
  void join(int i, int j);

  /// Bonds each particle to those within `horizon` spacings that a path of present bonds reaches without
  /// turning back, so that no new bond crosses a gap. Where a mesh is finer than its mean, the horizon
  /// shrinks with it.
  void widen_families(double horizon);
};

struct Key {
  double time = 0;
  Vec3d translate{};
  Vec3d rotate{};  ///< Degrees.
};

/// An offset from an initial pose: zero at time 0, linear between keys, and held after the last one.
struct Keyframes {
  std::vector<Key> keys;  ///< In order of time.

  Key at(double time) const {
    Key from;
    for (const Key& to : keys) {
      if (time < to.time) {
        const double part = (time - from.time) / (to.time - from.time);
        return {time, from.translate + (to.translate - from.translate) * part,
                from.rotate + (to.rotate - from.rotate) * part};
      }
      from = to;
    }
    return from;
  }

  /// The rotation turns about the pose's own position.
  Pose moved(const Pose& initial, double time) const {
    const Key key = at(time);
    return {rotation_from_degrees(key.rotate) * initial.rotation, initial.position + key.translate};
  }

  /// An upper bound on the path length of a point within `radius` of the pivot, between two times.
  double travel(double begin, double end, double radius) const {
    double path = 0;
    Key from = at(begin);
    const auto go_to = [&](const Key& to) {
      const Vec3d turn = to.rotate - from.rotate;
      path += length(to.translate - from.translate) +
              radius * kRadiansPerDegree * (abs(turn.x) + abs(turn.y) + abs(turn.z));
      from = to;
    };
    for (const Key& key : keys) {
      if (begin < key.time && key.time < end) go_to(key);
    }
    go_to(at(end));
    return path;
  }
};

}  // namespace sinew
