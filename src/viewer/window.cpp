#include "viewer/window.h"

#include <GLFW/glfw3.h>
#include <backends/imgui_impl_glfw.h>
#include <backends/imgui_impl_opengl3.h>
#include <glad/gl.h>
#include <imgui.h>
#include <imgui_internal.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>
#include <utility>

#include "render/legend.h"
#include "viewer/widgets.h"

namespace sinew {
namespace {

/// What has come in since the last frame.
struct Input {
  std::map<std::pair<int, int>, int> presses;  ///< GLFW_PRESS or GLFW_REPEAT, by key and modifiers.
  std::vector<int> places;                     ///< The same keys, by where they are on a US keyboard.
  std::vector<std::string> drops;
  ImVec2 drop_point;
  bool was_typing = false;
  bool had_popup = false;
};

Input& input() {
  static Input events;
  return events;
}

/// The key code of the letter that a key prints in the user's layout. GLFW names keys by where they are on a
/// US keyboard, and that code is kept for non-Latin letters.
int as_printed(int key, int scancode) {
  const char* name = glfwGetKeyName(key, scancode);
  if (!name || name[0] == 0 || name[1] != 0) return key;
  return name[0] >= 'a' && name[0] <= 'z' ? GLFW_KEY_A + name[0] - 'a' : GLFW_KEY_UNKNOWN;
}

/// Installs the GLFW callbacks. ImGui installs its own later, and chains to these.
void listen_to(GLFWwindow* window) {
  glfwSetKeyCallback(window, [](GLFWwindow*, int key, int scancode, int action, int modifiers) {
    if (action == GLFW_RELEASE || key == GLFW_KEY_UNKNOWN) return;
    const int held =
        (modifiers & GLFW_MOD_CONTROL) != 0 ? modifiers & (GLFW_MOD_CONTROL | GLFW_MOD_SHIFT) : 0;
    if ((modifiers & (GLFW_MOD_ALT | GLFW_MOD_SUPER)) == 0)
      input().presses.try_emplace({as_printed(key, scancode), held}, action);
    input().places.push_back(key);
  });
  glfwSetCharCallback(window, [](GLFWwindow*, unsigned letter) {
    if (letter == '.') input().presses.try_emplace({GLFW_KEY_PERIOD, 0}, GLFW_PRESS);
  });
  glfwSetDropCallback(window, [](GLFWwindow* target, int count, const char** paths) {
    double x = 0, y = 0;
    glfwGetCursorPos(target, &x, &y);
    input().drop_point = {static_cast<float>(x), static_cast<float>(y)};
    input().drops.assign(paths, paths + count);
  });
}

/// Before 1.87, ImGui misses a key that goes down and up within one frame.
void show_short_presses([[maybe_unused]] GLFWwindow* window, [[maybe_unused]] bool is_frame_starting) {
#if IMGUI_VERSION_NUM < 18700
  for (const int key : input().places)
    ImGui::GetIO().KeysDown[key] = is_frame_starting || glfwGetKey(window, key) == GLFW_PRESS;
#endif
}

GLFWwindow* open_window(int width, int height) {
  GLFWwindow* window = nullptr;
  if (glfwInit()) {
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    glfwWindowHint(GLFW_SCALE_TO_MONITOR, GLFW_TRUE);
    window = glfwCreateWindow(width, height, "Sinew", nullptr, nullptr);
  }
  if (window) return window;
  const char* cause = nullptr;
  glfwGetError(&cause);
  const std::string reason = cause ? cause : "no reason given";
  glfwTerminate();
  throw std::runtime_error("cannot open a window (" + reason +
                           "); `sinew run --out DIR --export png` needs none");
}

/// Sets ImGui's font and style. `scale` is the monitor's content scale, and `pixel_size` is the framebuffer's
/// pixels per window unit.
void choose_looks(float scale, float pixel_size) {
  ImGuiIO& io = ImGui::GetIO();
  io.IniFilename = nullptr;
  io.Fonts->Clear();
  io.FontGlobalScale = 1 / pixel_size;
  add_font(*io.Fonts, std::round(16 * scale));
  ImGui_ImplOpenGL3_DestroyDeviceObjects();  // The next frame makes them again, with this font.

  ImGuiStyle& style = ImGui::GetStyle() = {};
  style.WindowRounding = style.PopupRounding = 6;
  style.FrameRounding = style.GrabRounding = style.ChildRounding = 4;
  style.WindowPadding = {10, 8};
  style.ItemSpacing = {6, 4};
  style.ScrollbarSize = 10;
  style.WindowBorderSize = 0;
  const auto paint = [&](std::initializer_list<ImGuiCol> parts, ImU32 color) {
    for (const ImGuiCol part : parts) style.Colors[part] = ImGui::ColorConvertU32ToFloat4(color);
  };
  paint({ImGuiCol_WindowBg, ImGuiCol_PopupBg}, IM_COL32(36, 39, 46, 255));
  paint({ImGuiCol_MenuBarBg, ImGuiCol_ChildBg, ImGuiCol_TitleBg, ImGuiCol_TitleBgActive},
        IM_COL32(26, 28, 34, 255));
  paint({ImGuiCol_FrameBg, ImGuiCol_Tab}, IM_COL32(52, 56, 66, 255));
  paint({ImGuiCol_Button, ImGuiCol_FrameBgHovered}, IM_COL32(66, 71, 84, 255));
  paint({ImGuiCol_ButtonHovered, ImGuiCol_HeaderHovered, ImGuiCol_TabHovered, ImGuiCol_FrameBgActive},
        IM_COL32(80, 98, 128, 255));
  paint({ImGuiCol_Header, ImGuiCol_HeaderActive, ImGuiCol_ButtonActive, ImGuiCol_TabActive}, kAccent);
  paint({ImGuiCol_TextDisabled}, IM_COL32(160, 165, 175, 255));
  paint({ImGuiCol_ModalWindowDimBg}, IM_COL32(0, 0, 0, 90));
  style.ScaleAllSizes(scale / pixel_size);
}

}  // namespace

Window::Window(int width, int height)
    : window_(open_window(width, height), [](GLFWwindow* window) {
        glfwDestroyWindow(window);
        glfwTerminate();
      }) {
  glfwMakeContextCurrent(window_.get());
  if (!gladLoadGL(glfwGetProcAddress)) throw std::runtime_error("cannot load OpenGL 3.3");
  glfwSwapInterval(1);
  listen_to(window_.get());
  ImGui::CreateContext();
  ImGui_ImplGlfw_InitForOpenGL(window_.get(), true);
  ImGui_ImplOpenGL3_Init("#version 330 core");
}

Window::~Window() {
  ImGui_ImplOpenGL3_Shutdown();
  ImGui_ImplGlfw_Shutdown();
  ImGui::DestroyContext();
}

void Window::begin_frame(double most_seconds) {
  input() = {
      .was_typing = ImGui::GetIO().WantTextInput || ImGui::GetCurrentContext()->WantTextInputNextFrame == 1,
      .had_popup = !ImGui::GetCurrentContext()->OpenPopupStack.empty()};
  glfwWaitEventsTimeout(most_seconds);
  float scale = 1;
  int width = 0;
  glfwGetWindowContentScale(window_.get(), &scale, nullptr);
  glfwGetWindowSize(window_.get(), &width, nullptr);
  if (std::exchange(scale_, scale) != scale)
    choose_looks(scale, static_cast<float>(size().first) / static_cast<float>(std::max(width, 1)));
  ImGui_ImplOpenGL3_NewFrame();
  ImGui_ImplGlfw_NewFrame();
  show_short_presses(window_.get(), true);
  ImGui::NewFrame();
  if (was_escaped() && input().had_popup)
    ImGui::ClosePopupToLevel(ImGui::GetCurrentContext()->OpenPopupStack.Size - 1, true);
}

void Window::end_frame() {
  ImGui::Render();
  show_short_presses(window_.get(), false);
  ImGui_ImplOpenGL3_RenderDrawData(ImGui::GetDrawData());
  glfwSwapBuffers(window_.get());
}

std::pair<int, int> Window::size() const {
  int width = 0;
  int height = 0;
  glfwGetFramebufferSize(window_.get(), &width, &height);
  return {std::max(width, 1), std::max(height, 1)};
}

void Window::set_title(const std::string& title) {
  if (title != title_) glfwSetWindowTitle(window_.get(), title.c_str());
  title_ = title;
}

bool Window::take_close_request() {
  const bool is_asked = glfwWindowShouldClose(window_.get()) != 0;
  glfwSetWindowShouldClose(window_.get(), GLFW_FALSE);
  return is_asked;
}

const std::vector<std::string>& Window::dropped_files() { return input().drops; }

ImVec2 Window::drop_point() { return input().drop_point; }

bool Window::was_pressed(int key, int modifiers, bool repeats) {
  const auto event = input().presses.find({key, modifiers});
  return event != input().presses.end() && (repeats || event->second == GLFW_PRESS) && !input().was_typing &&
         !input().had_popup;
}

bool Window::was_escaped() {
  return input().presses.contains({GLFW_KEY_ESCAPE, 0}) &&
         (!input().was_typing || ImGui::GetTopMostPopupModal());
}

}  // namespace sinew
