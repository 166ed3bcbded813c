#include "io/gltf.h"

#include <span>

#include <assimp/scene.h>
#include <assimp/Importer.hpp>

#include "geometry/polygon.h"
#include "io/files.h"
#include "io/surface_reading.h"

namespace sinew {
namespace {

void add_gltf_part(const aiMesh& part, const aiMatrix4x4& transform, const std::string& source, Mesh& mesh) {
  const int first = static_cast<int>(mesh.vertices.size());
  for (unsigned v = 0; v < part.mNumVertices; ++v) {
    const aiVector3D point = transform * part.mVertices[v];
    mesh.vertices.push_back({point.x, point.y, point.z});
    if (!(length(mesh.vertices.back()) < 1e15))
      throw InputError("{}: vertex {} of the mesh \"{}\" must be finite, and below 1e15 in size", source, v,
                       excerpt(part.mName.C_Str()));
  }
  for (const aiFace& face : std::span(part.mFaces, part.mNumFaces)) {
    std::vector<int> corners;
    std::vector<Uv> uvs;
    for (const unsigned v : std::span(face.mIndices, face.mNumIndices)) {
      if (v >= part.mNumVertices)
        throw InputError("{}: the mesh \"{}\" uses vertex {}, but has {}", source,
                         excerpt(part.mName.C_Str()), v, part.mNumVertices);
      corners.push_back(first + static_cast<int>(v));
      if (part.HasTextureCoords(0))
        uvs.push_back({as_uv(part.mTextureCoords[0][v].x), as_uv(part.mTextureCoords[0][v].y)});
    }
    if (transform.Determinant() < 0) {
      std::ranges::reverse(corners);
      std::ranges::reverse(uvs);
    }
    add_polygon(mesh, corners, uvs);
  }
}

}  // namespace

Mesh load_gltf(const std::filesystem::path& path) {
  // Assimp would take any format that it knows, whatever the name.
  const std::string start = read_bytes(path).substr(0, 1000);
  const size_t first = start.find_first_not_of(" \t\r\n\xEF\xBB\xBF");
  if (!start.starts_with("glTF") &&
      (first == std::string::npos || start[first] != '{' || start.find('\0') != std::string::npos))
    throw InputError("{}: byte 0: this is neither GLB nor glTF's JSON in UTF-8", path.string());

  Assimp::Importer importer;
  const aiScene* scene = importer.ReadFile(path.string(), 0);
  if (!scene || !scene->mRootNode)
    throw InputError("{}: {}", path.string(), excerpt(importer.GetErrorString(), 240));
  Mesh mesh;
  for (std::vector waiting{std::pair(scene->mRootNode, aiMatrix4x4())}; !waiting.empty();) {
    const aiNode& node = *waiting.back().first;
    const aiMatrix4x4 transform = waiting.back().second * node.mTransformation;
    waiting.pop_back();
    for (const unsigned part : std::span(node.mMeshes, node.mNumMeshes))
      add_gltf_part(*scene->mMeshes[part], transform, path.string(), mesh);
    for (unsigned child = node.mNumChildren; child-- > 0;)
      waiting.emplace_back(node.mChildren[child], transform);
  }
  return with_area(std::move(mesh), path.string());
}

}  // namespace sinew
