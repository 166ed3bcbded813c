#include "viewer/plots.h"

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
  if (stats.frame < frame_) *this = {};
  if (std::exchange(frame_, stats.frame) == stats.frame) return;
  append(energies_[0], stats.totals.kinetic);
  append(energies_[1], stats.totals.elastic);
  append(residuals_[0], stats.solver.residual);
  if (status.profile.empty()) return;
  Device::StageProfile seconds = status.profile;
  // The host's own work is in no kernel, and counts as "other" too.
  using enum StepStage;
  seconds[other] = max(stats.step_seconds - seconds[forces] - seconds[solver] - seconds[contact], 0.0);
  for (const auto& [stage, time] : seconds) append(stages_[static_cast<int>(stage)], 1e3 * time);
}

void Plots::show(bool& is_open) const {
  ImGui::SetNextWindowPos({ImGui::GetIO().DisplaySize.x - em(0.75F), ImGui::GetFrameHeight() + em(0.75F)},
                          ImGuiCond_Appearing, {1, 0});
  ImGui::SetNextWindowSize({em(20), 0});
  if (ImGui::Begin("Plots", &is_open, ImGuiWindowFlags_NoResize)) {
    plot("Energy (J)", energies_, em(4));
    plot("Residual", residuals_, em(4), true);
    plot("Time (ms)", stages_, em(4));
  }
  ImGui::End();
}

}  // namespace sinew
