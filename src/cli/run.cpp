#include <csignal>

#include "cli/commands.h"
#include "cli/output.h"
#include "cli/progress_bar.h"
#include "sinew/checkpoint.h"
#include "sinew/errors.h"
#include "sinew/load.h"
#include "sinew/self_test.h"
#include "sinew/simulation.h"

namespace sinew {
namespace {

volatile std::sig_atomic_t is_interrupted = 0;

/// The first signal lets the frame finish. A second ends the program at once.
void catch_interruptions() {
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    std::signal(number, [](int caught) {
      is_interrupted = 1;
      std::signal(caught, SIG_DFL);
    });
  }
}

void resume(Simulation& simulation, const std::string& path, int last) {
  const Checkpoint checkpoint = read_checkpoint(path);
  try {
    simulation.restore(checkpoint);
  } catch (const InputError& error) {
    throw InputError("{}: cannot resume {} from it, because {}{}", path, simulation.scene().source,
                     error.what(),
                     is_mesh_file(simulation.scene().source) ? "; give the --as that it ran with" : "");
  }
  if (last < simulation.stats().frame)
    throw InputError("{}: it is of frame {}, which is past the last frame, {}; raise --frames", path,
                     simulation.stats().frame, last);
}

/// A checkpoint with no "welds" record is from release 0.1, which ran every bare mesh as a solid, so such a
/// run resumes as a solid.
SceneFile open_scene(const Options& options) {
  const bool resumes_solid = is_mesh_file(options.input) && !options.use && !options.resume.empty() &&
                             !read_checkpoint(options.resume).contains("welds");
  SceneFile file =
      SceneFile::open(options.input, options.overrides, resumes_solid ? MeshUse::solid : options.use);
  if (file.use() && !options.use && !resumes_solid && !says_type(options.overrides))
    fmt::print(stderr, "sinew: {} {}; --as solid, cloth or collider chooses\n", options.input,
               file.use() == MeshUse::cloth ? "is open, so it runs as cloth" : "runs as a solid");
  return file;
}

struct Tally {
  int frames = 0;
  int unconverged = 0;
  int jammed = 0;
  int trapping = 0;  ///< The frames with trapped cloth.
  int last_trapped = 0;
  std::vector<int> skimped;  ///< The frames with an impact that their steps were too long for.
  std::vector<int> late;     ///< The frames with a crack that their steps were too long for.
  double seconds = 0;

  void add(const FrameStats& stats) {
    ++frames;
    unconverged += stats.solver.converged ? 0 : 1;
    jammed += stats.solver.is_jammed ? 1 : 0;
    if (stats.solver.has_skimped_impact) skimped.push_back(stats.frame);
    if (stats.solver.has_skimped_crack) late.push_back(stats.frame);
    trapping += stats.solver.trapped > 0 ? 1 : 0;
    last_trapped = stats.solver.trapped;
    seconds += stats.step_seconds;
  }

  void warn() const {
    if (jammed > 0)
      print_warnings(
          {fmt::format("in {} frames, particles were jammed or crushed; stats.csv says which", jammed)});
    if (trapping > 0)
      print_warnings(
          {fmt::format("in {} frames, cloth was inside a mesh collider or pinched by one, and may show "
                       "through it; {} particles still are, and stats.csv has the counts",
                       trapping, last_trapped)});
    if (!skimped.empty())
      print_warnings(
          {fmt::format("in {} frames, from frame {} on, steps were too long for an impact, which loses "
                       "bounce and leaves too small a dent; raise solver.substeps, or leave it out",
                       skimped.size(), skimped.front())});
    if (!late.empty())
      print_warnings(
          {fmt::format("in {} frames, from frame {} on, steps were too long for a crack, which then runs "
                       "late and slowly; raise solver.substeps, or use sissm with no solver.max_iterations",
                       late.size(), late.front())});
    if (unconverged > 0)
      print_warnings({fmt::format("{} of {} frames stopped short of the tolerance; stats.csv says which",
                                  unconverged, frames)});
  }
};

void warn_of_tangles(Simulation& simulation) {
  for (const int body : simulation.tangled_bodies())
    print_warnings(
        {fmt::format("{} started out of shape, and still passes through itself; if it is at rest, a "
                     "limb is caught inside it, so deform it less or try other particles",
                     simulation.bodies()[body].name)});
}

Tally simulate(Simulation& simulation, Output& output, int last, double checkpoint_seconds) {
  Tally tally;
  ProgressBar progress(simulation.stats().frame, last);
  for (Stopwatch since_checkpoint; simulation.stats().frame < last && !is_interrupted;) {
    if (since_checkpoint.seconds() >= checkpoint_seconds) {
      output.add_checkpoint();
      since_checkpoint = {};
    }
    try {
      simulation.step();
    } catch (const std::exception&) {
      output.finish();  // The frames so far show what went wrong.
      throw;
    }
    output.add_frame();
    tally.add(simulation.stats());
    progress.show(simulation.stats().frame);
  }
  output.add_checkpoint();
  output.finish();
  return tally;
}

}  // namespace

void run_command(const Options& options) {
  Scene scene = open_scene(options).parse();
  const int last = options.frames.value_or(scene.frames);
  TargetChooser chooser(options.backend, options.threads);
  Device device(target_for(options, chooser, scene), options.threads);
  Simulation simulation(std::move(scene), device);
  print_warnings(simulation.warnings());
  Output output(simulation, options.view);
  if (!options.resume.empty()) resume(simulation, options.resume, last);
  const int first = simulation.stats().frame;

  const std::filesystem::path out = options.view.out;
  std::error_code unknown;
  const bool has_run = std::filesystem::exists(out / "stats.csv", unknown);
  const bool carries_on =
      !options.resume.empty() && has_run &&
      (options.overwrite || std::filesystem::equivalent(options.resume, out / "checkpoint.sinew", unknown));
  if (carries_on && options.view.exports.mp4 && std::filesystem::exists(out / "video.mp4"))
    print_warnings({fmt::format("the video goes on in {}", numbered("video", first + 1, "mp4"))});
  catch_interruptions();
  output.start(carries_on ? RunFolder(out, first, output.bodies())
                          : RunFolder(out, output.bodies(), options.overwrite));
  if (!carries_on) output.add_frame();
  if (options.profile) device.profile.emplace();

  const Tally tally = simulate(simulation, output, last, options.checkpoint_seconds);
  if (device.profile) print_profile(*device.profile, tally.frames);
  tally.warn();
  warn_of_tangles(simulation);
  const FrameStats& stats = simulation.stats();
  if (stats.frame < last)
    throw std::runtime_error(fmt::format("stopped at frame {}; to carry on, add --resume {}", stats.frame,
                                         (out / "checkpoint.sinew").string()));
  fmt::print(stderr, "Simulated {:.3g} s of {} particles in {:.3g} s, and wrote frames {} to {} to {}\n",
             tally.frames / simulation.scene().fps, stats.particles, tally.seconds, first, last,
             out.string());
}

}  // namespace sinew
