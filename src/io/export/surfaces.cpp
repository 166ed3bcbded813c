#include "io/export/surfaces.h"

#include <fmt/format.h>

#include <map>

#include "base/bytes.h"

namespace sinew {

std::string format_obj(std::span<const Vec3f> vertices, std::span<const Triangle> triangles,
                       std::span<const std::array<Uv, 3>> uvs) {
  std::string text;
  const auto out = std::back_inserter(text);
  for (const Vec3f& v : vertices) fmt::format_to(out, "v {} {} {}\n", v.x, v.y, v.z);
  std::map<Uv, size_t> numbers;
  for (const auto& corners : uvs) {
    for (const Uv& uv : corners) {
      if (numbers.try_emplace(uv, numbers.size() + 1).second) fmt::format_to(out, "vt {} {}\n", uv[0], uv[1]);
    }
  }
  for (size_t t = 0; t < triangles.size(); ++t) {
    text += 'f';
    for (int k = 0; k < 3; ++k) {
      fmt::format_to(out, " {}", triangles[t][k] + 1);
      if (!uvs.empty()) fmt::format_to(out, "/{}", numbers[uvs[t][k]]);
    }
    text += '\n';
  }
  return text;
}

std::string format_ply(std::span<const Vec3f> vertices, std::span<const Triangle> triangles,
                       std::span<const std::array<Uv, 3>> uvs) {
  std::string bytes = fmt::format(
      "ply\nformat binary_little_endian 1.0\nelement vertex {}\nproperty float x\nproperty float y\nproperty "
      "float z\n"
      "element face {}\nproperty list uchar int vertex_indices\n{}end_header\n",
      vertices.size(), triangles.size(), uvs.empty() ? "" : "property list uchar float texcoord\n");
  bytes += bytes_in(vertices);
  for (size_t t = 0; t < triangles.size(); ++t) {
    (bytes += '\3') += bytes_of(triangles[t]);
    if (!uvs.empty()) (bytes += '\6') += bytes_of(uvs[t]);
  }
  return bytes;
}

}  // namespace sinew
