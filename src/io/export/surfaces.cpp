#include "io/export/surfaces.h"

#include <fmt/format.h>

#include <map>

#include "base/bytes.h"

namespace sinew {

std::string format_obj(std::span<const Vec3f> vertices, std::span<const Triangle> triangles) {
  std::string text;
  const auto out = std::back_inserter(text);
  for (const Vec3f& v : vertices) fmt::format_to(out, "v {} {} {}\n", v.x, v.y, v.z);
  for (const auto& [a, b, c] : triangles) fmt::format_to(out, "f {} {} {}\n", a + 1, b + 1, c + 1);
  return text;
}

std::string format_obj(std::span<const Vec3f> vertices, const Display& display,
                       std::span<const NamedMaterial> materials) {
  const Mesh& mesh = display.mesh();
  std::string text = fmt::format("mtllib {}\n", MaterialLibrary::kMtlName);
  const auto out = std::back_inserter(text);
  for (size_t k = 0; k < vertices.size(); ++k) {
    fmt::format_to(out, "v {} {} {}", vertices[k].x, vertices[k].y, vertices[k].z);
    if (!mesh.colors.empty())
      fmt::format_to(out, " {:.3f} {:.3f} {:.3f}", mesh.colors[k].x, mesh.colors[k].y, mesh.colors[k].z);
    text += '\n';
  }
  std::map<Uv, size_t> numbers;
  for (const auto& corners : mesh.uvs) {
    for (const Uv& uv : corners) {
      if (numbers.try_emplace(uv, numbers.size() + 1).second) fmt::format_to(out, "vt {} {}\n", uv[0], uv[1]);
    }
  }
  for (const Vec3f& n : display.normals().at(vertices))
    fmt::format_to(out, "vn {:.4f} {:.4f} {:.4f}\n", n.x, n.y, n.z);
  text += "s 1\n";
  for (size_t t = 0; t < mesh.triangles.size(); ++t) {
    if (t == 0 || mesh.triangle_appearances[t] != mesh.triangle_appearances[t - 1])
      fmt::format_to(out, "usemtl {}\n", materials[mesh.triangle_appearances[t]].name);
    text += 'f';
    for (int k = 0; k < 3; ++k) {
      fmt::format_to(out, " {}/", mesh.triangles[t][k] + 1);
      if (!mesh.uvs.empty()) fmt::format_to(out, "{}", numbers[mesh.uvs[t][k]]);
      fmt::format_to(out, "/{}", display.normals().corners()[t][k] + 1);
    }
    text += '\n';
  }
  return text;
}

std::string format_ply(std::span<const Vec3f> vertices, const Display& display) {
  const Mesh& mesh = display.mesh();
  std::string bytes = fmt::format(
      "ply\nformat binary_little_endian 1.0\nelement vertex {}\nproperty float x\nproperty float y\nproperty "
      "float z\n{}"
      "element face {}\nproperty list uchar int vertex_indices\n{}end_header\n",
      vertices.size(),
      mesh.colors.empty() ? "" : "property uchar red\nproperty uchar green\nproperty uchar blue\n",
      mesh.triangles.size(), mesh.uvs.empty() ? "" : "property list uchar float texcoord\n");
  for (size_t v = 0; v < vertices.size(); ++v) {
    bytes += bytes_of(vertices[v]);
    for (int k = 0; k < 3 && !mesh.colors.empty(); ++k)
      bytes += static_cast<char>(std::lround(255 * mesh.colors[v][k]));
  }
  for (size_t t = 0; t < mesh.triangles.size(); ++t) {
    (bytes += '\3') += bytes_of(mesh.triangles[t]);
    if (!mesh.uvs.empty()) (bytes += '\6') += bytes_of(mesh.uvs[t]);
  }
  return bytes;
}

}  // namespace sinew
