// What the readers of surfaces have in common. STL, PLY and OFF are read by hand, because Assimp 5.2 takes
// most files that were cut short for whole ones, and hangs on some.
#pragma once

#include "base/record_reader.h"
#include "sinew/geometry.h"

namespace sinew {

inline constexpr size_t kMostCorners = 10'000;

inline bool is_coordinate(double value) { return abs(value) < 1e15; }

inline double checked_coordinate(const RecordReader& reader, double value) {
  if (!is_coordinate(value)) reader.fail("a coordinate must be finite, and below 1e15 in size");
  return value;
}

/// The shape does not depend on texture coordinates, so a bad one counts as zero.
inline float as_uv(double value) { return is_coordinate(value) ? static_cast<float>(value) : 0; }

/// Files give colours from 0 to 1, or else to 255.
inline std::vector<Vec3f> as_colors(std::vector<Vec3f> colors) {
  const float white =
      std::ranges::any_of(colors, [](const Vec3f& color) { return largest(color) > 2; }) ? 255 : 1;
  for (Vec3f& color : colors) {
    for (int k = 0; k < 3; ++k) color[k] = color[k] > 0 ? min(color[k] / white, 1.0F) : 0;
  }
  return colors;
}

template <class Number>
Vec3d read_point(RecordReader& reader) {
  Vec3d point{};
  for (int k = 0; k < 3; ++k) point[k] = checked_coordinate(reader, reader.number<Number>());
  return point;
}

/// `next()` reads one index, counted from zero.
template <class Next>
std::vector<int> read_face(const RecordReader& reader, double corners, size_t vertices, Next next) {
  if (!(corners >= 0 && corners <= kMostCorners))
    reader.fail(fmt::format("a face can have up to {} corners, not {}", kMostCorners, corners));
  std::vector<int> face(static_cast<size_t>(corners));
  for (int& corner : face) {
    const double index = next();
    if (!(index >= 0 && index < static_cast<double>(vertices)) || index != std::floor(index))
      reader.fail(
          fmt::format("the face uses vertex {}, but the file has {}, counted from 0", index, vertices));
    corner = static_cast<int>(index);
  }
  return face;
}

inline Mesh with_area(Mesh mesh, const std::string& source) {
  if (mesh.area() == 0)
    throw InputError("{}: {}", source,
                     mesh.triangles.empty() ? "the file has no faces" : "no face has any area");
  return mesh;
}

}  // namespace sinew
