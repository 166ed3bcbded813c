#include "viewer/viewer.h"

#include <GLFW/glfw3.h>
#include <fmt/core.h>
#include <imgui.h>

#include "base/error.h"
#include "io/files.h"
#include "solver/solver.h"
#include "viewer/material_panel.h"
#include "viewer/mouse_tool.h"
#include "viewer/window.h"

namespace sinew {
namespace {

/// The first of NAME_001SUFFIX, NAME_002SUFFIX and so on that is not there yet.
std::filesystem::path unused_path(const std::filesystem::path& folder, const char* name, const char* suffix) {
  make_folder(folder);
  for (int number = 1;; ++number) {
    std::filesystem::path path = folder / fmt::format("{}_{:03}{}", name, number, suffix);
    if (!std::filesystem::exists(path)) return path;
  }
}

class Viewer {
 public:
  Viewer(Simulation& simulation, const Device& device, ViewSettings settings)
      : settings_(std::move(settings)),
        scene_(simulation.scene()),
        bodies_(simulation.bodies().begin(), simulation.bodies().end()),
        device_name_(device.target() == Target::cuda
                         ? "CUDA"
                         : fmt::format("{} x {}", name_of(device.target()), device.threads())),
        window_(settings_.width, settings_.height),
        renderer_(scene_, bodies_),
        mouse_(bodies_),
        home_(Camera::for_scene(scene_, simulation.snapshot())),
        camera_(home_),
        physics_(simulation, settings_.paused) {}

  void run() {
    while (window_.begin_frame()) {
      status_ = physics_.status();
      measure_pace();
      ImGui::SetNextWindowPos({12, 12}, ImGuiCond_Once);
      ImGui::SetNextWindowSize({350, 0});
      ImGui::Begin("Sinew", nullptr, ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoResize);
      ImGui::PushItemWidth(195);
      offer_commands();
      show_status();
      offer_material();
      offer_method();
      ImGui::PopItemWidth();
      ImGui::End();
      mouse_.update(*status_.latest, camera_, physics_);
      guarded([&] { record_frames(); });
      draw(status_.latest).copy_to_window();
      window_.end_frame();
    }
    if (recording_) guarded([&] { toggle_recording(); });
  }

 private:
  /// A button and its key.
  static bool asked(const char* label, int key, const char* key_name, bool repeats = false) {
    const bool is_clicked = ImGui::Button(label, {103, 0});
    if (ImGui::IsItemHovered()) ImGui::SetTooltip("Key: %s", key_name);
    return is_clicked || Window::was_pressed(key, repeats);
  }

  void offer_commands() {
    if (asked(status_.is_paused ? "Play" : "Pause", GLFW_KEY_SPACE, "Space"))
      physics_.set_paused(!status_.is_paused);
    ImGui::SameLine();
    if (asked("Step", GLFW_KEY_PERIOD, ".", true)) physics_.step_once();
    ImGui::SameLine();
    if (asked("Reset", GLFW_KEY_R, "R")) {
      if (recording_) guarded([&] { toggle_recording(); });
      mouse_.forget_grip();
      physics_.reset();
    }
    const bool shows_surface = settings_.style == Style::surface;
    if (asked(shows_surface ? "Particles" : "Surface", GLFW_KEY_P, "P")) {
      settings_.style = shows_surface ? Style::particles : Style::surface;
      shown_ = nullptr;
    }
    ImGui::SameLine();
    if (asked("Screenshot", GLFW_KEY_S, "S")) guarded([&] { take_screenshot(); });
    ImGui::SameLine();
    if (asked(recording_ ? "Stop" : "Record", GLFW_KEY_V, "V")) guarded([&] { toggle_recording(); });
    if (Window::was_pressed(GLFW_KEY_G)) mouse_.tool = Tool::grab;
    if (Window::was_pressed(GLFW_KEY_K)) mouse_.tool = Tool::cut;
    if (Window::was_pressed(GLFW_KEY_F)) camera_ = home_;
    if (Window::was_pressed(GLFW_KEY_Q)) window_.close();
  }

  void show_status() {
    const FrameStats& stats = status_.latest->stats;
    ImGui::Text("%.2f s, at %.2f times real time", stats.time, status_.is_paused ? 0 : pace_);
    ImGui::TextDisabled("%d particles on %s", stats.particles, device_name_.c_str());
    const ImVec4 ink =
        stats.solver.converged ? ImGui::GetStyleColorVec4(ImGuiCol_TextDisabled) : ImVec4(1, 0.7F, 0.3F, 1);
    ImGui::TextColored(ink, "%.1f ms, %d sweeps%s", 1e3 * stats.step_seconds, stats.solver.sweeps,
                       stats.solver.converged ? "" : ", not converged");

    const std::string& notice = status_.failure.empty() ? notice_ : status_.failure;
    ImGui::GetBackgroundDrawList()->AddText({14, ImGui::GetIO().DisplaySize.y - 28},
                                            IM_COL32(40, 46, 58, 255), notice.c_str());
    window_.set_title(fmt::format("Sinew: {}{}{}{}", scene_.source,
                                  status_.is_paused ? fmt::format(", paused at frame {}", stats.frame) : "",
                                  recording_ ? ", recording" : "", mouse_.is_pulling() ? ", pulling" : ""));
  }

  void offer_material() {
    ImGui::Separator();
    if (ImGui::BeginCombo("Body", bodies_[chosen_].name.c_str())) {
      for (int b = 0; b < std::ssize(bodies_); ++b) {
        ImGui::PushID(b);
        if (ImGui::Selectable(bodies_[b].name.c_str(), b == chosen_)) chosen_ = b;
        ImGui::PopID();
      }
      ImGui::EndCombo();
    }
    Body& body = bodies_[chosen_];
    region_ = min(region_, body.region_count() - 1);
    if (body.region_count() > 1)
      ImGui::SliderInt("Region", &region_, 0, body.region_count() - 1, region_ == 0 ? "the rest" : "%d",
                       ImGuiSliderFlags_AlwaysClamp);
    if (!edit_material(body.material_in(region_), body.is_cloth(), region_ == 0)) return;
    physics_.send([body = chosen_, region = region_, material = body.material_in(region_)](
                      Simulation& simulation) { simulation.set_material(body, material, region); });
  }

  void offer_method() {
    ImGui::Separator();
    if (!ImGui::BeginCombo("Solver", kMethodNames[static_cast<int>(solver_.method)])) return;
    for (size_t k = 0; k < kMethodNames.size(); ++k) {
      SolverSettings wanted = solver_;
      wanted.method = static_cast<Method>(k);
      if (!ImGui::Selectable(kMethodNames[k], wanted.method == solver_.method)) continue;
      try {
        check_solver(wanted, bodies_);
        solver_ = wanted;
        physics_.send([method = wanted.method](Simulation& simulation) { simulation.set_method(method); });
      } catch (const InputError& refusal) {
        tell(refusal.what());
      }
    }
    ImGui::EndCombo();
  }

  void measure_pace() {
    if (pace_watch_.seconds() < 0.5) return;
    const double time = status_.latest->stats.time;
    pace_ = max(time - std::exchange(pace_time_, time), 0.0) / std::exchange(pace_watch_, {}).seconds();
  }

  /// Draws again only what has changed, which leaves the cores to the physics where they also do the drawing.
  const Canvas& draw(const PhysicsThread::Frame& frame) {
    const auto size = window_.size();
    if (frame != shown_) renderer_.show(*frame, settings_.style);
    if (frame != shown_ || camera_ != drawn_camera_ || size != drawn_size_)
      canvas_ = &renderer_.draw(camera_, size.first, size.second);
    shown_ = frame;
    drawn_camera_ = camera_;
    drawn_size_ = size;
    return *canvas_;
  }

  void take_screenshot() {
    const std::filesystem::path path = unused_path(settings_.out, "screenshot", ".png");
    write_png(path, draw(status_.latest).read());
    tell("Saved " + path.string());
  }

  void toggle_recording() {
    if (recording_) {
      physics_.keep_frames(false);
      record_frames();
      recording_.reset();
      return tell("Saved " + recording_path_.string());
    }
    recording_path_ = unused_path(settings_.out, "recording", "");
    recording_.emplace(recording_path_, bodies_, false);
    physics_.keep_frames(true);
    tell("Recording to " + recording_path_.string());
  }

  void record_frames() {
    for (const PhysicsThread::Frame& frame : physics_.take_kept_frames()) {
      if (!recording_) return;
      write_frame(*recording_, settings_.exports, *frame, [&]() -> const Canvas& { return draw(frame); });
      recording_->write_stats(frame->stats);
    }
  }

  /// A file that cannot be written ends the recording, and not the user's work.
  template <class Write>
  void guarded(Write write) {
    try {
      write();
    } catch (const std::runtime_error& error) {
      physics_.keep_frames(false);
      recording_.reset();
      tell(error.what());
    }
  }

  void tell(const std::string& notice) {
    fmt::print(stderr, "{}\n", notice);
    notice_ = notice;
  }

  ViewSettings settings_;
  const Scene& scene_;
  std::vector<Body> bodies_;  ///< A copy, because the simulation's belong to the physics thread.
  std::string device_name_;
  Window window_;
  Renderer renderer_;
  MouseTool mouse_;
  Camera home_, camera_, drawn_camera_;
  PhysicsThread physics_;
  PhysicsThread::Status status_;
  PhysicsThread::Frame shown_;
  const Canvas* canvas_ = nullptr;
  std::pair<int, int> drawn_size_;
  std::optional<RunFolder> recording_;
  std::filesystem::path recording_path_;
  std::string notice_ =
      "Drag a body to pull it, or the background to orbit. Right-drag pans, and the wheel zooms.";
  int chosen_ = 0;
  int region_ = 0;
  SolverSettings solver_ = scene_.solver;
  Stopwatch pace_watch_;
  double pace_time_ = 0;
  double pace_ = 0;
};

}  // namespace

void run_viewer(Simulation& simulation, const Device& device, const ViewSettings& settings) {
  Viewer(simulation, device, settings).run();
}

}  // namespace sinew
