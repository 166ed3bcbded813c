#include "viewer/viewer.h"

#include "viewer/number_field.h"
#include "viewer/overlays.h"
#include "viewer/panels/menus.h"
#include "viewer/panels/plots.h"
#include "viewer/panels/side_panel.h"
#include "viewer/panels/timeline.h"
#include "viewer/tools/fitting.h"
#include "viewer/tools/mouse_tool.h"
#include "viewer/window.h"

namespace sinew {
namespace {

/// Selects the first cloth, which has the most controls to show, or else the first body.
Object first_selection(const Scene& scene) {
  const auto cloth = std::ranges::find_if(scene.bodies, &BodySettings::is_cloth);
  return {Object::Kind::body, cloth == scene.bodies.end() ? 0 : cloth->entry};
}

/// Lays out the window, and takes each of its parts through a frame.
class Viewer {
 public:
  Viewer(std::unique_ptr<Loaded> loaded, Loader loader, const std::vector<std::string>& overrides,
         const ViewSettings& settings)
      : window_(settings.width, settings.height),
        space_{Editor(std::move(loaded), std::move(loader), overrides, settings.paused), settings.picture,
               settings.quality},
        capture_(space_, stage_, settings.out),
        menus_(space_, capture_, settings) {
    space_.before_jump = [this] {
      capture_.stop();
      mouse_.forget_grip();
    };
    begin_session(Loader::Cause::opened);
    space_.editor.notices.status = "Drag a body to pull it, or the background to orbit. H shows all keys.";
  }

  void run() {
    while (!menus_.has_quit) {
      // Without vertical sync, the wait is what keeps an idle window from spinning.
      window_.begin_frame(
          space_.status.is_paused && !space_.status.goal && !ImGui::IsAnyItemActive() ? 0.03 : 0.004);
      follow_session();
      for (const std::string& path : Window::dropped_files()) take_drop(path);
      menus_.show_bar(window_.size());
      keep_selection_valid();
      show_panels();
      keep_selection_valid();
      mouse_.update(space_);
      capture_.update();
      show_scene();
      show_overlays();
      if (!ImGui::IsMouseDown(ImGuiMouseButton_Left)) space_.editor.end_gesture();
      window_.end_frame();
    }
    capture_.stop();
  }

 private:
  void follow_session() {
    if (window_.take_close_request()) menus_.quit();
    const auto cause = space_.editor.update([&] {
      space_.before_jump();
      stage_.clear();
    });
    if (cause) begin_session(*cause);
    space_.session().physics.want(space_.picture.contents());
    space_.status = space_.session().physics.status();
    space_.shown = space_.tool == Tool::place ? space_.start : space_.status.latest;
    if (pace_watch_.seconds() < 0.5) return;
    const double time = space_.status.latest->stats.time;
    pace_ = max(time - std::exchange(pace_time_, time), 0.0) / std::exchange(pace_watch_, {}).seconds();
  }

  /// A table goes to the body under the pointer, or else to the one that is selected.
  void take_drop(const std::string& path) {
    if (!is_table_file(path)) return menus_.open(path);
    if (const auto hit = space_.editor.is_loading() ? std::nullopt : pick_body(space_, Window::drop_point()))
      space_.select({Object::Kind::body, space_.session().scene().bodies[hit->body].entry});
    fit_selection(space_, path);
  }

  void begin_session(Loader::Cause cause) {
    const Scene& scene = space_.session().scene();
    space_.start = space_.session().physics.start();
    menus_.first_view = Camera::for_scene(scene, space_.session().bodies());
    const size_t objects = scene.bodies.size() + scene.colliders.size();
    if (cause == Loader::Cause::opened) {
      space_.viewport.camera = menus_.first_view;
      space_.selected = first_selection(scene);
      space_.region = 0;
      space_.tests.clear();
    }
    keep_selection_valid();
    if (std::exchange(objects_, objects) < objects && cause == Loader::Cause::edited &&
        space_.selected.kind != Object::Kind::world)
      space_.viewport.camera.take_in(bounds_of(space_.selected, scene, *space_.start),
                                     space_.viewport.aspect());
    plots_ = {};
    is_timing_ = false;
  }

  /// An edit, or undoing one, may have taken away what was selected.
  void keep_selection_valid() {
    const Scene& scene = space_.editor.scene();
    if (!space_.selected.is_in(scene)) space_.select({});
    if (space_.selected.is_body() &&
        space_.region >= scene.bodies[space_.selected.first_copy(scene)].region_count())
      space_.region = 0;
  }

  void show_panels() {
    const ImVec2 screen = ImGui::GetIO().DisplaySize;
    const float row = ImGui::GetFrameHeight() + 2 * ImGui::GetStyle().WindowPadding.y;
    const float top = ImGui::GetFrameHeight() + row;
    const float bottom = max(screen.y - row - ImGui::GetTextLineHeightWithSpacing(), top + 1);
    const float left = menus_.shows_panel ? em(21) : 0;
    space_.viewport.corner = {left, top};
    space_.viewport.size = {max(screen.x - left, 1.0F), bottom - top};

    begin_strip("toolbar", {0, top - row}, {screen.x, row});
    show_toolbar(space_);
    ImGui::End();
    begin_strip("timeline", {0, bottom}, {screen.x, screen.y - bottom});
    timeline_.show(space_);
    show_status_bar(space_, space_.status.is_paused ? 0 : pace_, capture_.is_recording());
    ImGui::End();
    if (menus_.shows_panel) {
      begin_strip("panel", {0, top}, {left, bottom - top});
      if (const auto purpose = show_side_panel(space_)) menus_.choose_for_selection(*purpose);
      ImGui::End();
    }
    if (const std::string error = take_typing_error(); !error.empty()) space_.editor.notices.complain(error);
    menus_.show_dialogues();
  }

  void show_scene() {
    const Viewport& viewport = space_.viewport;
    const auto pixels = [](float units) {
      return static_cast<int>(std::lround(units * ImGui::GetIO().DisplayFramebufferScale.y));
    };
    stage_
        .draw(space_, mouse_.marks(space_),
              {max(pixels(viewport.size.x), 1), max(pixels(viewport.size.y), 1)})
        .copy_to_window(pixels(viewport.corner.x), window_.size().second - pixels(viewport.far_corner().y));
  }

  void show_overlays() {
    constexpr double kSecondsMarked = 1;
    if (std::exchange(last_selected_, space_.selected) != space_.selected) since_selection_ = {};
    if (space_.tool == Tool::place || since_selection_.seconds() < kSecondsMarked) draw_selection(space_);
    draw_material_axes(space_);
    legend_.show(stage_.scale(), space_.viewport);
    if (const std::optional<MeshUse> use = show_cards(space_)) menus_.open(space_.editor.file().path(), use);
    if (std::exchange(is_timing_, menus_.shows_plots) != menus_.shows_plots)
      space_.session().physics.time_kernels(menus_.shows_plots);
    plots_.note(space_.status);
    if (menus_.shows_plots)
      plots_.show(menus_.shows_plots, {space_.viewport.far_corner().x, space_.viewport.corner.y});
    if (Window::was_escaped()) menus_.shows_help = false;
    if (menus_.shows_help) show_help(menus_.shows_help);

    const PhysicsThread::Status& status = space_.status;
    window_.set_title(fmt::format(
        "Sinew: {}{}{}{}{}", space_.editor.has_unsaved_edits() ? "*" : "", space_.editor.name(),
        status.is_paused && !status.goal ? fmt::format(", paused at frame {}", space_.shown->stats.frame)
                                         : "",
        capture_.is_recording() ? ", recording" : "", mouse_.is_pulling() ? ", pulling" : ""));
  }

  Window window_;
  Workspace space_;
  Stage stage_;
  Capture capture_;
  Menus menus_;
  Timeline timeline_;
  MouseTool mouse_;
  Plots plots_;
  LegendOverlay legend_;

  size_t objects_ = 0;
  Object last_selected_;
  bool is_timing_ = false;
  Stopwatch since_selection_, pace_watch_;
  double pace_time_ = 0;
  double pace_ = 0;
};

}  // namespace

void run_viewer(SceneFile file, const std::vector<std::string>& overrides, const ChooseTarget& choose_target,
                int threads, const ViewSettings& settings) {
  Viewer(std::make_unique<Loaded>(std::move(file), choose_target, threads), Loader(choose_target, threads),
         overrides, settings)
      .run();
}

}  // namespace sinew
