#pragma once

#include <imgui.h>
#include <span>

#include "render/gl_objects.h"

namespace sinew {

/// Sizes are in heights of the font, so that they follow the screen's resolution.
inline float em(float count) { return count * ImGui::GetFontSize(); }

/// A tooltip for the last control.
void explain(const char* help);

/// A button that stays lit while it is chosen.
bool choice_button(const char* label, bool is_chosen, float width = 0);

/// A row of a list. A user's text is not used as a label, because that would be cut short at "##".
bool text_row(int number, const std::string& text, bool is_selected, int flags = 0);

/// A text field. Returns true when an edit is finished, by Enter or by leaving the field. Until then `text`
/// is as it was.
bool edit_text(const char* label, std::string& text);

/// Starts a window with no frame that fills a part of the screen. End it with ImGui::End().
void begin_strip(const char* name, ImVec2 corner, ImVec2 size);

/// Starts a dialogue in the middle of the screen. If it returns true, end it with ImGui::EndPopup().
bool begin_dialogue(const char* title, ImVec2 size = {});

void show_picture(const gl::Texture& picture, ImVec2 size);

struct Series {
  const char* name;
  ImU32 color;
  std::vector<float> values;  ///< Evenly spaced.
  std::vector<ImVec2> dots;   ///< Each has its place along the line, from 0 to 1, and its value.
};

/// Plots lines on one scale, which includes zero, or 1e-6 to 1 if it is logarithmic. Returns the corners of
/// the plot's area.
std::pair<ImVec2, ImVec2> plot(const char* title, std::span<const Series> lines, float height,
                               bool is_logarithmic = false);

inline constexpr ImU32 kAccent = IM_COL32(48, 108, 178, 255);
inline constexpr ImU32 kAxisColors[] = {IM_COL32(225, 55, 60, 255), IM_COL32(40, 165, 70, 255),
                                        IM_COL32(50, 105, 235, 255)};
inline constexpr ImU32 kInk = IM_COL32(30, 34, 44, 230);
inline constexpr ImU32 kLineColors[] = {IM_COL32(250, 150, 70, 255), IM_COL32(90, 180, 250, 255),
                                        IM_COL32(130, 215, 110, 255), IM_COL32(200, 200, 210, 255)};

}  // namespace sinew
