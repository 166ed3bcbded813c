#include "viewer/panels/plots.h"

#include <fmt/core.h>
#include <utility>

namespace sinew {
namespace {

void append(Series& series, double value) {
  constexpr size_t kLength = 240;
  if (series.values.size() == kLength) series.values.erase(series.values.begin());
  series.values.push_back(static_cast<float>(value));
}

}  // namespace

void Plots::note(const PhysicsThread::Status& status) {
  const FrameStats& stats = status.latest->stats;
  if (stats.frame < frame_) {
    const size_t shown = shown_force_;
    *this = {};
    shown_force_ = shown;
  }
  if (std::exchange(frame_, stats.frame) == stats.frame) return;
  append(energies_[0], stats.totals.kinetic);
  append(energies_[1], stats.totals.elastic);
  append(residuals_[0], stats.solver.residual);
  forces_.resize(stats.reactions.size());
  for (size_t k = 0; k < forces_.size(); ++k) {
    const auto& [name, force] = stats.reactions[k];
    if (forces_[k].name != name) forces_[k] = {name};
    for (int axis = 0; axis < 3; ++axis) append(forces_[k].axes[axis], force[axis]);
  }
  if (status.profile.empty()) return;
  Device::StageProfile seconds = status.profile;
  // The host's own work is in no kernel, and counts as "other" too.
  using enum StepStage;
  seconds[other] = max(stats.step_seconds - seconds[forces] - seconds[solver] - seconds[contact], 0.0);
  for (const auto& [stage, time] : seconds) append(stages_[static_cast<int>(stage)], 1e3 * time);
}

void Plots::show_forces() {
  if (forces_.empty()) return;
  shown_force_ = min(shown_force_, forces_.size() - 1);
  plot("Force (N)", forces_[shown_force_].axes, em(4));
  ImGui::SetNextItemWidth(-FLT_MIN);
  if (!ImGui::BeginCombo("##force", forces_[shown_force_].name.c_str())) return;
  for (size_t k = 0; k < forces_.size(); ++k) {
    if (text_row(static_cast<int>(k), forces_[k].name, k == shown_force_)) shown_force_ = k;
  }
  ImGui::EndCombo();
}

void Plots::show(bool& is_open, ImVec2 corner) {
  ImGui::SetNextWindowPos({corner.x - em(0.6F), corner.y + em(0.6F)}, ImGuiCond_Appearing, {1, 0});
  ImGui::SetNextWindowSize({em(20), 0});
  if (ImGui::Begin("Plots", &is_open, ImGuiWindowFlags_NoResize)) {
    plot("Energy (J)", energies_, em(4));
    plot("Residual", residuals_, em(4), true);
    plot("Time (ms)", stages_, em(4));
    show_forces();
  }
  ImGui::End();
}

}  // namespace sinew
