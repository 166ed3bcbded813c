#include "viewer/plots.h"

#include "base/text.h"

namespace sinew {
namespace {

enum StepStage { kForces, kSolver, kContact, kOther };

/// By the words in a kernel's name.
StepStage stage_of(std::string_view kernel) {
  const auto has_any = [&](std::string_view words) {
    return std::ranges::any_of(split(words, " "), [&](std::string_view word) {
      return kernel.find(word) != std::string_view::npos;
    });
  };
  if (has_any("pairs collider project scan")) return kContact;
  if (has_any("stress force gradient dilatation rebase plastic deform")) return kForces;
  return has_any("measure totals skin sever overloads") ? kOther : kSolver;
}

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
  std::array<double, 4> seconds{};
  for (const auto& [kernel, time] : status.profile) seconds[stage_of(kernel)] += time;
  seconds[kOther] = max(stats.step_seconds - seconds[kForces] - seconds[kSolver] - seconds[kContact], 0.0);
  for (size_t stage = 0; stage < seconds.size(); ++stage) append(stages_[stage], 1e3 * seconds[stage]);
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
