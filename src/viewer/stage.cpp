#include "viewer/stage.h"

#include "render/legend.h"

namespace sinew {
namespace {

/// Whether nothing has moved between two frames: every body slept, and no collider can move.
bool is_unchanged(const Snapshot& before, const Snapshot& now, const Scene& scene) {
  const auto can_move = [](const ColliderDescription& collider) {
    return collider.animation || !collider.motion.keys.empty();
  };
  return now.stats.frame > before.stats.frame && now.stats.solver.steps == 0 &&
         now.contents == before.contents &&
         std::ranges::equal(before.bodies, now.bodies, {}, &BodySnapshot::surface, &BodySnapshot::surface) &&
         std::ranges::none_of(scene.colliders, can_move);
}

/// Drops the settings that need arrays which a snapshot lacks, as one from before they were chosen may.
PictureSettings within(PictureSettings settings, const SnapshotContents& contents) {
  if (!contents.includes(PictureSettings{.color = settings.color}.contents()))
    settings.color = Quantity::none;
  if (!contents.includes(settings.contents())) settings.style = Style::surface;
  return settings;
}

}  // namespace

void Stage::show(Workspace& space, const Subject& subject) {
  const Session& session = space.session();
  if (looks_revision_ != session.looks_revision() || !meshes_) {
    looks_revision_ = session.looks_revision();
    meshes_.emplace(session.scene(), session.bodies());
    in_meshes_ = in_window_ = {};
  }
  if (std::exchange(in_meshes_, subject) != subject)
    meshes_->show(*subject.frame, subject.settings, subject.marks);
}

const Canvas& Stage::draw(Workspace& space, const std::vector<Mark>& marks, std::pair<int, int> size) {
  constexpr double kSecondsUntilStill = 0.4;
  Subject subject{space.shown, within(space.picture, space.shown->contents), marks,
                  space.session().pins_revision()};
  subject.settings.shows_pins = subject.settings.shows_pins || space.tool == Tool::pin;
  if (meshes_ && in_window_.frame && is_unchanged(*in_window_.frame, *subject.frame, space.session().scene()))
    subject.frame = in_window_.frame;

  const bool has_changed = !meshes_ || looks_revision_ != space.session().looks_revision() ||
                           subject != in_window_ || space.viewport.camera != camera_ || size != size_;
  const bool is_still = !has_changed && since_change_.seconds() > kSecondsUntilStill;
  const Quality quality = space.quality.value_or(!is_in_software_ ? Quality::high
                                                 : is_still       ? Quality::medium
                                                                  : Quality::low);
  if (!has_changed && quality == quality_) return window_;
  show(space, subject);
  renderer_.draw(*meshes_, space.viewport.camera, quality, size, window_);
  if (has_changed) since_change_ = {};
  in_window_ = subject;
  camera_ = space.viewport.camera;
  size_ = size;
  quality_ = quality;
  return window_;
}

Image Stage::take_picture(Workspace& space, const PhysicsThread::Frame& frame, std::pair<int, int> size) {
  show(space, {frame, within(space.picture, frame->contents), {}, space.session().pins_revision()});
  renderer_.draw(*meshes_, space.viewport.camera,
                 space.quality.value_or(is_in_software_ ? Quality::medium : Quality::high), size, file_);
  return with_legend(file_.read(), meshes_->scale);
}

}  // namespace sinew
