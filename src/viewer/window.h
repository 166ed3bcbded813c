#pragma once

#include <imgui.h>

#include <memory>
#include <string>
#include <vector>

struct GLFWwindow;

namespace sinew {

/// A GLFW window with OpenGL 3.3 and Dear ImGui in it. The mouse and typed text are read through ImGui, and
/// shortcuts and dropped files through this class.
class Window {
 public:
  /// Throws std::runtime_error if there is no display.
  Window(int width, int height);
  ~Window();

  /// Waits for input, but no longer than this.
  void begin_frame(double most_seconds);

  /// Draws the panels over what is there, and shows it.
  void end_frame();

  /// The size is in pixels, and never zero.
  std::pair<int, int> size() const;
  void set_title(const std::string& title);

  /// True once for each time that the user asks to close it.
  bool take_close_request();

  /// Takes one of GLFW's key codes, and GLFW_MOD_CONTROL or GLFW_MOD_SHIFT with it. A letter or the full stop
  /// goes by what the keyboard's layout prints. False while text is being typed, or a menu or a dialogue is
  /// open.
  static bool was_pressed(int key, int modifiers = 0, bool repeats = false);

  /// Whether Escape was pressed, other than to stop typing.
  static bool was_escaped();

  /// What has been dropped on it since the last frame.
  static const std::vector<std::string>& dropped_files();
  static ImVec2 drop_point();

 private:
  std::unique_ptr<GLFWwindow, void (*)(GLFWwindow*)> window_;
  std::string title_;
  float scale_ = 0;  ///< The scale of the screen that the font was made for.
};

}  // namespace sinew
