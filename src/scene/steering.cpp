#include "scene/steering.h"

#include "exec/archive.h"

namespace sinew {
namespace {

bool is_sound(const Key& key) {
  return key.time >= 0 && key.time <= 1e9 && length(key.translate) <= 1e6 && length(key.rotate) <= 1e9;
}

}  // namespace

bool Steering::exists(Handle handle, const Scene& scene, const World& world) {
  const auto [body, index] = handle;
  if (body < -1 || body >= std::ssize(scene.bodies) || index < 0) return false;
  return index < (body < 0 ? std::ssize(scene.colliders) : std::ssize(world.bodies()[body].pins));
}

Steering::Track& Steering::track_of(Handle handle, const Scene& scene, const World& world) {
  const auto [body, index] = handle;
  const Keyframes& present =
      body < 0 ? scene.colliders[index].motion : world.bodies()[body].pins[index].motion;
  return tracks_.try_emplace(handle, Track{present, present}).first->second;
}

/// A collider that touches bodies pair by pair is a body too, which one pin holds.
void Steering::move_pins(Handle handle, const Keyframes& motion, World& world) {
  const auto [body, index] = handle;
  if (body >= 0) return world.set_pin_motion(body, index, motion);
  for (int b = 0; b < std::ssize(world.bodies()); ++b) {
    const LiveBody& other = world.bodies()[b];
    for (int pin = 0; pin < std::ssize(other.pins); ++pin) {
      if (other.rest.collider == index || other.pins[pin].follow == index)
        world.set_pin_motion(b, pin, motion);
    }
  }
}

void Steering::steer(Handle handle, const Key& goal, double now, const Scene& scene, World& world) {
  const auto [body, index] = handle;
  if (!exists(handle, scene, world))
    throw InputError("there is no {} {}", body < 0 ? "collider" : "such body, or it has no pin", index);
  if (body >= 0 && world.bodies()[body].pins[index].follow)
    throw InputError("pin {} of \"{}\" follows a collider; move that instead", index,
                     world.bodies()[body].name);
  if (body >= 0 && now >= world.bodies()[body].pins[index].until)
    throw InputError("pin {} of \"{}\" has let go, so it moves nothing", index, world.bodies()[body].name);
  if (!is_sound(goal)) throw InputError("a move must be finite, and shorter than 1e6 m");
  if (!(goal.time > now)) throw InputError("a move takes time, so it must end after the present {:g} s", now);

  // The last frame is kept, because a checkpoint finds from it how colliders stood in its last step.
  Keyframes& motion = track_of(handle, scene, world).steered;
  Keyframes next;
  for (const double time : {now - 1 / scene.fps, now}) {
    if (time > 0) next.keys.push_back({time, motion.at(time).translate, motion.at(time).rotate});
  }
  next.keys.push_back(goal);
  motion = std::move(next);
  move_pins(handle, motion, world);
}

const Keyframes& Steering::motion_of(int collider, const Scene& scene) const {
  const auto found = tracks_.find({-1, collider});
  return found == tracks_.end() ? scene.colliders.at(collider).motion : found->second.steered;
}

void Steering::let_go(World& world) {
  for (const auto& [handle, track] : std::exchange(tracks_, {})) move_pins(handle, track.own, world);
}

void Steering::after_new_pins(int body, World& world) {
  std::erase_if(tracks_, [&](const auto& entry) { return entry.first.first == body; });
  for (const auto& [handle, track] : tracks_) move_pins(handle, track.steered, world);
}

bool Steering::persist(Archive& archive, const Scene& scene, World& world) {
  std::vector<std::array<int, 2>> handles;
  for (const auto& [handle, track] : tracks_) handles.push_back({handle.first, handle.second});
  if (archive.is_restoring() ? !archive.wants("steered") : handles.empty()) return false;
  archive.list("steered", handles);
  for (const auto& [body, index] : handles) {
    const std::string name = fmt::format("steered {} {}", body, index);
    if (!exists({body, index}, scene, world)) Archive::refuse(name);
    Keyframes motion = track_of({body, index}, scene, world).steered;
    archive.list(name, motion.keys);
    if (!archive.is_restoring()) continue;
    if (!std::ranges::all_of(motion.keys, is_sound) ||
        std::ranges::adjacent_find(motion.keys, std::greater_equal(), &Key::time) != motion.keys.end())
      Archive::refuse(name);
    move_pins({body, index}, tracks_[{body, index}].steered = motion, world);
  }
  return archive.is_restoring();
}

}  // namespace sinew
