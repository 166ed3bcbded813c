#include "viewer/window.h"

#include <GLFW/glfw3.h>
#include <backends/imgui_impl_glfw.h>
#include <backends/imgui_impl_opengl3.h>
#include <glad/gl.h>
#include <imgui.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <map>
#include <stdexcept>
#include <utility>

namespace sinew {
namespace {

/// Since the last frame: GLFW_PRESS or GLFW_REPEAT for each key.
std::map<int, int>& key_events() {
  static std::map<int, int> events;
  return events;
}

constexpr int kWithControl = 1 << 16;  // Added to a key's code.

std::vector<std::string>& drops() {
  static std::vector<std::string> paths;
  return paths;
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

/// `scale` is the screen's pixels for each of a plain one, and `pixel_size` how many of them the window
/// counts as one.
void choose_looks(float scale, float pixel_size) {
  const float font_size = std::round(16 * scale);
  constexpr const char* kFont = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf";
  ImGuiIO& io = ImGui::GetIO();
  io.IniFilename = nullptr;
  io.Fonts->Clear();
  io.FontGlobalScale = 1 / pixel_size;
  ImFontConfig font;
  font.SizePixels = font_size;
  std::filesystem::exists(kFont) ? io.Fonts->AddFontFromFileTTF(kFont, font_size)
                                 : io.Fonts->AddFontDefault(&font);
  ImGui_ImplOpenGL3_DestroyDeviceObjects();  // The next frame makes them again, with this font.

  ImGuiStyle& style = ImGui::GetStyle() = {};
  style.WindowRounding = 8;
  style.FrameRounding = style.GrabRounding = style.PopupRounding = 4;
  style.WindowPadding = {12, 12};
  style.ItemSpacing = {8, 6};
  style.WindowBorderSize = 0;
  style.Colors[ImGuiCol_WindowBg] = {0.11F, 0.12F, 0.15F, 0.96F};
  style.Colors[ImGuiCol_TextDisabled] = {0.62F, 0.64F, 0.68F, 1};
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
  // ImGui passes events on to this. Its own record can miss a key that goes down and up within one frame.
  glfwSetKeyCallback(window_.get(), [](GLFWwindow*, int key, int, int action, int modifiers) {
    if (action != GLFW_RELEASE)
      key_events().emplace(key + ((modifiers & GLFW_MOD_CONTROL) != 0 ? kWithControl : 0), action);
  });
  glfwSetDropCallback(window_.get(), [](GLFWwindow*, int count, const char** paths) {
    drops().assign(paths, paths + count);
  });
  ImGui::CreateContext();
  ImGui_ImplGlfw_InitForOpenGL(window_.get(), true);
  ImGui_ImplOpenGL3_Init("#version 330 core");
}

Window::~Window() {
  ImGui_ImplOpenGL3_Shutdown();
  ImGui_ImplGlfw_Shutdown();
  ImGui::DestroyContext();
}

bool Window::begin_frame() {
  key_events().clear();
  drops().clear();
  // Without vertical sync, this is what keeps an idle window from spinning.
  glfwWaitEventsTimeout(0.004);
  if (glfwWindowShouldClose(window_.get())) return false;
  float scale = 1;
  int width = 0;
  glfwGetWindowContentScale(window_.get(), &scale, nullptr);
  glfwGetWindowSize(window_.get(), &width, nullptr);
  if (std::exchange(scale_, scale) != scale)
    choose_looks(scale, static_cast<float>(size().first) / static_cast<float>(std::max(width, 1)));
  ImGui_ImplOpenGL3_NewFrame();
  ImGui_ImplGlfw_NewFrame();
  ImGui::NewFrame();
  return true;
}

void Window::end_frame() {
  ImGui::Render();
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

void Window::close() { glfwSetWindowShouldClose(window_.get(), GLFW_TRUE); }

bool Window::was_commanded(int key) { return was_pressed(key + kWithControl); }

const std::vector<std::string>& Window::dropped_files() { return drops(); }

bool Window::was_pressed(int key, bool repeats) {
  const auto event = key_events().find(key);
  return event != key_events().end() && (repeats || event->second == GLFW_PRESS) &&
         !ImGui::GetIO().WantTextInput;
}

}  // namespace sinew
