#include "viewer/panels/timeline.h"

#include <GLFW/glfw3.h>

#include "viewer/number_field.h"
#include "viewer/widgets.h"
#include "viewer/window.h"

namespace sinew {
namespace {

void jump_to(Workspace& space, int frame) {
  space.before_jump();
  space.session().physics.seek(clamp(frame, 0, kMostFrames));
}

/// The smallest of 1, 2, 5, 10, 20 and so on that is at least this.
int round_step(double least) {
  const double decade = std::pow(10, std::floor(std::log10(max(least, 1.0))));
  return static_cast<int>(decade * (least <= decade       ? 1
                                    : least <= 2 * decade ? 2
                                    : least <= 5 * decade ? 5
                                                          : 10));
}

}  // namespace

void Timeline::show(Workspace& space) {
  const int now = space.status.goal.value_or(space.status.latest->stats.frame);
  offer_buttons(space, now);
  ImGui::SameLine(0, em(1));
  show_ruler(space, now);
}

void Timeline::offer_buttons(Workspace& space, int now) {
  PhysicsThread& physics = space.session().physics;
  const auto asked = [&](const char* label, float width, const char* help, bool is_pressed) {
    const bool is_asked = ImGui::Button(label, {em(width), 0}) || is_pressed;
    explain(help);
    ImGui::SameLine();
    if (is_asked && space.tool == Tool::place) space.tool = Tool::grab;
    return is_asked;
  };
  if (asked("Reset", 3.4F, "Back to the start. Key: R", Window::was_pressed(GLFW_KEY_R))) {
    space.before_jump();
    physics.reset();
  }
  if (asked("‹", 1.6F, "A frame back. Key: the left arrow", Window::was_pressed(GLFW_KEY_LEFT, 0, true)))
    jump_to(space, now - 1);
  const bool is_running = !space.status.is_paused || space.status.goal;
  if (asked(is_running ? "Pause" : "Play", 3.6F, "Key: Space", Window::was_pressed(GLFW_KEY_SPACE)))
    physics.set_paused(is_running);
  if (asked("›", 1.6F, "A frame on. Keys: the right arrow, or the full stop",
            Window::was_pressed(GLFW_KEY_RIGHT, 0, true) || Window::was_pressed(GLFW_KEY_PERIOD)))
    physics.step_once();
  if (Window::was_pressed(GLFW_KEY_BACKSPACE, 0, true)) jump_to(space, now - 6);
  double frame = space.shown->stats.frame;
  ImGui::SetNextItemWidth(em(4));
  if (edit_number("Frame", frame, {0, 200, false, false, true}))
    jump_to(space, static_cast<int>(clamp(std::round(frame), 0.0, 1e9)));
}

void Timeline::show_ruler(Workspace& space, int now) {
  const std::deque<PhysicsThread::Frame> past = space.session().physics.past();
  const int latest = space.status.latest->stats.frame;
  const int reached = max(latest, past.empty() ? 0 : past.back()->stats.frame);
  const float margin = em(1.2F);
  ImGui::InvisibleButton("ruler",
                         {max(ImGui::GetContentRegionAvail().x, 3 * margin), ImGui::GetFrameHeight()});
  explain("Click or drag to go to a frame. The lit part comes back at once, and the rest is simulated.");
  const bool is_held = ImGui::IsItemActive() || ImGui::IsItemDeactivated();
  const int length = max(space.editor.scene().frames, 10);
  if (!is_held) last_ = length * max((max(reached, now) + length - 1) / length, 1);

  const ImVec2 low = ImGui::GetItemRectMin(), high = ImGui::GetItemRectMax();
  const float per_frame = (high.x - low.x - 2 * margin) / static_cast<float>(last_);
  const auto x_of = [&](int frame) {
    return std::round(low.x + margin + per_frame * static_cast<float>(frame));
  };
  int marked = space.shown->stats.frame;
  if (ImGui::IsItemActivated()) space.session().physics.set_paused(true);
  if (is_held && ImGui::IsMousePosValid()) {
    if (space.tool == Tool::place) space.tool = Tool::grab;
    marked = clamp(static_cast<int>(std::lround((ImGui::GetIO().MousePos.x - low.x - margin) / per_frame)), 0,
                   last_);
    space.shown = space.status.latest;
    const auto consider = [&](const PhysicsThread::Frame& frame) {
      if (abs(frame->stats.frame - marked) < abs(space.shown->stats.frame - marked)) space.shown = frame;
    };
    std::ranges::for_each(past, consider);
    consider(space.start);
    if (ImGui::IsItemDeactivated()) jump_to(space, marked);
  }

  ImDrawList& list = *ImGui::GetWindowDrawList();
  list.AddRectFilled(low, high, ImGui::GetColorU32(ImGuiCol_ChildBg), em(0.25F));
  list.AddRectFilled({x_of(past.empty() ? latest : past.front()->stats.frame), low.y},
                     {x_of(reached), high.y}, IM_COL32(52, 70, 98, 255));
  const auto label = [&](int frame, ImU32 ink) {
    const std::string text = std::to_string(frame);
    list.AddText({std::round(x_of(frame) - ImGui::CalcTextSize(text.c_str()).x / 2), low.y + em(0.05F)}, ink,
                 text.c_str());
  };
  for (int frame = 0; frame <= last_; frame += round_step(em(3.5F) / per_frame)) {
    list.AddLine({x_of(frame), high.y - em(0.3F)}, {x_of(frame), high.y},
                 ImGui::GetColorU32(ImGuiCol_TextDisabled));
    if (abs(x_of(frame) - x_of(marked)) > em(2.2F)) label(frame, ImGui::GetColorU32(ImGuiCol_TextDisabled));
  }
  if (space.status.goal)
    list.AddLine({x_of(now), low.y}, {x_of(now), high.y}, IM_COL32(255, 200, 40, 255), em(0.12F));
  const float half = ImGui::CalcTextSize(std::to_string(marked).c_str()).x / 2 + em(0.35F);
  list.AddRectFilled({x_of(marked) - half, low.y}, {x_of(marked) + half, high.y}, kAccent, em(0.25F));
  label(marked, IM_COL32_WHITE);
}

void show_status_bar(Workspace& space, double pace, bool is_recording) {
  const FrameStats& stats = space.shown->stats;
  const Device& device = space.session().device();
  const char* fault = !stats.solver.converged           ? "Not converged.  "
                      : stats.solver.has_skimped_impact ? "Impact not resolved.  "
                      : stats.solver.has_skimped_crack  ? "Crack not resolved.  "
                      : stats.is_tangled                ? "Tangled in itself.  "
                                                        : "";
  const std::string alerts = fmt::format("{}{}{}", space.editor.is_loading() ? "Loading.  " : "",
                                         is_recording ? "Recording.  " : "", fault);
  const std::string figures = fmt::format(
      "{} particles on {},  {:.1f} ms,  {} sweeps,  {:.2f} s at {:.2f} × real time", stats.particles,
      device.is_remote() ? "CUDA" : fmt::format("{} × {}", name_of(device.target()), device.threads()),
      1e3 * stats.step_seconds, stats.solver.sweeps, stats.time, pace);
  const ImVec2 corner = ImGui::GetCursorScreenPos();
  const float figures_left =
      corner.x + ImGui::GetContentRegionAvail().x - ImGui::CalcTextSize(figures.c_str()).x;
  const float alerts_left = figures_left - ImGui::CalcTextSize(alerts.c_str()).x;
  ImDrawList& list = *ImGui::GetWindowDrawList();
  list.AddText({figures_left, corner.y}, ImGui::GetColorU32(ImGuiCol_TextDisabled), figures.c_str());
  list.AddText({alerts_left, corner.y}, IM_COL32(255, 180, 75, 255), alerts.c_str());
  list.PushClipRect(corner, {max(alerts_left - em(1), corner.x), corner.y + em(1.2F)});
  list.AddText(corner, ImGui::GetColorU32(ImGuiCol_Text), space.editor.notices.status.c_str());
  list.PopClipRect();
}

}  // namespace sinew
