#include "io/mesh/obj.h"

#include <tiny_obj_loader.h>

#include <sstream>

#include "geometry/polygon.h"
#include "io/mesh/mtl.h"
#include "io/mesh/obj_proofreader.h"
#include "io/mesh/surface_reading.h"

namespace sinew {
namespace {

/// What tinyobjloader has parsed.
struct ObjStatements {
  struct Face {
    std::vector<tinyobj::index_t> corners;
    int vertices_before, uvs_before;  ///< A negative index counts back from these.
  };

  std::vector<Vec3d> vertices;
  std::vector<Uv> uvs;
  std::vector<Face> faces;
};

ObjStatements parse_statements(const std::string& text, const std::string& source) {
  tinyobj::callback_t callbacks;
  callbacks.vertex_cb = [](void* to, double x, double y, double z, double /*weight*/) {
    static_cast<ObjStatements*>(to)->vertices.push_back({x, y, z});
  };
  callbacks.texcoord_cb = [](void* to, double u, double v, double /*w*/) {
    static_cast<ObjStatements*>(to)->uvs.push_back({as_uv(u), as_uv(v)});
  };
  callbacks.index_cb = [](void* to, tinyobj::index_t* corners, int count) {
    auto& read = *static_cast<ObjStatements*>(to);
    read.faces.push_back({{corners, corners + count},
                          static_cast<int>(read.vertices.size()),
                          static_cast<int>(read.uvs.size())});
  };
  ObjStatements read;
  std::istringstream stream(text);
  std::string error;
  if (!tinyobj::LoadObjWithCallback(stream, callbacks, &read, nullptr, nullptr, &error))
    throw InputError("{}: {}", source, error);
  return read;
}

int from_zero(int index, int count_before) { return index < 0 ? count_before + index : index - 1; }

/// The texture coordinates of a face's corners, or none if it names any that is not there.
std::vector<Uv> uvs_of(const ObjStatements::Face& face, const std::vector<Uv>& all) {
  std::vector<Uv> uvs;
  for (const tinyobj::index_t& corner : face.corners) {
    const int index = from_zero(corner.texcoord_index, face.uvs_before);
    if (index < 0 || index >= std::ssize(all)) return {};
    uvs.push_back(all[index]);
  }
  return uvs;
}

}  // namespace

Mesh parse_obj(std::string_view text, const std::string& source) {
  const ProofreadObj clean = proofread_obj(text, source);
  ObjStatements read = parse_statements(clean.text, source);

  Mesh mesh{std::move(read.vertices)};
  for (size_t k = 0; k < mesh.vertices.size(); ++k) {
    const auto [x, y, z] = mesh.vertices[k];
    if (!is_coordinate(x) || !is_coordinate(y) || !is_coordinate(z))
      throw InputError(
          "{}: line {}: a coordinate or its exponent is too large; it must be below 1e15 in size", source,
          clean.vertex_lines[k]);
  }
  for (size_t k = 0; k < read.faces.size(); ++k) {
    std::vector<int> corners;
    for (const tinyobj::index_t& corner : read.faces[k].corners) {
      corners.push_back(from_zero(corner.vertex_index, read.faces[k].vertices_before));
      if (corners.back() >= 0 && corners.back() < std::ssize(mesh.vertices)) continue;
      throw InputError(
          "{}: line {}: the face uses vertex {}, but the file has {}; they count from 1, or back from -1",
          source, clean.face_lines[k], corner.vertex_index, mesh.vertices.size());
    }
    add_polygon(mesh, corners, uvs_of(read.faces[k], read.uvs));
    if (!clean.materials.empty())
      mesh.triangle_appearances.resize(mesh.triangles.size(), clean.face_materials[k]);
  }
  mesh.colors = as_colors(clean.colors);
  for (const std::string& name : clean.materials) mesh.appearances.push_back({name});
  read_mtl(clean.libraries, source, mesh);
  // Lines count only as seams, so they are not checked until something is sewn.
  for (const auto& [vertices, before] : clean.polylines) {
    for (size_t k = 1; k < vertices.size(); ++k)
      mesh.lines.push_back({from_zero(vertices[k - 1], before), from_zero(vertices[k], before)});
  }
  return with_area(std::move(mesh), source);
}

}  // namespace sinew
