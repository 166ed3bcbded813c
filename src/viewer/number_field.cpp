#include "viewer/number_field.h"

#include <fmt/core.h>

#include "base/text.h"
#include "viewer/widgets.h"

namespace sinew {
namespace {

/// Only one field is in use at a time.
struct FieldInUse {
  ImGuiID dragged = 0, typed_in = 0;
  double start = 0;
  bool has_moved = false;
  int typing_since = 0;  ///< The ImGui frame in which typing began.
  std::string first_text, error;
  std::array<char, 64> text{};
};

FieldInUse& in_use() {
  static FieldInUse field;
  return field;
}

/// The lowest value on a logarithmic dial's scale. If the dial starts at zero, zero replaces this value.
double lowest_of(const Dial& dial) { return dial.low > 0 ? dial.low : 1e-6 * dial.high; }

double part_of(double value, const Dial& dial) {
  if (!dial.is_logarithmic) return (value - dial.low) / (dial.high - dial.low);
  return std::log(max(value, 1e-3 * lowest_of(dial)) / lowest_of(dial)) /
         std::log(dial.high / lowest_of(dial));
}

/// A dragged value has about three digits.
double dragged_value(double start, double way, const Dial& dial) {
  const double from = dial.is_logarithmic && start <= 0 ? 0 : part_of(start, dial);
  const double part = dial.has_ends ? clamp(from + way, min(from, 0.0), max(from, 1.0)) : from + way;
  if (dial.is_logarithmic && dial.low == 0 && part <= 0) return 0;
  const double value = dial.is_logarithmic ? lowest_of(dial) * std::pow(dial.high / lowest_of(dial), part)
                                           : std::lerp(dial.low, dial.high, part);
  const int digits =
      2 - static_cast<int>(std::floor(std::log10(dial.is_logarithmic ? value : dial.high - dial.low)));
  const double power = std::pow(10.0, abs(digits));
  return digits > 0 ? std::round(value * power) / power : std::round(value / power) * power;
}

std::string shown_number(double value) {
  return abs(value) >= 1e3 && abs(value) < 1e6 ? fmt::format("{:.0f}", value)
                                               : fmt::format("{:.3g}", abs(value) < 1e-15 ? 0 : value);
}

bool type_number(double& value, float width) {
  FieldInUse& field = in_use();
  const int age = ImGui::GetFrameCount() - field.typing_since;
  if (age == 1) ImGui::SetKeyboardFocusHere();
  ImGui::SetNextItemWidth(width);
  ImGui::InputText("##typed", field.text.data(), field.text.size(), ImGuiInputTextFlags_AutoSelectAll);
  if (ImGui::IsItemActive() || (age < 4 && !ImGui::IsItemDeactivated())) return false;
  field.typed_in = 0;
  std::string text = text_from(split(field.text.data(), " "), 0);
  if (text == field.first_text || text.empty()) return false;
  // A comma may be a decimal point, but "200,000" could mean either.
  const size_t comma = text.find(',');
  if (comma != std::string::npos && (text.size() != comma + 4 || text.starts_with("0,"))) text[comma] = '.';
  double typed = 0;
  if (parse_number(text, typed) && std::isfinite(typed)) return std::exchange(value, typed) != typed;
  field.error = fmt::format("\"{}\" is not a number such as 0.25 or 2e5", field.text.data());
  return false;
}

void draw_field(double value, const Dial& dial) {
  const ImVec2 low = ImGui::GetItemRectMin(), high = ImGui::GetItemRectMax();
  const float rounding = ImGui::GetStyle().FrameRounding;
  ImDrawList& list = *ImGui::GetWindowDrawList();
  list.AddRectFilled(low, high,
                     ImGui::GetColorU32(ImGui::IsItemHovered() ? ImGuiCol_FrameBgHovered : ImGuiCol_FrameBg),
                     rounding);
  const auto part = static_cast<float>(clamp(part_of(value, dial), 0.0, 1.0));
  list.PushClipRect(low, {std::lerp(low.x, high.x, dial.has_ends ? part : 0), high.y}, true);
  list.AddRectFilled(low, high, IM_COL32(52, 88, 134, 255), rounding);
  list.PopClipRect();
  const std::string text = shown_number(value);
  const ImVec2 size = ImGui::CalcTextSize(text.c_str());
  list.AddText({std::round((low.x + high.x - size.x) / 2), (low.y + high.y - size.y) / 2},
               ImGui::GetColorU32(ImGuiCol_Text), text.c_str());
}

bool number_field(double& value, const Dial& dial, float width) {
  FieldInUse& field = in_use();
  const ImGuiID id = ImGui::GetID("field");
  if (field.typed_in == id) return type_number(value, width);
  ImGui::InvisibleButton("field", {width, ImGui::GetFrameHeight()});
  if (ImGui::IsItemHovered()) ImGui::SetMouseCursor(ImGuiMouseCursor_ResizeEW);
  if (ImGui::IsItemActivated()) {
    field.dragged = id;
    field.start = value;
    field.has_moved = false;
  }
  if (field.dragged != id) {
    draw_field(value, dial);
    return false;
  }

  const ImGuiIO& io = ImGui::GetIO();
  const float way = ImGui::IsMousePosValid() ? io.MousePos.x - io.MouseClickedPos[0].x : 0;
  field.has_moved = field.has_moved || abs(way) > em(0.2F);
  const double dragged = field.has_moved ? dragged_value(field.start, way / em(12), dial) : value;
  draw_field(dragged, dial);
  if (!ImGui::IsItemActive()) field.dragged = 0;
  if (!ImGui::IsItemActive() && !field.has_moved) {
    field.typed_in = id;
    field.typing_since = ImGui::GetFrameCount();
    field.first_text = fmt::format("{:.7g}", value);
    field.text = {};
    field.first_text.copy(field.text.data(), field.text.size() - 1);
  }
  return !(dial.waits && ImGui::IsItemActive()) && std::exchange(value, dragged) != dragged;
}

bool edit_numbers(const char* label, std::span<double> values, const Dial& dial) {
  const float gap = ImGui::GetStyle().ItemInnerSpacing.x;
  const float width = (ImGui::CalcItemWidth() + gap) / static_cast<float>(values.size()) - gap;
  bool has_changed = false;
  ImGui::PushID(label);
  ImGui::BeginGroup();
  for (int k = 0; k < std::ssize(values); ++k) {
    ImGui::PushID(k);
    has_changed |= number_field(values[k], dial, width);
    ImGui::PopID();
    ImGui::SameLine(0, gap);
  }
  ImGui::AlignTextToFramePadding();
  ImGui::TextUnformatted(label);
  ImGui::EndGroup();
  ImGui::PopID();
  return has_changed;
}

}  // namespace

bool edit_number(const char* label, double& value, const Dial& dial) {
  return edit_numbers(label, {&value, 1}, dial);
}

bool edit_vector(const char* label, Vec3d& vector, const Dial& dial) {
  std::array values{vector.x, vector.y, vector.z};
  const bool has_changed = edit_numbers(label, values, dial);
  vector = {values[0], values[1], values[2]};
  return has_changed;
}

std::string take_typing_error() { return std::exchange(in_use().error, {}); }

}  // namespace sinew
