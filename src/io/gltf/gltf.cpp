#include "io/gltf/gltf.h"

#include "io/gltf/materials.h"
#include "io/gltf/rig.h"
#include "io/gltf/version1.h"
#include "io/mesh/surface_reading.h"

namespace sinew {
namespace {

void check_extensions(const JsonNode& root) {
  // Sinew reads the first three, and KHR_texture_transform. The others do not affect the shape.
  const std::vector<std::string_view> known = split(
      "KHR_mesh_quantization KHR_draco_mesh_compression EXT_mesh_gpu_instancing KHR_materials_ KHR_texture_ "
      "EXT_texture_ MSFT_texture_ "
      "KHR_lights_ EXT_lights_ KHR_technique KHR_xmp",
      " ");
  for (const JsonNode& required : root.items_of("extensionsRequired")) {
    const std::string name = required.text();
    if (std::ranges::none_of(known, [&](std::string_view start) { return name.starts_with(start); }))
      required.fail(
          fmt::format("Sinew cannot read the extension {}; export the file without it", excerpt(name)));
  }
}

std::vector<Vec3d> checked_vertices(std::vector<Vec3d> vertices, const std::string& place) {
  for (size_t v = 0; v < vertices.size(); ++v) {
    if (!is_coordinate(length(vertices[v])))
      throw InputError("{}: vertex {} must be finite, and below 1e15 in size", place, v);
  }
  return vertices;
}

/// A damaged animation does not spoil the mesh, so its error waits until it is played.
Clip read_clip(GltfDocument& document, const JsonNode& node, const std::shared_ptr<const GltfRig>& rig) {
  const auto name = node.find("name");
  Clip clip{name && name->is_text() ? name->text() : ""};
  try {
    const auto animation = std::make_shared<const GltfAnimation>(document, node);
    clip.duration = animation->duration();
    clip.vertices_at = [rig, animation, place = node.place()](double time) {
      std::vector<NodePosture> posture = rig->posture();
      animation->apply(time, posture);
      return checked_vertices(rig->vertices(posture), place);
    };
  } catch (const InputError& error) {
    clip.vertices_at = [error](double) -> std::vector<Vec3d> { throw InputError(error); };
  }
  return clip;
}

}  // namespace

Mesh load_gltf(const std::filesystem::path& path) {
  GltfDocument document(path);
  if (document.is_version1()) return load_gltf_version1(path, document.bytes());
  check_extensions(document.root());
  const auto rig = std::make_shared<const GltfRig>(document);
  checked_vertices(rig->vertices(rig->posture()), path);
  Mesh mesh = rig->mesh();
  read_gltf_materials(document, mesh);
  for (const JsonNode& animation : document.list("animations"))
    mesh.clips.push_back(read_clip(document, animation, rig));
  return with_area(std::move(mesh), path);
}

}  // namespace sinew
