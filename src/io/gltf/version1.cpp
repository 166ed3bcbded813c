#include "io/gltf/version1.h"

#include <assimp/DefaultIOSystem.h>
#include <assimp/MemoryIOWrapper.h>
#include <span>

#include <assimp/scene.h>
#include <assimp/Importer.hpp>

#include "geometry/polygon.h"
#include "io/mesh/surface_reading.h"

namespace sinew {
namespace {

/// Serves the main file to Assimp from memory, and the files that it refers to from the disk.
class Substitution : public Assimp::DefaultIOSystem {
 public:
  Substitution(std::string path, std::string_view bytes) : path_(std::move(path)), bytes_(bytes) {}

  Assimp::IOStream* Open(const char* path, const char* mode) override {
    if (path != path_) return DefaultIOSystem::Open(path, mode);
    return new Assimp::MemoryIOStream(reinterpret_cast<const uint8_t*>(bytes_.data()), bytes_.size());
  }

 private:
  std::string path_;
  std::string_view bytes_;
};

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

Mesh load_gltf_version1(const std::filesystem::path& path, std::string_view bytes) {
  Assimp::Importer importer;
  importer.SetIOHandler(std::make_unique<Substitution>(path, bytes).release());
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
