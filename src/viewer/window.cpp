#include "viewer/window.h"

#include <GLFW/glfw3.h>
#include <backends/imgui_impl_glfw.h>
#include <backends/imgui_impl_opengl3.h>
#include <glad/gl.h>
#include <imgui.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <stdexcept>

namespace sinew {
namespace {

/// Since the last frame: GLFW_PRESS or GLFW_REPEAT for each key.
std::map<int, int>& key_events() {
  static std::map<int, int> events;
  return events;
}

GLFWwindow* open_window(int width, int height) {
  GLFWwindow* window = nullptr;
  if (glfwInit()) {
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    window = glfwCreateWindow(width, height, "Sinew", nullptr, nullptr);
  }
  if (window) return window;
  const char* cause = nullptr;
  glfwGetError(&cause);
  throw std::runtime_error(std::string("cannot open a window (") + (cause ? cause : "no reason given") +
                           "); `sinew run --out DIR --export png` needs none");
}

void choose_looks() {
  constexpr float kFontSize = 16;
  constexpr const char* kFont = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf";
  ImGuiIO& io = ImGui::GetIO();
  io.IniFilename = nullptr;
  ImFontConfig font;
  font.SizePixels = kFontSize;
  std::filesystem::exists(kFont) ? io.Fonts->AddFontFromFileTTF(kFont, kFontSize)
                                 : io.Fonts->AddFontDefault(&font);
  ImGui::StyleColorsDark();
  ImGuiStyle& style = ImGui::GetStyle();
  style.WindowRounding = 8;
  style.FrameRounding = style.GrabRounding = style.PopupRounding = 4;
  style.WindowPadding = {12, 12};
  style.ItemSpacing = {8, 6};
  style.WindowBorderSize = 0;
  style.Colors[ImGuiCol_WindowBg] = {0.11F, 0.12F, 0.15F, 0.96F};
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
  glfwSetKeyCallback(window_.get(), [](GLFWwindow*, int key, int, int action, int) {
    if (action != GLFW_RELEASE) key_events().emplace(key, action);
  });
  ImGui::CreateContext();
  choose_looks();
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
  // Without vertical sync, this is what keeps an idle window from spinning.
  glfwWaitEventsTimeout(0.004);
  if (glfwWindowShouldClose(window_.get())) return false;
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

bool Window::was_pressed(int key, bool repeats) {
  const auto event = key_events().find(key);
  return event != key_events().end() && (repeats || event->second == GLFW_PRESS) &&
         !ImGui::GetIO().WantTextInput;
}

}  // namespace sinew
