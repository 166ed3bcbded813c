#pragma once

#include <memory>
#include <string>
#include <vector>

struct GLFWwindow;

namespace sinew {

/// A GLFW window with OpenGL 3.3 and Dear ImGui in it. All input is read through ImGui.
class Window {
 public:
  /// Throws std::runtime_error if there is no display.
  Window(int width, int height);
  ~Window();

  /// False once the user has closed it.
  bool begin_frame();

  /// Draws the panels over what is there, and shows it.
  void end_frame();

  /// The size is in pixels, and never zero.
  std::pair<int, int> size() const;
  void set_title(const std::string& title);
  void close();

  /// Takes one of GLFW's key codes. False while text is being typed.
  static bool was_pressed(int key, bool repeats = false);

  /// Whether a key was pressed with Ctrl held. was_pressed() is false for such a press.
  static bool was_commanded(int key);

  /// What has been dropped on it since the last frame.
  static const std::vector<std::string>& dropped_files();

 private:
  std::unique_ptr<GLFWwindow, void (*)(GLFWwindow*)> window_;
  std::string title_;
  float scale_ = 0;  ///< The scale of the screen that the font was made for.
};

}  // namespace sinew
