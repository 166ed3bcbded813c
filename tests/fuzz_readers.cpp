// For libFuzzer; scripts/sanitize runs it. SINEW_READER says what the input is: "scene", "checkpoint", "csv",
// "mtl", or a mesh's extension. It may be refused with an InputError. Anything else is a finding.
#include <zlib.h>

#include "base/bytes.h"
#include "base/process.h"
#include "geometry/primitives.h"
#include "geometry/repair.h"
#include "io/files.h"
#include "scene/assemble.h"
#include "scene/oddities.h"
#include "scene/size.h"
#include "sinew/checkpoint.h"
#include "sinew/fit.h"
#include "sinew/load.h"
#include "sinew/scene.h"
#include "sinew/simulation.h"

namespace sinew {
namespace {

std::filesystem::path as_file(const std::string& extension, std::string_view bytes) {
  static const TemporaryFolder folder;
  write_file(folder / ("input." + extension), bytes);
  return folder / ("input." + extension);
}

void try_scene(std::string_view bytes) {
  const Scene scene = parse_scene(read_text(as_file("json", bytes)), "scene", [](const std::string&) {
    return box_mesh({0.1, 0.05, 0.1});
  });
  if (check_size(scene) < 300 && scene.bodies.size() < 10) find_oddities(scene, assemble_model(scene));
}

/// With its checksum put right, or nothing would get past that.
void try_checkpoint(std::string_view bytes) {
  static Device device(Target::scalar);
  static Simulation simulation(load_scene(SINEW_SOURCE_DIR "/tests/data/version1.json"), device);
  std::string sealed(bytes.substr(0, std::max<size_t>(bytes.size(), 4) - 4));
  sealed += bytes_of(
      static_cast<uint32_t>(crc32_z(0, reinterpret_cast<const Bytef*>(sealed.data()), sealed.size())));
  simulation.restore(read_checkpoint(as_file("sinew", sealed)));
  try {
    simulation.step();
  } catch (const StepFailure&) {
  }
  simulation.snapshot();
}

void try_table(std::string_view bytes) {
  const MaterialFit fit = fit_material(read_tensile_test(as_file("csv", bytes)));
  if (!std::isfinite(fit.s0 + fit.mean_error + fit.worst_error)) std::abort();
}

/// TetGen's two files are parted by a line of three dashes.
void try_mesh(const std::string& extension, std::string_view bytes) {
  if (extension == "node") {
    const size_t mark = std::min(bytes.find("---"), bytes.size());
    as_file("ele", bytes.substr(std::min(mark + 3, bytes.size())));
    bytes = bytes.substr(0, mark);
  }
  std::filesystem::path file = as_file(extension, bytes);
  if (extension == "mtl")
    file =
        as_file("obj", "mtllib input.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nusemtl skin\nf 1/1 2/1 3/1\n");
  const Mesh mesh = load_mesh(file);
  repair(mesh);
  for (const Clip& clip : mesh.clips) clip.vertices_at(0.4 * clip.duration);
}

}  // namespace
}  // namespace sinew

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) try {
  static const std::string reader = std::getenv("SINEW_READER") ? std::getenv("SINEW_READER") : "scene";
  const std::string_view bytes(data, size);
  reader == "scene"        ? sinew::try_scene(bytes)
  : reader == "checkpoint" ? sinew::try_checkpoint(bytes)
  : reader == "csv"        ? sinew::try_table(bytes)
                           : sinew::try_mesh(reader, bytes);
  return 0;
} catch (const sinew::InputError&) {
  return 0;
}
