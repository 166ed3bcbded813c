#include "geometry/tetgen.h"

#include <fstream>
#include <sstream>

#include "base/process.h"
#include "geometry/refine.h"
#include "geometry/tet_builder.h"
#include "geometry/triangle_tree.h"
#include "geometry/voxelize.h"

namespace sinew {
namespace {

[[noreturn]] void suggest_voxels(const std::string& cause) {
  throw InputError("{}; \"sampling\": \"voxel\" takes any mesh", cause);
}

void write_off(const std::filesystem::path& path, const Mesh& mesh) {
  std::ofstream file(path);
  file << fmt::format("OFF\n{} {} 0\n", mesh.vertices.size(), mesh.triangles.size());
  for (const Vec3d& v : mesh.vertices) file << fmt::format("{} {} {}\n", v.x, v.y, v.z);
  for (const auto& [a, b, c] : mesh.triangles) file << fmt::format("3 {} {} {}\n", a, b, c);
  if (!file.flush()) throw std::runtime_error(path.string() + ": could not be written");
}

std::string contents_of(const std::filesystem::path& path) {
  std::ostringstream text;
  text << std::ifstream(path).rdbuf();
  return text.str();
}

/// TetGen often aborts on a self-intersecting surface without a message, so this runs its check, -d.
bool crosses_itself(const TemporaryFolder& folder, double seconds) {
  run_program({"tetgen", "-d", folder / "shape.off"}, folder / "diagnosis", seconds);
  const std::string diagnosis = contents_of(folder / "diagnosis");
  return contents_of(folder / "log").find("intersect") != std::string::npos ||
         diagnosis.find("pairs of faces are intersecting") != std::string::npos;
}

}  // namespace

Mesh run_tetgen(const RepairedMesh& shape, double spacing, double seconds) {
  check_spacing(shape.mesh, spacing, kMostScattered);
  if (!shape.is_closed())
    suggest_voxels(
        fmt::format("tetgen needs a closed surface, and this one has {} open edges", shape.open_edges));

  // The mesh is scaled to unit spacing, where a volume bound of 0.4 gives about one node per unit cube. The
  // surface is refined here, because TetGen's own splitting would add several times as many nodes.
  const TemporaryFolder folder;
  write_off(folder / "shape.off", refined(shape.mesh.scaled(Vec3d::all(1 / spacing)), 1.8));
  if (const auto failure =
          run_program({"tetgen", "-pYq1.414a0.4FQ", folder / "shape.off"}, folder / "log", seconds)) {
    const bool is_tangled = crosses_itself(folder, seconds);
    suggest_voxels(
        fmt::format("tetgen {}{}", *failure, is_tangled ? ", because the surface intersects itself" : ""));
  }

  Mesh filled;
  try {
    filled =
        parse_tetgen(contents_of(folder / "shape.1.node"), contents_of(folder / "shape.1.ele"), "its output")
            .scaled(Vec3d::all(spacing));
  } catch (const InputError& error) {
    suggest_voxels(fmt::format("tetgen failed: {}", error.what()));
  }

  // TetGen fills cavities too, so the tetrahedra in them are taken out.
  const TriangleTree tree(shape.mesh);
  std::erase_if(filled.tets, [&](const Tet& tet) {
    Vec3d centre{};
    for (const int i : tet) centre += filled.vertices[i] / 4;
    return shape.pieces > 1 && !tree.contains(centre);
  });
  filled = Mesh::of_tets(filled.vertices, filled.tets);
  if (!(abs(filled.volume() / shape.mesh.volume() - 1) < 0.01))
    suggest_voxels("tetgen's mesh does not have the shape's volume");
  return filled;
}

Mesh parse_tetgen(std::string_view nodes, std::string_view elements, const std::string& stem) {
  TetBuilder builder;
  const auto read_table = [](RecordReader reader, int least_width, const char* otherwise, auto read_row) {
    reader.next_record();
    const size_t count = reader.count();
    if (!reader.is_line_spent() && reader.number<int>() < least_width) reader.fail(otherwise);
    for (size_t row = 0; row < count; ++row) {
      reader.next_record();
      read_row(reader, reader.number<size_t>());
    }
    if (reader.try_next_line()) reader.fail(fmt::format("the first line promises only {} rows", count));
  };
  read_table({nodes, stem + ".node"}, 3, "the nodes must have three dimensions",
             [&](RecordReader& reader, size_t number) { builder.read_node(reader, number); });
  read_table({elements, stem + ".ele"}, 4, "the elements must be tetrahedra",
             [&](RecordReader& reader, size_t) { builder.read_tet<size_t>(reader); });
  return builder.finish(stem + ".ele");
}

}  // namespace sinew
