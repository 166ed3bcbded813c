#pragma once

#include "render/renderer.h"
#include "viewer/session.h"

namespace sinew {

/// The picture of a session. It draws again only what has changed, which leaves the cores to the physics
/// where they also do the drawing.
class Stage {
 public:
  explicit Stage(const Session& session) : renderer_(session.scene(), session.bodies) {}

  const ColorScale& scale() const { return scale_; }

  const Canvas& draw(const PhysicsThread::Frame& frame, Style style, Quantity color, const Camera& camera,
                     std::pair<int, int> size) {
    // A frame from before the style or the colouring was chosen may lack what they need.
    if (!frame->contents.includes(contents_for(Style::surface, color))) color = Quantity::none;
    if (!frame->contents.includes(contents_for(style, color))) style = Style::surface;
    const bool is_new = frame != frame_ || style != style_ || color != scale_.quantity;
    if (color != scale_.quantity) scale_ = {color};
    if (is_new) {
      scale_.follow(*frame);
      renderer_.show(*frame, style, scale_);
    }
    if (is_new || camera != camera_ || size != size_)
      canvas_ = &renderer_.draw(camera, size.first, size.second);
    frame_ = frame;
    style_ = style;
    camera_ = camera;
    size_ = size;
    return *canvas_;
  }

 private:
  Renderer renderer_;
  ColorScale scale_;
  PhysicsThread::Frame frame_;
  Style style_ = Style::surface;
  Camera camera_;
  std::pair<int, int> size_;
  const Canvas* canvas_ = nullptr;
};

}  // namespace sinew
