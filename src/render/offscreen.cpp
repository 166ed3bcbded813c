#include "render/offscreen.h"

#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <glad/gl.h>

#include <array>
#include <cstring>
#include <stdexcept>

namespace sinew {

OffscreenContext::OffscreenContext() {
  std::array<EGLDeviceEXT, 16> devices{};
  EGLint count = 0;
  // eglGetProcAddress() may return a pointer for any name, so only the list of extensions says whether the
  // function can be called.
  const char* extensions = eglQueryString(EGL_NO_DISPLAY, EGL_EXTENSIONS);
  const auto query = reinterpret_cast<PFNEGLQUERYDEVICESEXTPROC>(eglGetProcAddress("eglQueryDevicesEXT"));
  if (extensions && std::strstr(extensions, "EGL_EXT_platform_device") && query)
    query(devices.size(), devices.data(), &count);
  for (int k = 0; k < count; ++k) {
    if (try_display(eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, devices[k], nullptr))) return;
  }
  if (try_display(eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, nullptr))) return;
  throw std::runtime_error(
      "pictures need OpenGL 3.3 through EGL, and no driver offers it; install libegl-mesa0 and "
      "libgl1-mesa-dri");
}

bool OffscreenContext::try_display(void* display) {
  if (display == EGL_NO_DISPLAY || !eglInitialize(display, nullptr, nullptr)) return false;
  constexpr EGLint kConfig[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT,
                                EGL_NONE};
  constexpr EGLint kVersion[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 3, EGL_NONE};
  EGLConfig config = nullptr;
  EGLint configs = 0;
  if (eglBindAPI(EGL_OPENGL_API) && eglChooseConfig(display, kConfig, &config, 1, &configs) && configs == 1) {
    EGLContext context = eglCreateContext(display, config, EGL_NO_CONTEXT, kVersion);
    if (context != EGL_NO_CONTEXT && eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context) &&
        gladLoadGL(eglGetProcAddress)) {
      display_ = display;
      return true;
    }
  }
  eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
  eglTerminate(display);
  return false;
}

OffscreenContext::~OffscreenContext() {
  eglMakeCurrent(display_, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
  eglTerminate(display_);
  eglReleaseThread();
}

}  // namespace sinew
