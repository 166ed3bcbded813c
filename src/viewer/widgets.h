#pragma once

#include <imgui.h>
#include <span>

#include "render/camera.h"

namespace sinew {

/// Sizes are in heights of the font, so that they follow the screen's resolution.
inline float em(float count) { return count * ImGui::GetFontSize(); }

/// A tooltip for the last control.
void explain(const char* help);

bool edit_vector(const char* label, Vec3d& vector, float low, float high, const char* format, int flags);

struct Series {
  const char* name;
  ImU32 color;
  std::vector<float> values;  ///< Evenly spaced.
};

/// Lines on one scale, which takes in zero. Returns the corners of the area that they span.
std::pair<ImVec2, ImVec2> plot(const char* title, std::span<const Series> lines, float height,
                               bool is_logarithmic = false);

inline constexpr ImU32 kInk = IM_COL32(30, 34, 44, 230);
inline constexpr ImU32 kLineColors[] = {IM_COL32(250, 150, 70, 255), IM_COL32(90, 180, 250, 255),
                                        IM_COL32(130, 215, 110, 255), IM_COL32(200, 200, 210, 255)};

// Between the window and the scene.
double half_height();
Vec3d ray_through(const Camera& camera, ImVec2 point);
ImVec2 on_screen(const Camera& camera, const Vec3d& point);

}  // namespace sinew
