#include "render/renderer.h"

#include <fmt/core.h>

#include "io/texture.h"
#include "math/color.h"
#include "render/weave.h"

namespace sinew {
namespace {

constexpr Vec3d kBackdrop{0.81, 0.835, 0.875};

constexpr const char* kCommonShader =
#include "embedded/shaders/common.glsl.inc"
    ;
constexpr const char* kLightingShader =
#include "embedded/shaders/lighting.glsl.inc"
    ;
constexpr const char* kLinesShader =
#include "embedded/shaders/lines.glsl.inc"
    ;
constexpr const char* kOcclusionShader =
#include "embedded/shaders/occlusion.glsl.inc"
    ;
constexpr const char* kParticlesShader =
#include "embedded/shaders/particles.glsl.inc"
    ;
constexpr const char* kPlaneShader =
#include "embedded/shaders/plane.glsl.inc"
    ;
constexpr const char* kSurfaceShader =
#include "embedded/shaders/surface.glsl.inc"
    ;

struct QualitySettings {
  int shadow_size;
  int window;  ///< See common.glsl.
  double occlusion_scale;
  int cloth_levels;
};

QualitySettings effort_for(Quality quality) {
  constexpr QualitySettings kEfforts[] = {{768, 0, 0, 0}, {1024, 3, 0.5, 1}, {2048, 4, 1, 2}};
  return kEfforts[static_cast<int>(quality)];
}

enum TextureUnit { kShadowUnit = 1, kOcclusionUnit, kPictureUnit, kWeaveUnit };

}  // namespace

Renderer::Renderer() : weave_(gl::texture_from(plain_weave(), GL_RGB8)) {}

bool Renderer::is_in_software() {
  const std::string_view name = reinterpret_cast<const char*>(glGetString(GL_RENDERER));
  return std::ranges::any_of(std::array{"llvmpipe", "softpipe", "SwiftShader"},
                             [&](const char* word) { return name.find(word) != std::string_view::npos; });
}

void Renderer::draw(SceneMeshes& scene, const Camera& camera, Quality quality, std::pair<int, int> size,
                    Canvas& canvas) {
  const auto [width, height] = size;
  const QualitySettings effort = effort_for(quality);
  std::erase_if(textures_, [](const auto& entry) { return entry.first.use_count() == 1; });
  for (SceneMeshes::Figure& collider : scene.colliders) collider.surface->upload(0);
  for (SceneMeshes::Figure& body : scene.bodies) {
    if (scene.settings.style == Style::surface)
      body.surface->upload(scene.settings.shows_wireframe ? 0 : effort.cloth_levels);
  }

  const double radius = 0.55 * length(scene.bounds.size()) + kTiny;
  const Lens sun{sun_axes(), scene.bounds.centre(), radius, radius, -radius, radius, false};
  const Lens eye{camera.axes(),
                 camera.eye(),
                 Camera::kSlope * width / height,
                 Camera::kSlope,
                 camera.distance / 20,
                 camera.distance * 100,
                 true};
  glEnable(GL_DEPTH_TEST);
  shadow_maps_[static_cast<int>(quality)].begin(effort.shadow_size, effort.shadow_size,
                                                GL_DEPTH_COMPONENT32F);
  glEnable(GL_POLYGON_OFFSET_FILL);
  glPolygonOffset(2, 4);
  draw_solids({scene, camera, canvas, quality, sun, sun, Pass::depth});
  glDisable(GL_POLYGON_OFFSET_FILL);

  const Job job{scene, camera, canvas, quality, sun, eye, Pass::color};
  if (effort.window > 0) find_occlusion(job, size, canvas);
  canvas.begin(width, height, quality != Quality::low);
  const Vec3f backdrop = as<float>(kBackdrop);
  glClearColor(backdrop.x, backdrop.y, backdrop.z, 1);
  glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
  draw_solids(job);
  draw_planes(job);
  draw_lines_and_marks(job);
  canvas.end();
}

void Renderer::find_occlusion(Job job, std::pair<int, int> size, Canvas& canvas) {
  const double scale = effort_for(job.quality).occlusion_scale;
  const int width = static_cast<int>(std::ceil(size.first * scale));
  const int height = static_cast<int>(std::ceil(size.second * scale));
  job.pass = Pass::geometry;
  canvas.geometry.begin(width, height, GL_RGBA32F);
  draw_solids(job);
  draw_planes(job);

  canvas.occlusion.begin(width, height, GL_RGBA32F);
  const gl::Program& program = use(kOcclusionShader, job);
  program.set("geometry", kOcclusionUnit, canvas.geometry.texture());
  program.set("half_view", Vec3d{job.lens.half_width, job.lens.half_height, 0});
  program.set("reach", min(0.25 * job.sun.half_width, 0.09 * job.camera.distance));
  glBindVertexArray(no_vertices_);
  glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
}

const gl::Program& Renderer::use(const char* shader, const Job& job, const std::string& defines) {
  constexpr const char* kPassNames[] = {"DEPTH", "GEOMETRY", "COLOR"};
  const QualitySettings effort = effort_for(job.quality);
  const std::pair key(
      shader, fmt::format("#define {}_PASS\n#define WINDOW {}\n{}", kPassNames[static_cast<int>(job.pass)],
                          job.pass == Pass::depth ? 0 : effort.window, defines));
  if (!programs_.contains(key))
    programs_.try_emplace(key, key.second + kCommonShader + kLightingShader + shader);
  const gl::Program& program = programs_.at(key);
  program.use();
  program.set("lens", job.lens.matrix());
  program.set("eye", job.lens.eye);
  program.set("right", job.lens.axes.x);
  program.set("up", job.lens.axes.y);
  program.set("back", job.lens.axes.z);
  program.set("sun_lens", job.sun.matrix());
  program.set("to_sun", job.sun.axes.z);
  program.set("shadow_width", 2 * job.sun.half_width);
  program.set("shadow_map", kShadowUnit,
              job.pass == Pass::depth ? 0 : shadow_maps_[static_cast<int>(job.quality)].texture());
  program.set("occlusion", kOcclusionUnit,
              job.pass == Pass::color && effort.window > 0 ? job.canvas.occlusion.texture() : 0);
  program.set("occlusion_scale", effort.occlusion_scale);
  return program;
}

GLuint Renderer::uploaded(const std::shared_ptr<const Texture>& texture) {
  if (!textures_.contains(texture)) textures_.emplace(texture, gl::texture_from(decode(*texture), GL_SRGB8));
  return textures_.at(texture);
}

void Renderer::draw_solids(const Job& job) {
  const PictureSettings& settings = job.scene.settings;
  for (const SceneMeshes::Figure& body : job.scene.bodies) {
    if (settings.style == Style::surface) {
      draw_surface(job, body, settings.color != Quantity::none);
      continue;
    }
    use(kParticlesShader, job)
        .set("radius", body.spacing * (settings.style == Style::particles ? 0.5 : 0.14));
    body.balls.draw_balls();
  }
  for (const SceneMeshes::Figure& collider : job.scene.colliders) draw_surface(job, collider, false);
}

void Renderer::draw_surface(const Job& job, const SceneMeshes::Figure& figure, bool is_tinted) {
  constexpr double kThreads = 320;  // The number of threads across a cloth.
  const Display& display = figure.display;
  for (const int number : figure.surface->appearances()) {
    const Appearance look = is_tinted ? Appearance{.roughness = 0.7} : display.appearances()[number];
    const bool is_textured = look.texture && job.pass == Pass::color;
    const gl::Program& program = use(
        kSurfaceShader, job,
        std::string(display.is_cloth() ? "#define CLOTH\n" : "") + (is_textured ? "#define TEXTURED\n" : ""));
    if (is_textured) program.set("picture", kPictureUnit, uploaded(look.texture));
    program.set("weave", kWeaveUnit, weave_);
    program.set("weave_scale", kThreads / (kWeaveThreads * figure.size));
    program.set("color", to_linear(look.color));
    program.set("tint_part", is_tinted || number != display.cut_appearance() ? 1 : 0);
    program.set("roughness", look.roughness);
    program.set("metallic", look.metallic);
    figure.surface->draw(number);
  }
}

/// Seen from behind, a plane is left out, so that walls do not hide what they hold.
void Renderer::draw_planes(const Job& job) {
  const gl::Program& program = use(kPlaneShader, job);
  glBindVertexArray(no_vertices_);
  for (const auto& [pose, own_normal, color] : job.scene.planes) {
    const Vec3d normal = normalized(pose.rotation * own_normal);
    if (dot(job.lens.eye - pose.position, normal) <= 0) continue;
    program.set("origin", pose.position);
    program.set("centre", pose.position + across(job.camera.target - pose.position, normal));
    program.set("normal", normal);
    program.set("tangent", normalized(pose.rotation * perpendicular(own_normal)));
    program.set("reach", 3 * job.camera.distance);
    program.set("tile", job.scene.tile);
    program.set("color", to_linear(color + (Vec3d::all(1) - color) * 0.36));
    program.set("backdrop", kBackdrop);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
  }
}

void Renderer::draw_lines_and_marks(const Job& job) {
  const PictureSettings& settings = job.scene.settings;
  const bool has_skin = settings.style == Style::surface;
  const gl::Program& lines = use(kLinesShader, job);
  lines.set("lift", has_skin ? 1e-3 : 0);
  lines.set("color", Vec3d::all(1));
  lines.set("tint_part", 1);
  for (const SceneMeshes::Figure& body : job.scene.bodies) {
    if (settings.style != Style::particles) body.lines.draw_lines();
  }
  lines.set("color", Vec3d::all(0.02));
  lines.set("tint_part", 0);
  for (const SceneMeshes::Figure& body : job.scene.bodies) {
    if (has_skin && settings.shows_wireframe) body.surface->draw_wireframe();
  }
  const gl::Program& marks = use(kParticlesShader, job, "#define MARK\n");
  for (const SceneMeshes::Figure& body : job.scene.bodies) {
    marks.set("radius", 0.33 * body.spacing);
    marks.set("lift", (body.display.is_cloth() ? 0.6 : 1.3) * body.spacing);
    body.marks.draw_balls();
  }
}

}  // namespace sinew
