#include <CLI/CLI.hpp>

#include "cli/commands.h"
#include "scene/definition.h"
#include "sinew/errors.h"
#include "sinew/scene.h"

namespace sinew {
namespace {

/// A flag that takes one of a few names, in the order of an enum.
template <class Enum, class Value, class Names = std::vector<std::string>>
void add_choice(CLI::App& command, const std::string& flag, Value& value, const Names& given,
                const std::string& help) {
  const std::vector<std::string> names(given.begin(), given.end());
  const auto choose = [&value, names](const std::string& name) {
    value = static_cast<Enum>(std::ranges::find(names, name) - names.begin());
  };
  command.add_option_function<std::string>(flag, choose, help)->check(CLI::IsMember(names));
}

void add_device_flags(CLI::App& command, Options& options) {
  add_choice<Backend>(command, "--backend", options.backend, {"auto", "cuda", "cpu", "scalar"},
                      "Where to simulate");
  command.add_option("--threads", options.threads, "For the cpu back end; all cores by default")
      ->check(CLI::Range(1, 4096));
}

void add_scene_flags(CLI::App& command, Options& options) {
  command.add_option("input", options.input, "A scene, a mesh, or the name of a scene in the gallery");
  command.add_option("--set", options.overrides, "Change the scene, as in bodies.0.material.young=1e6")
      ->allow_extra_args(false);
  add_choice<MeshUse>(command, "--as", options.use, kMeshUseNames,
                      "What a bare mesh is; solid or cloth by its shape, by default");
  add_device_flags(command, options);
}

void add_output_flags(CLI::App& command, ViewSettings& view) {
  const auto choose_exports = [&view](const std::vector<std::string>& names) {
    const auto has = [&](const char* name) { return std::ranges::count(names, name) > 0; };
    view.exports = {has("csv"), has("obj"), has("png"), has("vtu"), has("ply"), has("usd"), has("mp4")};
  };
  command
      .add_option_function<std::vector<std::string>>("--export", choose_exports,
                                                     "What to write for each frame, as in obj,png")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->check(CLI::IsMember({"csv", "vtu", "obj", "ply", "usd", "png", "mp4"}));
  command.add_option("--width", view.width, "Of the picture, in pixels")
      ->check(CLI::Range(16, 16384))
      ->capture_default_str();
  command.add_option("--height", view.height, "Of the picture, in pixels")
      ->check(CLI::Range(16, 16384))
      ->capture_default_str();
  add_choice<Style>(command, "--show", view.picture.style, kStyleNames, "How to draw bodies");
  add_choice<Quantity>(command, "--color", view.picture.color, kQuantityNames, "What to colour them by");
  add_choice<Quality>(command, "--quality", view.quality, kQualityNames, "Of shadows and edges");
  command.add_flag("--wireframe", view.picture.shows_wireframe, "Draw the edges of bodies' triangles");
  command.add_flag("--pins", view.picture.shows_pins, "Mark the particles that pins hold");
}

int parse_and_run(int argc, char** argv) {
  Options options;
  CLI::App app("Simulates soft bodies with peridynamics. With no subcommand, opens the viewer.", "sinew");
  app.set_version_flag("--version", SINEW_VERSION);
  app.require_subcommand(0, 1);
  add_scene_flags(app, options);
  add_output_flags(app, options.view);
  app.add_option("--out", options.view.out, "The folder for screenshots and recordings")
      ->capture_default_str();
  app.add_flag("--paused", options.view.paused, "Start paused");

  CLI::App& run = *app.add_subcommand("run", "Simulate without a window, and write the frames to a folder");
  add_scene_flags(run, options);
  add_output_flags(run, options.view);
  run.add_option("--out", options.view.out, "The folder to write to")->required();
  run.add_option("--frames", options.frames, "The last frame; the scene's by default")
      ->check(CLI::Range(0, kMostFrames));
  run.add_option("--resume", options.resume, "Carry on from a checkpoint of the same scene");
  run.add_option("--checkpoint-seconds", options.checkpoint_seconds, "How often to write one, by the clock")
      ->check(CLI::Range(0.0, 1e9))
      ->capture_default_str();
  run.add_flag("--overwrite", options.overwrite, "Replace an earlier run in the folder");
  run.add_flag("--profile", options.profile, "Print the time spent in each kernel");

  CLI::App& info = *app.add_subcommand("info", "Check and describe a scene or a mesh");
  add_scene_flags(info, options);
  info.add_flag("--json", options.json, "Print JSON");

  CLI::App& fit = *app.add_subcommand("fit", "Print a material that follows a tensile test");
  fit.add_option("table", options.input, "With a column of stretch or strain, and one of nominal stress")
      ->required();

  CLI::App& bench = *app.add_subcommand("bench", "Measure this machine's speed");
  add_device_flags(bench, options);
  bench.add_option("cases", options.cases, "Which to run; all but the slowest by default");
  bench.add_flag("--profile", options.profile, "Print the time spent in each kernel");
  bench.add_flag("--json", options.json, "Print JSON");

  CLI::App& selftest = *app.add_subcommand(
      "selftest", "Compare each back end with the scalar one, time it, and print a report");
  add_device_flags(selftest, options);

  CLI::App& schema = *app.add_subcommand("schema", "Print the JSON Schema of scenes");

  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }
  if (schema) return std::fputs(scene_definition().json_schema("Sinew scene").c_str(), stdout) < 0 ? 1 : 0;
  (run        ? run_command
   : info     ? info_command
   : fit      ? fit_command
   : bench    ? bench_command
   : selftest ? selftest_command
              : view_command)(options);
  return 0;
}

}  // namespace
}  // namespace sinew

int main(int argc, char** argv) {
  try {
    return sinew::parse_and_run(argc, argv);
  } catch (const sinew::InputError& error) {
    std::fprintf(stderr, "sinew: %s\n", error.what());
    return 2;
  } catch (const std::bad_alloc&) {
    std::fputs("sinew: out of memory; try fewer particles\n", stderr);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "sinew: %s\n", error.what());
  }
  return 1;
}
