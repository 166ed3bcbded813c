#pragma once

#include <map>

#include "render/canvas.h"
#include "render/lens.h"
#include "render/scene_meshes.h"
#include "scene/camera.h"

namespace sinew {

/// Draws scenes, in whichever OpenGL context is current.
class Renderer {
 public:
  Renderer();

  /// Whether OpenGL renders on the CPU, as with Mesa's llvmpipe.
  static bool is_in_software();

  void draw(SceneMeshes& scene, const Camera& camera, Quality quality, std::pair<int, int> size,
            Canvas& canvas);

 private:
  enum class Pass { depth, geometry, color };

  /// What the draws of one pass have in common.
  struct Job {
    const SceneMeshes& scene;
    const Camera& camera;
    const Canvas& canvas;
    Quality quality;
    Lens sun, lens;
    Pass pass;
  };

  /// Activates the variant of a shader that a job needs, compiling it on first use, and sets the uniforms
  /// that all shaders share.
  const gl::Program& use(const char* shader, const Job& job, const std::string& defines = "");
  GLuint uploaded(const std::shared_ptr<const Texture>& texture);
  void find_occlusion(Job job, std::pair<int, int> size, Canvas& canvas);
  void draw_solids(const Job& job);
  void draw_surface(const Job& job, const SceneMeshes::Figure& figure, bool is_tinted);
  void draw_planes(const Job& job);
  void draw_lines_and_marks(const Job& job);

  std::map<std::pair<const char*, std::string>, gl::Program> programs_;
  std::map<std::shared_ptr<const Texture>, gl::Texture> textures_;
  gl::Texture weave_;
  gl::VertexArray no_vertices_;
  std::array<gl::Target, kQualityNames.size()> shadow_maps_;
};

}  // namespace sinew
