#include <algorithm>

#include "cli/commands.h"
#include "cli/report.h"
#include "geometry/repair.h"
#include "scene/assemble.h"
#include "scene/oddities.h"
#include "sinew/load.h"

namespace sinew {
namespace {

Report describe(const Mesh& original) {
  const RepairedMesh repaired = repair(original);
  const Mesh& mesh = repaired.mesh;
  const Vec3d size = mesh.bounds().size();
  return {{"vertices", mesh.vertices.size()},
          {"triangles", mesh.triangles.size()},
          {"tetrahedra", original.tets.size()},
          {"has_uvs", !original.uvs.empty()},
          {"closed", repaired.is_closed()},
          {"opens_as", kMeshUseNames[static_cast<int>(likely_use(original, {}))]},
          {"area", mesh.area()},
          {"volume", mesh.volume()},
          {"size", {size.x, size.y, size.z}},
          {"pieces", repaired.pieces},
          {"open_edges", repaired.open_edges},
          {"merged_vertices", repaired.merged_vertices},
          {"dropped_triangles", repaired.dropped_triangles},
          {"flipped_triangles", repaired.flipped_triangles}};
}

Report describe(const Scene& scene) {
  const Model model = assemble_model(scene);
  const std::vector<RestBody>& bodies = model.bodies();
  print_warnings(find_oddities(scene, model));
  Report report{{"fps", scene.fps}, {"frames", scene.frames}, {"colliders", scene.colliders.size()}};
  for (const RestBody& body : std::span(bodies).first(scene.bodies.size())) {
    double mass = 0;
    for (int i = 0; i < body.count(); ++i) mass += body.mass_under(body, i);
    report["bodies"].push_back({{"name", body.name},
                                {"type", body.is_cloth() ? "cloth" : "solid"},
                                {"particles", body.count()},
                                {"spacing", body.spacing},
                                {"pieces", body.cloud.count_pieces()},
                                {"mass", mass},
                                {"model", body.material.model},
                                {"pins", body.pins.size()}});
    if (scene.bodies[&body - bodies.data()].shape.kind == Shape::Kind::mesh)
      report["bodies"].back()["mesh"] = describe(scene.bodies[&body - bodies.data()].shape.mesh);
  }
  return report;
}

std::string plain(const Report& value) {
  if (value.is_string()) return value.get<std::string>();
  if (value.is_boolean()) return value.get<bool>() ? "yes" : "no";
  if (value.is_number_float()) return fmt::format("{:.6g}", value.get<double>());
  if (!value.is_array()) return value.dump();
  std::string text;
  for (const Report& item : value) text += (text.empty() ? "" : " × ") + plain(item);
  return text;
}

void print_text(const Report& report, const std::string& prefix = "") {
  for (const auto& item : report.items()) {
    if (item.key() == "bodies") continue;
    if (item.value().is_object()) {
      print_text(item.value(), item.key() + " ");
      continue;
    }
    std::string label = prefix + item.key();
    std::ranges::replace(label, '_', ' ');
    fmt::print("{:<23} {}\n", label, plain(item.value()));
  }
  for (const Report& body : report.value("bodies", Report::array())) {
    fmt::print("\n");
    print_text(body);
  }
}

}  // namespace

void info_command(const Options& options) {
  const Report report =
      is_mesh_file(options.input) && !options.use
          ? describe(load_mesh(options.input))
          : describe(SceneFile::open(options.input, options.overrides, options.use).parse());
  options.json ? print_json(report) : print_text(report);
}

}  // namespace sinew
